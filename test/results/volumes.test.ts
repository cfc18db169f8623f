import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { tableFromArrays, tableToIPC } from 'apache-arrow';
import fc from 'fast-check';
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
/** The oil from `getVolumes` and as a response, or the codes of their refusals. */
async function sumBothWays(ensemble) {
  const response = ensemble.representative({ data: 'v.csv', column: 'STOIIP_OIL' }, { statistics: ['mean'] });
  const results = await Promise.allSettled([ensemble.getVolumes('v.csv'), response]);
  return results.map((one) => one.reason?.code ?? one.value.toRows()[0].STOIIP ?? one.value.toRows()[0].VALUE);
}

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
  const rows = ['U,1\nL,2', 'U,1', 'U,1\nL,', 'U,1\nU,1\nL,2', 'U,1\nTotals,3'];
  const ensemble = await holding(rows.map((text) => `ZONE,STOIIP_OIL\n${text}\n`));
  expect(warned(await ensemble.getVolumes('v.csv'))).toEqual([
    '1 uneven-rows',
    '2 missing-value',
    '3 repeated-rows',
    '4 totals-row',
  ]);
});

test('grids are never added up, and mistakes are refused by name', async () => {
  const text = 'SOURCE,ZONE,STOIIP\ngeogrid,U,10\nsimgrid,U,9\n';
  await expect(rowsOf(text)).rejects.toThrow(/geogrid, simgrid, which must not be added/);
  expect(await rowsOf(text, { by: 'SOURCE' })).toMatchObject([{ STOIIP: 10 }, { STOIIP: 9 }]);
  await expect(rowsOf(text, { by: 'ZONES' })).rejects.toThrow(/no index column "ZONES". Nearest: ZONE/);
  await expect(rowsOf(text, { where: { ZONE: 'X' } })).rejects.toThrow(/It has U/);
  await expect(rowsOf(text, { where: { ZONE: { in: 'U' } } })).rejects.toMatchObject({ code: 'bad-option' });
  await expect(rowsOf('A,B\n1,2\n')).rejects.toThrow(/v.csv: it has no volumes/);
});

test('a realization, a set and a difference answer alike', async () => {
  const [one, other] = await Promise.all([
    holding([WIDE]),
    holding([WIDE.replace('300,90', '600,90').replace('400,', '700,')]),
  ]);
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
  const texts = [0, -1, 2].map(
    (shift) => `ZONE,STOIIP_OIL\nU,${100 + 10 * shift}\nL,${50 - shift}\nTotals,${150 + 9 * shift}\n`,
  );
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

test.each(['Sum', 'Totals:', 'FieldTotal', 'All_zones', 'Entire field', 'Overall', 'TOT'])(
  'a row marked %s does not count',
  async (label) => {
    expect(await rowsOf(`ZONE,STOIIP_OIL\nA,1\nB,2\n${label},3\n`)).toMatchObject([{ STOIIP: 3 }]);
  },
);

test.each([
  ['totals-row', 'ZONE,STOIIP_OIL\nA,1\nB,2\n,4\n'],
  ['repeated-rows', ',ZONE,STOIIP_OIL\n0,A,1\n1,A,1\n2,B,1\n'],
  ['repeated-rows', 'ZONE,STOIIP_OIL\nA,1\nA,2\nB,1\n'],
  ['several-sources', 'REAL,ZONE,STOIIP_OIL\n0,A,1\n1,A,2\n'],
  ['unknown-fluid', 'FLUID,ZONE,BULK\noil,A,1\nmixed,A,3\n'],
  ['missing-value', 'ZONE,BULK_OIL,PORV_OIL,PORV_GAS\nA,100,20,20\n'],
])('a sum that may be wrong does not pass: %s', async (code, text) => {
  await expect(rowsOf(text)).rejects.toMatchObject({ code });
});

test('Totals rows do not count in silence when the index columns were not loaded', async () => {
  const ens = await holding([WIDE]);
  await ens.loadCsv('v.csv', { columns: 'STOIIP_OIL' });
  await expect(ens.getVolumes('v.csv')).rejects.toMatchObject({ code: 'totals-row' });
});

test('statistics are not summed, and a copied difference has no ratios, also from a save', async () => {
  const ens = await holding([WIDE, WIDE]);
  await ens.loadCsv('v.csv');
  const folder = tempFolder();
  await ens.sub(ens.mul(0.5)).toDisk(folder);
  await expect(ens.agg('p90').getVolumes('v.csv')).rejects.toMatchObject({ code: 'derived-volumes' });
  const copied = await (await VirtualEnsemble.fromDisk(folder)).getVolumes('v.csv');
  expect(copied.diagnostics).toMatchObject([{ code: 'derived-volumes' }]);
  expect([copied.toRows()[0].STOIIP, copied.columns.includes('PORO')]).toEqual([27.5, false]);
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

/** Rows with `/` between them, under a header. */
const csv = (header, rows) => `${header}\n${rows.replaceAll(' / ', '\n')}\n`;

test.each([
  ['subtotals', 'U,W,100 / U,E,50 / U Total,,150 / L,W,10 / L,E,5 / L Total,,15 / Grand Total,,165', 165],
  ['subtotals that name no zone', 'U,W,100 / U,E,50 / Sum,,150 / L,W,10 / L,E,5 / Sum,,15', 165],
  ['subtotals that are equal', 'U,W,100 / U,E,50 / Subtotal,,150 / L,W,90 / L,E,60 / Subtotal,,150', 300],
  ['a total that comes first', 'FIELD,,300 / U,W,100 / L,W,200', 300],
  ['a total without a label', 'U,W,100 / L,W,200 / ,,300', 300],
  ['a total with a dash', 'U,W,1 / U,E,2 / U,-,3 / L,E,2 / Total,-,5', 5],
  ['a total with the name of the field', 'U,W,1 / U,E,2 / L,E,2 / Total,Auk,5', 5],
  ['a rounded total', 'U,W,10.3 / L,W,20.3 / Total,,30.7', 30.6],
  ['a zone that is not divided', 'U,Totals,100 / L,W,10 / L,E,5 / L,Totals,15 / Totals,Totals,115', 115],
  ['a column that is not divided', 'U,Totals,100 / L,Totals,200 / Totals,Totals,300', 300],
  ['totals alone, both ways', 'U,Totals,100 / L,Totals,50 / Totals,W,90 / Totals,E,60', 150],
  ['a small licence named Total', 'U,Total,100 / U,North,200', 300],
  ['a large one, beside real totals', 'U,Total,500 / U,North,200 / U,Totals,700 / Totals,Totals,700', 700],
  ['one that once equals its partner', 'U,Total,100 / U,North,100 / L,Total,5 / L,North,20', 225],
  ['a row without a licence', 'U,North,100 / U,,7 / Totals,,107', 107],
  ['rows that happen to add up', 'U,A,100 / U,B,200 / U,North Field,300', 600],
  ['a table that is written twice', 'U,W,1 / L,W,2 / Totals,,3 / U,W,1 / L,W,2 / Totals,,3', 3],
  ['the same with its header', 'U,W,1 / L,W,2 / ZONE,LICENSE,STOIIP_OIL / U,W,1 / L,W,2', 3],
  ['a total that is too large', 'U,W,100 / L,W,200 / Total,,350', 'totals-row'],
  ['a sum that is wrong', 'U,W,100 / L,W,50 / Sum of zones,,170', 'totals-row'],
  ['a total that is too small', 'U,W,100 / L,W,200 / Totals,Totals,150', 'totals-row'],
  ['a wrong subtotal', 'U,W,100 / U,E,50 / U,,170 / L,W,10 / L,E,5 / L,,15', 'totals-row'],
  ['a table that is written again with other numbers', 'U,W,1 / L,W,2 / U,W,3 / L,W,4', 'repeated-rows'],
])('volumes and responses have one rule for %s', async (_, rows, outcome) => {
  const header = 'ZONE,LICENSE,STOIIP_OIL';
  const ensemble = await holding([csv(header, rows)]);
  expect(await sumBothWays(ensemble)).toEqual([close(outcome), close(outcome)]);
});

test.each([
  ['ZONE,CELLS,STOIIP_OIL', 'U,10,1 / L,20,2 / Totals,30,3'],
  ['FIPNUM,REGION,STOIIP_OIL', '1,W,1 / 2,E,2 / 0,FIELD,3'],
  ['ZONE,REGION,STOIIP_OIL', 'U,1,1 / U,2,2 / Totals,1,1 / Totals,2,2 / Totals,,3'],
  ['ZONE,REGION,STOIIP_OIL', 'U,W,1 / Subtotal,,1 / L,W,1 / L,E,1 / Subtotal,,2'],
  ['ZONE,REMARK,STOIIP_OIL', 'U,,1 / L,thin,2 / Total,approved,3'],
])('a total is found among the columns %s', async (header, rows) => {
  expect(await rowsOf(csv(header, rows))).toMatchObject([{ STOIIP: 3 }]);
});

test('a sum with an unknown term is missing, and so are its ratios', async () => {
  const gap = csv('ZONE,HCPV_OIL,STOIIP_OIL,ASSOCIATEDOIL_GAS', 'A,150,100,1 / B,150,,1 / Totals,300,200,2');
  expect(await rowsOf(gap, { strict: false })).toMatchObject([{ HCPV: 300, STOIIP: null, STOIIP_TOTAL: null }]);
  expect(await rowsOf(gap, { ...OIL_ZONE, strict: false })).toMatchObject([{ BO: 1.5 }, { BO: null }]);
  const unlike = csv('ZONE,BULK_OIL,PORV_OIL,PORV_GAS', 'A,1000,200,1000');
  expect(await rowsOf(unlike, { strict: false })).toMatchObject([{ BULK: null, PORV: 1200, PORO: null }]);
  expect(await rowsOf(unlike, { ...OIL_ZONE, strict: false })).toMatchObject([{ PORO: 0.2 }]);
});

test('units are kept, and converted where they differ', async () => {
  const header = 'ZONE,BULK_OIL [m3],PORV_OIL [1000 m3],HCPV_OIL (MMrb),STOIIP_OIL [MSm3]';
  const other = header.replace('MSm3', 'stb');
  const frame = await (await holding([header, other].map((own) => csv(own, 'U,1e7,2500,1,2')))).getVolumes('v.csv');
  expect(frame.toRows()).toMatchObject([
    near({ PORV: 2500, PORO: 0.25, STOIIP: 2, BO: 0.158987294928 / 2 }),
    near({ STOIIP: 2 * 0.158987294928e-6 }),
  ]);
  expect([frame.meta('PORV').unit, frame.meta('STOIIP').unit]).toEqual(['1000 m3', 'MSm3']);
  const unknown = await holding(['Sm3', 'tonnes'].map((unit) => csv(`ZONE,STOIIP [${unit}]`, 'U,1')));
  await expect(unknown.getVolumeStats('v.csv')).rejects.toMatchObject({ code: 'unit-mismatch' });
});

test('units in Arrow metadata are kept, and different ones are refused', async () => {
  const arrow = (unit) => {
    const table = tableFromArrays({ ZONE: ['U'], STOIIP: Float64Array.of(1000) });
    table.schema.fields[1].metadata.set('unit', unit);
    return tableToIPC(table, 'file');
  };
  const volumes = async (...units) => (await holding(units.map(arrow), 'v.arrow')).getVolumeStats('v.arrow');
  expect((await volumes('stb', 'stb')).meta('STOIIP').unit).toBe('stb');
  await expect(volumes('Sm3', 'stb')).rejects.toMatchObject({ code: 'unit-mismatch' });
});

test.each([csv('STATISTIC,ZONE,STOIIP', 'p90,U,1 / p90,L,2'), csv('ZONE,STOIIP (P90)', 'U,1 / L,2')])(
  'a file of percentiles is refused',
  (text) => expect(rowsOf(text)).rejects.toMatchObject({ code: 'derived-volumes' }),
);

test.each([
  ['CASE', 'A,P10,1,1 / A,P90,2,2', 'several-sources'],
  ['PERCENTILE', 'A,10,1,1 / B,10,2,2', 'derived-volumes'],
  ['SOURCE', 'A,geogrid,100,9 / A,simgrid,98,9', 'several-sources'],
  ['WELL', 'A,P10,1,1 / A,P11,2,2 / A,P90,4,4', 7],
  ['LICENCE', 'A,North,100,7 / A,Total,200,9', 300],
  ['LICENSE', 'A,North,100,7 / A,Total,100,9', 200],
  ['SEGMENT', 'A,1.1,100,7 / A,1.2,100,7', 200],
])('volumes and responses agree on which rows of %s add up', async (name, rows, outcome) => {
  const ensemble = await holding([csv(`ZONE,${name},STOIIP_OIL,BULK_OIL`, rows)]);
  expect(await sumBothWays(ensemble)).toEqual([outcome, outcome]);
});

test('a zone that a sound file lacks is 0, but a file that is cut short is left out', async () => {
  const files = ['U,10 / L,6 / Totals,16', 'U,20 / L,3 / Totals,23', 'U,30 / Totals,30', 'U,99'];
  const ensemble = await holding(files.map((rows) => csv('ZONE,STOIIP_OIL', rows)));
  const means = await ensemble.getVolumeStats('v.csv', { by: 'ZONE', statistics: ['mean'] });
  expect(means.toRows()).toMatchObject([{ STOIIP: 20 }, { STOIIP: 3 }]);
  expect(warned(means)).toEqual(['3 uneven-rows']);
  const [before, after] = await Promise.all(
    ['U,100', 'U,100 / L,50'].map((rows) => holding([csv('ZONE,STOIIP', rows)])),
  );
  const change = (options) => after.sub(before).getVolumes('v.csv', { ...options, strict: true });
  expect((await change({ by: 'ZONE' })).toRows()).toMatchObject([{ STOIIP: 0 }, { ZONE: 'L', STOIIP: 50 }]);
  expect((await change({ where: { ZONE: 'L' } })).toRows()).toMatchObject([{ STOIIP: 50 }]);
});

test('a fluid zone that a long file has no rows for is 0', async () => {
  const ensemble = await holding(
    ['oil,A,1,2, / gas,A,4,,10', 'oil,A,1,2,'].map((rows) => csv('FLUID,ZONE,BULK,STOIIP,GIIP', rows)),
  );
  const means = async (by?) => (await ensemble.getVolumeStats('v.csv', { by, statistics: ['mean'] })).toRows();
  expect(await means()).toEqual([{ STATISTIC: 'mean', BULK: 3, NET: 3, STOIIP: 2, GIIP: 5, NTG: 1 }]);
  expect(await means('FLUID')).toMatchObject([
    { BULK: 1, GIIP: null },
    { BULK: 2, GIIP: 5 },
  ]);
});

test('a zone is not 0 in a file that is not divided by zone', async () => {
  const ensemble = await holding(['U,1 / L,2', 'Totals,3'].map((rows) => csv('ZONE,STOIIP_OIL', rows)));
  expect((await ensemble.getVolumes('v.csv', { where: { ZONE: 'U' } })).toRows()).toEqual([{ REAL: 0, STOIIP: 1 }]);
});

test('zones may have decimal numbers as names', async () => {
  const rows = await rowsOf(csv('ZONE,STOIIP_OIL', '1.1,100 / 1.2,50 / 1.10,7'), { by: 'ZONE' });
  expect(rows.map(({ STOIIP }) => STOIIP)).toEqual([100, 50, 7]);
});

test(
  'one set of volumes gives the same sums in every layout, with and without totals',
  { timeout: 30_000 },
  async () => {
    const WIDE_NAMES = [
      'ZONE,REGION,BULK_OIL,PORV_OIL,STOIIP_OIL,BULK_GAS,PORV_GAS,GIIP_GAS,BULK_TOTAL',
      'Zone,Segment,BulkOil,PoreOil,STOIIP,BulkGas,PoreGas,GIIP,Bulk',
      'Zone,Region,Bulk oil [m3],Pore oil [m3],Stoiip (Sm3),Bulk gas [m3],Pore gas [m3],Giip (Sm3),Bulk total [m3]',
    ];
    const layouts = [
      ...WIDE_NAMES.map((header) => ({
        header,
        write: (labels, v) => [[...labels, ...v.slice(0, 6), v[0] + v[3] + v[6]]],
      })),
      {
        header: 'FLUID,ZONE,REGION,BULK,PORV,STOIIP,GIIP',
        write: (labels, v) => [
          ['oil', ...labels, v[0], v[1], v[2], ''],
          ['gas', ...labels, v[3], v[4], '', v[5]],
          ['water', ...labels, v[6], '', '', ''],
        ],
      },
    ];
    /** The labels of a zone's subtotal, of a region's, and of the field's total. */
    const styles = [
      {},
      { zone: (zone) => [zone, 'Totals'], region: (region) => ['Totals', region], field: ['Totals', 'Totals'] },
      { zone: (zone) => [`${zone} Total`, ''], field: ['Grand Total', ''] },
      { zone: (zone) => [zone, ''], field: ['', ''] },
      { field: ['FIELD', ''] },
    ];
    const cell = fc.record({
      zone: fc.constantFrom('Upper', 'Lower', '1.1'),
      region: fc.constantFrom('West', 'North Field', '7'),
      // BULK, PORV and STOIIP of the oil zone, the same of the gas zone, and BULK of the water zone.
      volumes: fc.array(fc.oneof(fc.nat(3), fc.nat(1e9)), { minLength: 7, maxLength: 7 }),
    });
    const cells = fc.uniqueArray(cell, { minLength: 1, selector: ({ zone, region }) => zone + region });
    const sum = (some) => some[0].volumes.map((_, n) => some.reduce((total, { volumes }) => total + volumes[n], 0));
    const groupsOf = (all, name) =>
      [...new Set(all.map((one) => one[name]))].map((label) => [label, all.filter((one) => one[name] === label)]);

    const holds = async (all, copies) => {
      const texts = layouts.flatMap(({ header, write }) =>
        styles.map((style) => {
          const subtotals = ['zone', 'region'].flatMap((name) =>
            style[name] ? groupsOf(all, name).flatMap(([label, some]) => write(style[name](label), sum(some))) : [],
          );
          const rows = [
            ...all.flatMap(({ zone, region, volumes }) => write([zone, region], volumes)),
            ...subtotals,
            ...(style.field ? write(style.field, sum(all)) : []),
          ];
          return `${header}\n${`${rows.join('\n')}\n`.repeat(copies)}`;
        }),
      );
      const expected = groupsOf(all, 'zone').map(([, some]) => {
        const v = sum(some);
        return { BULK: v[0] + v[3], PORV: v[1] + v[4], STOIIP: v[2], GIIP: v[5] };
      });
      for (const text of texts) expect(await rowsOf(text, { by: 'ZONE' }), text).toMatchObject(expected);
    };
    await fc.assert(fc.asyncProperty(cells, fc.constantFrom(1, 1, 2), holds), { seed: 30, numRuns: 6 });
  },
);
