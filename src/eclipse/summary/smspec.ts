import { memorySource } from '../../io/byte-source.js';
import { indexArrays } from '../arrays/index.js';
import { Catalog } from './catalog.js';
import { type Clock, clockOf, toStartTime } from './clock.js';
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
}

const PLACEHOLDER = ':+:+:+:+';
/** The slot of DIMENS that holds the report step that the run restarts from. */
const RESTART_STEP = 5;
const LOCAL_CELL = ['NUMLX', 'NUMLY', 'NUMLZ'];
/** With the grid's sizes, all that a catalog is made from. */
const LAYOUT_ARRAYS = ['KEYWORDS', 'WGNAMES', 'NAMES', 'NUMS', 'UNITS', 'LGRS', ...LOCAL_CELL];

function remembered<T>(compute: (keyword: string) => T): (keyword: string) => T {
  const known = new Map<string, T>();
  return (keyword) => known.get(keyword) ?? (known.set(keyword, compute(keyword)).get(keyword) as T);
}

function decodeCatalog(arrays: NamedArrays, nx: number, ny: number): Catalog {
  const keywords = arrays.texts('KEYWORDS');
  const count = keywords.length;
  const names = arrays.texts(arrays.find('NAMES') ? 'NAMES' : 'WGNAMES', count);
  const units = arrays.texts('UNITS', count);
  const nums = arrays.find('NUMS') && arrays.integers('NUMS', count);
  const lgrs = arrays.find('LGRS') && arrays.texts('LGRS', count);
  const localCells = LOCAL_CELL.filter((name) => arrays.find(name)).map((name) => arrays.integers(name, count));
  const category = remembered<Category>(categoryOf);
  const traits = remembered<Traits>(traitsOf);
  const slotAt = (column: number): HeaderSlot => ({
    keyword: keywords[column],
    category: category(keywords[column]),
    name: names[column] && names[column] !== PLACEHOLDER ? names[column] : null,
    num: nums ? nums[column] : -1,
    lgr: lgrs && lgrs[column] !== PLACEHOLDER ? lgrs[column] : '',
    localCell: lgrs ? localCells.map((axis) => axis[column]).join() : '',
  });
  return new Catalog(
    keywords.map((_, column) => keyOf(slotAt(column), nx, ny)),
    (column) => {
      const slot = slotAt(column);
      const { isRate, isTotal, isHistorical } = traits(slot.keyword);
      const { wgname, num } = placeOf(slot);
      return { unit: units[column], isRate, isTotal, isHistorical, keyword: slot.keyword, wgname, num };
    },
  );
}

/** The last few layouts. They are recognized by their bytes, so an entry is never stale. */
const layouts: { sizes: string; arrays: Uint8Array[]; catalog: Catalog }[] = [];

function sharedCatalog(bytes: Uint8Array, arrays: NamedArrays): Catalog {
  const [, nx, ny] = arrays.integers('DIMENS');
  const sizes = `${nx} ${ny}`;
  const stored = LAYOUT_ARRAYS.map((name) => arrays.find(name)).map((at) =>
    bytes.subarray(at?.offset ?? 0, at?.end ?? 0),
  );
  const known = layouts.find(
    (layout) => layout.sizes === sizes && layout.arrays.every((array, n) => Buffer.compare(array, stored[n]) === 0),
  );
  if (known) return known.catalog;
  const catalog = decodeCatalog(arrays, nx, ny);
  layouts.unshift({ sizes, arrays: stored.map((array) => new Uint8Array(array)), catalog });
  layouts.length = Math.min(layouts.length, 8);
  return catalog;
}

/** Nothing that is returned refers to `bytes`. */
export function decodeSmspec(bytes: Uint8Array, path: string): Smspec {
  const arrays = new NamedArrays(indexArrays(memorySource(path, bytes)));
  const catalog = sharedCatalog(bytes, arrays);
  const startDate = arrays.integers('STARTDAT');
  return {
    catalog,
    width: arrays.find('KEYWORDS')?.count ?? 0,
    clock: clockOf(catalog, toStartTime(startDate, (startDate.at(5) ?? 0) / 1000, path), path),
    restart: toRestartLink(arrays.joinedText('RESTART'), arrays.integers('DIMENS').at(RESTART_STEP) ?? 0),
  };
}
