import type { VectorMeta } from '../../table/column.js';
import { type Category, categoryOf, traitsOf } from './mnemonics.js';

/** One entry of a summary header. */
export interface HeaderSlot {
  keyword: string;
  category: Category;
  /** The well, group or node; null for the placeholder. */
  name: string | null;
  num: number;
  /** The local grid, and the cell in it as `i,j,k`. */
  lgr: string;
  localCell: string;
}

const NAMED: readonly Category[] = [
  'group',
  'well',
  'completion',
  'segment',
  'localCompletion',
  'localWell',
  'network',
];
const NUMBERED: readonly Category[] = ['region', 'aquifer', 'interRegion', 'block', 'completion', 'segment'];

/** What a key starts with: `WOPR` in `WOPR:OP_1`. */
export function keywordOf(key: string): string {
  const colon = key.indexOf(':');
  return colon < 0 ? key : key.slice(0, colon);
}

/** A well's vector for a lump of completions. Without the lump's number, several would share one key. */
const LUMPED = /^W(?:[OGWLV][PIF][RT]|WCT|GOR|OGR|WGR|GLR)L$/;

/**
 * A lumped vector's key as an ESMRY has it, `WOPRL:P1:1`, given that or the `WOPRL__1:P1` of Flow's SMSPEC, where the
 * lump's number fills out the keyword. Other keys stay as they are.
 */
export function standardKey(key: string): string {
  if (key[8] !== ':' || !LUMPED.test(key.slice(0, 5))) return key;
  const lump = /^_*(\d+)$/.exec(key.slice(5, 8))?.[1];
  return lump ? `${key.slice(0, 5)}:${key.split(':')[1]}:${Number(lump)}` : key;
}

/** A lumped vector's key in the other of those two spellings. Undefined for other vectors. */
export function otherSpelling(key: string): string | undefined {
  if (!LUMPED.test(key.slice(0, 5))) return undefined;
  if (standardKey(key) !== key) return standardKey(key);
  const [keyword, well, lump] = key.split(':') as [string, string?, string?];
  return lump && `${keyword}${lump.padStart(3, '_')}:${well}`;
}

function cellName(num: number, nx: number, ny: number): string {
  if (!(nx > 0 && ny > 0)) return String(num);
  const cell = num - 1;
  return `${(cell % nx) + 1},${(Math.floor(cell / nx) % ny) + 1},${Math.floor(cell / (nx * ny)) + 1}`;
}

/** The key that a slot is known by, or undefined for an unused one. `nx` and `ny` are the grid's sizes. */
export function keyOf(
  { keyword, category, name, num, lgr, localCell }: HeaderSlot,
  nx: number,
  ny: number,
): string | undefined {
  if (!keyword || (name === null && NAMED.includes(category)) || (num < 0 && NUMBERED.includes(category)))
    return undefined;
  switch (category) {
    case 'field':
    case 'misc':
      return keyword;
    case 'well':
      return num > 0 && LUMPED.test(keyword) ? `${keyword}:${name}:${num}` : `${keyword}:${name}`;
    case 'group':
    case 'network':
      return `${keyword}:${name}`;
    case 'region':
    case 'aquifer':
      return `${keyword}:${num}`;
    case 'interRegion':
      return `${keyword}:${num % 32768}-${Math.floor(num / 32768) - 10}`;
    case 'block':
      return num > 0 ? `${keyword}:${cellName(num, nx, ny)}` : undefined;
    case 'completion':
      return num > 0 ? `${keyword}:${name}:${cellName(num, nx, ny)}` : undefined;
    case 'segment':
      return `${keyword}:${name}:${num}`;
    case 'localBlock':
      return lgr ? `${keyword}:${lgr}:${localCell}` : undefined;
    case 'localCompletion':
      return lgr ? `${keyword}:${lgr}:${name}:${localCell}` : undefined;
    case 'localWell':
      return lgr ? `${keyword}:${lgr}:${name}` : undefined;
  }
}

/** The parts of a slot's metadata that its category has. */
export function placeOf({ keyword, category, name, num }: HeaderSlot): Pick<VectorMeta, 'wgname' | 'num'> {
  const numbered = NUMBERED.includes(category) || (num > 0 && LUMPED.test(keyword));
  return { wgname: NAMED.includes(category) ? name : null, num: numbered ? num : null };
}

/** The NUMS entry that the last part of a key stands for, or -1. Two regions are packed into one number. */
function parseNum(text: string): number {
  const regions = /^(\d+) *- *(\d+)$/.exec(text);
  if (regions) return Number(regions[1]) + 32768 * (Number(regions[2]) + 10);
  return /^\d+$/.test(text) ? Number(text) : -1;
}

/** What can be told of a vector from its key alone, for files that keep nothing else. */
export function metaOfKey(key: string, unit: string): VectorMeta {
  const [keyword, ...parts] = key.split(':');
  const category = categoryOf(keyword);
  const last = parts.length > (NAMED.includes(category) ? 1 : 0) ? parts[parts.length - 1] : '';
  const num = parseNum(last);
  const name = parts.at(category.startsWith('local') ? 1 : 0) ?? null;
  const place = placeOf({ keyword, category, name, num, lgr: '', localCell: '' });
  return { unit, ...traitsOf(keyword), keyword, wgname: place.wgname, num: num < 0 ? null : place.num };
}

/** The key with a raw number where the usual one has `i,j,k` or two regions: `BPR:12675`. */
export function aliasOf({ keyword, wgname, num }: VectorMeta): string | undefined {
  return num === null ? undefined : [keyword, wgname ?? [], num].flat().join(':');
}
