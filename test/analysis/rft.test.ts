import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { EnsembleSet, ErtStorage, Observations, ScratchEnsemble } from '../../src/index.js';
import { rftChart } from '../../src/plot.js';
import { fmuFrames } from '../support/command.js';
import { DATA, tempFolder } from '../support/folders.js';
import { AUK, aukExpected, egridFile, rftFile } from '../support/rft-cases.js';
import { onFakeDisk } from '../support/slow-disk.js';

const CONFIG = join(AUK, 'auk.ert');
const column = (frame, name) => frame.toRows().map((row) => row[name]);
const messages = (list) => list.map(({ message }) => message).join('\n');
const openAuk = () => ScratchEnsemble.open('auk', `${AUK}/realization-*/iter-0`);

/** A well through four layers of 10 m, from 1000, of which the third has no connection. */
const WELL = { cells: [1, 2, 4].map((k) => [1, 1, k]), DEPTH: [1005, 1015, 1035], PRESSURE: [200, 202, 210] };
const ZONES = '-- layer zones\n1 Top All\n2 Top All -- c\n3 Base All\n4 Base All\n';

/** An ensemble of runs, each given by the files in which it differs from the plain one. */
function openRuns(...runs) {
  const plain = {
    'A.EGRID': egridFile({ dimensions: [2, 2, 4] }),
    'A.RFT': rftFile([WELL]),
    'zones.txt': ZONES,
    OK: '',
  };
  const files = runs.flatMap((own, n) =>
    Object.entries({ ...plain, ...own }).map(([name, bytes]) => [`realization-${n}/iter-3/${name}`, bytes]),
  );
  const root = tempFolder(Object.fromEntries(files.filter(([, bytes]) => bytes !== undefined)));
  return ScratchEnsemble.open('runs', `${root}/realization-*/iter-3`);
}

function observe(points, group = {}) {
  const observations = points.map((point) => ({ east: 50, north: 50, tvd: 1005, value: 200, error: 2, ...point }));
  return new Observations({ rft: [{ well: 'W', date: '2020-07-01', zoneMap: 'zones.txt', ...group, observations }] });
}

const simulate = async (observations, files = {}) => observations.mismatch(await openRuns(files));

describe('RFT observations', () => {
  it("have the values that resfo-utilities finds in each of Auk's grids", async () => {
    const frame = await (await Observations.load(CONFIG)).mismatch(await openAuk());
    expect(frame.toRows()).toMatchObject(aukExpected('mismatch'));
    expect(frame.toRows()[1]).toMatchObject({ OBSTYPE: 'rft', OBSKEY: 'OP_1:2020-07-01:PRESSURE', TVD: 2037.8 });
  });

  it.each([
    [{ tvd: 990 }, {}, /outside the grid/],
    [{ tvd: 1025 }, {}, /W has no connection in cell 1,1,3/],
    [{ zone: 'Base' }, {}, /layer 1, which is in Top, All, not in Base/],
    [{ zone: 'Top' }, { zoneMap: undefined }, /no ZONEMAP is known/],
    [{ zone: 'Top' }, { zoneMap: 'absent.txt' }, /absent.txt: no such file/],
    [{}, { date: '2020-07-02' }, /no RFT record at 2020-07-02, only at 2020-07-01/],
    [{}, { well: 'X' }, /X has no RFT record/],
    [{}, { property: 'SGAS' }, /the record has no SGAS/],
  ])('say why %j %j has no value', async (point, group, cause) => {
    const frame = await simulate(observe([point], group));
    expect([column(frame, 'SIMVALUE'), messages(frame.diagnostics)]).toEqual([[null], expect.stringMatching(cause)]);
  });

  it('take the last record, the mean of a cell, no pressure of 0 and no local grid', async () => {
    const cells = [1, 1, 2, 4].map((k) => [1, 1, k]);
    const last = { cells, PRESSURE: [100, 104, 0, 300], hosts: ['', '', '', 'LOCAL'] };
    const flow = { kinds: 'P', cells, CONPRES: [1, 1, 1, 1] };
    const points = [1005, 1015, 1035].map((tvd) => ({ tvd }));
    const frame = await simulate(observe(points), { 'A.RFT': rftFile([WELL, last, flow]) });
    expect(column(frame, 'SIMVALUE')).toEqual([102, null, null]);
  });

  it('are approximated within a zone, if ERT would', async () => {
    const points = [
      { tvd: 1021, zone: 'All' },
      { tvd: 1025, zone: 'Base' },
      { tvd: 1035, east: 150, zone: 'Base' },
    ];
    // The cell's centre at 1025 is halfway from 1015 to 1035. Base has one connection, but the cell has a value by then.
    expect(column(await simulate(observe(points, { approximate: true })), 'SIMVALUE')).toEqual([206, 206, null]);
    const short = { 'A.RFT': rftFile([{ cells: WELL.cells.slice(0, 2), PRESSURE: [200, 202] }]) };
    const beyond = observe([{ tvd: 1031, zone: 'All' }], { approximate: true });
    expect(column(await simulate(beyond, short), 'SIMVALUE')).toEqual([206]);
  });

  it('use the zone map of the realization and the iteration', async () => {
    const ens = await openRuns({ 'z-0-3': '1 Top' }, { 'z-1-3': '1 Base' }, { 'z-2-3': "'Top' 1-2" });
    const frame = await observe([{ zone: 'Top' }, {}], { zoneMap: 'z-<IENS>-<ITER>' }).mismatch(ens);
    expect(column(frame, 'SIMVALUE')).toEqual([200, 200, null, 200, null, 200]);
    expect(messages(frame.diagnostics)).toMatch(/z-2-3: line 1 is .*a layer from 1 and its zones/);
  });

  it('cost only the realization whose grid or RFT file is cut or missing', async () => {
    const cut = { 'A.EGRID': egridFile({ dimensions: [2, 2, 4] }).subarray(0, 500) };
    const frame = await observe([{}]).mismatch(await openRuns({}, cut, { 'A.RFT': undefined }));
    expect(column(frame, 'SIMVALUE')).toEqual([200, null, null]);
    expect(frame.diagnostics.map(({ code }) => code)).toEqual(expect.arrayContaining(['truncated', 'missing-file']));
    await expect(simulate(observe([{}]), cut)).rejects.toMatchObject({ code: 'truncated' });
  });

  it('are read from a slow disk without waiting for it', async () => {
    const ens = await openRuns(...Array.from({ length: 12 }, () => ({})));
    const { result, requests } = await onFakeDisk({ latency: 0.5 }, () => observe([{ zone: 'Top' }]).mismatch(ens));
    expect(column(result, 'SIMVALUE')).toEqual(new Array(12).fill(200));
    expect(requests.filter(({ blocking }) => blocking).length).toBeLessThan(20);
  });
});

describe("ERT's declarations", () => {
  const load = (text, files = {}) => Observations.load(join(tempFolder({ 'obs.txt': text, ...files }), 'obs.txt'));
  const inline = (more) => `RFT_OBSERVATION { WELL = 007; PROPERTY = SWAT; EAST = 1; NORTH = 2.5; TVD = 3; ${more} };`;
  const HEAD = 'DATE,WELL_NAME,PRESSURE,ERROR,TVD,NORTH,EAST,ZONE,other\n';
  const table = (rows) => load('RFT_OBSERVATION R { CSV = r.csv; };', { 'r.csv': rows });

  it('are named as ERT names them', async () => {
    const bulk =
      'SUMMARY { VALUES = b.csv; WELL A { BREAKTHROUGH { KEY = WWCT; THRESHOLD = 1; DATE = 2021-01-01; ERROR = 3; }; }; };';
    const files = { 'b.csv': 'keyword,value,error,date\nFOPT,1,1,2021-01-01\n' };
    const frame = (await load(inline('DATE = 2020-07-01; VALUE = 0.5; ERROR = 1; ZONE = Z;') + bulk, files)).toFrame();
    expect(column(frame, 'OBSNAME')).toEqual([
      '007:2020-07-01:SWAT:1.0:2.5:3.0:Z',
      'FOPT:2021-01-01',
      'BREAKTHROUGH:WWCT:A:1.0',
    ]);
  });

  it('take the columns of a table by name, and keep names as text', async () => {
    const observations = await table(`${HEAD}2020-07-01,007,250,3,10,20,30,01,x\n2020-07-01,007,251,3,11,20,30,,y\n`);
    expect(observations.filter({ include: 'R' }).toFrame().toRows()).toMatchObject([
      { OBSNAME: 'R[0]', WELL: '007', ZONE: '01', EAST: 30, NORTH: 20, TVD: 10, OBSVALUE: 250 },
      { OBSNAME: 'R[1]', ZONE: null },
    ]);
    expect(observations.diagnostics).toEqual([]);
  });

  it('are refused as ERT refuses them', async () => {
    await expect(table(`${HEAD}2020-07-01,A,-1,0,1,2,3,Z,x\n`)).rejects.toThrow(
      /row 1 has the value -1 .*missing data/,
    );
    await expect(table(`${HEAD}2020-07-01,A,5,0,1,2,3,Z,x\n`)).rejects.toThrow(/row 1 has "0" as its ERROR/);
    await expect(table('DATE,WELL,PRESSURE\n2020-07-01,A,1\n')).rejects.toThrow(/no column "WELL_NAME"/);
    await expect(load(inline('VALUE = 1; ERROR = 1;'))).rejects.toThrow(/line 1.*has no DATE/);
    const loose = await load(inline('DATE = 01/07/2020; VALUE = 1; ERROR = 1;'));
    expect(messages(loose.diagnostics)).toMatch(/read as 2020-07-01. ERT compares/);
  });

  it('come back from both written forms', async () => {
    const breakthrough = [{ name: 'wet', key: 'WWCT:OP_1', threshold: 0.2, date: '2021-01-01', error: 30 }];
    const [folder, ens] = [tempFolder(), await openAuk()];
    for (const observations of [await Observations.load(CONFIG), new Observations({ breakthrough })]) {
      const expected = (await observations.mismatch(ens)).toRows();
      await observations.toDisk(join(folder, 'o.yml'), { strict: true });
      expect((await (await Observations.load(join(folder, 'o.yml'))).mismatch(ens)).toRows()).toEqual(expected);
      await observations.toDisk(join(folder, 'o.txt'), { format: 'ert' });
      const written = await Observations.load(join(folder, 'o.txt'), { ertConfig: CONFIG });
      expect((await written.mismatch(ens)).toRows()).toEqual(expected);
    }
    await expect((await Observations.load(CONFIG)).toErt2Observations({ strict: true })).rejects.toThrow(/ZONEMAP/);
  });
});

describe('ranking on common observations', () => {
  const points = observe([{ value: 196 }, { tvd: 1015, value: 200 }]);
  const only = (k, pressure) => ({ 'A.RFT': rftFile([{ cells: [[1, 1, k]], PRESSURE: [pressure] }]) });

  it('never lets fewer terms win, and points to the option', async () => {
    const frame = await points.misfit(await openRuns({}, only(1, 196)));
    expect(column(frame, 'MISFIT')).toEqual([5, null]);
    expect(messages(frame.diagnostics)).toMatch(/set common to rank on/);
  });

  it('ranks all finished realizations on the same terms, and notes the rest', async () => {
    const frame = await points.misfit(await openRuns({}, only(1, 198)), { common: true, strict: true });
    expect(frame.toRows()).toMatchObject([
      { MISFIT: 4, RANK: 2, COUNT: 1 },
      { MISFIT: 1, RANK: 1, COUNT: 1 },
    ]);
    expect(messages(frame.notes)).toMatch(/1 of 2 observations.*depth 1015/);
  });

  it('gives up no observation for a run that failed, and no ranking without one in common', async () => {
    const failed = { ...only(1, 196), OK: undefined, ERROR: '<error><job>FLOW</job></error>' };
    expect(column(await points.misfit(await openRuns({}, failed), { common: true }), 'MISFIT')).toEqual([5, null]);
    const apart = await points.misfit(await openRuns(only(1, 1), only(2, 1)), { common: true });
    expect([column(apart, 'RANK'), messages(apart.diagnostics)]).toEqual([
      [null, null],
      expect.stringMatching(/no observation in common/),
    ]);
  });
});

describe('coverage', () => {
  it('agrees with numpy on Auk', async () => {
    const frame = await (await Observations.load(CONFIG)).coverage(await openAuk(), { strict: true });
    const near = (row) => ({ ...row, MEAN: expect.closeTo(row.MEAN, 9), STD: expect.closeTo(row.STD, 9) });
    expect(frame.toRows()).toMatchObject(aukExpected('coverage').map(near));
  });

  it("follows ERT's rule to its edges", async () => {
    const ens = await openRuns(
      ...[198, 202].map((value) => ({ 'A.RFT': rftFile([{ ...WELL, PRESSURE: [value, 5, 5] }]) })),
    );
    // The mean is 200 and the deviation 2, so with the error 2 the limit is 3 x 4 away.
    const observations = observe([{ value: 212 }, { value: 212.5 }, { tvd: 1015, value: 99 }, { value: 202 }]);
    const statuses = async (options?) => column(await observations.coverage(ens, options), 'STATUS').join(' ');
    expect(await statuses()).toBe('active outlier collapsed active');
    expect(await statuses({ alpha: 1 })).toBe('outlier outlier collapsed active');
    expect(await statuses({ inflation: 4 })).toBe('active active collapsed active');
    expect(await statuses({ stdCutoff: 2 })).toBe('collapsed collapsed collapsed collapsed');
    expect(column(await observations.coverage(ens), 'COVERED')).toEqual([false, false, false, true]);
    await expect(statuses({ alpha: 0 })).rejects.toMatchObject({ code: 'bad-option' });
  });

  it('is a command', () => {
    const rows = JSON.parse(fmuFrames(['coverage', CONFIG, '-F', 'json']).stdout);
    expect(rows.map(({ STATUS }) => STATUS)).toEqual(aukExpected('coverage').map(({ STATUS }) => STATUS));
  });
});

describe('beside a real run of ERT', () => {
  const { approximate: expected } = JSON.parse(readFileSync(join(DATA, 'ert/auk/expected.json'), 'utf8'));
  const near = (row) =>
    expect.objectContaining(
      Object.fromEntries(
        Object.entries(row).map(([name, value]) => [
          name,
          typeof value === 'number' ? expect.closeTo(value, name === 'MISFIT' ? 1 : 3) : value,
        ]),
      ),
    );

  it("the storage gives ERT's values, misfit and statuses, for RFT points and breakthroughs", async () => {
    const [experiment] = (await ErtStorage.open(join(DATA, 'ert/auk/storage'))).experiments;
    const [{ observations }, prior] = [experiment, await experiment.openEnsemble(0)];
    expect((await observations.mismatch(prior)).toRows()).toEqual(expect.arrayContaining(expected.mismatch.map(near)));
    expect((await observations.misfit(prior, { common: true })).toRows().slice(0, 5)).toEqual(
      expected.misfit.map(near),
    );
    const coverage = await observations.coverage(prior);
    expect(coverage.toRows()).toEqual(expect.arrayContaining(expected.coverage.map(near)));
    expect(coverage.diagnostics).toContainEqual(expect.objectContaining({ realization: 5, code: 'unfinished' }));
    expect([...(await prior.getRft()).column('PRESSURE')]).toEqual(aukExpected('rft').map(({ PRESSURE }) => PRESSURE));
    const foreign = await observe([{}], { well: 'OP_1' }).mismatch(prior);
    expect(messages(foreign.diagnostics)).toMatch(/only its experiment's own points/);
  });

  it("the simulator's files give ERT's breakthroughs", async () => {
    const breakthrough = [
      { name: 'wet', key: 'WWCT:OP_1', threshold: 0.2, date: '2021-01-01', error: 60 },
      { name: 'never', key: 'WWCT:OP_3', threshold: 0.999, date: '2022-01-01', error: 30 },
    ];
    const frame = await new Observations({ breakthrough }).mismatch(await openAuk());
    const own = expected.mismatch.filter(({ OBSNAME }) => /^(wet|never)$/.test(OBSNAME));
    expect(own.length).toBe(10);
    expect(frame.toRows()).toEqual(expect.arrayContaining(own.map(near)));
    expect(messages(frame.notes)).toMatch(/WWCT:OP_3 never reaches 0.999/);
  });

  it('says when a breakthrough is taken from resampled rows, or a date is not at a report step', async () => {
    const ens = await openAuk();
    const smry = [
      { key: 'FOPT', observations: ['2021-01-01', '2021-01-02'].map((date) => ({ date, value: 1, error: 1 })) },
    ];
    expect(messages((await new Observations({ smry }).coverage(ens)).notes)).toMatch(
      /^FOPT at 2021-01-02: not at a report step/,
    );
    await ens.loadSmry({ columnKeys: 'WWCT:OP_1', timeIndex: 'yearly' });
    const wet = new Observations({
      breakthrough: [{ key: 'WWCT:OP_1', threshold: 0.2, date: '2021-01-01', error: 1 }],
    });
    await expect(wet.mismatch(ens.toVirtual(), { strict: true })).rejects.toMatchObject({ code: 'stored-summary' });
    expect((await wet.mismatch(ens, { strict: true })).numRows).toBe(5);
  });
});

describe('the table for webviz', () => {
  it("has ERT's columns, and no active row that the update drops", async () => {
    const files = { 'A.RFT': rftFile([{ ...WELL, SWAT: [0.25, 0, 0], SGAS: [0.5, 0, 0] }]) };
    const frame = await observe([{ zone: 'Top', md: 7 }, { zone: 'Base' }, { tvd: 1 }]).rftTable(await openRuns(files));
    expect(frame.columns.join()).toBe(
      'REAL,order,utm_x,utm_y,measured_depth,true_vertical_depth,zone,pressure,swat,sgas,soil,valid_zone,is_active,i,j,k,well,time,report_step,observed,error',
    );
    expect(frame.toRows()).toMatchObject([
      {
        order: 0,
        measured_depth: 7,
        pressure: 200,
        soil: 0.25,
        valid_zone: true,
        is_active: true,
        k: 1,
        report_step: 0,
      },
      { order: 1, pressure: 200, valid_zone: false, is_active: false },
      { order: 2, pressure: null, is_active: false, i: null },
    ]);
  });

  it('is what rft -O writes', () => {
    const rows = JSON.parse(fmuFrames(['rft', AUK, '-O', CONFIG, '-F', 'json']).stdout);
    expect(rows.map((row) => row.is_active)).toEqual(aukExpected('mismatch').map(({ SIMVALUE }) => SIMVALUE !== null));
    // Auk reports each quarter from 1 April 2020.
    expect(new Set(rows.map((row) => row.report_step))).toEqual(new Set([1, 7]));
    expect(fmuFrames(['rft', AUK, '-O']).status).toBe(2);
  });
});

describe('rftChart', () => {
  it('draws each realization, with depth downwards, and the observed points of the day', async () => {
    const set = await EnsembleSet.open('auk', AUK);
    const svg = await rftChart(set, 'OP_2', { date: '2022-01-01', observations: CONFIG, strict: true });
    for (const text of [
      'PRESSURE in OP_2 at 2022-01-01',
      'iter-0 (5 realizations)',
      'PRESSURE (BARSA)',
      'Depth (METRES)',
    ])
      expect(svg).toContain(text);
    const observed = Array.from(svg.matchAll(/r="3.5" cy="([\d.]+)" cx="([\d.]+)"/g), ([, y, x]) => [
      Number(x),
      Number(y),
    ]);
    // They are 280.3, 280.7 and 280.3 bar, from the top.
    expect(observed.map(([x]) => Math.sign(x - observed[0][0]))).toEqual([0, 1, 0]);
    expect(observed.map(([, y]) => y)).toEqual(observed.map(([, y]) => y).sort((a, b) => a - b));
    await expect(rftChart(set, 'OP_*')).rejects.toThrow(/draws one well/);
    await expect(rftChart(set, 'OP_1', { property: 'PRESURE' })).rejects.toThrow(/Nearest: PRESSURE/);
  });
});
