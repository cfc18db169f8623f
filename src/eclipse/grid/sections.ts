// What EGRID, INIT, restart and RFT files share: sections of named arrays, and a grid's dimensions.
import { DataError } from '../../base/errors.js';
import { strided } from '../../series/resample.js';
import type { ArrayIndex } from '../arrays/decode.js';
import { type ArrayHeader, isTextType } from '../arrays/headers.js';

/** Cells along i, j and k. */
export type Dimensions = readonly [number, number, number];

export type Numbers = Float32Array | Float64Array | Int32Array;

/** Arrays by name. */
export type Arrays = ReadonlyMap<string, ArrayHeader>;

export function cellCount([nx, ny, nz]: Dimensions): number {
  return nx * ny * nz;
}

/** The cells from 0 up to `count`. */
export function everyCell(count: number): Int32Array {
  return strided(count, 1);
}

export function formatDimensions(dimensions: Dimensions): string {
  return dimensions.join(' x ');
}

/** The first array of each name outside the sections of local grids. INIT files return to the main grid after those. */
export function mainGridArrays(headers: readonly ArrayHeader[]): Arrays {
  const arrays = new Map<string, ArrayHeader>();
  let isLocal = false;
  for (const header of headers) {
    if (header.name === 'LGR') isLocal = true;
    else if (header.name === 'ENDLGR' || header.name === 'LGRSGONE') isLocal = false;
    else if (!isLocal && !arrays.has(header.name)) arrays.set(header.name, header);
  }
  return arrays;
}

export function holdsNumbers({ type }: ArrayHeader): boolean {
  return type === 'REAL' || type === 'DOUB' || type === 'INTE';
}

/** An array that a file must have, with at least `least` numbers. If it is absent, the file's damage is the reason. */
export function requireNumbers(index: ArrayIndex, arrays: Arrays, name: string, least: number): ArrayHeader {
  const header = arrays.get(name);
  if (header && holdsNumbers(header) && header.count >= least) return header;
  if (!header && index.damage) throw index.damage;
  const fault = header
    ? `${name} has ${header.count} values of type ${header.type}, not ${least} numbers`
    : `it has no ${name}`;
  throw new DataError('corrupt', fault, { path: index.path });
}

export function readNumbers(index: ArrayIndex, arrays: Arrays, name: string, least: number): Numbers {
  return index.read(requireNumbers(index, arrays, name, least)) as Numbers;
}

/** The texts of an array, without the blanks that pad them on both sides. None if there is no such array. */
export function readTexts(index: ArrayIndex, arrays: Arrays, name: string): string[] {
  const header = arrays.get(name);
  return header && isTextType(header.type) ? (index.read(header) as string[]).map((text) => text.trim()) : [];
}

/** The dimensions in three items of a header array. */
export function toDimensions(index: ArrayIndex, items: Numbers, first: number): Dimensions {
  const dimensions = [items[first], items[first + 1], items[first + 2]] as const;
  if (dimensions.every((size) => Number.isInteger(size) && size > 0)) return dimensions;
  throw new DataError('corrupt', `it gives the grid as ${formatDimensions(dimensions)} cells`, { path: index.path });
}
