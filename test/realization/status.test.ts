import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ScratchRealization } from '../../src/index.js';
import { collectSteps } from '../../src/results/tables/collect/steps.js';
import { loadRunState, whyUnfinished } from '../../src/realization/status/index.js';
import { parseStatus } from '../../src/realization/status/status-file.js';
import { collectPaths } from '../support/collecting.js';
import { openRuns } from '../support/summary-cases.js';
import { DATA, tempFolder } from '../support/folders.js';

const ert = (realization) => join(DATA, `ert/runs/realization-${realization}/iter-0`);
const steps = (runpath) => collectPaths((_, call) => collectSteps(call), [runpath]);
const line = (name, rest) => `${name.padEnd(32)}: ${rest}`;
const jobs = (...names) => JSON.stringify({ jobList: names.map((name) => ({ name })) });
const HOST = line('Current host', 'node7/x86_64\n');
const DONE = HOST + line('A', '10:00:01 .... 10:05:09  \n');
const RUNNING = DONE + line('B', '10:05:09 .... ');

describe('what ERT wrote', () => {
  test('a failed run has a row for every step', () => {
    expect(steps(ert(3))).toMatchObject({
      data: {
        JOBINDEX: [0, 1, 2, 3],
        FORWARD_MODEL: ['MAKE_DIRECTORY', 'FAIL_ON_PURPOSE', 'FLOW', 'OIL_IN_PLACE'],
        DURATION: [0, 0, null, null],
        status: ['Success', 'Failure', 'Waiting', 'Waiting'],
        errorstring: [null, 'EXIT: 1/Process exited with status code 1', null, null],
      },
      notes: [],
    });
    expect(steps(ert(3)).data.argList[1]).toBe('["3","3"]');
    expect(loadRunState(ert(3))).toEqual({
      state: 'failure',
      step: 'FAIL_ON_PURPOSE',
      stepIndex: 1,
      stepCount: 4,
      reason: 'Process exited with status code 1',
      stderr: 'Realization 3 fails on purpose: see <FAILING_REALIZATION> in skua.ert',
    });
    expect(whyUnfinished(ert(3))).toBe('step FAIL_ON_PURPOSE failed: Process exited with status code 1');
  });

  test('a good run', () => {
    expect(loadRunState(ert(0))).toMatchObject({ state: 'success', step: null, stepCount: 4 });
    expect(whyUnfinished(ert(0))).toBeUndefined();
  });

  test('STATUS cut at any byte has no unknown line, and no time that the whole file lacks', () => {
    const text = readFileSync(join(ert(0), 'STATUS'), 'utf8');
    const whole = parseStatus(text).steps;
    for (let end = 0; end < text.length; end++) {
      const cut = parseStatus(text.slice(0, end));
      expect(cut.unknown).toEqual([]);
      cut.steps.forEach((step, n) => {
        expect([null, whole[n].start]).toContain(step.start);
        expect(step).toMatchObject({ name: whole[n].name, ...(step.end ? whole[n] : { status: 'Running' }) });
      });
    }
  });
});

describe('secrets', () => {
  const text = JSON.stringify({
    ee_token: 'SECRET',
    global_environment: { KEY: 'SECRET' },
    jobList: [{ name: 'A', environment: { KEY: 'SECRET' }, exec_env: { KEY: 'SECRET' }, new_field: 'SECRET' }],
  });

  test.each([
    ['whole', text],
    ['cut in its token', text.slice(0, text.indexOf('SECRET') + 6)],
  ])('nothing of them comes out of a jobs.json that is %s', (_, contents) => {
    const result = steps(tempFolder({ STATUS: DONE, 'jobs.json': contents }));
    expect(result.data.FORWARD_MODEL).toEqual(['A']);
    expect(JSON.stringify(result)).not.toContain('SECRET');
  });
});

describe('the steps', () => {
  test('every form of line', () => {
    const long = 'A_NAME_OF_MORE_THAN_32_CHARACTERS.v2';
    const STATUS = [
      line('Current host', 'st-1/x86_64  file-server:10.0.0.1 '),
      'LSF JOBID: not running LSF',
      line(long, '23:59:50 .... 00:00:10  '),
      line(long, `00:00:10 .... 00:01:10   EXIT: -9/${'out of memory: '.repeat(20)}sorry`),
      '00:01:10   EXIT: -10/Could not start',
      'no such file: flow',
      '',
    ].join('\r\n');
    const { data, notes } = steps(tempFolder({ STATUS, 'jobs.json': jobs(long, long, 'FLOW', 'LAST') }));
    expect(data).toMatchObject({
      FORWARD_MODEL: [long, long, 'FLOW', 'LAST'],
      STARTTIME: ['23:59:50', '00:00:10', null, null],
      DURATION: [20, 60, null, null],
      status: ['Success', 'Failure', 'Failure', 'Waiting'],
    });
    expect(data.errorstring[1]).toMatch(/^EXIT: -9\/out.*sorry$/);
    expect(data.errorstring[2]).toBe('EXIT: -10/Could not start\nno such file: flow');
    expect(notes).toEqual([]);
  });

  test.each(['steps', 'jobs'])('status.json with %s adds whole days and memory', (key) => {
    const report = { name: 'A', status: 'Success', start_time: 0, end_time: 2 * 86400 + 308, max_memory_usage: 5 };
    const { data } = steps(tempFolder({ STATUS: DONE, 'status.json': JSON.stringify({ [key]: [report] }) }));
    expect(data).toMatchObject({ DURATION: [173108], start_time: ['1970-01-01Z'], max_memory_usage: [5] });
  });

  test.each(['', '{"steps": [{"na', '\0\0\0\0', '{}'])('a status.json of %j is passed over', (text) => {
    const runpath = tempFolder({ STATUS: RUNNING, 'status.json': text });
    expect(steps(runpath)).toMatchObject({ data: { status: ['Success', 'Running'] }, notes: ['bad-json:0'] });
    expect(loadRunState(runpath)).toMatchObject({ state: 'running', step: 'B' });
  });

  test("another run's list of steps is not joined", () => {
    const result = steps(tempFolder({ STATUS: RUNNING, 'jobs.json': jobs('A', 'X', 'B') }));
    expect(result).toMatchObject({ data: { FORWARD_MODEL: ['A', 'B'], name: ['A', null] }, notes: ['steps-differ:0'] });
  });

  test('unknown lines and missing files are reported', () => {
    expect(steps(tempFolder({ STATUS: `${DONE}what is this\n` })).notes).toEqual(['skipped-line:0']);
    expect(steps(tempFolder()).notes).toEqual(['missing-file:0']);
  });
});

describe('the state', () => {
  test.each([
    ['an empty folder', {}, 'waiting', undefined],
    ['a queued run', { 'jobs.json': jobs('A') }, 'waiting', undefined],
    ['a running step', { STATUS: RUNNING }, 'running', 'step B is still running, or was killed'],
    [
      'zero bytes from a network disk',
      { STATUS: `${RUNNING}\0\0\0\0` },
      'running',
      'step B is still running, or was killed',
    ],
    ['a pause between steps', { STATUS: DONE, 'jobs.json': jobs('A', 'B') }, 'running', 'step B has not started'],
    ['OK', { STATUS: RUNNING, OK: '' }, 'success', undefined],
    ['all steps done', { STATUS: DONE, 'jobs.json': jobs('A') }, 'success', undefined],
    ['an empty ERROR beside OK', { OK: '', ERROR: '' }, 'failure', 'it has an ERROR file'],
    ['a failed line', { STATUS: `${RUNNING}10:06:00   EXIT: 2/no disk\n` }, 'failure', 'step B failed: no disk'],
  ])('%s', (_, files, state, why) => {
    const runpath = tempFolder(files);
    expect(loadRunState(runpath).state).toBe(state);
    expect(whyUnfinished(runpath)).toBe(why);
  });

  test('a STATUS that cannot be read does not pass for a finished run', () => {
    expect(whyUnfinished(tempFolder({ 'STATUS/file': '' }))).toMatch(/state is not known.*a folder/);
  });

  test('nor for one that waits: its state is missing, with the reason', async () => {
    const run = await ScratchRealization.open(tempFolder({ 'STATUS/file': '', 'parameters.txt': 'A 1\n' }));
    const status = run.getStatus();
    expect(status.toRows()).toMatchObject([{ STATE: null, REASON: expect.stringMatching(/STATUS: it is a folder/) }]);
    expect(status.diagnostics).toMatchObject([{ code: 'file-error' }]);
    expect(run.toVirtual().parameters.toRows()).toMatchObject([{ A: 1 }]);
  });

  test.each(['step', 'job'])('a timeout shows only in ERROR, under <%s>', (tag) => {
    const ERROR = `<error>\n<${tag}>B</${tag}>\n<reason>ran > 5 min & was killed</reason>\n<stderr>\na &lt; b\n`;
    const runpath = tempFolder({ STATUS: RUNNING, ERROR });
    expect(loadRunState(runpath)).toMatchObject({ state: 'failure', step: 'B', stepIndex: 1, stderr: 'a < b' });
    expect(steps(runpath).data).toMatchObject({
      status: ['Success', 'Failure'],
      errorstring: [null, 'ran > 5 min & was killed'],
    });
  });

  test('stderr is the last lines of a log within the runpath', () => {
    const log = Array.from({ length: 5000 }, (_, n) => `line ${n}`);
    const ERROR = '<error><step>B</step><stderr_file>../outside</stderr_file></error>';
    const root = tempFolder({
      outside: 'wrong',
      'run/STATUS': RUNNING,
      'run/ERROR': ERROR,
      'run/B.stderr.1': log.join('\n'),
    });
    expect(loadRunState(join(root, 'run')).stderr).toBe(log.slice(-20).join('\n'));
  });

  test('OK gives its text, also when it has none', async () => {
    const ens = await openRuns({ 0: { OK: 'All jobs complete 10:00:00 \n' }, 1: { OK: '' } });
    expect(ens.getDf('OK').column('OK')).toEqual(['All jobs complete 10:00:00', '']);
  });
});
