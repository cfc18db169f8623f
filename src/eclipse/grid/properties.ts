// The cell properties of INIT and restart files, as headers.
import type { Call } from '../../base/call.js';
import { calendarDay } from '../../base/dates.js';
import { DataError } from '../../base/errors.js';
import { formatCount } from '../../base/wording.js';
import { InputFile } from '../../io/input-file.js';
import { type ArrayFile, scanFile, type ScannedFile } from '../arrays/array-file.js';
import type { ArrayIndex } from '../arrays/decode.js';
import { type ArrayHeader, describeArray, truncated } from '../arrays/headers.js';
import {
  type Arrays,
  cellCount,
  type Dimensions,
  formatDimensions,
  holdsNumbers,
  mainGridArrays,
  readNumbers,
  requireNumbers,
  toDimensions,
} from './sections.js';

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

/** Whether an array has a value for each active cell, or for each cell. */
export function fitsGrid({ count }: ArrayHeader, head: RunHead, dimensions = head.dimensions): boolean {
  return count === head.activeCount || count === cellCount(dimensions);
}

/** The arrays that are cell properties if their lengths fit the grid. */
function propertyArrays(arrays: Arrays): Arrays {
  return new Map([...arrays].filter(([name, header]) => holdsNumbers(header) && !NOT_CELLS.test(name)));
}

function readRunHead(index: ArrayIndex, arrays: Arrays): RunHead {
  const items = readNumbers(index, arrays, 'INTEHEAD', INTEHEAD.year + 1);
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

/** The main grid's cell properties in an INIT file, or at one report of a restart file. */
export interface Properties {
  readonly file: ArrayFile;
  readonly head: RunHead;
  readonly properties: Arrays;
}

/** The main grid's part of an INIT file. */
export interface Init extends Properties {
  /** Why its arrays stop early. */
  readonly damage: DataError | undefined;
  /** With the fracture layers of a dual-porosity model. */
  readonly dimensions: Dimensions;
  /** Has a value for every cell, above 0 in the active ones. */
  readonly porv: ArrayHeader;
}

/** Reads the headers of an INIT file. One that is damaged after PORV gives the arrays that are whole. */
export async function loadInit(path: string, call: Call): Promise<Init> {
  const { file, index } = await scanFile(new InputFile(path), call, ['INTEHEAD']);
  const arrays = mainGridArrays(index.headers);
  const head = readRunHead(index, arrays);
  const porv = requireNumbers(index, arrays, 'PORV', 1);
  const [nx, ny, nz] = head.dimensions;
  const copies = porv.count / cellCount(head.dimensions);
  if (copies !== 1 && copies !== 2) {
    const fault = `PORV has ${formatCount(porv.count)} values for ${formatDimensions(head.dimensions)} cells`;
    throw new DataError('inconsistent', fault, { path });
  }
  const properties = propertyArrays(arrays);
  return { file, head, properties, damage: index.damage, dimensions: [nx, ny, copies * nz], porv };
}

const BEGINS_REPORT = ['SEQNUM', 'INTEHEAD', 'STARTSOL'];

/** A unified file starts each report with SEQNUM. A file of one report may have none. */
function splitReports(headers: readonly ArrayHeader[]): ArrayHeader[][] {
  const groups: ArrayHeader[][] = [];
  for (const header of headers) {
    if (header.name === 'SEQNUM' || !groups.length) groups.push([]);
    groups[groups.length - 1].push(header);
  }
  // tNavigator writes a header of its own before the first report.
  const isPreamble = groups.length > 1 && !groups[0].some(({ name }) => BEGINS_REPORT.includes(name));
  return isPreamble ? groups.slice(1) : groups;
}

/** One report, or nothing if its solution is not whole. */
function readReport({ file, index }: ScannedFile, group: ArrayHeader[], isBracketed: boolean): Properties | undefined {
  const arrays = mainGridArrays(group);
  if (isBracketed ? !arrays.has('ENDSOL') : !arrays.has('INTEHEAD')) return undefined;
  const head = readRunHead(index, arrays);
  if (Number.isNaN(head.time)) {
    const fault = `the report from ${describeArray(group[0])} has no valid date`;
    throw new DataError('corrupt', fault, { path: file.path });
  }
  const start = arrays.get('STARTSOL')?.offset ?? 0;
  const properties = propertyArrays(new Map([...arrays].filter(([, { offset }]) => offset >= start)));
  // Without STARTSOL and ENDSOL, only its cell values show that a report got past its headers.
  if (!isBracketed && ![...properties.values()].some((header) => fitsGrid(header, head))) return undefined;
  return { file, head, properties };
}

/** Gives the whole reports of a unified restart file, or of a file with one, and tells `onFault` why there are no more. */
export async function loadRestart(path: string, call: Call, onFault: (error: unknown) => void): Promise<Properties[]> {
  const scanned = await scanFile(new InputFile(path, { mayGrow: true }), call, ['INTEHEAD']);
  const { headers, damage } = scanned.index;
  const groups = splitReports(headers);
  const isBracketed = headers.some(({ name }) => name === 'STARTSOL');
  if (damage || !groups.length) onFault(damage ?? truncated(path, 'it is empty'));
  return groups.flatMap((group) => {
    const isAtDamage = damage !== undefined && group === groups.at(-1);
    if (isAtDamage && !isBracketed) return [];
    try {
      const report = readReport(scanned, group, isBracketed);
      if (report || isAtDamage) return report ?? [];
      throw truncated(path, `the report from ${describeArray(group[0])} is not whole`);
    } catch (error) {
      onFault(error);
      return [];
    }
  });
}

/** In the order of the phases' bits. */
export const SATURATIONS = ['SOIL', 'SWAT', 'SGAS'];

/**
 * The saturations that the one called `name` is 1 minus, if the run has its phase and the report holds all the others.
 * `phases` is the INIT file's, for reports that do not say. Where neither does, three phases are assumed.
 */
export function otherSaturations(
  name: string,
  { head, properties }: Properties,
  phases = 7,
): ArrayHeader[] | undefined {
  const present = SATURATIONS.filter((_, bit) => (head.phases ?? phases) & (1 << bit));
  if (!present.includes(name) || present.some((other) => other !== name && !properties.has(other))) return undefined;
  const others = [...SATURATIONS, properties.has('SSOL') ? 'SSOL' : 'SSOLVENT']
    .filter((other) => other !== name)
    .flatMap((other) => properties.get(other) ?? []);
  return others.length ? others : undefined;
}
