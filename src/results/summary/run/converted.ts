// One run's summary in an Arrow or Parquet file, and the notes that `convert` keeps with it.
import pLimit from 'p-limit';
import type { Call } from '../../../base/call.js';
import { DataError } from '../../../base/errors.js';
import { type Checked, flag, list, optional, record, text, time, tuple, whole } from '../../../base/json-checks.js';
import type { Steps, StepSource, StepValues, Warn } from '../../../eclipse/summary/step-source.js';
import { changedFile } from '../../../io/disk.js';
import { sharedHeader } from '../../../io/header-cache.js';
import { openTableFile } from '../../../io/tables/read.js';
import { isRecord, parseJson } from '../../../io/text/documents.js';
import { strided } from '../../../series/resample.js';
import { type Column, getColumn } from '../../../table/column.js';
import { repairConvertedTimes, warnOfUncutParent } from '../first-release.js';
import { catalogOfFields, correctMeta, rowsInTime } from './table-steps.js';

/** The entry of a converted file's schema metadata that holds its `RunNotes`, as JSON. */
const NOTES_KEY = 'fmu_frames_run';
const VERSION = 1;

const isRunNotes = record({
  /** The date that TIME counts from. The first release did not write it. */
  origin: optional(time),
  start: time,
  /** A 1 or a 0 for each row. */
  reports: text,
  /** Set if the simulator's files do not mark the report steps, so that `reports` means nothing. */
  unmarked: optional(flag),
  /** Rows whose dates were moved forward to keep the dates strictly increasing, and by how many milliseconds. */
  moved: list(tuple(whole, whole)),
  unfinished: optional(text),
  /** In a restart: how many rows are from the runs before it, and where it starts without them. */
  restart: optional(record({ rows: whole, start: time })),
  /** These two are as in `StepSource`. */
  gaps: optional(list(tuple(time, time))),
  nonlinear: optional(list(text)),
  /** The keys and wildcards that its vectors were chosen by, if not all were converted. */
  patterns: optional(list(text)),
  /** The code and the message of each warning about the simulator's files, and whether it is about the runs before it. */
  warnings: optional(list(tuple(text, text, flag))),
});

/** What the simulator's files tell of a run, and a table of its steps does not. */
type RunNotes = Checked<typeof isRunNotes>;

/** The DATE column and the schema metadata of a converted run. Dashboards refuse a repeated date, so it is moved by 1 ms. */
export function describeRun({ times, reports }: Steps, facts: Omit<RunNotes, 'reports' | 'moved'>) {
  const dates = times.slice();
  const moved: [number, number][] = [];
  for (let row = 1; row < dates.length; row++) {
    dates[row] = Math.max(dates[row], dates[row - 1] + 1);
    if (dates[row] !== times[row]) moved.push([row, dates[row] - times[row]]);
  }
  const marks = reports ? { reports: reports.join('') } : { reports: '1'.repeat(dates.length), unmarked: true };
  const notes = { version: VERSION, ...facts, ...marks, moved };
  return { dates, metadata: { [NOTES_KEY]: JSON.stringify(notes) } };
}

function parseNotes(json: string, path: string): RunNotes {
  const notes = parseJson(json, path);
  if (isRecord(notes) && whole(notes.version) && notes.version > VERSION) {
    const problem = `it has format version ${notes.version}; upgrade fmu-frames to read it`;
    throw new DataError('newer-format', problem, { path });
  }
  const hasOwnRows = ({ restart, reports }: RunNotes) =>
    !restart || (restart.rows >= 0 && restart.rows < reports.length);
  if (isRunNotes(notes) && hasOwnRows(notes)) return notes;
  throw new DataError('corrupt', `its ${NOTES_KEY} metadata is damaged`, { path });
}

/** Indexing a wide file takes tens of megabytes, so only a few are done at a time. */
const inTurn = pLimit(8);

async function openSummaryFile(path: string, opening: Call) {
  const file = await inTurn(openTableFile, path, opening);
  const { fields, metadata, numRows } = file;
  const [dates] = fields.some(({ name }) => name === 'DATE') ? (await file.read(['DATE'])).columns : [];
  const isParquet = /\.parquet$/i.test(path);
  // Arrow files with one schema share the very array of fields. Others are compared by what their fields say.
  const identity = isParquet ? JSON.stringify(fields) : fields;
  const catalog = sharedHeader(['converted summary', identity], () => catalogOfFields(fields, correctMeta));
  // The index of a wide Parquet file is too large to keep for each realization.
  const kept = isParquet ? undefined : file;
  async function read(columns: readonly number[], call: Call): Promise<Column[]> {
    if (!columns.length) return [];
    const again = kept ?? (await inTurn(openTableFile, path, call));
    const names = columns.map((column) => again.fields[column]?.name);
    if (again.numRows !== numRows || names.some((name, n) => catalog.columnOf(name) !== columns[n]))
      throw changedFile(path);
    const table = await again.read(names, call);
    return names.map((name) => getColumn(table, name));
  }
  return { metadata, numRows, catalog, dates, read };
}

/** Some rows of numeric columns as a block. */
function toBlock(columns: readonly Column[], rows: Int32Array, steps: Steps): StepValues {
  const count = rows.length;
  const Values = columns.every(({ type }) => type === 'float32') ? Float32Array : Float64Array;
  const values = new Values(columns.length * count);
  columns.forEach((column, n) => {
    const source = column.values as ArrayLike<number>;
    for (let step = 0; step < count; step++) values[n * count + step] = source[rows[step]];
  });
  return { ...steps, values, stepOffsets: strided(count, 1), columnOffsets: strided(columns.length, count) };
}

/** Opens our file or res2df's. Without our notes, the run starts at its first row. */
export async function openConverted(
  path: string,
  includeRestart: boolean,
  call: Call,
  warn: Warn,
): Promise<StepSource> {
  const { catalog, metadata, numRows, dates, read } = await openSummaryFile(path, call);
  const { rows, times } = rowsInTime(dates, 0, numRows, path);
  const notes = NOTES_KEY in metadata ? parseNotes(metadata[NOTES_KEY], path) : undefined;
  const { warnings = [], patterns } = notes ?? {};
  for (const [code, message, inherited] of warnings) {
    if (includeRestart || !inherited) warn(code, `when it was converted: ${message}`, path);
  }
  const codes = warnings.map(([code]) => code);

  // Another tool may have kept the metadata while it dropped rows.
  const ofRows = notes?.reports.length === numRows ? notes : undefined;
  for (const [row, shift] of ofRows?.moved ?? [])
    times[row] = Math.max(times[row] - shift, times[row - 1] ?? times[row]);
  const isFirstRelease = ofRows && ofRows.origin === undefined;
  let origin = ofRows?.origin;
  if (isFirstRelease) {
    const [elapsed] = catalog.columnOf('TIME') < 0 ? [] : await read([catalog.columnOf('TIME')], call);
    origin = repairConvertedTimes(times, ofRows.start, codes, elapsed);
  }
  const join = ofRows?.restart?.rows;
  const skipsHistory = join !== undefined && !includeRestart;
  const first = skipsHistory ? join : 0;
  const reports = ofRows && !ofRows.unmarked ? Uint8Array.from(ofRows.reports.slice(first), Number) : undefined;
  const steps = { times: times.subarray(first), reports };
  const source: StepSource = {
    path,
    catalog: patterns
      ? sharedHeader(['chosen vectors', catalog, ...patterns], () => catalog.chosenBy(patterns))
      : catalog,
    origin,
    start: ofRows && !skipsHistory && origin === ofRows.start ? Math.min(origin, times[0]) : times[first],
    end: times[times.length - 1],
    cut: notes?.unfinished,
    // Earlier releases kept only the warning of a gap.
    gaps: notes?.gaps ?? (join && codes.includes('restart-gap') ? [[times[join - 1], times[join]]] : undefined),
    nonlinear: notes?.nonlinear,
    read: async (columns, reading) => toBlock(await read(columns, reading), rows.subarray(first), steps),
  };
  if (isFirstRelease && includeRestart && join) await warnOfUncutParent(source, join, call, warn);
  return source;
}
