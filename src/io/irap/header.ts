import { DataError } from '../../base/errors.js';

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

/** A header that was read has four more numbers. They follow from the geometry, and are kept only to be written again. */
export type IrapHeader = SurfaceGeometry & Partial<Record<'xmax' | 'ymax' | 'xpivot' | 'ypivot', number>>;

/** A value from these up marks a node that is not defined. */
export const UNDEFINED = { binary: 1e30, text: 9999900 };

const MAGIC = -996;

/** The numbers of a header in their order: those that are named, and those that never change. */
type Layout = readonly (keyof IrapHeader | number)[];

const ZEROS = [0, 0, 0, 0, 0, 0, 0];
/** Three Fortran records, each between two copies of its length. `nx`, `ny` and the fixed numbers are integers. */
const BINARY: Layout = [
  ...([32, MAGIC, 'ny', 'xori', 'xmax', 'yori', 'ymax', 'xinc', 'yinc', 32] as const),
  ...([16, 'nx', 'rotation', 'xpivot', 'ypivot', 16, 28, ...ZEROS, 28] as const),
];
const TEXT_LINES: readonly Layout[] = [
  [MAGIC, 'ny', 'xinc', 'yinc'],
  ['xori', 'xmax', 'yori', 'ymax'],
  ['nx', 'rotation', 'xpivot', 'ypivot'],
  ZEROS,
];

const isFloat = (item: Layout[number]) => typeof item === 'string' && item !== 'nx' && item !== 'ny';

export function isPossible({ nx, ny, xori, yori, xinc, yinc, rotation }: SurfaceGeometry): boolean {
  return (
    [nx, ny].every((count) => Number.isInteger(count) && count > 0) &&
    [xori, yori, xinc, yinc, rotation].every(Number.isFinite)
  );
}

/** Decodes the first bytes of a file, whose content tells its form. `end` is where the values begin. */
export function decodeHeader(bytes: Buffer, path: string): { header: IrapHeader; isBinary: boolean; end: number } {
  const isBinary = bytes.length >= 8 && bytes.readInt32BE(4) === MAGIC;
  const layout = isBinary ? BINARY : TEXT_LINES.flat();
  const words = [...bytes.toString('latin1').matchAll(/\S+/g)].slice(0, layout.length);
  if (!bytes.length) throw new DataError('empty-file', 'it is empty', { path });
  if (!isBinary && Number(words.at(0)?.[0].replace(/^\xef\xbb\xbf/, '')) !== MAGIC)
    throw new DataError('unknown-format', 'it is no Irap surface, neither binary nor text', { path });
  if ((isBinary ? bytes.length / 4 : words.length) < layout.length)
    throw new DataError('truncated', 'it ends within its header', { path });
  const numbers = isBinary
    ? layout.map((item, n) => (isFloat(item) ? bytes.readFloatBE(4 * n) : bytes.readInt32BE(4 * n)))
    : words.map(([word]) => Number(word));
  const named = layout.flatMap((item, n) => (typeof item === 'string' ? [[item, numbers[n]]] : []));
  const header = Object.fromEntries(named) as IrapHeader;
  // Nothing depends on the zeros, so they are not checked.
  const isFramed = !isBinary || layout.every((item, n) => typeof item === 'string' || !item || item === numbers[n]);
  if (!isFramed || !isPossible(header))
    throw new DataError('corrupt', 'its Irap header is damaged, or has an impossible size, origin or spacing', {
      path,
    });
  const last = words[words.length - 1];
  return { header, isBinary, end: isBinary ? 4 * layout.length : last.index + last[0].length };
}

export function encodeHeader(header: IrapHeader, isBinary: boolean): Buffer | string {
  const { nx, ny, xori, yori, xinc, yinc } = header;
  const all = { xmax: xori + (nx - 1) * xinc, ymax: yori + (ny - 1) * yinc, xpivot: xori, ypivot: yori, ...header };
  const valueOf = (item: Layout[number]) => (typeof item === 'string' ? all[item] : item);
  if (!isBinary) return TEXT_LINES.map((line) => `${line.map(valueOf).join(' ')}\n`).join('');
  const bytes = Buffer.alloc(4 * BINARY.length);
  for (const [n, item] of BINARY.entries())
    bytes[isFloat(item) ? 'writeFloatBE' : 'writeInt32BE'](valueOf(item), 4 * n);
  return bytes;
}
