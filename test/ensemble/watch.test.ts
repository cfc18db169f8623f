import { cpSync, readFileSync, rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { EnsembleSet, ScratchEnsemble, ScratchRealization, UsageError } from '../../src/index.js';
import { liveStateOf } from '../../src/model/state.js';
import { watchResults } from '../../src/ensemble/watch/watch.js';
import * as status from '../../src/realization/status/index.js';
import { DATA, tempFolder, TERN, writeFiles } from '../support/folders.js';
import { FakeRun } from '../support/runs.js';

const open = (root, options?) => ScratchEnsemble.open('e', join(root, 'realization-*/iter-0'), options);
const brief = ({ realization, type, state, step }) =>
  [realization, type === 'state' ? state : type, step].filter((word) => word !== null).join(' ');

async function all(events) {
  const seen = [];
  for await (const event of events) seen.push(event);
  return seen;
}

/** Drives a watch one look at a time. */
function drive(source, options = {}) {
  const looks = watchResults(liveStateOf(source), { interval: 1, ...options });
  const look = async () => (await looks.next()).value;
  const until = async () => {
    for (;;) {
      const events = await look();
      if (!events || events.length) return events;
    }
  };
  return { look, until, next: async () => (await until())?.map(brief) };
}

describe('watch', () => {
  it('follows runs through their steps to their ends', async () => {
    const root = tempFolder();
    const [a, b] = [new FakeRun(root, 0), new FakeRun(root, 1)];
    const ensemble = await open(root);
    const { next, until } = drive(ensemble);
    expect(await next()).toEqual(['0 waiting', '1 waiting']);
    a.run(1);
    expect(await until()).toMatchObject([
      { type: 'state', ensemble: 'e', state: 'running', step: 'FLOW', stepIndex: 1, stepCount: 4, progress: 0.25 },
    ]);
    expect(ensemble.getDf('OK').numRows).toBe(0);
    a.succeed();
    expect(await next()).toEqual(['0 success', '0 ready']);
    expect(ensemble.getDf('OK').numRows).toBe(1);
    b.fail(2);
    expect(await until()).toMatchObject([
      { state: 'failure', step: 'EXPORT', reason: 'it diverged', stderr: 'too hot' },
    ]);
    expect(await next()).toBeUndefined();
  });

  it('reports a finished case at once, whatever the interval', async () => {
    const events = await all((await open(TERN)).watch({ interval: 1e9 }));
    expect(events.filter(({ type }) => type === 'ready').map((event) => event.realization)).toEqual([0, 1, 2, 3, 4, 7]);
    expect(events.filter(({ state }) => state === 'failure').map(brief)).toEqual([
      '5 failure FLOW',
      '6 failure MAKE_GRID',
    ]);
  });

  it('works on one realization, a combination and a copy', async () => {
    const root = tempFolder();
    const run = new FakeRun(root, 4).run(0);
    const ensemble = await open(root);
    const copy = ensemble.toVirtual();
    const drivers = [await ScratchRealization.open(run.folder), ensemble.mul(2)].map((source) => drive(source));
    for (const { next } of drivers) expect(await next()).toEqual(['4 running PREPARE']);
    run.succeed();
    for (const { next } of drivers) expect(await next()).toEqual(['4 success', '4 ready']);
    expect((await all(copy.watch())).map(brief)).toEqual(['4 running PREPARE']);
    await expect(all(copy.watch({ strict: true }))).rejects.toMatchObject({ code: 'no-runpath' });
  });

  it('finds realizations and iterations that appear, even as the last one ends', async () => {
    const root = tempFolder();
    const first = new FakeRun(root, 0).run(0);
    const set = await EnsembleSet.open('s', root);
    const { next, until } = drive(set);
    await next();
    first.succeed();
    await next();
    new FakeRun(root, 1).succeed();
    new FakeRun(root, 0, 1).fail(0);
    expect((await until()).map((event) => `${event.ensemble} ${brief(event)}`)).toEqual([
      'iter-0 1 success',
      'iter-0 1 ready',
      'iter-1 0 failure PREPARE',
    ]);
    expect(await next()).toBeUndefined();
    expect(set.parameters.numRows).toBe(3);
  });

  it('lingers for a resubmission', async () => {
    const root = tempFolder();
    const run = new FakeRun(root, 0).fail(1);
    const { next, look } = drive(await open(root), { linger: Infinity });
    await next();
    for (let n = 0; n < 5; n++) expect(await look()).toEqual([]);
    run.run(0);
    expect(await next()).toEqual(['0 running PREPARE']);
  });

  it('gives no event for files that are cut at any byte', async () => {
    const root = tempFolder();
    const run = new FakeRun(root, 0).run(2);
    rmSync(join(run.folder, 'STATUS'));
    const whole = readFileSync(join(run.folder, 'status.json'));
    const { next, look } = drive(await open(root));
    expect(await next()).toEqual(['0 running EXPORT']);
    for (let length = 0; length <= whole.length; length += 7) {
      run.write({ 'status.json': whole.subarray(0, length) });
      expect(await look()).toEqual([]);
    }
    run.write({ 'status.json': whole, ERROR: '' });
    expect(await look()).toEqual([]);
    run.fail(2);
    expect(await look()).toMatchObject([{ state: 'failure', reason: 'it diverged' }]);
  });

  it('gives up on a killed run, and takes it back if it stirs', async () => {
    const root = tempFolder();
    const [killed, queued] = [new FakeRun(root, 0).run(1), new FakeRun(root, 1)];
    const { next, until } = drive(await open(root), { stallAfter: 30 });
    await next();
    expect(await until()).toMatchObject([
      { type: 'stalled', realization: 0, state: 'running', reason: expect.stringContaining('probably killed') },
    ]);
    killed.write({ 'eclipse/model/CASE.PRT': 'awake' });
    expect(await next()).toEqual(['0 running FLOW']);
    expect(await next()).toEqual(['0 stalled FLOW']);
    queued.succeed();
    expect(await next()).toEqual(['1 success', '1 ready']);
    expect(await next()).toBeUndefined();
  });

  it('does not wait for ever for a runpath that is removed', async () => {
    const root = tempFolder();
    const run = new FakeRun(root, 0);
    const { next, until } = drive(await open(root), { stallAfter: 10 });
    await next();
    rmSync(run.folder, { recursive: true });
    expect(await until()).toMatchObject([{ type: 'stalled', reason: 'its runpath is gone' }]);
    expect(await next()).toBeUndefined();
  });

  it('does not read files that have not changed', async () => {
    const root = tempFolder();
    new FakeRun(root, 0).run(1);
    const { look } = drive(await open(root));
    const reads = vi.spyOn(status, 'loadRunStateAsync');
    for (let n = 0; n < 20; n++) await look();
    expect([1, 2]).toContain(reads.mock.calls.length);
    reads.mockRestore();
  });

  it('stops with the reason of its signal, and refuses bad options', async () => {
    const root = tempFolder();
    new FakeRun(root, 0);
    const [ensemble, controller] = [await open(root), new AbortController()];
    const events = ensemble.watch({ interval: 1e9, signal: controller.signal });
    await events.next();
    const pending = events.next();
    controller.abort('enough');
    await expect(pending).rejects.toBe('enough');
    for (const options of [{ interval: 0 }, { linger: -1 }, { intervall: 5 }])
      await expect(all(ensemble.watch(options))).rejects.toThrow(UsageError);
  });
});

describe('an earlier run in the runpath', () => {
  it('is told by its run id', async () => {
    const root = tempFolder();
    const run = new FakeRun(root, 0).succeed().queue('second');
    const { next } = drive(await open(root));
    expect(await next()).toEqual(['0 waiting']);
    run.run(0);
    expect(await next()).toEqual(['0 running PREPARE']);
  });

  it('is told by the backup of jobs.json, which does not mislead in a copy', async () => {
    const root = tempFolder();
    const folder = join(root, 'realization-0/iter-0');
    cpSync(join(DATA, 'ert/runs/realization-0/iter-0'), folder, { recursive: true });
    writeFiles(folder, { 'jobs.json_backup_2020-06-01T120000': '' });
    const ensemble = await open(root);
    const judge = async (ended) => {
      for (const name of ['STATUS', 'OK']) utimesSync(join(folder, name), new Date(ended), new Date(ended));
      const { diagnostics } = await ensemble.getSmry({ columnKeys: 'FOPT' });
      return [ensemble.getStatus().toRows()[0].STATE, ...diagnostics.map(({ code }) => code)];
    };
    expect(await judge('2020-06-01T11:00:00Z')).toEqual(['waiting', 'unfinished']);
    expect(await judge('2020-06-02T00:00:00Z')).toEqual(['success']);
  });
});

describe('the option wait', () => {
  it('opens a case that does not exist yet', async () => {
    const root = join(tempFolder(), 'case');
    const opening = Promise.all([open(root, { wait: true }), EnsembleSet.open('s', root, { wait: true })]);
    setTimeout(() => new FakeRun(root, 2), 50);
    expect((await opening).map(({ size }) => size)).toEqual([1, 1]);
  });

  it('ends with its signal', async () => {
    const signal = AbortSignal.timeout(20);
    await expect(open(tempFolder(), { wait: true, signal })).rejects.toMatchObject({ name: 'TimeoutError' });
  });
});

describe('refresh', () => {
  it('sees new realizations, iterations and contents, but not those that were removed', async () => {
    const root = tempFolder();
    const runs = [0, 1].map((index) => new FakeRun(root, index).write({ 'npv.txt': `NPV ${index}` }));
    const set = await EnsembleSet.open('s', root);
    await set.loadTxt('npv.txt');
    set.removeRealizations(1);
    expect(set.parameters.numRows).toBe(1);
    runs[0].write({ 'npv.txt': 'NPV 10', 'parameters.txt': 'X 7' });
    new FakeRun(root, 2).write({ 'npv.txt': 'NPV 12' });
    new FakeRun(root, 0, 1).write({ 'npv.txt': 'NPV 20' });
    await set.refresh();
    expect([...set.parameters.column('X')]).toEqual([7, 2, 0]);
    const npv = set.getDf('npv');
    expect([...npv.column('NPV')]).toEqual([10, 12]);
    expect(npv.diagnostics).toMatchObject([{ ensemble: 'iter-1', code: 'not-loaded' }]);
  });

  it('is not needed for a summary that grows, which has whole steps at every length', async () => {
    const root = tempFolder();
    const model = join(DATA, 'ert/runs/realization-0/iter-0/eclipse/model');
    const run = new FakeRun(root, 0).run(1).write({ 'A.SMSPEC': readFileSync(join(model, 'SKUA-0.SMSPEC')) });
    const bytes = readFileSync(join(model, 'SKUA-0.UNSMRY'));
    const whole = (await (await ScratchRealization.open(model)).getSmry()).toRows();
    const realization = await ScratchRealization.open(run.folder);
    const counts = new Set();
    for (let length = 400; length < bytes.length + 97; length += 97) {
      run.write({ 'A.UNSMRY': bytes.subarray(0, length) });
      const rows = (await realization.getSmry()).toRows();
      expect(rows).toEqual(whole.slice(0, rows.length));
      counts.add(rows.length);
    }
    expect(counts.size).toBe(whole.length);
  });
});
