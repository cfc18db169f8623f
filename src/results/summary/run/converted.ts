import pLimit from 'p-limit';
import type { Call } from '../../../base/call.js';
import { DataError } from '../../../base/errors.js';
import type { Catalog } from '../../../eclipse/summary/catalog.js';
import type { Steps, StepSource } from '../../../eclipse/summary/step-source.js';
import { sharedHeader } from '../../../io/header-cache.js';
import { changedFile } from '../../../io/input-file.js';
import type { TableFile } from '../../../io/tables/read.js';
import { isRecord, parseJson } from '../../../io/text/documents.js';
import type { Gap } from '../../../series/time-index.js';
import { type Column, findColumn, getColumn } from '../../../table/column.js';
import { repairConvertedTimes, warnOfUncutParent } from '../first-release.js';
import type { Opening } from '../open.js';
import { catalogOfFields, correctMeta, type Field, rowsInTime, toBlock } from './table-steps.js';

/** The entry of a converted file's schema metadata that holds its `RunNotes`, as JSON. */
const NOTES_KEY = 'fmu_frames_run';
const VERSION = 1;

/** What the simulator's files tell of a run, and a table of its steps does not. Times are milliseconds since 1970. */
interface RunNotes {
  version: number;
  /** The date that TIME counts from. The first release did not write it. */
  origin?: number | undefined;
  start: number;
  /** A 1 or a 0 for each row. */
  reports: string;
  /** Set if the simulator's files do not mark the report steps, so that `reports` means nothing. */
  unmarked?: boolean | undefined;
  /** Rows whose dates were moved forward to keep the dates strictly increasing, and by how much. */
  moved: [row: number, milliseconds: number][];
  unfinished?: string | undefined;
  /** In a restart: how many rows are from the runs before it, and where it starts without them. */
  restart?: { rows: number; start: number } | undefined;
  /** Where steps are lacking. */
  gaps?: readonly Gap[] | undefined;
  /** As in `StepSource`. */
  nonlinear?: readonly string[] | undefined;
  /** The keys and wildcards that its vectors were chosen by, if not all were converted. */
  patterns?: readonly string[] | undefined;
  /** What reading the simulator's files gave warning of, and whether that was about the runs before it. */
  warnings?: [code: string, message: string, inherited: boolean][] | undefined;
}

/** What is known of a run beside its steps. */
export type RunFacts = Pick<
  RunNotes,
  'origin' | 'start' | 'unfinished' | 'restart' | 'gaps' | 'nonlinear' | 'patterns' | 'warnings'
>;

/** The DATE column and the schema metadata of a converted run. Dashboards refuse a repeated date, so it is moved by 1 ms. */
export function describeRun({ times, reports }: Steps, facts: RunFacts) {
  const dates = times.slice();
  const moved: RunNotes['moved'] = [];
  for (let row = 1; row < dates.length; row++) {
    dates[row] = Math.max(dates[row], dates[row - 1] + 1);
    if (dates[row] !== times[row]) moved.push([row, dates[row] - times[row]]);
  }
  const notes: RunNotes = { version: VERSION, ...facts, reports: reports?.join('') ?? '1'.repeat(dates.length), moved };
  if (!reports) notes.unmarked = true;
  return { dates, metadata: { [NOTES_KEY]: JSON.stringify(notes) } };
}

function isRestart(value: unknown, numRows: number): boolean {
  if (!isRecord(value) || typeof value.rows !== 'number') return false;
  return Number.isInteger(value.rows) && value.rows >= 0 && value.rows < numRows && Number.isFinite(value.start);
}

/** Whether a value is absent, or a list of items whose types are these, such as `number,number`. */
function isListOf(value: unknown, types: string): boolean {
  const typesOf = (item: unknown) => [item].flat().map((part) => typeof part);
  return value === undefined || (Array.isArray(value) && value.every((item) => typesOf(item).join() === types));
}

function parseNotes(text: string | undefined, path: string): RunNotes | undefined {
  if (text === undefined) return undefined;
  const notes = parseJson(text, path);
  if (isRecord(notes) && typeof notes.version === 'number' && notes.version > VERSION) {
    throw new DataError('newer-format', `it has format version ${notes.version}; upgrade fmu-frames to read it`, {
      path,
    });
  }
  const valid =
    isRecord(notes) &&
    Number.isFinite(notes.start) &&
    (notes.origin === undefined || Number.isFinite(notes.origin)) &&
    typeof notes.reports === 'string' &&
    ['string', 'undefined'].includes(typeof notes.unfinished) &&
    Array.isArray(notes.moved) &&
    notes.moved.every((pair) => Array.isArray(pair) && pair.length === 2 && pair.every(Number.isInteger)) &&
    (notes.restart === undefined || isRestart(notes.restart, notes.reports.length)) &&
    isListOf(notes.gaps, 'number,number') &&
    isListOf(notes.nonlinear, 'string') &&
    isListOf(notes.patterns, 'string') &&
    isListOf(notes.warnings, 'string,string,boolean');
  if (!valid) throw new DataError('corrupt', `its ${NOTES_KEY} metadata is damaged`, { path });
  return notes as unknown as RunNotes;
}

const isParquet = (path: string) => /\.parquet$/i.test(path);

/** Arrow files with one schema share the very array of fields. Others are compared by what their fields say. */
function sharedCatalog(fields: readonly Field[], path: string): Catalog {
  const identity = isParquet(path) ? JSON.stringify(fields) : fields;
  return sharedHeader(['converted summary', identity], () => catalogOfFields(fields, correctMeta));
}

/** A summary's table in a file. */
interface SummaryFile extends Pick<TableFile, 'metadata' | 'numRows'> {
  readonly catalog: Catalog;
  readonly dates: Column | undefined;
  /** Some of the columns, by their places. */
  readonly read: (columns: readonly number[], call: Call) => Promise<readonly Column[]>;
}

/** Indexing a wide file takes tens of megabytes, so only a few are done at a time. */
const inTurn = pLimit(8);

async function openInTurn(path: string, call: Call): Promise<TableFile> {
  const { openTableFile } = await import('../../../io/tables/read.js');
  return inTurn(() => openTableFile(path, call));
}

async function openSummaryFile(path: string, call: Call): Promise<SummaryFile> {
  const file = await openInTurn(path, call);
  const { fields, metadata, numRows } = file;
  const hasDates = fields.some(({ name }) => name === 'DATE');
  const dates = hasDates ? findColumn(await file.read(['DATE'], call), 'DATE') : undefined;
  const catalog = sharedCatalog(fields, path);
  // The index of a wide Parquet file is too large to keep for each realization.
  const kept = isParquet(path) ? undefined : file;
  const read: SummaryFile['read'] = async (columns, reading) => {
    const again = kept ?? (await openInTurn(path, reading));
    const names = columns.map((column) => again.fields[column]?.name);
    if (again.numRows !== numRows || names.some((name, n) => catalog.columnOf(name) !== columns[n]))
      throw changedFile(path);
    const table = await again.read(names, reading);
    return names.map((name) => getColumn(table, name));
  };
  return { metadata, numRows, catalog, dates, read };
}

/** Opens one run's summary in an Arrow or Parquet file, ours or res2df's. Without our notes it starts at its first row. */
export async function openConverted(path: string, { includeRestart, call, warn }: Opening): Promise<StepSource> {
  const file = await openSummaryFile(path, call);
  const { catalog, metadata, numRows, dates, read } = file;
  const { rows: allRows, times } = rowsInTime(dates, 0, numRows, path);
  const notes = parseNotes(metadata[NOTES_KEY], path);
  // Another tool may have kept the metadata while it dropped rows.
  const fits = notes?.reports.length === numRows;
  for (const [row, shift] of fits ? notes.moved : [])
    times[row] = Math.max(times[row] - shift, times[row - 1] ?? times[row]);
  for (const [code, message, inherited] of notes?.warnings ?? []) {
    if (includeRestart || !inherited) warn(code, `when it was converted: ${message}`, path);
  }
  const isFirstRelease = fits && notes.origin === undefined;
  let origin = fits ? notes.origin : undefined;
  if (isFirstRelease) {
    const time = catalog.columnOf('TIME') < 0 ? undefined : (await read([catalog.columnOf('TIME')], call))[0];
    const codes = notes.warnings?.map(([code]) => code) ?? [];
    origin = repairConvertedTimes(times, notes.start, codes, time);
  }
  const own = fits && !includeRestart ? notes.restart : undefined;
  const first = own?.rows ?? 0;
  const rows = allRows.subarray(first);
  const reports = fits && !notes.unmarked ? Uint8Array.from(notes.reports.slice(first), Number) : undefined;
  const steps = { times: times.subarray(first), reports };
  // Earlier releases kept only the warning of a gap.
  const join = fits && notes.restart?.rows;
  const hasGap = notes?.warnings?.some(([code]) => code === 'restart-gap');
  const patterns = notes?.patterns;
  const source: StepSource = {
    path,
    catalog: patterns
      ? sharedHeader(['chosen vectors', catalog, ...patterns], () => catalog.chosenBy(patterns))
      : catalog,
    origin,
    start: fits && !own && origin === notes.start ? Math.min(origin, times[0]) : times[first],
    end: times[times.length - 1],
    cut: notes?.unfinished,
    gaps: notes?.gaps ?? (join && hasGap ? [[times[join - 1], times[join]]] : undefined),
    nonlinear: notes?.nonlinear,
    read: async (columns, space) => toBlock(columns.length ? await read(columns, space) : [], rows, steps),
  };
  if (isFirstRelease && includeRestart && notes.restart?.rows)
    await warnOfUncutParent(source, notes.restart.rows, call, warn);
  return source;
}
