// Seeded damage to a file's bytes.

/** A function that gives whole numbers below its argument. */
export function randomInts(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return (below) => {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return Math.floor((((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32) * below);
  };
}

const WORDS = [
  0,
  1,
  2,
  -1,
  -2,
  16,
  105,
  1000,
  4000,
  65536,
  2 ** 24,
  2 ** 30,
  2 ** 31 - 1,
  -(2 ** 31),
  0x7fc00000,
  0x7f800000,
];
const NUMBERS = [
  '0',
  '-1',
  '1e400',
  '1e-400',
  '99999999',
  '2147483648',
  '9007199254740993',
  'NaN',
  '0-999999999',
  '1,234',
  '',
];
const TOKENS = [
  ...'\n\r\t\0 "\',;:={}[]<>#&*-.%/\\\ufeff\u2028é',
  ...[
    '--',
    '....',
    'EXIT:',
    'null',
    'true',
    '[]',
    '{}',
    '__proto__',
    'constructor',
    '&a',
    '*a',
    '<<: *a',
    '../',
    'REAL',
    'DATE',
  ],
  ...[
    'INTE',
    'CHAR',
    'DOUB',
    'LOGI',
    'MESS',
    'X231',
    'C000',
    'C999',
    'LGR     ',
    'SEQNUM  ',
    'PARAMS  ',
    '01/02/2020',
    '0000-00-00',
  ],
];

function splice(bytes, at, length, inserted) {
  return Buffer.concat([bytes.subarray(0, at), Buffer.from(inserted), bytes.subarray(at + length)]);
}

/** Places where structure is, more often than a uniform choice would find them: after a name in capitals. */
function pickPlace(bytes, random) {
  const at = random(bytes.length);
  const name = random(2) ? /[A-Z]{4}/.exec(bytes.toString('latin1', at, at + 8192)) : null;
  return name ? Math.min(at + name.index + 4 * random(12), bytes.length) : at;
}

function mutateOnce(bytes, random) {
  const at = pickPlace(bytes, random);
  const pick = (list) => list[random(list.length)];
  const piece = () => bytes.subarray(...[random(bytes.length)].flatMap((from) => [from, from + 1 + random(200)]));
  const replace = (pattern, choices) => {
    const match = pattern.exec(bytes.toString('latin1', at, at + 500));
    return match ? splice(bytes, at + match.index, match[0].length, pick(choices)) : bytes;
  };
  const word = () => {
    const four = Buffer.alloc(4);
    four[random(3) ? 'writeInt32BE' : 'writeInt32LE'](pick(WORDS));
    return splice(bytes, at - (at % 4), 4, four);
  };
  const overwrite = (inserted) => splice(bytes, at, Buffer.byteLength(inserted), inserted);
  return pick([
    word,
    word,
    () => overwrite(Buffer.of(random(256))),
    () => overwrite(Buffer.of((bytes[at] ?? 0) ^ (1 << random(8)))),
    () => overwrite(pick(TOKENS)),
    () => overwrite(piece()),
    () => replace(/-?\d[\d.]*/, NUMBERS),
    () => replace(/"[^"]*"|\w+/, TOKENS),
    () => bytes.subarray(0, at),
    () => splice(bytes, at, 1 + random(100), ''),
    () => splice(bytes, at, 0, pick(TOKENS)),
    () => splice(bytes, at, 0, piece()),
    () => splice(bytes, at, 0, pick(TOKENS).repeat(random(20) ? 3 : 100_000)),
  ])();
}

export function mutate(bytes, random) {
  for (let count = 1 + random(random(4) ? 2 : 8); count > 0; count--) bytes = mutateOnce(bytes, random);
  return bytes;
}
