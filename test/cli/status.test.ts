import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { formatStandings } from '../../src/cli/status/table.js';
import { tempFolder, TERN } from '../support/folders.js';
import { FakeRun } from '../support/runs.js';

const BIN = fileURLToPath(new URL('../../dist/bin/fmu-frames.js', import.meta.url));

function start(...args) {
  const child = spawn(process.execPath, [BIN, 'status', ...args]);
  onTestFinished(() => void child.kill());
  const seen = { out: '', err: '' };
  child.stdout.on('data', (data) => (seen.out += data));
  child.stderr.on('data', (data) => (seen.err += data));
  const until = (text) => vi.waitFor(() => expect(seen.out + seen.err).toContain(text), { timeout: 25_000 });
  return { child, until, ended: once(child, 'close').then(([code]) => ({ code, ...seen })) };
}

describe('status -w', { timeout: 30_000 }, () => {
  it('waits for the case, and keeps to the ensembles of -i as they appear', async () => {
    const root = join(tempFolder(), 'case');
    const { until, ended } = start(root, '-w', '-n', '0.02', '-i', 'iter-[02]');
    await until('Waiting for it');
    const run = new FakeRun(root, 0).run(1);
    await until('running FLOW');
    new FakeRun(root, 0, 1).run(0);
    const late = new FakeRun(root, 0, 2);
    await until('iter-2 realization-0');
    late.fail(1);
    run.succeed();
    const { code, out, err } = await ended;
    expect(out).toMatch(/^\d{4}-\d\d-\d\dT[\d:]{8}Z iter-0 realization-0 /);
    expect(out).toContain('iter-0 realization-0 ready\n');
    expect(out).toContain('iter-2 realization-0 failure FLOW (2/4): it diverged');
    expect(out).not.toContain('iter-1');
    expect([code, err.split('\n').at(-2)]).toEqual([0, '2 realizations: 1 failed, 1 succeeded']);
  });

  it.each(['csae/runs', 'csae/realization-*/iter-0', 'csae/{a,b}/iter-0'])('does not wait for %s', async (source) => {
    const { code, err } = await start(join(tempFolder({ 'case/x': '' }), source), '-w').ended;
    expect([code, err]).toEqual([
      1,
      expect.stringMatching(/No folder matches \S+csae\..*case[^]*a folder that exists/),
    ]);
  });

  it('says that it waits for a glob in a folder that exists', async () => {
    await start(join(tempFolder(), 'real-*/iter-0'), '-w').until('no time limit. If the path is mistyped');
  });

  it('prints JSON lines, or writes the last table', async () => {
    const { out } = await start(TERN, '-w', '-i', '0', '-r', '6', '-F', 'json').ended;
    expect(JSON.parse(out)).toMatchObject({ type: 'state', ensemble: 'iter-0', realization: 6, state: 'failure' });
    const file = join(tempFolder(), 'status.csv');
    await start(TERN, '-w', '-i', '0', '-r', '6', '-o', file).ended;
    expect(readFileSync(file, 'utf8')).toContain('iter-0,6,failure,MAKE_GRID');
  });

  it('ends on Ctrl-C', async () => {
    const root = tempFolder();
    new FakeRun(root, 0);
    const { child, until, ended } = start(root, '-w');
    await until('waiting');
    child.kill('SIGINT');
    expect((await ended).code).toBe(130);
  });

  it.each(['-n 5', '-w -n 0', '-w -F csv', '-w -s'])('refuses %s', async (flags) => {
    expect((await start(TERN, ...flags.split(' ')).ended).code).toBe(2);
  });
});

describe('the status table', () => {
  const blank = { ensemble: 'e', step: null, stepIndex: null, stepCount: 4, reason: null, stderr: null };
  const failure = { state: 'failure', step: 'FLOW', stepIndex: 1, reason: 'exit 1', stderr: 'first\nbad \x1b[2J deck' };
  const standings = [0, 1, 2, 3].map((realization) => ({
    ...blank,
    realization,
    ...(realization === 2 ? failure : { state: 'success' }),
  }));

  it('gathers realizations that stand alike, and spells out control characters', () => {
    expect(formatStandings(standings, { width: 80, height: Infinity, colour: false })).toEqual([
      'ENSEMBLE  REAL    STATE    STEP        REASON',
      'e         0-1, 3  success',
      'e         2       failure  FLOW (2/4)  exit 1: bad \\x1b[2J deck',
      '4 realizations: 1 failed, 3 succeeded',
    ]);
  });

  it('puts a long reason below its row', () => {
    const lines = formatStandings(standings, { width: 50, height: Infinity, colour: false });
    expect(lines[3]).toBe('    exit 1: bad \\x1b[2J deck');
  });

  it('fits a window, and keeps the failures in it', () => {
    const many = Array.from({ length: 1000 }, (_, realization) => ({
      ...blank,
      realization,
      ...(realization === 999 ? failure : { state: realization % 2 ? 'success' : 'waiting' }),
    }));
    const lines = formatStandings(many, { width: 60, height: 10, colour: false });
    expect([lines.length, lines.every(({ length }) => length <= 60)]).toEqual([10, true]);
    expect(lines.slice(-3, -1)).toEqual([expect.stringMatching(/999 +failure/), '… and 244 more rows']);
  });
});
