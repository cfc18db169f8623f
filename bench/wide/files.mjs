// Writers of the files that a run leaves. All numbers are seeded.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Frame } from 'fmu-frames';

export const list = (count, make) => Array.from({ length: count }, (_, n) => make(n));
export const lines = (count, make) => `${list(count, make).join('\n')}\n`;
export const wellName = (n) => `OP_${n + 1}`;

export function random(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) >>> 0;
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

export function put(path, content) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

function record(payload) {
  const mark = Buffer.alloc(4);
  mark.writeInt32BE(payload.length);
  return Buffer.concat([mark, payload, mark]);
}

const bigEndian = (numbers) => Buffer.from(numbers.slice().buffer).swap32();
const ints = (length, entries) => Object.assign(new Int32Array(length), entries);
const typeOf = (values) => (Array.isArray(values) ? 'CHAR' : values instanceof Int32Array ? 'INTE' : 'REAL');

function binaryArray([name, values]) {
  const isText = Array.isArray(values);
  const header = Buffer.from(name.padEnd(12) + typeOf(values));
  header.writeInt32BE(values.length, 8);
  const body = isText ? Buffer.from(values.map((word) => word.padEnd(8)).join('')) : bigEndian(values);
  const size = isText ? 840 : 4000;
  const blocks = list(Math.ceil(body.length / size), (n) => body.subarray(n * size, (n + 1) * size));
  return Buffer.concat([header, ...blocks].map(record));
}

function formattedArray([name, values]) {
  const type = typeOf(values);
  const spell = { CHAR: (word) => `'${word.padEnd(8)}'`, INTE: String, REAL: (value) => value.toExponential(7) }[type];
  const line = (n) => Array.from(values.slice(4 * n, 4 * n + 4), (value) => ` ${spell(value)}`).join('');
  return Buffer.from(` '${name.padEnd(8)}' ${values.length} '${type}'\n${lines(Math.ceil(values.length / 4), line)}`);
}

/** An Eclipse file of `[name, values]` pairs. An extension that starts with F makes it a formatted one. */
function putArrays(path, arrays) {
  put(path, Buffer.concat(arrays.map(/\.F\w+$/.test(path) ? formattedArray : binaryArray)));
}

const MNEMONICS = 'OPR OPT WPR WPT GPR GPT WIR WIT GIR GIT LPR LPT VPR VPT WCT GOR OPRH OPTH WPRH WPTH'.split(' ');

/** 20 field vectors, and 22 for each well. */
export function vectorKeys(wells) {
  const ofWells = [...MNEMONICS, 'BHP', 'THP'].flatMap((name) => list(wells, (n) => `W${name}:${wellName(n)}`));
  return [...MNEMONICS.map((name) => `F${name}`), ...ofWells];
}

/** A summary of the 20 years from 2020. With the `prefix` F it is formatted. */
export function putSummary(base, { wells, steps }, rand, prefix = '') {
  const keys = ['TIME', ...vectorKeys(wells)].map((key) => key.split(':'));
  const isTotal = keys.map(([keyword]) => /^..[PI]T/.test(keyword));
  putArrays(`${base}.${prefix}SMSPEC`, [
    ['DIMENS', Int32Array.of(keys.length, 1, 1, 1, 0, -1)],
    ['KEYWORDS', keys.map(([keyword]) => keyword)],
    ['WGNAMES', keys.map(([, well]) => well ?? ':+:+:+:+')],
    ['NUMS', new Int32Array(keys.length)],
    ['UNITS', keys.map((_, n) => (n ? 'X' : 'DAYS'))],
    ['STARTDAT', Int32Array.of(1, 1, 2020)],
  ]);
  let row = new Float32Array(keys.length);
  const records = list(steps, (step) => {
    row = row.map((last, n) => (isTotal[n] ? last : 0) + 1000 * rand());
    row[0] = step + 1 === steps ? 7305 : Math.round(((step + 0.5 + 0.4 * rand()) * 7305) / steps);
    return [
      ['SEQHDR', Int32Array.of(step)],
      ['MINISTEP', Int32Array.of(step)],
      ['PARAMS', row],
    ];
  });
  putArrays(`${base}.${prefix}UNSMRY`, records.flat());
}

/** A grid of `side` by `side` by 10 cells, each of 50 by 50 by 2 m from the depth 2,000 m, with three reports. */
export function putGrid(base, { side }, rand) {
  const cells = 10 * side ** 2;
  const property = () => new Float32Array(cells).map(() => 0.01 + 0.4 * rand());
  const head = (year) => ints(411, { 2: 1, 8: side, 9: side, 10: 10, 11: cells, 14: 7, 64: 1, 65: 1, 66: year });
  const pillars = list((side + 1) ** 2, (n) => [50 * (n % (side + 1)), 50 * Math.floor(n / (side + 1))]);
  putArrays(`${base}.EGRID`, [
    ['GRIDHEAD', ints(100, { 0: 1, 1: side, 2: side, 3: 10, 24: 1 })],
    ['COORD', Float32Array.from(pillars.flatMap(([x, y]) => [x, y, 2000, x, y, 2100]))],
    ['ZCORN', new Float32Array(8 * cells).map((_, n) => 2000 + 2 * Math.ceil(Math.floor(n / (4 * side ** 2)) / 2))],
    ['ACTNUM', new Int32Array(cells).fill(1)],
    ['ENDGRID', ints(0)],
  ]);
  putArrays(`${base}.INIT`, [
    ['INTEHEAD', head(2020)],
    ...['PORV', 'PORO', 'PERMX'].map((name) => [name, property()]),
    ['FIPNUM', new Int32Array(cells).map((_, n) => 1 + (n % side))],
  ]);
  const report = (n) => [
    ['SEQNUM', Int32Array.of(n)],
    ['INTEHEAD', head(2020 + n)],
    ['STARTSOL', ints(0)],
    ...['PRESSURE', 'SWAT', 'SGAS'].map((name) => [name, property()]),
    ['ENDSOL', ints(0)],
  ];
  putArrays(`${base}.UNRST`, list(3, report).flat());
}

/** The column of cells, from 0, that a well stands in. */
export const columnOf = (well, { side }) => [well % side, Math.floor(well / side)];

/** A record of 1 July 2020 for each well, which is connected in all ten layers. */
export function putRft(base, size, rand) {
  const arrays = (well) => [
    ['TIME', Float32Array.of(182)],
    ['DATE', Int32Array.of(1, 7, 2020)],
    ['WELLETC', ['DAYS', wellName(well), '', 'METRES', 'BARSA', 'R', 'STANDARD']],
    ['CONIPOS', new Int32Array(10).fill(1 + columnOf(well, size)[0])],
    ['CONJPOS', new Int32Array(10).fill(1 + columnOf(well, size)[1])],
    ['CONKPOS', new Int32Array(10).map((_, k) => k + 1)],
    ['DEPTH', new Float32Array(10).map((_, k) => 2001 + 2 * k)],
    ['PRESSURE', new Float32Array(10).map(() => 200 + rand())],
  ];
  putArrays(`${base}.RFT`, list(size.wells, arrays).flat());
}

/** An Irap binary surface of `side` by `side` nodes. */
export function putSurface(path, side, rand) {
  const numbers = (integers, floats) =>
    record(Buffer.concat([bigEndian(Int32Array.from(integers)), bigEndian(Float32Array.from(floats))]));
  const reach = 25 * (side - 1);
  const header = [
    numbers([-996, side], [0, reach, 0, reach, 25, 25]),
    numbers([side], [0, 0, 0]),
    numbers(ints(7), []),
  ];
  const depths = () => list(side, () => 1700 + 50 * rand());
  put(path, Buffer.concat([...header, ...list(side, () => numbers([], depths()))]));
}

/** In-place volumes in RMS's layout, for 20 zones and 5 facies in each region. */
export function putVolumes(path, rows, rand) {
  const header = 'ZONE,REGION,FACIES,BULK_OIL,PORV_OIL,HCPV_OIL,STOIIP_OIL,BULK_GAS,PORV_GAS,HCPV_GAS,GIIP_GAS\n';
  const row = (n) => {
    const [oil, gas] = [1e7 * rand(), 1e7 * rand()];
    const numbers = [oil, oil / 4, oil / 6, oil / 8, gas, gas / 4, gas / 6, gas * 30].map((value) => value.toFixed(1));
    return [`Zone${n % 20}`, `Seg${Math.floor(n / 100)}`, `Fac${Math.floor(n / 20) % 5}`, ...numbers].join();
  };
  put(path, header + lines(rows, row));
}

/** A row for each realization, month and well, with columns `V0`, `V1` and so on of numbers that have two decimals. */
export function wellTable({ reals, months, wells, columns }, rand) {
  const length = reals * months * wells;
  const [names, dates] = [list(wells, wellName), list(months, (month) => new Date(Date.UTC(2020, month, 1)))];
  const numbers = () => new Float64Array(length).map(() => Math.round(1e6 * rand()) / 100);
  return Frame.from({
    REAL: new Int32Array(length).map((_, n) => n / (months * wells)),
    DATE: list(length, (n) => dates[Math.floor(n / wells) % months]),
    WELL: list(length, (n) => names[n % wells]),
    ...Object.fromEntries(list(columns, (n) => [`V${n}`, numbers()])),
  });
}

/** ERT's storage, with one ensemble. Its summary files have a row for each month and vector. */
export async function putStorage(root, { reals, wells, steps, parameters = 0 }) {
  const keys = vectorKeys(wells);
  const distribution = { name: 'uniform', min: 0, max: 1 };
  const experiment = {
    parameter_configuration: list(parameters, (n) => ({ type: 'gen_kw', name: `P${n}`, group: 'G', distribution })),
    response_configuration: [{ type: 'summary', keys }],
    observations: list(wells, (n) => ({
      type: 'summary_observation',
      name: `O${n}`,
      key: `WOPR:${wellName(n)}`,
      date: '2020-06-01',
      value: 500,
      error: 50,
    })),
  };
  const ensemble = { id: 'e', experiment_id: 'x', name: 'prior', ensemble_size: reals, iteration: 0 };
  put(join(root, 'index.json'), JSON.stringify({ version: 40, migrations: [] }));
  put(join(root, 'experiments/x/index.json'), JSON.stringify({ id: 'x', name: 'x', experiment }));
  put(join(root, 'ensembles/e/index.json'), JSON.stringify({ ...ensemble, started_at: '2020-01-01T00:00:00Z' }));
  const rand = random(0);
  const draws = Object.fromEntries(list(parameters, (n) => [`P${n}`, new Float64Array(reals).map(rand)]));
  await Frame.from({ realization: list(reals, Number), ...draws }).write(join(root, 'ensembles/e/SCALAR.parquet'));
  const dates = list(steps, (month) => new Date(Date.UTC(2020, month + 1, 1)));
  const labels = Frame.from({
    response_key: dates.flatMap(() => keys),
    time: dates.flatMap((date) => keys.map(() => date)),
  });
  for (let real = 0; real < reals; real++) {
    const folder = join(root, `ensembles/e/realization-${real}`);
    mkdirSync(folder);
    const values = new Float32Array(labels.numRows).map(() => 1000 * rand());
    await labels.assign({ values }).write(join(folder, 'summary.parquet'));
  }
}
