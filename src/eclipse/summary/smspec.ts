import { DataError } from '../../base/errors.js';
import { remember } from '../../base/remember.js';
import { sharedHeader } from '../../io/header-cache.js';
import { type ArrayIndex, indexArrays } from '../arrays/decode.js';
import { type ArrayHeader, type ArrayType, isTextType } from '../arrays/headers.js';
import { Catalog } from './catalog.js';
import { type Clock, clockOf, toStartTime } from './clock.js';
import { type HeaderSlot, keyOf, placeOf } from './keys.js';
import { categoryOf, traitsOf } from './mnemonics.js';
import { type RestartLink, toRestartLink } from './step-source.js';

/** The arrays of a summary header by name, with their types checked. */
export class NamedArrays {
  readonly #headers = new Map<string, ArrayHeader>();

  constructor(readonly index: ArrayIndex) {
    if (index.damage) throw index.damage;
    for (const header of index.headers) if (!this.#headers.has(header.name)) this.#headers.set(header.name, header);
  }

  find(name: string): ArrayHeader | undefined {
    return this.#headers.get(name);
  }

  /** An array of text, trimmed. With `count`, it must have that length. */
  texts(name: string, count?: number): string[] {
    return (this.#read(name, isTextType, count) as string[]).map((text) => text.trim());
  }

  /** An array as it is stored, to tell whether two headers have the same. Empty if it is absent. */
  bytes(name: string): Uint8Array {
    const header = this.find(name);
    return header ? this.index.bytesOf(header) : new Uint8Array();
  }

  integers(name: string, count?: number): Int32Array {
    return this.#read(name, (type) => type === 'INTE', count) as Int32Array;
  }

  floats(name: string, count?: number): Float32Array {
    return this.#read(name, (type) => type === 'REAL', count) as Float32Array;
  }

  /** A path that is stored in pieces of fixed width; empty if the array is absent. */
  joinedText(name: string): string {
    if (!this.find(name)) return '';
    return this.index.readJoined(this.#check(name, isTextType)).trim();
  }

  #read(name: string, fits: (type: ArrayType) => boolean, count?: number): unknown {
    return this.index.read(this.#check(name, fits, count));
  }

  #check(name: string, fits: (type: ArrayType) => boolean, count?: number): ArrayHeader {
    const header = this.find(name);
    const fault = (problem: string) => new DataError('corrupt', `${name} ${problem}`, { path: this.index.path });
    if (!header) throw fault('is missing; the file is empty, cut short or not a summary file');
    if (!fits(header.type)) throw fault(`has the wrong type, ${header.type}`);
    if (count !== undefined && header.count !== count)
      throw fault(`has ${header.count} entries where ${count} were expected`);
    return header;
  }
}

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
    const { isRate, isTotal, isHistorical } = traitsOf(slot.keyword);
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
