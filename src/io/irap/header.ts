import { DataError } from '../../base/errors.js';
import { formatCount } from '../../base/wording.js';

/** Where the nodes of a surface lie: `nx` by `ny` of them, turned about the first. */
export interface SurfaceGeometry {
  /** The number of nodes along `i`. */
  readonly nx: number;
  /** The number of nodes along `j`. */
  readonly ny: number;
  /** The easting of the first node. */
  readonly xori: number;
  /** The northing of the first node. */
  readonly yori: number;
  /** The distance between nodes along `i`. */
  readonly xinc: number;
  /** The distance between nodes along `j`. It is negative if that axis is flipped. */
  readonly yinc: number;
  /** Degrees, anticlockwise from east to `i`. */
  readonly rotation: number;
}

/** All the numbers in an Irap header. The last four follow from the geometry, and are kept only to be written again. */
export interface IrapHeader extends SurfaceGeometry {
  readonly xmax: number;
  readonly ymax: number;
  readonly xpivot: number;
  readonly ypivot: number;
}

/** How an Irap file starts. */
export interface IrapStart {
  readonly header: IrapHeader;
  readonly form: 'binary' | 'text';
  /** Where the values begin. */
  readonly position: number;
}

const MAGIC = -996;
/** The bytes that are read for a header: more than any takes. */
export const HEADER_ROOM = 2048;

/** The binary header is three Fortran records. These are the offsets of their lengths, and of the numbers in them. */
const BINARY_BYTES = 100;
const FIXED_WORDS = { 0: 32, 4: MAGIC, 36: 32, 40: 16, 60: 16, 64: 28, 96: 28 };
const INTEGERS = { ny: 8, nx: 44 };
const FLOATS = { xori: 12, xmax: 16, yori: 20, ymax: 24, xinc: 28, yinc: 32, rotation: 48, xpivot: 52, ypivot: 56 };

/** The text header has the same numbers in another order. Before them is `MAGIC`, and after them a line of zeros. */
const TEXT_LINES = [
  ['ny', 'xinc', 'yinc'],
  ['xori', 'xmax', 'yori', 'ymax'],
  ['nx', 'rotation', 'xpivot', 'ypivot'],
] as const;
const TEXT_ZEROS = 7;

const toHeader = (entries: (readonly [string, number])[]) => Object.fromEntries(entries) as unknown as IrapHeader;
const cutHeader = (path: string) => new DataError('truncated', 'it ends within its header', { path });

function decodeBinaryStart(bytes: Buffer, path: string): IrapStart {
  if (bytes.length < BINARY_BYTES) throw cutHeader(path);
  if (Object.entries(FIXED_WORDS).some(([at, word]) => bytes.readInt32BE(Number(at)) !== word)) {
    throw new DataError('corrupt', 'its Irap header is damaged', { path });
  }
  const header = toHeader([
    ...Object.entries(INTEGERS).map(([name, at]) => [name, bytes.readInt32BE(at)] as const),
    ...Object.entries(FLOATS).map(([name, at]) => [name, bytes.readFloatBE(at)] as const),
  ]);
  return { header, form: 'binary', position: BINARY_BYTES };
}

function decodeTextStart(bytes: Buffer, path: string): IrapStart {
  const names = TEXT_LINES.flat();
  const words = [...bytes.toString('latin1').matchAll(/\S+/g)];
  if (Number(words.at(0)?.[0].replace(/^\xef\xbb\xbf/, '')) !== MAGIC) {
    const cause = bytes.length ? 'it is no Irap surface, neither binary nor text' : 'it is empty';
    throw new DataError(bytes.length ? 'unknown-format' : 'empty-file', cause, { path });
  }
  const last = words.at(names.length + TEXT_ZEROS);
  if (!last) throw cutHeader(path);
  const header = toHeader(names.map((name, n) => [name, Number(words[n + 1][0])]));
  return { header, form: 'text', position: last.index + last[0].length };
}

export function isPossible({ nx, ny, xori, yori, xinc, yinc, rotation }: SurfaceGeometry): boolean {
  return (
    [nx, ny].every((count) => Number.isInteger(count) && count > 0) &&
    [xori, yori, xinc, yinc, rotation].every(Number.isFinite)
  );
}

export function toIrapHeader({ nx, ny, xori, yori, xinc, yinc, rotation }: SurfaceGeometry): IrapHeader {
  const [xmax, ymax] = [xori + (nx - 1) * xinc, yori + (ny - 1) * yinc];
  return { nx, ny, xori, yori, xinc, yinc, rotation, xmax, ymax, xpivot: xori, ypivot: yori };
}

/** Decodes the first bytes of a file of `size` bytes. The two forms are told apart by their content. */
export function decodeIrapStart(bytes: Buffer, size: number, path: string): IrapStart {
  const isBinary = bytes.length >= 8 && bytes.readInt32BE(4) === MAGIC;
  const start = isBinary ? decodeBinaryStart(bytes, path) : decodeTextStart(bytes, path);
  const { nx, ny } = start.header;
  if (!isPossible(start.header))
    throw new DataError('corrupt', 'its Irap header has an impossible size, origin or spacing', { path });
  // In text a value takes a digit and a blank at the least.
  if (start.position + nx * ny * (isBinary ? 4 : 2) > size) {
    const cause = `its ${formatCount(size)} bytes cannot hold ${nx} by ${ny} nodes; it was probably cut short`;
    throw new DataError('truncated', cause, { path });
  }
  return start;
}

export function encodeBinaryHeader(header: IrapHeader): Buffer {
  const bytes = Buffer.alloc(BINARY_BYTES);
  for (const [at, word] of Object.entries(FIXED_WORDS)) bytes.writeInt32BE(word, Number(at));
  for (const [name, at] of Object.entries(INTEGERS)) bytes.writeInt32BE(header[name as keyof IrapHeader], at);
  for (const [name, at] of Object.entries(FLOATS)) bytes.writeFloatBE(header[name as keyof IrapHeader], at);
  return bytes;
}

export function formatTextHeader(header: IrapHeader): string {
  const lines = TEXT_LINES.map((names) => names.map((name) => header[name]).join(' '));
  return `${MAGIC} ${lines.join('\n')}\n${new Array(TEXT_ZEROS).fill(0).join(' ')}\n`;
}
