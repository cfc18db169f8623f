import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { writeFiles } from './folders.js';

const STEPS = ['PREPARE', 'FLOW', 'EXPORT', 'TIDY'];

/** Writes a runpath's files in the order that ERT does. */
export class FakeRun {
  folder: string;
  id = '';

  constructor(root, realization, iteration = 0) {
    this.folder = join(root, `realization-${realization}`, `iter-${iteration}`);
    this.write({ 'parameters.txt': `X ${realization}\n` }).queue('first');
  }

  write(files) {
    writeFiles(this.folder, files);
    return this;
  }

  queue(id) {
    this.id = id;
    return this.write({ 'jobs.json': JSON.stringify({ run_id: id, jobList: STEPS.map((name) => ({ name })) }) });
  }

  #report(index, status, tail) {
    const lines = STEPS.slice(0, index + 1).map(
      (name, n) => `${name.padEnd(32)}: 10:00:01 .... ${n < index ? '10:00:02  \n' : tail}`,
    );
    const steps = STEPS.map((name, n) => ({ name, status: n < index ? 'Success' : n > index ? 'Waiting' : status }));
    return this.write({ STATUS: lines.join(''), 'status.json': JSON.stringify({ run_id: this.id, steps }) });
  }

  run(index) {
    for (const name of ['OK', 'ERROR']) rmSync(join(this.folder, name), { force: true });
    return this.#report(index, 'Running', '');
  }

  fail(index) {
    return this.#report(index, 'Failure', '10:00:02   EXIT: 1/it diverged\n').write({
      ERROR: `<error><step>${STEPS[index]}</step><reason>it diverged</reason><stderr>too hot</stderr></error>`,
    });
  }

  succeed() {
    return this.#report(STEPS.length - 1, 'Success', '10:00:02  \n').write({ OK: 'All jobs complete 10:00:02 \n' });
  }
}
