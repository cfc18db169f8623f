import { remember } from '../../base/remember.js';
import { sharedHeader } from '../../io/header-cache.js';
import { indexArrays } from '../arrays/decode.js';
import { Catalog } from './catalog.js';
import { type Clock, clockOf, toStartTime } from './clock.js';
import { keyOf, placeOf, type HeaderSlot } from './keys.js';
import { categoryOf, traitsOf } from './mnemonics.js';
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

/** The name of a column's well or local grid, or nothing. */
const nameAt = (names: readonly string[], column: number) => (names[column] === PLACEHOLDER ? '' : names[column]);

function decodeCatalog(arrays: NamedArrays, nx: number, ny: number): Catalog {
  const keywords = arrays.texts('KEYWORDS');
  const count = keywords.length;
  const names = arrays.texts(arrays.find('NAMES') ? 'NAMES' : 'WGNAMES', count);
  const units = arrays.texts('UNITS', count);
  const nums = arrays.find('NUMS') && arrays.integers('NUMS', count);
  const lgrs = arrays.find('LGRS') && arrays.texts('LGRS', count);
  const localCells = LOCAL_CELL.filter((name) => arrays.find(name)).map((name) => arrays.integers(name, count));
  const category = remember(categoryOf);
  const traits = remember(traitsOf);
  const slotAt = (column: number): HeaderSlot => {
    const keyword = keywords[column];
    return {
      keyword,
      category: category(keyword),
      name: nameAt(names, column) || null,
      num: nums ? nums[column] : -1,
      lgr: lgrs ? nameAt(lgrs, column) : '',
      localCell: lgrs ? localCells.map((axis) => axis[column]).join() : '',
    };
  };
  const keys = keywords.map((_, column) => keyOf(slotAt(column), nx, ny));
  return new Catalog(keys, (column) => {
    const slot = slotAt(column);
    const { isRate, isTotal, isHistorical } = traits(slot.keyword);
    const { wgname, num } = placeOf(slot);
    return { unit: units[column], isRate, isTotal, isHistorical, keyword: slot.keyword, wgname, num };
  });
}

/** Nothing that is returned refers to `bytes`. */
export function decodeSmspec(bytes: Buffer, path: string): Smspec {
  const arrays = new NamedArrays(indexArrays(path, bytes));
  const [, nx, ny] = arrays.integers('DIMENS');
  const layout = LAYOUT_ARRAYS.map((name) => arrays.bytes(name));
  const catalog = sharedHeader(['SMSPEC', nx, ny, ...layout], () => decodeCatalog(arrays, nx, ny));
  const startDate = arrays.integers('STARTDAT');
  return {
    catalog,
    width: arrays.find('KEYWORDS')?.count ?? 0,
    clock: clockOf(catalog, toStartTime(startDate, (startDate.at(5) ?? 0) / 1000, path), path),
    restart: toRestartLink(arrays.joinedText('RESTART'), arrays.integers('DIMENS').at(RESTART_STEP) ?? 0),
    isUnfinished: arrays.find('RUNTIMEI') !== undefined && arrays.integers('RUNTIMEI').at(0) === 1,
  };
}
