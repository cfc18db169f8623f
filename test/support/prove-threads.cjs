// Proves that an installed package's worker threads do work. One that cannot start is otherwise not noticed, since the
// main thread then does all.
const assert = require('node:assert');
const fs = require('node:fs');
const { availableParallelism, tmpdir } = require('node:os');
const { join } = require('node:path');

const RUN = join(__dirname, '../data/tern/realization-0/iter-1');

/** `library` is what importing or requiring fmu-frames gave. Returns a line to print. */
module.exports = async function proveThreads({ ScratchEnsemble, setLimits }) {
  assert(availableParallelism() > 1, 'Worker threads are used only where there are two cores or more.');

  const root = fs.mkdtempSync(join(tmpdir(), 'fmu-frames-threads-'));
  try {
    for (let n = 0; n < 300; n++) fs.symlinkSync(RUN, join(root, `realization-${n}`));
    const ensemble = await ScratchEnsemble.open('many', join(root, 'realization-*'));
    const job = async () => (await ensemble.getSmryStats({ columnKeys: ['F*', 'WO*'], timeIndex: 'daily' })).toCsv();

    // Not before the first await: a listener on Node's own thread for import hooks would keep the process alive.
    let done = 0;
    process.on('worker', (worker) => worker.on('message', (reply) => (done += Number(reply.output !== undefined))));

    const limits = setLimits({ threads: 1 });
    const alone = await job();
    assert.equal(done, 0);
    setLimits(limits);
    // A job does not wait for a thread to start, so on a busy machine the first may be over too soon.
    for (let tries = 0; tries < 10 && !done; tries++) assert(alone === (await job()), 'Threads change the result.');
    assert(done > 0, 'No worker thread did a task.');
    return `Worker threads did ${done} tasks`;
  } finally {
    fs.rmSync(root, { recursive: true });
  }
};
