import { expect, test } from 'vitest';
import { ScratchRealization } from '../../src/index.js';
import { tempFolder } from '../support/folders.js';

const SECRET = 'made-up<&>1234';

/** All that is told of a run whose step has repeated the secret wherever it can. */
async function told(jobs, files = {}) {
  const run = await ScratchRealization.open(
    tempFolder({
      'jobs.json': JSON.stringify(jobs),
      STATUS: `odd ${SECRET}\nRMS : 10:00:00 .... 10:01:00  EXIT: 1/refused ${SECRET}\n`,
      'status.json': JSON.stringify({ steps: [{ name: 'RMS', status: 'Failure', error: `refused ${SECRET}` }] }),
      ERROR: `<error><reason>refused ${SECRET}</reason><stderr>sent made-up&lt;&amp;&gt;1234 in vain</stderr></error>`,
      ...files,
    }),
  );
  const steps = run.getDf('STATUS');
  return JSON.stringify([run.getStatus().toRows(), steps.toRows(), steps.diagnostics]);
}

const step = (more = {}) => ({ jobList: [{ name: 'RMS', argList: ['-x', SECRET], ...more }] });

test.each([
  ["ERT's token", { ee_token: SECRET, ...step() }],
  ['a global variable', { global_environment: { SUMO_ACCESS_TOKEN: SECRET }, ...step() }],
  ["a step's variable", step({ environment: { DB_PASSWORD: SECRET } })],
  ['the argument after an option', step({ argList: ['--api-key', SECRET] })],
  ['an option with its value', step({ argList: [`--token=${SECRET}`] })],
  ['the password in an address', step({ argList: [`postgres://me:${SECRET}@db.invalid/x`] })],
])('%s is masked', async (_, jobs) => {
  const text = await told(jobs);
  expect(text).not.toMatch(/made-up|1234/);
  expect(text).toContain('sent *** in vain');
});

test.each([
  { argList: ['-c', 'upload --token "made-up-5678"; ls'] },
  { argList: ['-H', 'Authorization: Bearer made-up-5678'] },
  { argList: ['<TOKEN>=made-up-5678'] },
  { argList: ['-v', '--pass', 'made-up-5678', 'out.txt'] },
  { argList: ['-c', 'run;GIT_PAT=made-up-5678 push'] },
  { argList: ['-v', '<AUTH>=made-up-5678'] },
  { environment: { SERVER: 'https://db.invalid/x?a=1&access_token=made-up-5678&b=2' } },
  { environment: { DB_PWD: 'made-up-5678' } },
])('a secret within %j is masked', async (fields) => {
  const text = await told(step(fields), { 'RMS.stderr.0': 'sent made-up-5678 in vain' });
  expect(text).not.toContain('5678');
  expect(text).toContain('sent *** in vain');
});

test('so is the token of the run before', async () => {
  const backup = { 'jobs.json_backup_2020-01-01_00-00-00Z': JSON.stringify({ ee_token: SECRET }) };
  expect(await told(step(), backup)).not.toContain('made-up');
});

test('no half of a secret is left where a log is cut', async () => {
  const text = await told({ ee_token: SECRET, ...step() }, { 'RMS.stderr.0': SECRET + 'x'.repeat(4092) });
  expect(text).toContain('***xxx');
  expect(text).not.toContain('1234');
});

test('what is no secret stays', async () => {
  const environment = { USE_TOKEN: '1', TOKEN_FILE: 'refused', RUNPATH: 'made-up' };
  const text = await told(step({ environment, argList: ['--key', 'WOPR:OP_1'] }));
  expect(text).toContain(`refused ${SECRET}`);
  expect(text).toContain('WOPR:OP_1');
});
