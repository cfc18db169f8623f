// Writes 100 realizations of an Irap surface of 1,000 by 1,000 nodes. Usage: make-surfaces.mjs KIND FOLDER
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const [REALIZATIONS, SIDE, SPACING] = [100, 1000, 25];
const [EAST, NORTH, UNDEFINED] = [456_000, 5_930_000, 1e30];

/** A Fortran record of some integers and then some floats. */
function record(integers, floats) {
  const words = new Int32Array(2 + integers.length + floats.length).fill(4 * (integers.length + floats.length));
  words.set(integers, 1);
  new Float32Array(words.buffer).set(floats, 1 + integers.length);
  return Buffer.from(words.buffer).swap32();
}

let state = 1;
function random() {
  state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
  return state / 2 ** 32;
}

const reach = (SIDE - 1) * SPACING;
const header = [
  record([-996, SIDE], [EAST, EAST + reach, NORTH, NORTH + reach, SPACING, SPACING]),
  record([SIDE], [30, EAST, NORTH]),
  record(new Array(7).fill(0), []),
];

for (let realization = 0; realization < REALIZATIONS; realization++) {
  // A dome whose depth and outline differ between realizations, with noise at each node.
  const [crest, outline] = [1700 + 40 * random(), SIDE * (0.62 + 0.04 * random())];
  const depthAt = (i, j) => {
    const radius = Math.hypot(i - SIDE / 2, j - SIDE / 2);
    return radius > outline ? UNDEFINED : crest + radius ** 2 / 2000 + 10 * random();
  };
  const rows = Array.from({ length: SIDE }, (_, j) =>
    record(
      [],
      new Float32Array(SIDE).map((_, i) => depthAt(i, j)),
    ),
  );
  const folder = join(process.argv[3], `realization-${realization}/iter-0`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'top.gri'), Buffer.concat([...header, ...rows]));
  writeFileSync(join(folder, 'OK'), 'All jobs complete\n');
}
