// Every public call, as it is timed. A name is that of test/api.txt, and what follows a comma tells variants apart.
// `before(input)` prepares a subject, and `run(subject, input)` is timed. An input has `size`, `folder`, `at(name)` for a
// path in that folder, and `out(name)` for one in an empty folder.
import * as fmu from 'fmu-frames';
import { EclipseFile, openCase } from 'fmu-frames/eclipse';
import * as plot from 'fmu-frames/plot';
import { globIn } from '../setup.mjs';
import { observationsOf, open } from './data.mjs';
import { list, wellName } from './files.mjs';

const { EnsembleSet, ErtStorage, Frame, Observations, ScratchEnsemble, ScratchRealization } = fmu;
const { VirtualEnsemble, VirtualRealization } = fmu;

export const CALLS = {};

function add(before, runs) {
  for (const [name, run] of Object.entries(runs)) CALLS[name] = { before, run };
}

/** These only hand out or keep a value. */
export const TRIVIAL = [
  ...['name', 'size', 'index', 'runpath', 'manifest', 'ensembleNames', 'setLimits', 'setLogger', 'setNoteLogger'],
  ...[
    'Frame.columns',
    'Frame.numRows',
    'Frame.diagnostics',
    'Frame.notes',
    'Observations.size',
    'Observations.diagnostics',
  ],
  ...[
    'Surface.geometry',
    'Surface.diagnostics',
    'Surface.notes',
    'EclipseFile.arrays',
    'EclipseFile.damage',
    'EclipseFile.path',
  ],
  ...['id', 'name', 'type', 'ensembles', 'toString'].map((name) => `ErtExperiment.${name}`),
  ...['path', 'version', 'experiments', 'experiment', 'toString'].map((name) => `ErtStorage.${name}`),
];

const YEARLY = { timeIndex: 'yearly' };
const FEW = { columnKeys: ['FOPT', 'FOPR', 'FWCT'] };
const FOPT = { vector: 'FOPT' };
const GRID = { props: ['PERMX', 'PRESSURE'], report: 2 };
const REGIONS = { by: 'FIPNUM', sum: { WATER: 'PORV * SWAT' }, mean: 'PRESSURE', report: 'all' };
const EVENT = '`WWCT:*` > 900';
const DISCOUNT = { discountRate: 0.08, discountTo: 2025 };
const FIRST_RUN = 'realization-0/iter-0';

const forWells = ({ size }, make) => list(size.wells, (n) => make(wellName(n)));
const waterCuts = (input) =>
  Object.fromEntries(forWells(input, (well) => [`CUT_${well}`, `WWPR:${well} / (WOPR:${well} + WWPR:${well})`]));
const numberNames = (frame) => frame.columns.slice(3);

async function drain(items) {
  for await (const item of items) void item;
}

// Opening, and reading single files.
add(({ at }) => at, {
  'ScratchEnsemble.open': (at) => open(at('.')),
  'ScratchEnsemble.fromRunpathFile': (at) => ScratchEnsemble.fromRunpathFile('bench', at('runpaths.txt')),
  'ScratchRealization.open': async (at) => (await ScratchRealization.open(at(FIRST_RUN))).parameters,
  'EnsembleSet.open': (at) => EnsembleSet.open('bench', at('.')),
  'EnsembleSet.fromRunpathFile': (at) => EnsembleSet.fromRunpathFile('bench', at('runpaths.txt')),
  'EnsembleSet.fromDisk': async (at) => (await EnsembleSet.fromDisk(at('saved-set'))).parameters,
  'VirtualEnsemble.fromDisk': async (at) => (await VirtualEnsemble.fromDisk(at('saved'))).getSmry(YEARLY),
  'VirtualRealization.fromDisk': async (at) =>
    (await VirtualRealization.fromDisk(at('saved-realization'))).getSmry(YEARLY),
  openSource: (at) => fmu.openSource(at('.')),
  'openCase, 3 formatted vectors': async (at) => (await openCase(at('formatted/CASE.FSMSPEC'))).getSmry(FEW),
  'EclipseFile.open': (at) => EclipseFile.open(at(`${FIRST_RUN}/CASE.RFT`)),
  'ErtStorage.open': (at) => ErtStorage.open(at('storage')),
  'Observations.load, YAML': (at) => Observations.load(at('observations.yml')),
  'Observations.load, ERT': (at) => Observations.load(at('observations.txt')),
  'Frame.read, CSV': (at) => Frame.read(at('table.csv')),
  'Frame.read, decimal commas': (at) => Frame.read(at('commas.csv')),
  'Frame.read, quotes in each row': (at) => Frame.read(at('quoted.csv')),
  'Frame.read, Arrow': (at) => Frame.read(at('table.arrow')),
  'Frame.read, Parquet': (at) => Frame.read(at('table.parquet')),
});

add(({ at }) => EclipseFile.open(at(`${FIRST_RUN}/CASE.RFT`)), {
  'EclipseFile.read': async (file) => {
    for (const array of file.arrays) await file.read(array);
  },
});

add(async ({ at }) => (await ErtStorage.open(at('storage'))).experiment(), {
  'ErtExperiment.priors': (experiment) => experiment.priors,
  'ErtExperiment.observations': (experiment) => experiment.observations,
  'ErtExperiment.openEnsemble': async (experiment) => (await experiment.openEnsemble(0)).getSmry(),
  'ErtExperiment.openEnsembleSet': async (experiment) => (await experiment.openEnsembleSet()).parameters,
});

// An ensemble that has read nothing yet.
add(({ folder }) => open(folder), {
  getSmry: (ens) => ens.getSmry(YEARLY),
  'getSmry, a pattern for each well': (ens, input) =>
    ens.getSmry({ columnKeys: forWells(input, (well) => `W*:${well}`) }),
  'getSmry, a name for each well': (ens, input) =>
    ens.getSmry({ columnKeys: forWells(input, (well) => `WOPR:${well}`) }),
  iterSmry: (ens) => drain(ens.iterSmry({ ...YEARLY, parameters: true })),
  loadSmry: (ens) => ens.loadSmry(YEARLY),
  getSmryStats: (ens) => ens.getSmryStats(YEARLY),
  getVolumetricRates: (ens) => ens.getVolumetricRates(YEARLY),
  iterVolumetricRates: (ens) => drain(ens.iterVolumetricRates(YEARLY)),
  getVolumetricRateStats: (ens) => ens.getVolumetricRateStats(YEARLY),
  getEvents: (ens) => ens.getEvents(EVENT),
  getEventStats: (ens) => ens.getEventStats(EVENT),
  getPresentValue: (ens) => ens.getPresentValue('FOPT * 70 - FWPT', DISCOUNT),
  getPresentValueStats: (ens) => ens.getPresentValueStats('FOPT * 70 - FWPT', DISCOUNT),
  getWellMatch: (ens) => ens.getWellMatch(),
  check: (ens, { size }) =>
    ens.check({
      minSuccess: 0.5,
      always: '`WBHP:*` >= 0',
      maxMisfit: 50,
      observations: new Observations(observationsOf(size)),
    }),
  getSmryKeys: (ens) => ens.getSmryKeys(),
  getSmryMeta: (ens) => ens.getSmryMeta(),
  getSmryDates: (ens) => ens.getSmryDates({ timeIndex: 'raw' }),
  describeKeys: (ens) => ens.describeKeys(),
  getWellNames: (ens) => ens.getWellNames(),
  getGroupNames: (ens) => ens.getGroupNames(),
  calculate: (ens, input) => ens.calculate(waterCuts(input)).getSmry({ ...YEARLY, columnKeys: 'CUT_*' }),
  getEclgrid: (ens) => ens.getEclgrid({ ...GRID, agg: ['mean', 'p10'] }),
  getRegions: (ens) => ens.getRegions(REGIONS),
  getRegionStats: (ens) => ens.getRegionStats(REGIONS),
  getGridMap: (ens) => ens.getGridMap({ sum: 'PORV * SWAT', report: 2 }),
  getUnrstReportDates: (ens) => ens.getUnrstReportDates(),
  getGridProperties: (ens) => ens.getGridProperties(),
  getRft: (ens) => ens.getRft(),
  'getRft, a name for each well': (ens, input) => ens.getRft({ wells: forWells(input, String) }),
  getSurface: (ens) => ens.getSurface('top.gri', { agg: ['mean', 'p10'] }),
  getVolumes: (ens) => ens.getVolumes('vol.csv', { by: ['ZONE', 'REGION'] }),
  getVolumeStats: (ens) => ens.getVolumeStats('vol.csv', { by: ['ZONE', 'REGION'] }),
  preload: (ens) => ens.preload(),
  parameters: (ens) => ens.parameters,
  getStatus: (ens) => ens.getStatus(),
  watch: (ens) => drain(ens.watch({ linger: 0 })),
  loadTxt: (ens) => ens.loadTxt('values.txt'),
  loadJson: (ens) => ens.loadJson('values.json'),
  loadScalar: (ens) => ens.loadScalar('npv.txt'),
  loadGenData: (ens) => ens.loadGenData('gen.txt'),
  loadCsv: (ens) => ens.loadCsv('wells.csv'),
  loadTable: (ens) => ens.loadTable('wells.arrow'),
  loadFile: (ens) => ens.loadFile('vol.csv'),
  findFiles: (ens) => ens.findFiles('*.*'),
  correlate: (ens) => ens.correlate(FOPT),
  tornado: (ens) => ens.tornado(FOPT),
  representative: (ens, input) => ens.representative(forWells(input, (well) => ({ vector: `WOPT:${well}` }))),
  convert: (ens) => fmu.convert(ens, { folder: 'converted' }),
  exportParquet: (ens, { out }) => fmu.exportParquet(ens, out('export'), { ...YEARLY, columnKeys: ['F*', 'WO*'] }),
  csvExport2: (ens, { out }) => fmu.csvExport2(ens, out('export.csv'), YEARLY),
  writeFrames: (ens, { out }) => fmu.writeFrames(out('smry.arrow'), ens.iterSmry(YEARLY)),
  'Observations.fromRealization': (ens) =>
    Observations.fromRealization(ens.realization(0), { ...YEARLY, columnKeys: 'WOP?:*', relativeError: 0.1 }),
  fanChart: (ens) => plot.fanChart(ens, 'FOPT'),
  histogram: (ens) => plot.histogram(ens, 'G0:P0'),
  scatterChart: (ens) => plot.scatterChart(ens, FOPT, 'G0:P0'),
  correlationChart: (ens) => plot.correlationChart(ens, FOPT),
  tornadoChart: (ens) => plot.tornadoChart(ens, FOPT),
  layerMap: (ens) => plot.layerMap(ens, 'PERMX'),
  rftChart: (ens) => plot.rftChart(ens, 'OP_1'),
  reportHtml: (ens, { size }) =>
    plot.reportHtml(ens, { observations: new Observations(observationsOf(size)), volumes: 'vol.csv' }),
});

// An ensemble that holds its parameters, a table and a summary.
async function loaded({ folder }) {
  const ens = await (await open(folder)).preload();
  await ens.loadSmry(YEARLY);
  await ens.loadCsv('wells.csv');
  return ens;
}

add(loaded, {
  keys: (ens) => ens.keys(),
  files: (ens) => ens.files,
  toString: (ens) => ens.toString(),
  getRealIndices: (ens) => ens.getRealIndices(),
  realization: (ens) => ens.getRealIndices().map((real) => ens.realization(real).getDf('wells.csv')),
  getDf: (ens) => ens.getDf('unsmry--yearly', { merge: 'parameters.txt' }),
  iterDf: (ens) => drain(ens.iterDf('wells.csv')),
  addData: (ens) => ens.addData('copy', ens.getDf('wells.csv')).getDf('copy'),
  drop: (ens, { size }) =>
    ens.drop('wells.csv', { columns: list(size.table.columns / 2, (n) => `V${n}`) }).getDf('wells.csv'),
  removeData: (ens) => ens.removeData('wells.csv'),
  filter: (ens) => ens.filter('parameters.txt', { expression: 'G0:P0 > 0.2' }).getDf('wells.csv'),
  removeRealizations: (ens) =>
    ens.removeRealizations(ens.getRealIndices().filter((real) => real % 2)).getDf('wells.csv'),
  addRealizations: (ens, { folder }) =>
    ens.removeRealizations(ens.getRealIndices()).addRealizations(globIn(folder)).parameters,
  refresh: (ens) => ens.refresh(),
  apply: (ens) => ens.apply((realization) => realization.getDf('wells.csv').head(1)),
  agg: (ens) => ens.agg('mean').getSmry(YEARLY),
  add: (ens) => ens.add(ens).getDf('wells.csv'),
  sub: (ens) => ens.sub(ens).getSmry(YEARLY),
  mul: (ens) => ens.mul(2).parameters,
  toVirtual: (ens) => ens.toVirtual().getSmry({ timeIndex: '2030-06-01' }),
  toDisk: (ens, { out }) => ens.toDisk(out('saved')),
  addEnsemble: (ens) => new EnsembleSet('set').addEnsemble(ens).getDf('wells.csv'),
  ensemble: (ens) => new EnsembleSet('set', [ens]).ensemble('bench').getDf('wells.csv'),
});

add(async ({ folder, size }) => [new Observations(observationsOf(size)), await open(folder)], {
  'Observations.filter': ([observations], input) =>
    observations.filter({ exclude: forWells(input, (well) => `W*:${well}`) }),
  'Observations.toFrame': ([observations]) => observations.toFrame(),
  'Observations.toString': ([observations]) => observations.toString(),
  'Observations.toYaml': ([observations]) => observations.toYaml(),
  'Observations.toErt2Observations': ([observations]) => observations.toErt2Observations(),
  'Observations.toDisk': ([observations], { out }) => observations.toDisk(out('observations.yml')),
  'Observations.mismatch': ([observations, ens]) => observations.mismatch(ens),
  'Observations.misfit': ([observations, ens]) => observations.misfit(ens),
  'Observations.coverage': ([observations, ens]) => observations.coverage(ens),
  'Observations.rftTable': ([observations, ens]) => observations.rftTable(ens),
});

add(({ folder }) => Promise.all(['iter-0', 'iter-1'].map((name) => ScratchEnsemble.open(name, globIn(folder)))), {
  getParameterUpdate: (ensembles) => new EnsembleSet('set', ensembles).getParameterUpdate(),
});

add(async ({ folder }) => (await open(folder)).getSurface('top.gri'), {
  'Surface.toFrame': (surface) => surface.toFrame(),
  'Surface.toString': (surface) => surface.toString(),
  'Surface.write': (surface, { out }) => surface.write(out('top.gri')),
  surfaceMap: (surface) => plot.surfaceMap(surface),
});

add(async ({ folder }) => (await open(folder)).getEclgrid(GRID), {
  writeGrdecl: (frame, { out }) => fmu.writeGrdecl(out('grid.grdecl'), frame),
});

add(async ({ folder }) => (await open(folder)).getSmry(YEARLY), {
  'Frame.meta': (frame) => frame.columns.map((name) => frame.meta(name)),
});

// A table of REAL, DATE, WELL and columns of numbers.
const table = ({ at }) => Frame.read(at('table.arrow'));
const LABELS = ['REAL', 'DATE', 'WELL'];

add(table, {
  'VirtualEnsemble.fromData': (frame) => VirtualEnsemble.fromData('bench', { wells: frame }).getDf('wells'),
  'Frame.concat': (frame) => Frame.concat([frame, frame, frame]),
  'Frame.column': (frame) => frame.columns.map((name) => frame.column(name)),
  'Frame.numbers': (frame) => numberNames(frame).map((name) => frame.numbers(name)),
  'Frame.unique': (frame) => frame.columns.map((name) => frame.unique(name)),
  'Frame.select': (frame) => frame.select(frame.columns.toReversed()),
  'Frame.drop': (frame) => frame.drop(numberNames(frame)),
  'Frame.rename': (frame) => frame.rename(Object.fromEntries(frame.columns.map((name) => [name, `${name}_2`]))),
  'Frame.assign': (frame) => frame.assign(Object.fromEntries(numberNames(frame).map((name) => [name, `${name} / 2`]))),
  'Frame.assign, by a function': (frame) => frame.assign({ SUM: (row) => row.V0 + row.V1 }),
  'Frame.filter': (frame) => frame.filter({ V0: { gt: 5000 } }),
  'Frame.filter, by a function': (frame) => frame.filter((row) => row.V0 > 5000),
  'Frame.sort': (frame) => frame.sort(['WELL', 'V0']),
  'Frame.head': (frame) => frame.head(),
  'Frame.tail': (frame) => frame.tail(),
  'Frame.describe': (frame) => frame.describe(),
  'Frame.melt': (frame) => frame.melt({ keep: LABELS }),
  'Frame.pivot': (frame) => frame.pivot({ index: ['REAL', 'DATE'], columns: 'WELL', values: numberNames(frame) }),
  'Frame.join': (frame) => frame.join(frame, { on: LABELS, suffix: '_right' }),
  'Frame.groupBy': (frame) => frame.groupBy('DATE', 'WELL').agg(['mean', 'p10']),
  'Frame.toRows': (frame) => frame.toRows(),
  'Frame.toJSON': (frame) => frame.toJSON(),
  'Frame.toCsv': (frame) => frame.toCsv(),
  'Frame.toArrow': (frame) => frame.toArrow(),
  'Frame.toDanfo': (frame) => frame.toDanfo(),
  'Frame.toHtml': (frame) => frame.toHtml(),
  'Frame.toString': (frame) => frame.toString(),
  'Frame.write, CSV': (frame, { out }) => frame.write(out('table.csv')),
  'Frame.write, Arrow': (frame, { out }) => frame.write(out('table.arrow')),
  'Frame.write, Parquet': (frame, { out }) => frame.write(out('table.parquet')),
  'Frame.write, JSON': (frame, { out }) => frame.write(out('table.json')),
});

add(async (input) => (await table(input)).toRows(), { 'Frame.from': (rows) => Frame.from(rows) });
add(async (input) => (await table(input)).toCsv(), {
  writePage: (text, { out }) => plot.writePage(out('page.html'), text),
});
