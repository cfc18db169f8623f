import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { EnsembleSet, Frame, ScratchEnsemble, VirtualEnsemble } from '../../src/index.js';
import { DATA, tempFolder } from '../support/folders.js';

const FILE = 'share/results/volumes/geogrid--vol.csv';
const OIL_ZONE = { by: 'ZONE', where: { FLUID: 'oil' } };
const auk = () => ScratchEnsemble.open('auk', join(DATA, 'auk/realization-*/iter-0'));
/** Computed with pandas by make_auk.py. */
const expected = JSON.parse(readFileSync(join(DATA, 'auk/expected.json'), 'utf8'));

const close = (value) =>
  typeof value === 'number' ? expect.closeTo(value, 9 - Math.log10(Math.abs(value) || 1)) : value;
const near = (row) => Object.fromEntries(Object.entries(row).map(([name, value]) => [name, close(value)]));

function holding(texts, name = 'v.csv', parameters = []) {
  const files = texts.flatMap((text, n) => [
    [`realization-${n}/iter-0/${name}`, text],
    [`realization-${n}/iter-0/parameters.txt`, parameters[n] ?? 'A 1'],
  ]);
  return ScratchEnsemble.open('e', `${tempFolder(Object.fromEntries(files))}/realization-*/iter-0`);
}

const rowsOf = async (text, options, name = 'v.csv') =>
  (await (await holding([text], name)).getVolumes(name, { strict: true, ...options })).toRows();
const warned = ({ diagnostics }) => diagnostics.map(({ realization, code }) => `${realization} ${code}`);

const WIDE = `ZONE,FACIES,BULK_OIL,PORE_OIL,HCPV_OIL,STOIIP_OIL,ASSOCIATEDGAS_OIL,BULK_GAS,PORE_GAS,HCPV_GAS,GIIP_GAS,ASSOCIATEDOIL_GAS,BULK_TOTAL,PORE_TOTAL
U,Sand,300,90,60,50,5000,100,20,10,2000,3,1000,210
U,Shale,100,10,6,5,500,0,0,0,0,0,99.99,10
U,Totals,400,100,66,55,5500,100,20,10,2000,3,1100,220
`;
const LONG = `FLUID,ZONE,FACIES,BULK,NET,PORV,HCPV,STOIIP,GIIP,ASSOCIATEDGAS,ASSOCIATEDOIL
oil,U,Sand,300,300,90,60,50,,5000,
oil,U,Shale,100,100,10,6,5,,500,
gas,U,Sand,100,100,20,10,,2000,,3
gas,U,Shale,0,0,0,0,,0,,0
water,U,Sand,600,600,100,,,,,
water,U,Shale,0,0,0,,,,,
`;

test('sums, ratios and their statistics are those of pandas', async () => {
  const ensemble = await auk();
  const volumes = (await ensemble.getVolumes(FILE, OIL_ZONE)).sort(['REAL', 'ZONE']);
  expect(volumes.toRows()).toMatchObject(expected.volumes.map(near));
  const statistics = (await ensemble.getVolumeStats(FILE, OIL_ZONE)).sort(['STATISTIC', 'ZONE']);
  expect(statistics.toRows()).toMatchObject(expected.volumeStats.map(near));
  expect(ensemble.keys()).not.toContain(FILE);
});

test.each([
  ['wide', WIDE],
  ['long', LONG],
])('the %s layout: fluid zones, totals and facies', async (_, text) => {
  const whole = { BULK: 500, PORV: 120, STOIIP_TOTAL: 58, GIIP_TOTAL: 7500, NTG: 1, PORO: 0.24, BO: null, BG: null };
  expect(await rowsOf(text)).toMatchObject([near(whole)]);
  expect(await rowsOf(text, { by: 'fluid' })).toMatchObject([
    near({ FLUID: 'oil', BULK: 400, STOIIP: 55, GIIP: null, SW: 0.34, BO: 1.2, BG: null }),
    near({ FLUID: 'gas', BULK: 100, STOIIP: null, SW: 0.5, BO: null, BG: 0.005 }),
    near({ FLUID: 'water', BULK: 600, PORV: 100, HCPV: null, SW: 1 }),
  ]);
  expect(await rowsOf(text, { by: 'FACIES', where: { FLUID: 'GAS', FACIES: 'Shale' } })).toMatchObject([
    { PORO: null },
  ]);
  expect(await rowsOf(text, { by: 'FACIES', where: { FLUID: 'oil', FACIES: 'Sand' } })).toMatchObject([
    { FACIES_FRACTION: 0.75 },
  ]);
});

test('a Parquet file, and a table in memory, give the same', async () => {
  const path = join(tempFolder(), 'v.parquet');
  const table = await Frame.read(join(tempFolder({ 'v.csv': LONG }), 'v.csv'));
  await table.write(path);
  const rows = await rowsOf(LONG, OIL_ZONE);
  expect(await rowsOf(readFileSync(path), OIL_ZONE, 'v.parquet')).toEqual(rows);
  const virtual = VirtualEnsemble.fromData('e', { v: table.assign({ REAL: '0' }) });
  expect((await virtual.getVolumes('v', OIL_ZONE)).toRows()).toEqual(rows);
});

test("the simulator's totals are not counted twice, and are no water zone", async () => {
  const text =
    'FIPNUM,STOIIP_OIL,ASSOCIATEDOIL_GAS,STOIIP_TOTAL,PORV_TOTAL,HCPV_OIL\n1,10,2,12,100,15\n2,20,0,20,50,30\n';
  expect(await rowsOf(text)).toMatchObject([{ STOIIP: 30, STOIIP_TOTAL: 32, PORV_TOTAL: 150 }]);
  expect(await rowsOf(text, { by: 'FIPNUM', where: { FLUID: 'oil', FIPNUM: 2 } })).toMatchObject([
    { FIPNUM: 2, BO: 1.5 },
  ]);
});

test("RMS's text report, whose fluid zone its columns tell", async () => {
  const report = `Project name\t\t\t: field.rms
Date\t\t\t\t: 2020.01.01 12:00:00

UNITS:
-------
Output unit, surface gas\t: std. cubic metre


    Zone      Region index       Bulk          Pore          Hcpv           Giip       Assoc.Liquid
Upper Sand  1                    1000.00        200.00        100.00       20000.00           2.00
Upper Sand  2                    3000.00        400.00        200.00       40000.00           4.00
Upper Sand  Totals               4000.00        600.00        300.00       60000.00           6.00
Totals      Totals               4000.00        600.00        300.00       60000.00           6.00
`;
  expect(await rowsOf(report, { by: ['ZONE', 'FLUID'], where: { REGION: [1, 2] } }, 'vol.txt')).toMatchObject([
    { ZONE: 'Upper Sand', FLUID: 'gas', PORV: 600, GIIP: 60000, ASSOCIATEDOIL: 6, BG: 0.005 },
  ]);
});

test('what would make a sum wrong is named', async () => {
  const rows = ['U,1\nL,2', 'U,1', 'U,1\nL,', 'U,1\nU,1\nL,2', 'Totals,3'];
  const ensemble = await holding(rows.map((text) => `ZONE,STOIIP_OIL\n${text}\n`));
  expect(warned(await ensemble.getVolumes('v.csv'))).toEqual([
    '1 uneven-rows',
    '2 missing-value',
    '3 repeated-rows',
    '4 missing-value',
  ]);
});

test('grids are never added up, and mistakes are refused by name', async () => {
  const text = 'SOURCE,ZONE,STOIIP\ngeogrid,U,10\nsimgrid,U,9\n';
  await expect(rowsOf(text)).rejects.toThrow(/geogrid, simgrid, which must not be added/);
  expect(await rowsOf(text, { by: 'SOURCE' })).toMatchObject([{ STOIIP: 10 }, { STOIIP: 9 }]);
  await expect(rowsOf(text, { by: 'ZONES' })).rejects.toThrow(/no index column "ZONES". Nearest: ZONE/);
  await expect(rowsOf(text, { where: { ZONE: 'X' } })).rejects.toThrow(/It has U/);
  await expect(rowsOf('A,B\n1,2\n')).rejects.toThrow(/v.csv: it has no volumes/);
});

test('a realization, a set and a difference answer alike', async () => {
  const [one, other] = await Promise.all([holding([WIDE]), holding([WIDE.replace('300,90', '600,90')])]);
  expect((await one.realization(0).getVolumes('v.csv', OIL_ZONE)).columns[0]).toBe('ZONE');
  expect((await new EnsembleSet('s', [one]).getVolumeStats('v.csv')).columns.slice(0, 2)).toEqual([
    'ENSEMBLE',
    'STATISTIC',
  ]);
  // The difference of the ratios, not the ratio of the differences.
  const difference = await other.sub(one).getVolumes('v.csv', OIL_ZONE);
  expect(difference.toRows()).toMatchObject([near({ ZONE: 'U', BULK: 300, PORO: 100 / 700 - 100 / 400 })]);
});

test('tornado and correlate answer for each zone in one call', async () => {
  const design = ['rms_seed p10_p90 0', 'contact low -1', 'contact high 2'].map((line) => {
    const [name, level, shift] = line.split(' ');
    return `SENSNAME ${name}\nSENSCASE ${level}\nSHIFT ${shift}\n`;
  });
  const texts = [0, -1, 2].map((shift) => `ZONE,STOIIP_OIL\nU,${100 + 10 * shift}\nL,${50 - shift}\nTotals,0\n`);
  const ensemble = await holding(texts, 'v.csv', design);
  const response = { volumes: 'v.csv', column: 'STOIIP', by: 'ZONE' };
  expect((await ensemble.tornado(response)).filter({ SENSNAME: 'contact' }).toRows()).toMatchObject([
    { ZONE: 'U', LOW: -10, HIGH: 20, REFERENCE: 100 },
    { ZONE: 'L', LOW: -2, HIGH: 1, REFERENCE: 50 },
  ]);
  expect((await ensemble.correlate(response, { parameters: 'SHIFT' })).toRows()).toMatchObject([
    near({ ZONE: 'U', PEARSON: 1 }),
    near({ ZONE: 'L', PEARSON: -1 }),
  ]);
});

test('each realization may have a layout and a spelling of its own', async () => {
  const ens = await holding([WIDE, LONG.replaceAll(/^(\w+,\w+,\w+,\w+),\w+/gm, '$1'), WIDE.replace('ZONE', 'Zone')]);
  const frame = await ens.getVolumes('v.csv', { ...OIL_ZONE, strict: true });
  expect(frame.toRows()).toMatchObject([0, 1, 2].map((REAL) => ({ REAL, ZONE: 'U', STOIIP: 55, NTG: 1, PORO: 0.25 })));
});

test('a realization without a gas zone keeps its water zone, and is named', async () => {
  const header = 'ZONE,BULK_OIL,BULK_GAS,BULK_TOTAL\n';
  const ens = await holding([`${header}U,10,5,100\n`, `${header}U,20,,100\n`]);
  const frame = await ens.getVolumes('v.csv', { where: { FLUID: 'water' } });
  expect([...frame.column('BULK')]).toEqual([85, 80]);
  expect(warned(frame)).toContain('1 missing-column');
});

test.each([{ not: 'Water' }, { in: ['OIL', 'Gas'] }])('conditions on FLUID ignore case: %j', async (FLUID) => {
  expect(await rowsOf(WIDE, { where: { FLUID } })).toMatchObject([{ BULK: 500 }]);
});

test('leaving out what no row has is noted', async () => {
  const frame = await (await holding([WIDE])).getVolumes('v.csv', { where: { FACIES: { not: 'shale' } } });
  expect(frame.notes).toMatchObject([{ code: 'no-match' }]);
});

test.each(['Sum', 'Totals:'])('a row marked %s does not count', async (label) => {
  expect(await rowsOf(`ZONE,STOIIP_OIL\nA,1\nB,2\n${label},3\n`)).toMatchObject([{ STOIIP: 3 }]);
});

test.each([
  ['totals-row', 'ZONE,STOIIP_OIL\nA,1\nB,2\n,3\n'],
  ['repeated-rows', ',ZONE,STOIIP_OIL\n0,A,1\n1,A,1\n'],
  ['several-sources', 'REAL,ZONE,STOIIP_OIL\n0,A,1\n1,A,2\n'],
  ['unknown-fluid', 'FLUID,ZONE,BULK\noil,A,1\nall,A,3\n'],
  ['missing-column', 'ZONE,BULK_OIL,PORV_OIL,PORV_GAS\nA,100,20,20\n'],
])('a sum that may be wrong does not pass: %s', async (code, text) => {
  await expect(rowsOf(text)).rejects.toMatchObject({ code });
});

test('Totals rows do not count in silence when the index columns were not loaded', async () => {
  const ens = await holding([WIDE]);
  await ens.loadCsv('v.csv', { columns: 'STOIIP_OIL' });
  expect(warned(await ens.getVolumes('v.csv'))).toEqual(['0 totals-row']);
});

test('volumes of statistics and of copied differences are told of, also from a save', async () => {
  const ens = await holding([WIDE, WIDE]);
  await ens.loadCsv('v.csv');
  const folder = tempFolder();
  await ens.sub(ens.mul(0.5)).toDisk(folder);
  for (const source of [ens.agg('std'), await VirtualEnsemble.fromDisk(folder)]) {
    expect((await source.getVolumes('v.csv')).diagnostics).toMatchObject([{ code: 'derived-volumes' }]);
  }
  expect(warned(await ens.mul(2).toVirtual().getVolumes('v.csv'))).toEqual([]);
});

test('a combination sums without what was dropped from it, and leaves its operands whole', async () => {
  const ens = await holding([WIDE]);
  await ens.loadCsv('v.csv');
  const oil = async (source) => (await source.getVolumes('v.csv', { strict: true })).toRows()[0].STOIIP;
  const sand = ens.mul(3).sub(ens).drop('v.csv', { rowContains: 'Shale' });
  expect([await oil(sand), await oil(sand.mul(2)), await oil(ens)]).toEqual([100, 200, 55]);
  await expect(oil(ens.mul(2).drop('v.csv', { rowContains: 600 }))).rejects.toMatchObject({ code: 'kept-rows' });
  const replaced = ens.mul(2);
  replaced.addData('v.csv', [{ REAL: 0, ZONE: 'U', STOIIP: 7 }]);
  expect(await oil(replaced)).toBe(7);
});

test('a heading may have a unit, and a blank before its zone', async () => {
  const text = 'ZONE,Bulk Oil,STOIIP_OIL [Sm3],Assoc. Gas (Sm3)\nU,10,2,300\n';
  expect(await rowsOf(text, OIL_ZONE)).toMatchObject([{ BULK: 10, STOIIP: 2, ASSOCIATEDGAS: 300 }]);
});
