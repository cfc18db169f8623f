// What random sequences (sequences.test.ts) do not reach: labels, diagnostics, summaries, sets and shared memory.
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import {
  EnsembleSet,
  Frame,
  ScratchEnsemble,
  ScratchRealization,
  setLogger,
  VirtualEnsemble,
  VirtualRealization,
} from '../../src/index.js';
import { tempFolder, writeFiles } from '../support/folders.js';
import { cells, codes, ensembleFiles, openRuns, summaryFiles } from '../support/summary-cases.js';

const values = (frame, name) => frame.toRows().map((row) => row[name]);
const water = (n) => ({ 'water.csv': `WELL,DAYS,OIL\nA,${100 + 30 * n},1\nB,${200 + 60 * n},2\n` });
const volumes = (n) => ({ 'vol.csv': `ZONE,V\nA,${n}\nTotals,${n}\n`, 'parameters.txt': `X ${n}\nSEED 1\n` });

async function loaded(runs, key) {
  const ens = await openRuns(runs);
  await ens.loadCsv(key);
  return ens;
}

async function reopened(source, Kind = VirtualEnsemble) {
  const folder = tempFolder();
  await source.toDisk(folder);
  return Kind.fromDisk(folder);
}

/** The codes of the diagnostics that are logged from now on. */
function listen() {
  const heard = [];
  setLogger((_, diagnostics) => heard.push(...diagnostics.map(({ code }) => code)));
  onTestFinished(() => void setLogger(null));
  return heard;
}

describe('labels', () => {
  test.each([
    ['a realization', (ens) => ens.realization(0)],
    ['a filter and a refresh', (ens) => ens.removeRealizations('1-2').refresh()],
    ['a copy', (ens) => ens.realization(0).toVirtual()],
    ['a save', (ens) => reopened(ens.removeRealizations('1-2'))],
    ['another ensemble', (ens) => VirtualEnsemble.fromData('one').addRealizations(ens.realization(0))],
    ['a statistic', (ens) => ens.agg('min')],
  ])('a quantity stays one in %s', async (_, narrow) => {
    const one = await narrow(await loaded([0, 1, 2].map(water), 'water.csv'));
    expect(values(one.mul(2).getDf('water'), 'DAYS')).toEqual([200, 400]);
  });

  test('a label stays one when a single row is left', async () => {
    const ens = await loaded([{ 't.csv': 'YEAR,OIL\n2020,5\n2021,7\n' }], 't.csv');
    ens.drop('t', { rowContains: 2021 });
    for (const one of [ens, await reopened(ens)]) expect(cells(one.mul(2).getDf('t'))).toEqual([[0, 2020, 10]]);
  });

  test('what one realization took for a label is a quantity once others show that it varies', async () => {
    const root = tempFolder(ensembleFiles([water(0)]));
    const ens = await ScratchEnsemble.open('e', join(root, 'realization-*/iter-0'));
    await ens.loadCsv('water.csv');
    writeFiles(root, ensembleFiles({ 1: water(1) }));
    expect(values((await ens.refresh()).agg('mean').getDf('water'), 'DAYS')).toEqual([115, 230]);
  });

  test('a well places a lone row, however the table came', async () => {
    const rows = [
      { WELL: 'A', V: 10 },
      { WELL: 'B', V: 1000 },
    ];
    const ens = await loaded(
      rows.map(({ WELL, V }) => ({ 'file.csv': `WELL,V\n${WELL},${V}\n` })),
      'file.csv',
    );
    ens.addData(
      'added',
      rows.map((row, REAL) => ({ REAL, ...row })),
    );
    await ens.apply(({ index }) => rows[index], { localPath: 'applied' });
    for (const source of [ens, await reopened(ens)]) {
      for (const key of ['file', 'added', 'applied']) expect(source.agg('mean').getDf(key).toRows()).toEqual(rows);
    }
  });

  test('other text in a lone row serves merge and groupBy, and is else left out', () => {
    const ens = VirtualEnsemble.fromData('e', {
      oil: { REAL: [0, 0], CASE: ['low', 'high'], OIL: [1, 2] },
      cost: { REAL: [0, 1], CASE: ['low', 'high'], COST: [7, 9] },
    });
    expect(values(ens.getDf('oil', { merge: 'cost' }), 'COST')).toEqual([7, null]);
    expect(cells(ens.agg('mean').getDf('cost'))).toEqual([[8]]);
    expect(cells(ens.agg('mean', { groupBy: 'CASE' }).getDf('cost'))).toEqual([
      ['low', 7],
      ['high', 9],
    ]);
  });
});

describe('groupBy in arithmetic', () => {
  const log = (text) => openRuns([{ 'log.csv': text }]);

  test('pairs the rows, also of a table that is loaded later, and stays with the result', async () => {
    const [a, b] = [await log('MD,GR\n100,5\n200,7\n'), await log('MD,GR\n200,1\n100,2\n')];
    const difference = a.sub(b, { groupBy: 'MD' });
    const frame = await difference.loadCsv('log.csv');
    expect([cells(frame), codes(frame)]).toEqual([
      [
        [0, 100, 3],
        [0, 200, 6],
      ],
      [],
    ]);
    expect(cells((await reopened(difference)).realization(0).mul(2).getDf('log'))).toEqual([
      [100, 6],
      [200, 12],
    ]);
  });

  test('a name that nothing has is not passed over', async () => {
    const a = await log('ZONE,GR\nA,5\n');
    expect(codes(await a.add(a, { groupBy: 'ZOME' }).loadCsv('log.csv'))).toEqual(['unknown-column']);
    await a.loadCsv('log.csv');
    expect(() => a.add(a, { groupBy: 'ZOME' })).toThrow(/no column "ZOME"/);
  });
});

test('a sum of two hundred realizations', () => {
  const REAL = Array.from({ length: 200 }, (_, n) => n);
  const sum = [...VirtualEnsemble.fromData('e', { t: { REAL, V: REAL } })].reduce((a, b) => a.add(b));
  expect(cells(sum.getDf('t'))).toEqual([[19_900]]);
});

describe('diagnostics', () => {
  test.each([
    ['a statistic', (mean) => mean],
    ['a multiple', (mean) => mean.mul(2)],
    ['a copy', (mean) => mean.toVirtual()],
    ['a save', (mean) => reopened(mean, VirtualRealization)],
    ['one realization less it', (mean, ens) => ens.sub(mean).realization(0)],
    ['a filtered difference', (mean, ens) => reopened(ens.sub(mean).removeRealizations(2))],
    ['added data', (mean, ens) => ens.realization(0).addData('vol', mean.getDf('vol'))],
  ])('%s names the realization that the mean lacks', async (_, derive) => {
    const ens = await loaded([volumes(1), volumes(2), { 'parameters.txt': 'X 3\nSEED 1\n' }], 'vol.csv');
    expect(codes((await derive(ens.agg('mean'), ens)).getDf('vol'))).toContain('2 missing-file');
  });

  test("a mean's summary names the run that has none", async () => {
    const ens = await openRuns([summaryFiles({ times: [0, 1], vectors: { FPR: [1, 2] } }), volumes(1)]);
    await ens.loadSmry();
    expect(codes(await ens.agg('mean').getSmry())).toContain('1 missing-file');
  });

  test('a statistic of a difference names the realizations that had no partner', async () => {
    const [a, b] = [await openRuns([1, 2].map(volumes)), await openRuns([volumes(1)])];
    expect(codes(a.sub(b).agg('mean').parameters)).toContain('1 unpaired');
  });

  test('what is absent does not stop a drop or a removal, unless it is strict', async () => {
    const ens = await loaded([1, 2].map(volumes), 'vol.csv');
    const heard = listen();
    expect(() => ens.removeData(['vol', 'nothing'], { strict: true })).toThrow(/nothing/);
    expect(() => ens.removeRealizations([0, 9], { strict: true })).toThrow(/no realization 9/);
    ens.drop('parameters', { keys: ['SEED', 'NOT_THERE'] }).drop('vol', { rowContains: 'Total' });
    ens.removeRealizations([1, 9]).removeData(['vol', 'nothing']).drop('nothing', { column: 'V' });
    expect(heard).toEqual(['unknown-column', 'no-match', 'unknown-realization', 'unknown-key', 'unknown-key']);
    expect([cells(ens.parameters), ens.keys().includes('vol.csv')]).toEqual([[[0, 1]], false]);
  });

  test('an OK beside an ERROR is no success', async () => {
    const ens = await openRuns([
      { OK: 'done', ERROR: '<error><step>F</step><reason>x</reason></error>' },
      { OK: 'done' },
    ]);
    expect([codes(ens.getDf('OK')), ens.filter('OK').getRealIndices()]).toEqual([['0 unfinished'], [1]]);
  });
});

describe('nothing that is handed out or handed in changes an ensemble', () => {
  const run = (n) => ({ ...volumes(n), ...summaryFiles({ times: [0, 1], vectors: { FPR: [n, 2 * n] } }) });
  const spoil = (frame) => {
    for (const name of frame.columns) if (ArrayBuffer.isView(frame.column(name))) frame.column(name).fill(-1);
  };

  test('the arrays of results', async () => {
    const ens = await openRuns([1, 2].map(run));
    const applied = Frame.from({ V: [5] });
    spoil(await ens.loadCsv('vol.csv'));
    spoil(await ens.loadSmry());
    spoil(await ens.apply(({ index }) => (index ? undefined : applied), { localPath: 'own' }));
    spoil(applied);
    spoil(await ens.findFiles('*.csv'));
    for (const source of [ens, ens.realization(0), ens.toVirtual(), ens.mul(1)]) {
      for (const key of source.keys())
        [source.getDf(key), source.getDf(key).head(1), Frame.from(source.getDf(key))].forEach(spoil);
      [source.files, await source.getSmry(), source.getDf('vol', { merge: 'parameters' })].forEach(spoil);
    }
    (await ens.getDf('vol').toArrow()).getChild('V').toArray().fill(-1);
    expect([values(ens.getDf('vol'), 'V'), values(ens.getDf('unsmry--raw'), 'FPR')]).toEqual([
      [1, 1, 2, 2],
      [1, 2, 2, 4],
    ]);
    expect([cells(ens.getDf('own')), values(ens.parameters, 'X'), values(ens.files, 'REAL')]).toEqual([
      [[0, 5]],
      [1, 2],
      [0, 1],
    ]);
  });

  test('arrays and frames that were given as data', () => {
    const [V, frame] = [Float64Array.of(1), Frame.from({ REAL: [0], V: [2] })];
    const ens = VirtualEnsemble.fromData('e', { a: { REAL: [0], V }, b: frame }).addData('c', frame);
    V.fill(-1);
    spoil(frame);
    expect(['a', 'b', 'c'].map((key) => cells(ens.getDf(key)))).toEqual([[[0, 1]], [[0, 2]], [[0, 2]]]);
  });

  test('the manifest of a copy, or of another ensemble', async () => {
    const manifest = { model: { tags: ['base'] } };
    const set = await EnsembleSet.open(
      's',
      tempFolder({ ...ensembleFiles([volumes(1)]), ...ensembleFiles([volumes(1)], 'iter-1') }),
      { manifest },
    );
    const [ens, other] = set;
    for (const notes of [
      manifest,
      other.manifest,
      ens.toVirtual().manifest,
      ens.filter(() => true, { inplace: false }).manifest,
    ])
      notes.model.tags.push('changed');
    expect(ens.manifest).toEqual({ model: { tags: ['base'] } });
  });
});

describe('stored summaries', () => {
  const run = summaryFiles({ times: [0, 10, 20], vectors: { FOPR: [0, 5, 9] } });

  test('addData under a short name replaces the table', async () => {
    const ens = await openRuns([run]);
    const rows = (await ens.loadSmry()).toRows();
    ens.addData(
      'unsmry--raw',
      rows.map((row) => ({ ...row, FOPR: 2 * row.FOPR })),
    );
    expect(values(await ens.toVirtual().getSmry(), 'FOPR')).toEqual([0, 10, 18]);
  });

  test('raw steps with one dropped are no longer exact', async () => {
    const ens = await openRuns([run]);
    await ens.loadSmry();
    const codesOf = async (source) => codes(await source.getSmry({ timeIndex: '2020-01-11' }));
    expect(await codesOf(ens.drop('unsmry--raw', { rowContains: '2019-01-01' }).toVirtual())).toEqual([]);
    await ens.drop('unsmry--raw', { rowContains: '2020-01-11' }).refresh();
    expect(await codesOf(await reopened(ens))).toEqual(['0 stored-summary']);
  });
});

describe('realizations that are added', () => {
  test('a runpath brings its parameters to a virtual ensemble, unless they were removed', async () => {
    const ens = await openRuns([1, 2].map(volumes));
    const { runpath } = ens.realization(1);
    ens.removeRealizations(1);
    expect(values(ens.toVirtual().addRealizations(runpath).parameters, 'X')).toEqual([1, 2]);
    expect(ens.removeData('parameters').toVirtual().addRealizations(runpath).keys()).not.toContain('parameters.txt');
  });

  test('preload reads the parameters of one that has not read them, and a refresh does so again', async () => {
    const root = tempFolder({ 'parameters.txt': 'X 1\n' });
    const ens = VirtualEnsemble.fromData('e').addRealizations(await ScratchRealization.open(root), { index: 4 });
    await ens.preload();
    writeFiles(root, { 'parameters.txt': 'X 2\n' });
    expect(cells(ens.parameters)).toEqual([[4, 1]]);
    await (await ens.refresh()).preload();
    writeFiles(root, { 'parameters.txt': 'X 3\n' });
    expect(cells(ens.parameters)).toEqual([[4, 2]]);
  });

  test('a new index does not change which files are read', async () => {
    const root = tempFolder({ 'npv-3.txt': '30', ...summaryFiles({ base: 'A-3', times: [0], vectors: { FPR: [3] } }) });
    const extra = await ScratchRealization.open(root, { index: 3, eclbase: 'A-<IENS>' });
    const ens = VirtualEnsemble.fromData('e').addRealizations(extra, { index: 20 });
    expect([cells(await ens.getSmry()), cells(await ens.loadScalar('npv-<IENS>.txt'))]).toEqual([
      [[20, '2020-01-01', 3]],
      [[20, 30]],
    ]);
  });
});

describe('calls that overlap take effect in the order in which they were made', () => {
  test('two loads each give their own table, and the later one stays', async () => {
    const ens = await openRuns([{ 'a.txt': 'A 1\nB 2\n' }]);
    const [first, second] = await Promise.all([ens.loadCsv('a.txt'), ens.loadTxt('a.txt')]);
    expect([first.columns.includes('B'), cells(second), cells(ens.getDf('a'))]).toEqual([
      false,
      [[0, 1, 2]],
      [[0, 1, 2]],
    ]);
  });

  test.each([
    ['a load', (ens) => ens.loadCsv('vol.csv')],
    ['a refresh', (ens) => ens.refresh()],
    ['apply', (ens) => ens.apply(() => ({ V: 0 }), { localPath: 'vol.csv' })],
  ])('%s does not undo what is done meanwhile', async (_, begin) => {
    const ens = await loaded([volumes(1)], 'vol.csv');
    await Promise.all([begin(ens), ens.addData('vol', { REAL: [0], V: [9] })]);
    expect(cells(ens.getDf('vol'))).toEqual([[0, 9]]);
    await Promise.all([begin(ens), ens.removeData('vol')]);
    expect(ens.keys()).not.toContain('vol.csv');
  });

  test("a view's drop outlasts the load that its ensemble has begun, but an earlier one does not", async () => {
    const ens = await loaded([volumes(1)], 'vol.csv');
    const one = ens.realization(0).drop('vol', { column: 'V' });
    await Promise.all([ens.loadCsv('vol.csv'), one.drop('vol', { rowContains: 'Totals' })]);
    expect(cells(one.getDf('vol'))).toEqual([['A', 1]]);
  });

  test('a load that fails keeps the edits', async () => {
    const ens = (await loaded([volumes(1)], 'vol.csv')).drop('vol', { rowContains: 'Totals' });
    const controller = new AbortController();
    await expect(
      ens.loadCsv('vol.csv', { signal: controller.signal, onProgress: () => controller.abort() }),
    ).rejects.toThrow(/abort/);
    expect(cells(ens.getDf('vol'))).toEqual([[0, 'A', 1]]);
  });
});

test('edits outlast a watch, and reach an iteration that appears', async () => {
  const run = (n) => ({ ...volumes(n), OK: 'done' });
  const root = tempFolder(ensembleFiles([run(1), run(2)]));
  const set = await EnsembleSet.open('s', root);
  const [first, second] = set.ensemble('iter-0');
  first.drop('parameters', { key: 'X' });
  set.drop('parameters', { key: 'SEED' }).removeData('STATUS').removeRealizations(1);
  writeFiles(root, ensembleFiles([run(5)], 'iter-1'));
  for await (const event of set.watch({ interval: 1 })) expect(event.realization).toBe(0);
  expect([cells(set.parameters), set.keys()]).toEqual([
    [
      ['iter-0', 0, 1],
      ['iter-1', 0, 5],
    ],
    ['parameters.txt', 'OK'],
  ]);
  expect([first.parameters.columns, cells(second.parameters)]).toEqual([[], [[2]]]);
});

describe("a combination's summary", () => {
  const dates = ['2020-01-01', '2020-02-01', '2020-03-01'].map((date) => new Date(date));
  const steps = (FOPT) => ({ REAL: [0, 0, 0], DATE: dates, FOPT, FPR: [3, 2, 1] });
  const stored = () => VirtualEnsemble.fromData('e', { 'unsmry--raw': steps([0, 10, 30]) });

  test('lacks what was dropped from the combination', async () => {
    const ens = stored();
    const twice = ens.add(ens).drop('unsmry--raw', { column: 'FPR', rowContains: '2020-02-01' });
    const frame = await twice.mul(2).getSmry();
    expect([frame.columns, values(frame, 'FOPT')]).toEqual([
      ['REAL', 'DATE', 'FOPT'],
      [0, 120],
    ]);
    expect(values(await ens.getSmry(), 'FPR')).toEqual([3, 2, 1]);
  });

  test('is the table that the combination was given', async () => {
    const twice = stored().mul(2);
    twice.addData('unsmry--raw', steps([0, 1, 2]));
    expect(values(await twice.getSmry(), 'FOPT')).toEqual([0, 1, 2]);
  });
});

test('a column is not said to be missing once it is gone', async () => {
  const open = () => openRuns([{ 'parameters.txt': 'A 1\n' }, { 'parameters.txt': 'A 2\nB 3\n' }]);
  const said = (source) => source.getDf('parameters.txt').diagnostics.map(({ code }) => code);
  expect(said(await open())).toEqual(['missing-column']);
  const dropped = (await open()).drop('parameters.txt', { key: 'B' });
  for (const source of [dropped, dropped.mul(2), (await open()).realization(0), (await open()).removeRealizations(1)]) {
    expect(said(source)).toEqual([]);
  }
});
