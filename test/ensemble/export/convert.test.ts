import { cpSync, existsSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { tableFromIPC } from 'apache-arrow';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { openCase } from '../../../src/ensemble/realization.js';
import { convert, EnsembleSet, ScratchEnsemble, ScratchRealization } from '../../../src/index.js';
import { openTableFile } from '../../../src/io/tables/read.js';
import { encodeArrays } from '../../support/eclipse-writer.js';
import { DATA, TERN, tempFolder, writeFiles } from '../../support/folders.js';

const DAY = 86_400_000;
const START = Date.UTC(2020, 0, 1);
const ARROW = 'share/results/unsmry/A.arrow';
const ints = (...values) => Int32Array.from(values);

/** A case that starts on 2020-01-01. `reports` holds, for each report, its steps as [TIME, FOPT, FOPR]. */
function caseFiles(reports, { base = 'eclipse/model/A', parent = '', step = 0 } = {}) {
  const smspec = encodeArrays([
    ['RESTART', [parent, ...Array(8).fill('')]],
    ['DIMENS', ints(3, 1, 1, 1, 0, step)],
    ['KEYWORDS', ['TIME', 'FOPT', 'FOPR']],
    ['WGNAMES', [':+:+:+:+', 'FIELD', 'FIELD']],
    ['NUMS', ints(0, 0, 0)],
    ['UNITS', ['DAYS', 'SM3', 'SM3/DAY']],
    ['STARTDAT', ints(1, 1, 2020)],
  ]);
  let n = 0;
  const toArrays = (row) => [
    ['MINISTEP', ints(n++)],
    ['PARAMS', Float32Array.from(row)],
  ];
  const unsmry = encodeArrays(reports.flatMap((steps) => [['SEQHDR', ints(0)], ...steps.flatMap(toArrays)]));
  return { [`${base}.SMSPEC`]: smspec, [`${base}.UNSMRY`]: unsmry };
}

// prettier-ignore
const STEPS = [[[4, 40, 10], [10, 100, 10]], [[10, 100, 7], [20, 300, 20]]];
// prettier-ignore
const RESTART = caseFiles([[[25, 400, 20]], [[30, 500, 20]]], { parent: 'P', step: 2 });
const status = (step, end = '') =>
  `Current host                    : node/x86_64\nFLOW                            : 10:00:00 .... 10:01:00\n${step.padEnd(32)}: 10:01:00 .... ${end}`;

async function convertAndDelete(files) {
  const runpath = tempFolder(files);
  const written = await convert(await ScratchRealization.open(runpath, { eclbase: 'eclipse/model/A' }));
  rmSync(join(runpath, 'eclipse'), { recursive: true });
  return { runpath, written, alone: await ScratchRealization.open(runpath) };
}

const series = (frame, key = 'FOPT') => frame.toRows().map((row) => [(row.DATE - START) / DAY, row[key]]);
const codes = (frame) => frame.diagnostics.map(({ code }) => code);

afterEach(() => vi.unstubAllEnvs());

describe('converting to another folder', () => {
  const DROGON = 'share/results/tables/ecl_summary';
  const twoRuns = () =>
    tempFolder({
      ...caseFiles(STEPS, { base: 'realization-0/eclipse/model/A' }),
      ...caseFiles(STEPS, { base: 'realization-1/eclipse/model/A' }),
    });
  const open = (root, options = {}) => ScratchEnsemble.open('e', join(root, 'realization-*'), options);
  const deleteCases = (root) =>
    [0, 1].forEach((n) => rmSync(join(root, `realization-${n}/eclipse`), { recursive: true }));

  it.each([
    [DROGON, {}],
    [DROGON, { eclbase: 'eclipse/model/A' }],
    ['my tables', { eclbase: 'my tables/*.arrow' }],
  ])('writes in %s of each runpath, which opens alone with %o', async (folder, options) => {
    const root = twoRuns();
    const before = await (await open(root)).getSmry({ columnKeys: 'FOPT' });
    const written = await convert(await open(root), { folder });
    expect([...written.column('PATH')]).toEqual([0, 1].map((n) => join(root, `realization-${n}`, folder, 'A.arrow')));
    expect(existsSync(join(root, 'realization-0', ARROW))).toBe(false);
    deleteCases(root);
    const after = await (await open(root, options)).getSmry({ columnKeys: 'FOPT' });
    expect(after.toRows()).toEqual(before.toRows());
    expect(after.numbers('FOPT').at(-1)).toBe(300);
    expect(codes(after)).toEqual(codes(before));
  });

  it("takes the usual folder's file where both are there", async () => {
    const root = twoRuns();
    await convert(await open(root));
    await convert(await open(root), { folder: DROGON, columnKeys: 'FOPR' });
    deleteCases(root);
    expect((await (await open(root)).getSmry({ timeIndex: 'last' })).numbers('FOPT')).toEqual(
      Float64Array.of(300, 300),
    );
  });

  it('does not put a second Arrow file there', async () => {
    const runpath = tempFolder({ ...caseFiles(STEPS), [`${DROGON}/other.arrow`]: '' });
    await expect(convert(await ScratchRealization.open(runpath), { folder: DROGON })).rejects.toThrow(/other\.arrow/);
  });

  it.each([{ folder: '' }, { folder: 'a/../..' }, { folder: '../all' }, { folder: 'a', output: 'a.arrow' }])(
    'refuses %o',
    async (options) => {
      const real = await ScratchRealization.open(join(twoRuns(), 'realization-0'));
      await expect(convert(real, options)).rejects.toMatchObject({ code: 'bad-option' });
    },
  );

  it('refuses an absolute folder, which realizations would share', async () => {
    const root = twoRuns();
    await expect(convert(await open(root), { folder: join(root, 'all') })).rejects.toThrow(/inside each runpath/);
  });
});

describe('a converted file', () => {
  it('has the layout that dashboards read, with a repeated date moved by 1 ms', async () => {
    const { runpath, written } = await convertAndDelete(caseFiles(STEPS));
    expect(written.toRows()).toEqual([{ PATH: join(runpath, ARROW), STEPS: 4, VECTORS: 3, UNFINISHED: null }]);
    const table = tableFromIPC(readFileSync(join(runpath, ARROW)));
    expect(table.schema.fields.map(String)).toEqual([
      'DATE: Timestamp<MILLISECOND>',
      'TIME: Float32',
      'FOPT: Float32',
      'FOPR: Float32',
    ]);
    expect([...table.getChild('DATE')].map((date) => date - START)).toEqual([
      4 * DAY,
      10 * DAY,
      10 * DAY + 1,
      20 * DAY,
    ]);
    expect(table.schema.fields[3].metadata.get('is_rate')).toBe('True');
  });

  it.each([
    ['just written', async () => (await convertAndDelete(caseFiles(STEPS))).alone],
    ['of format version 1', () => openCase(join(DATA, 'converted/version-1.arrow'))],
  ])('%s keeps repeated times, report steps and the start date', async (_, open) => {
    const run = await open();
    expect(series(await run.getSmry(), 'FOPR').slice(0, 4)).toEqual(STEPS.flat().map(([day, , rate]) => [day, rate]));
    expect(series(await run.getSmry({ timeIndex: 'report' })).join(' ')).toMatch(/^10,100 20,300/);
    expect(series(await run.getSmry({ timeIndex: ['2020-01-01', '2020-01-03'] })).join(' ')).toBe('0,0 2,20');
  });

  it('of format version 1 knows its own part of a restart chain, and that it is unfinished', async () => {
    const run = await openCase(join(DATA, 'converted/version-1.arrow'));
    const own = await run.getSmry({ includeRestart: false });
    expect(series(own).join(' ')).toBe('25,400 30,500');
    expect(codes(own)).toEqual(['unfinished']);
  });

  it('shares its decoded fields with the files of other runs, but not its notes', async () => {
    const runs = [await convertAndDelete(caseFiles(STEPS)), await convertAndDelete(RESTART)];
    const [a, b] = [
      await openTableFile(join(runs[0].runpath, ARROW)),
      await openTableFile(join(runs[1].runpath, ARROW)),
    ];
    expect(a.fields).toBe(b.fields);
    expect([a, b].map(({ metadata }) => JSON.parse(metadata.fmu_frames_run).reports)).toEqual(['0101', '11']);
  });

  it('answers with and without the runs before a restart', async () => {
    const { alone } = await convertAndDelete({ ...caseFiles(STEPS, { base: 'eclipse/model/P' }), ...RESTART });
    expect(series(await alone.getSmry()).join(' ')).toBe('4,40 10,100 10,100 20,300 25,400 30,500');
    expect(series(await alone.getSmry({ includeRestart: false, timeIndex: 'first' }))).toEqual([[25, 400]]);
  });

  it('still warns of a parent that was missing when it was written', async () => {
    const { alone, written } = await convertAndDelete(RESTART);
    expect(codes(written)).toEqual(['missing-parent']);
    expect(codes(await alone.getSmry())).toEqual(['missing-parent']);
    expect(codes(await alone.getSmry({ includeRestart: false }))).toEqual([]);
  });
});

it('gives the same tables from the Arrow files alone', async () => {
  const [root, copy] = [tempFolder(), tempFolder()];
  cpSync(TERN, root, { recursive: true });
  const open = (folder) => EnsembleSet.open('tern', `${folder}/realization-*/*`);
  const original = await open(root);
  const written = await convert(original);
  for (const path of written.column('PATH')) cpSync(path, path.replace(root, copy));
  const alone = await open(copy);
  expect(
    written
      .filter(({ UNFINISHED }) => UNFINISHED !== null)
      .select('ENSEMBLE', 'REAL')
      .toRows(),
  ).toEqual([{ ENSEMBLE: 'iter-0', REAL: 5 }]);
  for (const timeIndex of ['raw', 'report', 'weekly', 'monthly', 'quarterly', 'yearly', 'first', 'last']) {
    for (const includeRestart of [true, false]) {
      const options = { timeIndex, includeRestart };
      expect((await alone.getSmry(options)).toCsv(), timeIndex).toBe((await original.getSmry(options)).toCsv());
    }
  }
  expect(await alone.getSmryMeta()).toEqual(await original.getSmryMeta());
}, 60_000);

describe('what is recorded as unfinished', () => {
  const reasonFor = async (files) =>
    (await convertAndDelete({ ...caseFiles(STEPS), ...files })).written.toRows()[0].UNFINISHED;

  it('is not a run that waits for this step', async () => {
    expect(await reasonFor({ STATUS: status('FMU_FRAMES_CONVERT') })).toBeNull();
    const runpath = tempFolder({ ...caseFiles(STEPS), STATUS: status('MY_WRAPPER') });
    const link = join(tempFolder(), 'link');
    symlinkSync(runpath, link);
    vi.stubEnv('_ERT_RUNPATH', link);
    expect((await convert(await ScratchRealization.open(runpath))).diagnostics).toEqual([]);
  });

  it('is a run in another step, a failed run and a cut file', async () => {
    expect(await reasonFor({ STATUS: status('ECLIPSE100') })).toMatch(/ECLIPSE100 is still running/);
    expect(await reasonFor({ STATUS: status('FMU_FRAMES_CONVERT'), ERROR: '' })).toMatch(/ERROR|failed/);
    const cut = caseFiles(STEPS)['eclipse/model/A.UNSMRY'].subarray(0, -6);
    expect(await reasonFor({ STATUS: status('FMU_FRAMES_CONVERT'), 'eclipse/model/A.UNSMRY': cut })).toMatch(/./);
  });
});

describe('where it writes', () => {
  it('is the runpath, when the case is named by its file', async () => {
    for (const [base, files] of [
      ['eclipse/model/A', {}],
      ['sim/A', { OK: '' }],
      ['A', {}],
    ]) {
      const runpath = tempFolder({ ...caseFiles(STEPS, { base }), ...files });
      expect((await convert(await openCase(join(runpath, `${base}.UNSMRY`)))).column('PATH')).toEqual([
        join(runpath, ARROW),
      ]);
    }
  });

  it('replaces the file of an earlier run, and says so when it cannot', async () => {
    const { runpath, alone } = await convertAndDelete(caseFiles(STEPS));
    writeFiles(runpath, { ...caseFiles(STEPS), 'eclipse/model/A.SMSPEC': 'damaged' });
    await expect(convert(alone)).rejects.toThrow(/the earlier share.results.unsmry.A.arrow is left as it is/);
    writeFiles(runpath, caseFiles([[[1, 5, 5]]]));
    await convert(alone);
    expect(tableFromIPC(readFileSync(join(runpath, ARROW))).numRows).toBe(1);
  });

  it('is never beside another Arrow file, unless the output is named', async () => {
    const runpath = tempFolder({ ...caseFiles(STEPS), 'share/results/unsmry/other.arrow': 'theirs' });
    const run = await ScratchRealization.open(runpath);
    await expect(convert(run)).rejects.toMatchObject({ code: 'exists' });
    expect(readdirSync(join(runpath, 'share/results/unsmry'))).toEqual(['other.arrow']);
    await convert(run, { output: join(runpath, 'rates.arrow'), columnKeys: 'F*R' });
    expect(tableFromIPC(readFileSync(join(runpath, 'rates.arrow'))).schema.names).toEqual(['DATE', 'FOPR']);
  });

  it('is not one file for many cases, nor anywhere for a combination', async () => {
    const ensemble = await ScratchEnsemble.open('prior', `${TERN}/realization-*/iter-0`);
    const output = join(tempFolder(), 'all.arrow');
    await expect(convert(ensemble, { output })).rejects.toThrow(/for one case, and there are 8/);
    await expect(convert(ensemble.mul(2))).rejects.toThrow(/combination/);
    expect(existsSync(output)).toBe(false);
  });
});
