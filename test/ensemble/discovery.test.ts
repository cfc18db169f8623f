import { spawnSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { EnsembleSet, openSource, ScratchRealization } from '../../src/index.js';
import { BIN, fmuFrames } from '../support/command.js';
import { DATA, tempFolder, TERN } from '../support/folders.js';

const withOk = (...runpaths) => Object.fromEntries(runpaths.map((path) => [`${path}/OK`, '']));
const messages = (list) => list.map(({ message }) => message);
const sizes = (set) => Object.fromEntries([...set].map(({ name, size }) => [name, size]));

describe('the ensembles of a case root', () => {
  it.each([
    [undefined, ['iter-0', 'iter-1']],
    ['pred', ['pred']],
    ['*', ['iter-0', 'iter-1', 'pred']],
    [
      ['p*', '1'],
      ['iter-1', 'pred'],
    ],
  ])('are chosen by %j', async (ensembles, names) => {
    const set = await EnsembleSet.open('tern', TERN, { ensembles, strict: true });
    expect(set.ensembleNames).toEqual(names);
    const notes = ensembles ? [] : [expect.stringMatching(/also has pred/)];
    for (const source of [set, set.toVirtual()]) expect(messages(source.getStatus().notes)).toEqual(notes);
  });

  it('are offered when a name is misspelt', () =>
    expect(EnsembleSet.open('tern', TERN, { ensembles: 'prd' })).rejects.toThrow(/"prd".*Nearest: pred/));

  it.each([
    [
      'beside logs',
      { ...withOk('realization-0/iter-0', 'realization-0/late'), 'realization-0/logs/a': '' },
      ['iter-0'],
      ['iter-0', 'late'],
    ],
    ['with the iteration first', withOk('iter-0/realization-0', 'pred/realization-0'), ['iter-0'], ['iter-0', 'pred']],
    ['with only a prediction', withOk('realization-0/pred'), ['pred'], ['pred']],
    ['without iterations', { ...withOk('realization-0'), 'realization-0/eclipse/A.DATA': '' }, ['iter-0'], ['iter-0']],
  ])('are found %s', async (_, files, usual, all) => {
    const root = tempFolder(files);
    expect((await EnsembleSet.open('s', root)).ensembleNames).toEqual(usual);
    expect((await EnsembleSet.open('s', root, { ensembles: '*' })).ensembleNames).toEqual(all);
  });

  it('are named by the commands, and all taken by the report', () => {
    expect(fmuFrames(['status', TERN]).stderr).toMatch(/note: the case also has pred.*--ensemble/);
    const root = tempFolder(withOk('realization-0/iter-0', 'realization-0/forecast'));
    expect(fmuFrames(['report', root]).stdout).toContain('forecast');
  });

  it.each(['', 'realization-*/iter-*'])('lose only the realization whose folder cannot be read (%j)', (glob) => {
    const root = tempFolder(withOk('realization-0/iter-0', 'realization-1/iter-0'));
    chmodSync(join(root, 'realization-0'), 0);
    // Root reads any folder, unless it gives up the right to.
    const asUser = process.getuid() === 0 ? ['setpriv', '--bounding-set=-dac_override,-dac_read_search'] : [];
    const [program, ...words] = [...asUser, process.execPath, BIN, 'status', join(root, glob), '-F', 'json'];
    const { stdout, stderr } = spawnSync(program, words, { encoding: 'utf8' });
    chmodSync(join(root, 'realization-0'), 0o700);
    expect(stderr).toMatch(/realization 0: .*permission denied/);
    expect(JSON.parse(stdout)).toMatchObject([{ REAL: 1, STATE: 'success' }]);
  });
});

describe('a folder that is no runpath', () => {
  it('is refused by status, which offers what is in it', () => {
    const { status, stderr } = fmuFrames(['status', tempFolder(withOk('case/realization-0/iter-0'))]);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/no runpath.*Did you mean .*case\?/)]);
  });

  it('can still be read from, and its state has a diagnostic', async () => {
    const folder = tempFolder({ 'v.csv': 'V\n1\n' });
    expect(fmuFrames(['collect', folder, 'v.csv']).status).toBe(0);
    expect((await ScratchRealization.open(folder)).getStatus().diagnostics).toMatchObject([{ code: 'no-runpath' }]);
  });
});

describe('a success without the files that ERT expects', () => {
  const statusOf = async (files) => {
    const manifest = JSON.stringify({ a: 'e/A.UNSMRY', b: 'amp.txt' });
    return (await ScratchRealization.open(tempFolder({ OK: '', 'manifest.json': manifest, ...files }))).getStatus();
  };

  it('has a reason and a diagnostic', async () => {
    const status = await statusOf({ 'e/A.UNSMRY': '' });
    expect(status.toRows()).toMatchObject([{ STATE: 'success', REASON: expect.stringMatching(/missing: amp\.txt$/) }]);
    expect(status.diagnostics).toMatchObject([{ code: 'missing-results' }]);
  });

  it.each(['e/A.UNSMRY', 'e/A.FUNSMRY', 'share/results/unsmry/A.arrow'])('is plain with %s', async (file) => {
    expect((await statusOf({ [file]: '', 'amp.txt': '' })).diagnostics).toEqual([]);
  });
});

describe("ERT's config as a source", () => {
  const open = (lines, files, options) =>
    EnsembleSet.open('s', join(tempFolder({ 'c.ert': `NUM_REALIZATIONS 2\n${lines}`, ...files }), 'c.ert'), options);

  it.each([
    ['', ['simulations/realization-0/iter-0', 'simulations/realization-1/iter-0'], { 'iter-0': 2 }],
    ['RUNPATH r%d/i%d', ['r0/i0', 'r1/i0', 'r1/i1', 'r1/i1_old'], { 'iter-0': 2, 'iter-1': 1 }],
    ['RUNPATH a[1]*/<IENS>', ['a[1]*/0', 'a1/1'], { 'iter-0': 1 }],
    ['RUNPATH <IENS>/(a)+{b,c}[1]*/!i<ITER>', ['0/(a)+{b,c}[1]*/!i0', '1/(a)+xb,cxx1xx/!i0'], { 'iter-0': 1 }],
    ['RUNPATH <DATE>/r<IENS>', ['2020-01-02/r0', '2020/r1'], { '2020-01-02': 1 }],
    ['RUNPATH <IENS>/run<IENS>', ['0/run0', '1/run0'], { 'iter-0': 1 }],
    ['RUNPATH realization-<IENS>/pred', ['realization-0/pred', 'realization-0/iter-0'], { pred: 1 }],
    ['RUNPATH <ERT-CASE>/r<IENS>/i<ITER>', ['a/r0/i0', 'b/r0/i0'], { 'a_iter-0': 1, 'b_iter-0': 1 }],
  ])('finds the runpaths of %j', async (line, runpaths, found) => {
    expect(sizes(await open(line, withOk(...runpaths)))).toEqual(found);
  });

  it('notes the ensembles beside its own, and folders that it does not count', async () => {
    const files = withOk('r0/iter-0', 'r5/iter-0', 'r0/pred');
    const { notes } = (await open('RUNPATH r<IENS>/iter-<ITER>', files)).getStatus();
    expect(messages(notes)).toEqual([
      expect.stringMatching(/also has pred/),
      expect.stringMatching(/runpaths for 5 too/),
    ]);
    expect(sizes(await open('RUNPATH r<IENS>/iter-<ITER>', files, { ensembles: 'pred' }))).toEqual({ pred: 1 });
  });

  it('names its parameter file', async () => {
    const files = { 'r0/design.txt': 'A 1\n', 'r0/parameters.txt': 'A 9\n', 'r1/design.json': '{"A": 2}' };
    const { parameters } = await open('RUNPATH r<IENS>\nGEN_KW_EXPORT_NAME design', files);
    expect([...parameters.column('A')]).toEqual([1, 2]);
  });

  it('names its case', async () => {
    const set = await open(`RUNPATH ${TERN}/realization-<IENS>/iter-<ITER>\nECLBASE eclipse/model/OTHER-<IENS>-<ITER>`);
    await expect(set.getSmryKeys()).rejects.toThrow(/OTHER-0-1/);
  });

  it.each([
    ['RUNPATH $FMU_NOT_SET/r<IENS>', /\$FMU_NOT_SET has no value/],
    ['RUNPATH gone/r<IENS>', /no folder fits its RUNPATH .*gone/],
    ['RUNPATH one', /no <IENS>/],
  ])('says why %j gives nothing', (line, message) => expect(open(line)).rejects.toThrow(message));

  it('brings its observations', async () => {
    const opened = await openSource(join(DATA, 'auk/auk.ert'));
    expect(sizes(opened.results)).toEqual({ 'iter-0': 5 });
    expect((await opened.loadObservations()).size).toBeGreaterThan(0);
    expect(JSON.parse(fmuFrames(['misfit', join(DATA, 'auk/auk.ert'), '-F', 'json']).stdout)).toHaveLength(5);
  });
});
