import { calendarDay } from '../../base/dates.js';
import { DataError } from '../../base/errors.js';
import { strided } from '../../series/resample.js';
import type { ArrayIndex } from '../arrays/decode.js';
import type { ArrayHeader } from '../arrays/headers.js';

/** Cells along i, j and k. */
export type Dimensions = readonly [number, number, number];

export type Numbers = Float32Array | Float64Array | Int32Array;

/** Arrays by name. */
export type Arrays = ReadonlyMap<string, ArrayHeader>;

/** What INTEHEAD says, in an INIT file or in one report of a restart file. */
export interface RunHead {
  readonly dimensions: Dimensions;
  readonly activeCount: number;
  /** The unit system's name. */
  readonly units: string | undefined;
  /** A sum of 1 for oil, 2 for water and 4 for gas. */
  readonly phases: number | undefined;
  /** NaN if it is not a date. */
  readonly time: number;
}

/** The slots of INTEHEAD, from 0. `sizes` is the first of three. */
const INTEHEAD = {
  units: 2,
  sizes: 8,
  activeCount: 11,
  phases: 14,
  day: 64,
  month: 65,
  year: 66,
  simulator: 94,
  hour: 206,
  minute: 207,
  microsecond: 410,
};
/** The simulators whose `phases` slot means something else. */
const COMPOSITIONAL = [300, 500];
const UNIT_SYSTEMS = [undefined, 'METRIC', 'FIELD', 'LAB', 'PVT-M'];

/** Headers, tables, connections, wells, groups and aquifers: they may by chance be as long as a cell property. */
const NOT_CELLS =
  /^((INTE|LOGI|DOUB|TNAV)HEAD|SEQNUM|TAB|TABDIMS|CON|REG(DIMS|RPT)|THRESHPR|OPM.*|.*NNC.*|TRAN[GL]L|FL[OR]...N\+|[ISX](GRP|WEL|CON)|[ISXA][AC]AQ|[IRS]CAQ?NUM|[IR]AQN|[IR]SEG|ILB[RS]|DLYTIM)$/;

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

function holdsNumbers({ type }: ArrayHeader): boolean {
  return type === 'REAL' || type === 'DOUB' || type === 'INTE';
}

/** Whether an array has a value for each active cell, or for each cell. */
export function fitsGrid({ count }: ArrayHeader, head: RunHead, dimensions = head.dimensions): boolean {
  return count === head.activeCount || count === cellCount(dimensions);
}

/** The arrays that are cell properties if their lengths fit the grid. */
export function propertyArrays(arrays: Arrays): Arrays {
  return new Map([...arrays].filter(([name, header]) => holdsNumbers(header) && !NOT_CELLS.test(name)));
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

/** The dimensions in three items of a header array. */
export function toDimensions(index: ArrayIndex, items: Numbers, first: number): Dimensions {
  const dimensions = [items[first], items[first + 1], items[first + 2]] as const;
  if (dimensions.every((size) => Number.isInteger(size) && size > 0)) return dimensions;
  throw new DataError('corrupt', `it gives the grid as ${formatDimensions(dimensions)} cells`, { path: index.path });
}

export function readRunHead(index: ArrayIndex, arrays: Arrays): RunHead {
  const items = index.read(requireNumbers(index, arrays, 'INTEHEAD', INTEHEAD.year + 1)) as Numbers;
  // The array may be short, and a simulator marks what it does not set with a negative number.
  const item = (n: number) => Math.max(0, items[n] ?? 0);
  const isCompositional = COMPOSITIONAL.includes(item(INTEHEAD.simulator));
  const minutes = 60 * item(INTEHEAD.hour) + item(INTEHEAD.minute);
  const clock = 60_000 * minutes + Math.round(item(INTEHEAD.microsecond) / 1000);
  const phases = item(INTEHEAD.phases);
  return {
    dimensions: toDimensions(index, items, INTEHEAD.sizes),
    activeCount: item(INTEHEAD.activeCount),
    units: UNIT_SYSTEMS[item(INTEHEAD.units)],
    phases: !isCompositional && phases >= 1 && phases <= 7 ? phases : undefined,
    time: calendarDay(item(INTEHEAD.year), item(INTEHEAD.month), item(INTEHEAD.day)) + clock,
  };
}
