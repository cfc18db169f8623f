import { memorySource } from '../../io/byte-source.js';
import { sharedHeader } from '../../io/header-cache.js';
import type { Pausable } from '../../io/tables/steps.js';
import { indexArrays } from '../arrays/index.js';
import type { PaddedTexts } from '../arrays/padded-texts.js';
import { Catalog } from './catalog.js';
import { type Clock, clockOf, toStartTime } from './clock.js';
import { type KeywordStretch, MOST_IN_STRETCH } from './key-index.js';
import { keyOf, placeOf, type HeaderSlot } from './keys.js';
import { type Category, categoryOf, type Traits, traitsOf } from './mnemonics.js';
import { NamedArrays } from './named-arrays.js';
import { type RestartLink, toRestartLink } from './step-source.js';

/** A decoded SMSPEC or FSMSPEC. */
export interface Smspec {
  readonly catalog: Catalog;
  /** The number of values in each step, unused ones included. */
  readonly width: number;
  readonly clock: Clock;
  readonly restart: RestartLink | undefined;
  /** Whether the simulator had yet to finish. Eclipse and the newer Flow tell, by a 1 first in RUNTIMEI, and a 2 at the end. */
  readonly isUnfinished: boolean;
}

const PLACEHOLDER = ':+:+:+:+';
/** The slot of DIMENS that holds the report step that the run restarts from. */
const RESTART_STEP = 5;
const LOCAL_CELL = ['NUMLX', 'NUMLY', 'NUMLZ'];
/** With the grid's sizes, all that a catalog is made from. */
const LAYOUT_ARRAYS = ['KEYWORDS', 'WGNAMES', 'NAMES', 'NUMS', 'UNITS', 'LGRS', ...LOCAL_CELL];

function remembered<T>(compute: (keyword: string) => T): (keyword: string) => T {
  const known = new Map<string, T>();
  return (keyword) => {
    if (!known.has(keyword)) known.set(keyword, compute(keyword));
    return known.get(keyword) as T;
  };
}

/** The name of a column's well or local grid, or nothing. */
function nameAt(names: PaddedTexts, column: number): string {
  const name = names.at(column).trim();
  return name === PLACEHOLDER ? '' : name;
}

function* findStretches(keywords: PaddedTexts): Pausable<KeywordStretch[]> {
  const stretches: KeywordStretch[] = [];
  for (let from = 0; from < keywords.length;) {
    const to = keywords.endOfRepeats(from, Math.min(keywords.length, from + MOST_IN_STRETCH));
    if (stretches.push({ keyword: keywords.at(from).trim(), from, to }) % 256 === 0) yield;
    from = to;
  }
  return stretches;
}

function* decodeCatalog(arrays: NamedArrays, nx: number, ny: number): Pausable<Catalog> {
  const keywords = arrays.paddedTexts('KEYWORDS');
  const count = keywords.length;
  const names = arrays.paddedTexts(arrays.find('NAMES') ? 'NAMES' : 'WGNAMES', count);
  const units = arrays.paddedTexts('UNITS', count);
  const nums = arrays.find('NUMS') && arrays.integers('NUMS', count);
  const lgrs = arrays.find('LGRS') && arrays.paddedTexts('LGRS', count);
  const localCells = LOCAL_CELL.filter((name) => arrays.find(name)).map((name) => arrays.integers(name, count));
  const category = remembered<Category>(categoryOf);
  const traits = remembered<Traits>(traitsOf);
  const slotAt = (column: number): HeaderSlot => {
    const keyword = keywords.at(column).trim();
    return {
      keyword,
      category: category(keyword),
      name: nameAt(names, column) || null,
      num: nums ? nums[column] : -1,
      lgr: lgrs ? nameAt(lgrs, column) : '',
      localCell: lgrs ? localCells.map((axis) => axis[column]).join() : '',
    };
  };
  const stretches = yield* findStretches(keywords);
  return new Catalog({ stretches, keyAt: (column) => keyOf(slotAt(column), nx, ny) }, (column) => {
    const slot = slotAt(column);
    const { isRate, isTotal, isHistorical } = traits(slot.keyword);
    const { wgname, num } = placeOf(slot);
    return { unit: units.at(column).trim(), isRate, isTotal, isHistorical, keyword: slot.keyword, wgname, num };
  });
}

function sharedCatalog(bytes: Uint8Array, arrays: NamedArrays): Pausable<Catalog> {
  const [, nx, ny] = arrays.integers('DIMENS');
  const stored = LAYOUT_ARRAYS.map((name) => {
    const { offset = 0, end = 0 } = arrays.find(name) ?? {};
    return bytes.subarray(offset, end);
  });
  return sharedHeader(['SMSPEC', nx, ny, ...stored], () => decodeCatalog(arrays, nx, ny));
}

/** Nothing that is returned refers to `bytes`. */
export function* decodeSmspec(bytes: Uint8Array, path: string): Pausable<Smspec> {
  const arrays = new NamedArrays(indexArrays(memorySource(path, bytes)));
  const catalog = yield* sharedCatalog(bytes, arrays);
  const startDate = arrays.integers('STARTDAT');
  return {
    catalog,
    width: arrays.find('KEYWORDS')?.count ?? 0,
    clock: clockOf(catalog, toStartTime(startDate, (startDate.at(5) ?? 0) / 1000, path), path),
    restart: toRestartLink(arrays.joinedText('RESTART'), arrays.integers('DIMENS').at(RESTART_STEP) ?? 0),
    isUnfinished: arrays.find('RUNTIMEI') !== undefined && arrays.integers('RUNTIMEI').at(0) === 1,
  };
}
