import { readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Call } from '../../src/base/call.js';
import { ScratchEnsemble } from '../../src/index.js';
import { loadRunState, loadRunStateAsync, whyUnfinished } from '../../src/realization/status/index.js';
import { DATA, tempFolder, writeFiles } from '../support/folders.js';
import { onFakeDisk } from '../support/slow-disk.js';

// test/data/cancelled is what ERT 26.0.3 and Slurm 22.05 left when a job was cancelled in its third step.
const real = (name) => readFileSync(join(DATA, 'cancelled', name), 'utf8');
const RUNNER_LOG = 'logs/forward-model-runner-log-2026-12-23T2042+0000.txt';
const [STATUS, CANCELLED, TERMINATED] = ['STATUS', 'SKUA-0.stderr', RUNNER_LOG].map(real);
const STARTED = TERMINATED.split('\n').slice(0, 8).join('\n');
const JOBS = JSON.stringify({
  jobList: ['MAKE_DIRECTORY', 'FAIL_ON_PURPOSE', 'GATED_FLOW'].map((name) => ({ name })),
});

const slurm = (line) => ({ 'A.stderr': `slurmstepd: error: ${line}\n` });
const lsfReport = (outcome) =>
  `Sender: LSF System <lsfadmin@node>\n\n${'-'.repeat(60)}\n\n${outcome}\n\nResource usage summary:\n\n    CPU time : 5 sec.\n`;
const lsf = (...outcomes) => ({ 'A.LSF-stdout': outcomes.map(lsfReport).join('\n') });
const BKILL = 'TERM_OWNER: job killed by owner.\nExited with exit code 130.';

/** A runpath whose files all have one time, but for those in `older`, which are a minute older. */
function runpathWith(files, older: string[] = []) {
  const runpath = tempFolder(files);
  for (const name of Object.keys(files)) {
    const time = older.includes(name) ? 1e9 - 60 : 1e9;
    utimesSync(join(runpath, name), time, time);
  }
  return runpath;
}
const stateWith = (files, older?) => loadRunState(runpathWith(files, older));

describe('a killed run', () => {
  it("is a failure in its step, with Slurm's words", () => {
    const runpath = runpathWith({ STATUS, 'SKUA-0.stderr': CANCELLED, [RUNNER_LOG]: TERMINATED });
    const reason = 'Slurm ended job 1 on localhost: CANCELLED AT 2026-12-23T20:42:13';
    expect(loadRunState(runpath)).toMatchObject({ state: 'failure', step: 'GATED_FLOW', stepIndex: 2, reason });
    expect(whyUnfinished(runpath)).toBe(`step GATED_FLOW failed: ${reason}`);
  });

  it('is found on a network disk without blocking, and with each file read once', async () => {
    const runpath = runpathWith({ STATUS, [RUNNER_LOG]: TERMINATED, 'GATED_FLOW.stderr.2': 'stopped' });
    const { result, requests } = await onFakeDisk({ latency: 1 }, () => loadRunStateAsync(runpath, new Call('test')));
    expect(result).toMatchObject({
      state: 'failure',
      reason: expect.stringContaining('terminated'),
      stderr: 'stopped',
    });
    expect(requests.filter(({ blocking }) => blocking)).toEqual([]);
    expect(requests.filter(({ kind }) => kind === 'open')).toHaveLength(3);
  });

  it.each([
    [slurm('*** JOB 7 ON n1 CANCELLED AT 2026-01-02T03:04:05 DUE TO TIME LIMIT ***'), /job 7 on n1.*TIME LIMIT$/],
    [slurm('*** JOB 7 STEPD TERMINATED ON n1 AT 2026-01-02T03:04:05 DUE TO JOB NOT RUNNING ***'), /job 7 STEPD/],
    [slurm('Detected 1 oom-kill event(s) in StepId=7.batch. Some of your processes may have'), /job 7: .*memory/],
    [slurm('Detected 2 oom_kill events in StepId=7.batch. Some of the step tasks have been'), /job 7: .*memory/],
    [slurm(`*** JOB 1 ON n1 CANCELLED AT 2026-01-02 DUE TO JOB REQUEUE ***\n${CANCELLED}`), /20:42:13$/],
    [lsf(BKILL), /^LSF ended the job: TERM_OWNER/],
    [lsf('Successfully completed.', 'Exited with signal termination: 9.'), /signal termination: 9/],
    [{ [RUNNER_LOG]: TERMINATED }, /terminated from outside/],
  ])('is told by its log: %#', (logs, reason) => {
    expect(stateWith({ STATUS, ...logs })).toMatchObject({ state: 'failure', reason: expect.stringMatching(reason) });
  });

  it('is told by an only runner log in a copy, whose times are in any order', () => {
    expect(stateWith({ STATUS, [RUNNER_LOG]: TERMINATED }, [RUNNER_LOG]).state).toBe('failure');
  });

  it('may not have reached its first step', () => {
    const runpath = runpathWith({ 'jobs.json': JOBS, 'A.stderr': CANCELLED });
    expect(loadRunState(runpath)).toMatchObject({ state: 'failure', step: null });
    expect(whyUnfinished(runpath)).toMatch(/^Slurm ended job 1/);
  });

  it('keeps what ERT had time to record of the signal', () => {
    const died = `${STATUS}20:42:13   EXIT: -15/Process exited with status code -15\n`;
    expect(stateWith({ STATUS: died, 'A.stderr': CANCELLED }).reason).toMatch(/^Slurm ended .*status code -15\)$/);
  });

  it('waits if the queue will start it again', () => {
    const runpath = runpathWith({ STATUS, ...slurm('*** JOB 7 ON n1 CANCELLED AT 2026-01-02 DUE TO JOB REQUEUE ***') });
    expect(loadRunState(runpath)).toMatchObject({ state: 'waiting', step: null });
    expect(whyUnfinished(runpath)).toMatch(/REQUEUE/);
  });

  it('ends a watch, though only a log has changed', async () => {
    const root = tempFolder({ 'realization-0/STATUS': STATUS, [`realization-0/${RUNNER_LOG}`]: STARTED });
    const seen = [];
    for await (const event of (await ScratchEnsemble.open('e', join(root, '*'))).watch({
      interval: 1,
      stallAfter: 50,
    })) {
      seen.push(`${event.type} ${event.state}`);
      if (seen.length === 1) writeFiles(root, { [`realization-0/${RUNNER_LOG}`]: TERMINATED });
    }
    expect(seen).toEqual(['state running', 'state failure']);
  });
});

describe('a run that was not killed', () => {
  it.each([
    ['empty logs', { 'A.stderr': '', 'A.LSF-stdout': '', [RUNNER_LOG]: STARTED }, []],
    ["a step's own log that quotes Slurm", { 'FLOW.stderr.2': CANCELLED }, []],
    ['one cancelled srun', slurm('*** STEP 7.0 ON n1 CANCELLED AT 2026-01-02T03:04:05 ***'), []],
    ['a folder with the name of a log', { 'A.stderr/file': CANCELLED }, []],
    ["Slurm's log of the run before", { 'OLD.stderr': CANCELLED }, ['OLD.stderr']],
    ["LSF's report on the run before", lsf(BKILL), ['A.LSF-stdout']],
    ['a second try in the same minute', { [RUNNER_LOG]: TERMINATED + STARTED }, []],
    ['a second try a minute later', { [RUNNER_LOG]: TERMINATED, [RUNNER_LOG.replace('2042', '2043')]: STARTED }, []],
    ['a clock set back', { [RUNNER_LOG]: TERMINATED, [RUNNER_LOG.replace('2042', '1950')]: STARTED }, [RUNNER_LOG]],
  ])('is running with %s', (_, logs, older) => {
    expect(stateWith({ STATUS, ...logs }, older)).toMatchObject({ state: 'running', reason: null });
  });

  it('is running while ERT reports on a long step', () => {
    const files = { STATUS, 'status.json': '{"steps":[]}', ...lsf(BKILL) };
    expect(stateWith(files, ['STATUS', 'A.LSF-stdout']).state).toBe('running');
  });

  it('waits when it is queued after a killed one', () => {
    const old = { STATUS, 'A.stderr': CANCELLED, [RUNNER_LOG]: TERMINATED };
    const files = { ...old, 'jobs.json': JOBS, 'jobs.json_backup_2001-09-09_01-46-40Z': JOBS };
    expect(stateWith(files, Object.keys(old))).toMatchObject({
      state: 'waiting',
      reason: expect.stringMatching(/new run is queued/),
    });
  });

  it('keeps its own end, whatever the queue did afterwards', () => {
    const failed = `${STATUS}20:42:13   EXIT: 1/Process exited with status code 1\n`;
    expect(stateWith({ STATUS: failed, ...lsf(BKILL) }).reason).toBe('Process exited with status code 1');
    expect(stateWith({ STATUS: `${STATUS}20:42:13  \n`, OK: '', 'A.stderr': CANCELLED }).state).toBe('success');
  });
});
