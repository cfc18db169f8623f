#!/usr/bin/env node
// Writes the synthetic ensembles that the benchmark reads. Seeded; no dependencies.
// Usage: make-data.mjs summary|restart|grid|text OUT_DIR [REALIZATIONS] [VECTORS]
import { closeSync, mkdirSync, openSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';

function random(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) >>> 0;
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

function record(payload) {
  const marker = Buffer.alloc(4);
  marker.writeInt32BE(payload.length);
  return [marker, payload, marker];
}

function keyword(name, values) {
  const text = Array.isArray(values);
  const header = Buffer.from(name.padEnd(12) + (text ? 'CHAR' : values instanceof Int32Array ? 'INTE' : 'REAL'));
  header.writeInt32BE(values.length, 8);
  const body = text
    ? Buffer.from(values.map((v) => v.padEnd(8)).join(''))
    : Buffer.from(values.slice().buffer).swap32();
  const block = text ? 840 : 4000;
  const parts = record(header);
  for (let at = 0; at < body.length; at += block) parts.push(...record(body.subarray(at, at + block)));
  return Buffer.concat(parts);
}

function writeKeywords(path, keywords) {
  const file = openSync(path, 'w');
  for (const [name, values] of keywords) writeSync(file, keyword(name, values));
  closeSync(file);
}

const ints = (...values) => Int32Array.from(values);

/** Each vector's keyword and name. By default there are 5,000. */
function listVectors() {
  const mnemonics = 'OPR OPT WPR WPT GPR GPT WIR WIT GIR GIT LPR LPT VPR VPT WCT GOR OPRH OPTH WPRH WPTH'.split(' ');
  const vectors = [['TIME', ':+:+:+:+'], ...mnemonics.map((m) => [`F${m}`, 'FIELD'])];
  const wells = Array.from({ length: Math.ceil((width - 21) / 22) }, (_, w) => `OP_${w + 1}`);
  vectors.push(...[...mnemonics, 'BHP', 'THP'].flatMap((m) => wells.map((w) => [`W${m}`, w])));
  return vectors.slice(0, width);
}

/** Gives a function that writes some of a run's 500 steps as a case. They span 20 years, and differ by realization. */
function caseWriter(rand) {
  const vectors = listVectors();
  const isTotal = vectors.map(([name]) => /^..[PI]T/.test(name));
  const params = new Float32Array(vectors.length);
  function* steps(from, to) {
    for (let step = from; step < to; step++) {
      const time = step === 0 ? 0 : step === 499 ? 7305 : Math.round(((step + 0.8 * rand()) * 7305 * 4) / 500) / 4;
      const days = time - params[0];
      for (let v = 1; v < params.length; v++) params[v] = isTotal[v] ? params[v] + 1000 * rand() * days : 1000 * rand();
      params[0] = time;
      if (step % 5 === 0) yield ['SEQHDR', ints(step)];
      yield ['MINISTEP', ints(step)];
      yield ['PARAMS', params];
    }
  }
  return (base, from, to, parent = '') => {
    writeKeywords(`${base}.SMSPEC`, [
      ['INTEHEAD', ints(1, 100)],
      ['RESTART', parent.padEnd(72).match(/.{8}/g)],
      ['DIMENS', ints(vectors.length, 100, 100, 50, 0, parent ? from / 5 : -1)],
      ['KEYWORDS', vectors.map((v) => v[0])],
      ['WGNAMES', vectors.map((v) => v[1])],
      ['NUMS', new Int32Array(vectors.length)],
      [
        'UNITS',
        vectors.map(([name], v) => (v === 0 ? 'DAYS' : isTotal[v] ? 'SM3' : /HP$/.test(name) ? 'BARSA' : 'SM3/DAY')),
      ],
      ['STARTDAT', ints(1, 1, 2020, 0, 0, 0)],
    ]);
    writeKeywords(`${base}.UNSMRY`, steps(from, to));
  };
}

function summary(base, rand) {
  caseWriter(rand)(base, 0, 500);
}

/** The same steps, as a history and a prediction that restarts from it half way. */
function restart(base, rand) {
  const write = caseWriter(rand);
  mkdirSync(join(base, '../../history'));
  write(join(base, '../../history/HISTORY'), 0, 250);
  write(base, 250, 500, '../history/HISTORY');
}

/** 100 x 100 x 50 cells, about 70% active and different by realization; five reports. */
function grid(base, rand) {
  const [nx, ny, nz] = [100, 100, 50];
  const actnum = Int32Array.from({ length: nx * ny * nz }, () => (rand() < 0.7 ? 1 : 0));
  const active = actnum.reduce((sum, a) => sum + a);
  const property = (low, high) => new Float32Array(active).map(() => low + (high - low) * rand());
  const coord = new Float32Array(6 * (nx + 1) * (ny + 1));
  for (let p = 0; p < coord.length / 6; p++) {
    const [x, y] = [50 * (p % (nx + 1)), 50 * Math.floor(p / (nx + 1))];
    coord.set([x, y, 2000, x, y, 2100], 6 * p);
  }
  const padded = (length, entries) => Object.assign(new Int32Array(length), entries);
  const head = (year) =>
    padded(411, { 2: 1, 8: nx, 9: ny, 10: nz, 11: active, 14: 7, 64: 1, 65: 1, 66: year, 94: 100 });
  writeKeywords(`${base}.EGRID`, [
    ['FILEHEAD', padded(100, { 0: 3, 1: 2007 })],
    ['GRIDHEAD', padded(100, { 0: 1, 1: nx, 2: ny, 3: nz, 24: 1 })],
    ['COORD', coord],
    [
      'ZCORN',
      new Float32Array(8 * actnum.length).map((_, c) => 2000 + 2 * Math.ceil(Math.floor(c / (4 * nx * ny)) / 2)),
    ],
    ['ACTNUM', actnum],
    ['ENDGRID', ints()],
  ]);
  writeKeywords(`${base}.INIT`, [
    ['INTEHEAD', head(2020)],
    ['PORV', Float32Array.from(actnum, (a) => a * 1000)],
    ...['DX', 'DY', 'DZ', 'PORO', 'PERMX', 'PERMY', 'PERMZ'].map((name) => [name, property(1, 500)]),
  ]);
  writeKeywords(
    `${base}.UNRST`,
    (function* () {
      for (let report = 0; report < 5; report++) {
        yield ['SEQNUM', ints(12 * report)];
        yield ['INTEHEAD', head(2020 + report)];
        yield ['STARTSOL', ints()];
        yield ['PRESSURE', property(150, 300)];
        for (const name of ['SWAT', 'SGAS']) yield [name, property(0, 0.5)];
        yield ['ENDSOL', ints()];
      }
    })(),
  );
}

/** 200 parameters, 50 forward-model steps, and a 200-row table. */
function text(run, rand) {
  const lines = (count, line) => `${Array.from({ length: count }, (_, n) => line(n)).join('\n')}\n`;
  const number = () => (1000 * rand()).toPrecision(6);
  writeFileSync(
    join(run, 'parameters.txt'),
    lines(200, (n) => `GROUP${n % 10}:P${n} ${number()}`),
  );
  const steps = lines(50, (n) => `${`STEP_${n}`.padEnd(32)}: 10:${10 + n}:00 .... 10:${10 + n}:42  `);
  writeFileSync(join(run, 'STATUS'), `${'Current host'.padEnd(32)}: node/x86_64\n${steps}`);
  const jobList = Array.from({ length: 50 }, (_, n) => ({ name: `STEP_${n}`, executable: 'step', argList: [`${n}`] }));
  writeFileSync(join(run, 'jobs.json'), JSON.stringify({ jobList }));
  const rows = lines(200, (n) => [`Z${n % 10}`, `R${Math.floor(n / 10)}`, ...Array.from({ length: 6 }, number)].join());
  writeFileSync(join(run, 'volumes.csv'), `ZONE,REGION,BULK,PORV,HCPV,STOIIP,GIIP,AREA\n${rows}`);
}

const [kind, out, count, vectorCount] = process.argv.slice(2);
const width = Number(vectorCount ?? 5000);
const realizations = Number(count ?? { summary: 100, restart: 100, grid: 20, text: 1000 }[kind]);
if (!out || !realizations)
  throw new Error('usage: make-data.mjs summary|restart|grid|text OUT_DIR [REALIZATIONS] [VECTORS]');
for (let real = 0; real < realizations; real++) {
  const run = join(out, `realization-${real}`, 'iter-0');
  mkdirSync(join(run, 'eclipse/model'), { recursive: true });
  writeFileSync(join(run, 'OK'), 'All jobs complete 11:00:00 \n');
  if (kind === 'text') text(run, random(real));
  else ({ summary, restart, grid })[kind](join(run, 'eclipse/model', `CASE-${real}`), random(real));
}
