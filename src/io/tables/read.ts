// Opens Arrow and Parquet files: first their index, and then the columns that are asked for.
import { Call, type Subject } from '../../base/call.js';
import { DataError, type FmuError, NotFoundError } from '../../base/errors.js';
import { indexOnce } from '../../base/remember.js';
import { suggest } from '../../base/wording.js';
import { chooseColumns, type ColumnOptions } from '../../table/choose-columns.js';
import type { Column, ColumnType, Table } from '../../table/column.js';
import { InputFile, type OpenFile } from '../input-file.js';
import { warnAbout } from '../text/messages.js';
import { joinPieces } from './batches.js';
import { loadCodecs, startDecoding } from './codecs.js';
import { withRangeIndex } from './pandas.js';
import { type StoredTable, type TableField, toDamageError, warnOfLeftOut } from './stored.js';

type LeaveOut = (name: string, error: FmuError) => void;

/** An indexed Arrow or Parquet file. It holds no file open. Arrow files with one schema share the very array of fields. */
export interface TableFile extends Pick<StoredTable, 'fields' | 'metadata' | 'numRows' | 'doubt'> {
  /**
   * The named columns in the order given, or all. Only their bytes are read. `call` may abort it, and is by default the one
   * that opened the file. A column that is of an unsupported kind throws, unless `leaveOut` is there to hear of it.
   */
  read(names?: readonly string[], call?: Call, leaveOut?: LeaveOut): Promise<Table>;
  /** The bytes in which some columns are stored. Comparing those of two files is much faster than decoding them. */
  readStored(names: readonly string[], call: Call): Promise<Buffer[]>;
}

const EMPTY: Record<ColumnType, Column['values']> = {
  float32: new Float32Array(0),
  float64: new Float64Array(0),
  int32: new Int32Array(0),
  date: new Float64Array(0),
  text: [],
  boolean: [],
};

/** Columns are read together until they have about this many values. The event loop turns between two reads. */
const VALUES_AT_ONCE = 2 ** 20;

const indexFields = indexOnce((fields: readonly TableField[]) => {
  const byName = new Map<string, number>();
  for (const { name } of fields) {
    if (byName.has(name)) throw new DataError('duplicate-column', `it has two columns named "${name}"`);
    byName.set(name, byName.size);
  }
  return byName;
});

function findFields(fields: readonly TableField[], names: readonly string[] | undefined, path: string): number[] {
  const byName = indexFields(fields);
  return Array.from(names ? new Set(names) : byName.keys(), (name) => {
    const index = byName.get(name);
    if (index !== undefined) return index;
    throw new NotFoundError('unknown-column', `it has no column "${name}".${suggest(name, byName.keys())}`, { path });
  });
}

/** A field's decoded pieces as a whole column. */
export function toColumn({ name, type, meta }: TableField, pieces: readonly Column[]): Column {
  const column = pieces.length ? joinPieces(pieces) : ({ name, type, values: EMPTY[type] } as Column);
  return meta ? { ...column, meta } : column;
}

async function loadIndex(file: OpenFile): Promise<StoredTable> {
  const start = (await file.read(0, 6)).toString('latin1');
  if (start === 'ARROW1') return (await import('./arrow/read.js')).indexArrowFile(file);
  if (start.startsWith('\xff\xff\xff\xff')) return (await import('./arrow/read.js')).indexArrowStream(file);
  if (start.startsWith('PAR1')) return (await import('./parquet/read.js')).indexParquet(file);
  if (start.startsWith('PARE')) {
    throw new DataError('unsupported', 'it is encrypted Parquet; write it again without encryption');
  }
  if (start.startsWith('FEA1')) {
    throw new DataError('unsupported', 'it is Feather 1, from before Arrow; write it again with pyarrow');
  }
  if (file.size < 6) throw new DataError('truncated', 'the file is empty or cut short');
  throw new DataError('unknown-format', 'it is neither Arrow nor Parquet');
}

async function loadColumns(file: OpenFile, stored: StoredTable, wanted: number[], call: Call, leaveOut?: LeaveOut) {
  const { fields, numRows } = stored;
  const rowBytes = wanted.reduce((sum, index) => sum + (fields[index].type.endsWith('32') ? 4 : 8), 0);
  const decoding = startDecoding(file.path, await loadCodecs(stored.codecs), numRows * rowBytes);
  const refuse = (index: number, error: unknown) => {
    const typed = toDamageError(error, file.path);
    if (!leaveOut || typed.code !== 'unsupported') throw typed;
    leaveOut(fields[index].name, typed);
    return [];
  };
  const columns: Column[] = [];
  const step = Math.ceil(VALUES_AT_ONCE / (numRows + 100));
  for (let from = 0; from < wanted.length; from += step) {
    const plans = wanted.slice(from, from + step).flatMap((index) => {
      try {
        return { index, plan: stored.plan(index) };
      } catch (error) {
        return refuse(index, error);
      }
    });
    const bytes = await file.readRanges(plans.flatMap(({ plan }) => plan.ranges));
    let at = 0;
    for (const { index, plan } of plans) {
      const own = bytes.slice(at, at + plan.ranges.length);
      at += own.length;
      try {
        columns.push(toColumn(fields[index], await plan.decode(own, decoding)));
      } catch (error) {
        refuse(index, error);
      }
    }
    await call.pace();
  }
  return { columns, numRows };
}

/** Indexes an Arrow IPC file or stream, or a Parquet file, whatever its extension. Damage is a `DataError`. */
export async function openTableFile(path: string, opening = new Call('openTableFile')): Promise<TableFile> {
  const input = new InputFile(path);
  const open = <T>(call: Call, use: (file: OpenFile) => Promise<T>) =>
    input.open(call, use).catch((error: unknown) => {
      call.options.signal?.throwIfAborted();
      throw toDamageError(error, path);
    });
  const stored = await open(opening, async (file) => {
    const index = withRangeIndex(await loadIndex(file));
    indexFields(index.fields);
    return index;
  });
  const { fields, metadata, numRows, doubt } = stored;
  return {
    fields,
    metadata,
    numRows,
    doubt,
    read: (names, call = opening, leaveOut?: LeaveOut) =>
      open(call, (file) => loadColumns(file, stored, findFields(fields, names, path), call, leaveOut)),
    readStored: (names, call) =>
      open(call, (file) =>
        file.readRanges(findFields(fields, names, path).flatMap((index) => stored.plan(index).ranges)),
      ),
  };
}

/**
 * A user's Arrow, Parquet or Excel file: the columns that `columns` asks for, and the names of all that it has. A column that
 * cannot be read is left out with a diagnostic, unless that leaves none.
 */
export async function loadUserTable(
  subject: Subject & { path: string },
  options: ColumnOptions,
  call: Call,
): Promise<{ table: Table; names: string[] }> {
  if (/\.xlsx$/i.test(subject.path))
    return (await import('./workbook/read.js')).loadWorkbookTable(subject, options, call);
  const file = await openTableFile(subject.path, call);
  const names = file.fields.map(({ name }) => name);
  const refusals = new Map<string, FmuError>();
  const table = await file.read(chooseColumns(names, options), call, (name, error) => refusals.set(name, error));
  warnOfLeftOut(refusals, table.columns.length, subject, call);
  if (file.doubt) warnAbout(subject, call)('truncated', file.doubt);
  return { table, names };
}
