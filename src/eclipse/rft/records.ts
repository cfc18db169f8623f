import { calendarDay } from '../../base/dates.js';
import { DataError } from '../../base/errors.js';
import { formatCount } from '../../base/wording.js';
import type { ArrayIndex } from '../arrays/decode.js';
import { type ArrayHeader, isTextType, truncated } from '../arrays/headers.js';
import { type Arrays, type Numbers, readNumbers, readTexts } from '../grid/sections.js';

/** Which well a record is of, and the day on which it was taken. */
export interface Survey {
  readonly well: string;
  readonly date: number;
}

/** One well at one date. */
export interface RftRecord extends Survey {
  /** Its `TIME`, which tells apart the records of one day. NaN if it is not known. */
  readonly elapsed: number;
  /** Arrays with a value for each connection, from `CONIPOS`, `CONJPOS` and `CONKPOS` on. */
  readonly connections: ReadonlyMap<string, Numbers>;
  /** For each connection, the local grid whose cell it names. Blank for the main grid. */
  readonly hostGrids: readonly string[];
  /** Arrays with a value for each segment of a multisegment well. */
  readonly segments: ReadonlyMap<string, Numbers>;
  /** By array, where it is known. */
  readonly units: ReadonlyMap<string, string>;
}

/** What one realization has of RFT data. */
export interface RftData {
  /** Those that were asked for, in the order of the file. */
  readonly records: readonly RftRecord[];
  /** All that there are. */
  readonly surveys: readonly Survey[];
  /** Why the records stop before the end of the file. */
  readonly damage?: DataError | undefined;
}

export const CELL_ARRAYS = ['CONIPOS', 'CONJPOS', 'CONKPOS'];

/** The slots of `WELLETC`. */
const WELLETC = {
  timeUnit: 0,
  well: 1,
  localGrid: 2,
  lengthUnit: 3,
  pressureUnit: 4,
  kinds: 5,
  wellModel: 6,
  liquidRateUnit: 7,
  gasRateUnit: 8,
  reservoirRateUnit: 9,
  velocityUnit: 10,
};

const PRESSURES = /^(PRESSURE|(CON|SEG)PRES)$/;

const UNIT_SLOTS: readonly (readonly [RegExp, number])[] = [
  [/^TIME$/, WELLETC.timeUnit],
  [/^((CON|SEG)?DEPTH|(CON|SEG)LEN(ST|EN))$/, WELLETC.lengthUnit],
  [PRESSURES, WELLETC.pressureUnit],
  [/^(CON|SEG)[OW](RAT|TUB)$/, WELLETC.liquidRateUnit],
  [/^(CON|SEG)G(RAT|TUB)$/, WELLETC.gasRateUnit],
  [/^CONVTUB$/, WELLETC.reservoirRateUnit],
  [/^SEG[OWG]VEL$/, WELLETC.velocityUnit],
];

/** An array that a whole record of each kind has: cell values (R), flow in connections (P) and segments (S). */
const ARRAY_OF_KIND = { R: 'PRESSURE', P: 'CONPRES', S: 'SEGPRES' };

const OF_CONNECTIONS = /^(CON.*|DEPTH|PRESSURE|SWAT|SGAS|SOIL)$/;
/** Arrays of the well, its segments, branches and links. By chance, they may be as many as the connections. */
const NOT_OF_CONNECTIONS = /^(TIME|DATE|(WELL|SEG|BRN|LNK).*)$/;

/** A record as its headers show it. */
interface RecordHead extends Survey {
  readonly arrays: Arrays;
  readonly words: readonly string[];
}

export function isPressure(array: string): boolean {
  return PRESSURES.test(array);
}

function damagedRecord(index: ArrayIndex, arrays: Arrays, fault: string): DataError {
  const offset = formatCount(arrays.get('TIME')?.offset ?? 0);
  return new DataError('corrupt', `the record at byte ${offset} ${fault}`, { path: index.path });
}

/** The arrays of each record. One lasts from a `TIME` to the next. */
function splitRecords(index: ArrayIndex): Arrays[] {
  const records: Map<string, ArrayHeader>[] = [];
  for (const header of index.headers) {
    if (header.name === 'TIME') records.push(new Map());
    const record = records.at(-1);
    if (!record)
      throw new DataError('corrupt', `it starts with ${header.name}, not TIME, so it is not an RFT file`, {
        path: index.path,
      });
    // A name that comes again belongs to a record whose TIME is damaged, and must not replace this record's values.
    if (!record.has(header.name)) record.set(header.name, header);
    else records.push(new Map([[header.name, header]]));
  }
  return records;
}

function readHead(index: ArrayIndex, arrays: Arrays): RecordHead {
  const words = readTexts(index, arrays, 'WELLETC');
  if (!words[WELLETC.well]) throw damagedRecord(index, arrays, 'names no well');
  const [day, month, year] = readNumbers(index, arrays, 'DATE', 3);
  const date = year >= 0 && year <= 9999 ? calendarDay(year, month, day) : NaN;
  if (Number.isNaN(date)) throw damagedRecord(index, arrays, `has the day ${day}, month ${month} and year ${year}`);
  return { arrays, words, well: words[WELLETC.well], date };
}

/** Whether a record has its well, its cells and the pressures of one of its kinds. */
function hasEssentials(index: ArrayIndex, arrays: Arrays): boolean {
  const words = readTexts(index, arrays, 'WELLETC');
  if (!words.length || !CELL_ARRAYS.every((name) => arrays.has(name))) return false;
  const needed = Object.entries(ARRAY_OF_KIND).filter(([letter]) => words[WELLETC.kinds]?.includes(letter));
  return arrays.get('CONIPOS')?.count === 0 || !needed.length || needed.some(([, name]) => arrays.has(name));
}

/**
 * Whether the last record stops early. Nothing marks a record's end, so it is held against the one before it of the
 * same kind.
 */
function stopsEarly(last: RecordHead, earlier: readonly RecordHead[]): boolean {
  const kindOf = ({ words }: RecordHead) => `${words[WELLETC.kinds]} ${words[WELLETC.wellModel]}`;
  const like = earlier.findLast((head) => kindOf(head) === kindOf(last));
  if (!like || last.arrays.get('CONIPOS')?.count === 0) return false;
  const usual = [...like.arrays.keys()];
  return last.arrays.size < usual.length && [...last.arrays.keys()].every((name, n) => name === usual[n]);
}

function readRecord(index: ArrayIndex, { arrays, words, well, date }: RecordHead): RftRecord {
  const read = (name: string, least = 0) => readNumbers(index, arrays, name, least);
  const count = arrays.get('CONIPOS')?.count ?? 0;
  const connections = new Map(count ? CELL_ARRAYS.map((name) => [name, read(name)]) : []);
  const segments = new Map<string, Numbers>();
  const units = new Map<string, string>();
  const segmentCount = [...arrays.values()].find(({ name }) => name.startsWith('SEG'))?.count;
  for (const header of arrays.values()) {
    const { name, type } = header;
    if (isTextType(type) || type === 'LOGI' || type === 'MESS') continue;
    if (OF_CONNECTIONS.test(name) && header.count && header.count !== count)
      throw damagedRecord(index, arrays, `has ${header.count} values of ${name} for ${count} connections`);
    if (name.startsWith('SEG') && header.count === segmentCount) segments.set(name, read(name));
    else if (count && header.count === count && !NOT_OF_CONNECTIONS.test(name)) connections.set(name, read(name));
    const slot = UNIT_SLOTS.find(([names]) => names.test(name))?.[1];
    if (slot !== undefined && words[slot]) units.set(name, words[slot]);
  }
  if ([...connections.values()].some(({ length }) => length !== count))
    throw damagedRecord(index, arrays, 'lacks the cells of its connections');
  const hosts = readTexts(index, arrays, 'HOSTGRID');
  const hostGrids = Array.from({ length: count }, (_, n) => hosts[n] ?? words[WELLETC.localGrid] ?? '');
  return { well, date, elapsed: read('TIME', 1)[0], connections, hostGrids, segments, units };
}

/** The wanted records of an RFT file, as far as it is sound. It throws if no record is. */
export function decodeRft(index: ArrayIndex, isWanted: (survey: Survey) => boolean): RftData {
  const all = splitRecords(index);
  const heads: RecordHead[] = [];
  const records: RftRecord[] = [];
  let { damage } = index;
  try {
    for (const arrays of all) {
      const isLast = arrays === all.at(-1);
      const cut = () => truncated(index.path, `its last record stops after ${[...arrays.keys()].at(-1)}`);
      if (isLast && !hasEssentials(index, arrays)) throw damage ?? cut();
      const head = readHead(index, arrays);
      if (isLast && stopsEarly(head, heads)) damage ??= cut();
      if (isWanted(head)) records.push(readRecord(index, head));
      heads.push(head);
    }
  } catch (error) {
    if (!(error instanceof DataError)) throw error;
    damage = error;
  }
  if (!heads.length) throw damage ?? truncated(index.path, 'it is empty');
  return { records, surveys: heads.map(({ well, date }) => ({ well, date })), damage };
}
