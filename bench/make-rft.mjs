// Writes 20 grids of 100 by 100 by 50 cells, each with its own structure and an RFT file. Usage: make-rft.mjs KIND FOLDER
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { POINTS, toMap } from './rft-points.mjs';

const [REALIZATIONS, NX, NY, NZ, SPACING] = [20, 100, 100, 50, 50];

function record(bytes) {
  const marker = Buffer.from(Int32Array.of(bytes.length).buffer).swap32();
  return [marker, bytes, marker];
}

function encodeArray([name, values]) {
  const isText = Array.isArray(values);
  const numbers = values instanceof Int32Array ? 'INTE' : 'REAL';
  const header = Buffer.from(name.padEnd(12) + (isText ? 'CHAR' : numbers));
  header.writeInt32BE(values.length, 8);
  const body = isText
    ? Buffer.from(values.map((text) => text.padEnd(8)).join(''))
    : Buffer.from(values.slice().buffer).swap32();
  const blocks = Array.from({ length: Math.ceil(body.length / 4000) }, (_, n) =>
    body.subarray(4000 * n, 4000 * (n + 1)),
  );
  return [header, ...blocks].flatMap(record);
}

const write = (path, arrays) => writeFileSync(path, Buffer.concat(arrays.flatMap(encodeArray)));

/** A dipping, turned grid on leaning pillars, with a fault every 20 cells. */
function gridArrays(real) {
  const coord = new Float32Array(6 * (NX + 1) * (NY + 1));
  for (let pillar = 0; pillar < coord.length / 6; pillar++) {
    const [x, y] = [SPACING * (pillar % (NX + 1)), SPACING * Math.floor(pillar / (NX + 1))];
    coord.set([x, y, 2000, x + 20 * Math.sin(x / 400), y + 10, 2200], 6 * pillar);
  }
  const zcorn = new Float32Array(8 * NX * NY * NZ).map((_, corner) => {
    const [across, face] = [corner % (2 * NX), Math.floor(corner / (4 * NX * NY))];
    const dip = 0.01 * SPACING * Math.ceil(across / 2);
    return 2000 + dip + 2 * Math.ceil(face / 2) + 0.37 * real + 6 * (Math.floor(across / 40) % 2);
  });
  return [
    ['MAPAXES', Float32Array.of(...toMap(0, 1000), ...toMap(0, 0), ...toMap(1000, 0))],
    ['GRIDHEAD', Object.assign(new Int32Array(100), { 0: 1, 1: NX, 2: NY, 3: NZ, 24: 1 })],
    ['COORD', coord],
    ['ZCORN', zcorn],
    ['ACTNUM', new Int32Array(NX * NY * NZ).fill(1)],
    ['ENDGRID', new Int32Array(0)],
  ];
}

/** A well is connected in every layer below each of its points. */
function rftArrays(well) {
  const cells = POINTS.filter((point) => point.well === well).flatMap(({ x, y }) =>
    Array.from({ length: NZ }, (_, k) => [Math.ceil(x / SPACING), Math.ceil(y / SPACING), k + 1]),
  );
  return [
    ['TIME', Float32Array.of(182)],
    ['DATE', Int32Array.of(1, 7, 2020)],
    ['WELLETC', ['DAYS', well, '', 'METRES', 'BARSA', 'R', 'STANDARD']],
    ...['CONIPOS', 'CONJPOS', 'CONKPOS'].map((name, axis) => [name, Int32Array.from(cells, (cell) => cell[axis])]),
    ['DEPTH', Float32Array.from(cells, (cell) => 2000 + 2 * cell[2])],
    ['PRESSURE', Float32Array.from(cells, (cell) => 200 + 0.2 * cell[2])],
  ];
}

const folder = process.argv[3];
for (let real = 0; real < REALIZATIONS; real++) {
  const model = join(folder, `realization-${real}/iter-0/eclipse/model`);
  mkdirSync(model, { recursive: true });
  writeFileSync(join(model, '../../OK'), 'All jobs complete 11:00:00 \n');
  write(join(model, `CASE-${real}.EGRID`), gridArrays(real));
  write(join(model, `CASE-${real}.RFT`), [...new Set(POINTS.map(({ well }) => well))].flatMap(rftArrays));
}
writeFileSync(join(folder, 'points.json'), JSON.stringify(POINTS.map(({ east, north, tvd }) => [east, north, tvd])));
