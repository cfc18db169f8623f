// Opens Arrow and Parquet files: first their index, and then the columns that are asked for.
import { Call, type Subject } from '../../base/call.js';
import { DataError, NotFoundError } from '../../base/errors.js';
import { indexOnce } from '../../base/remember.js';
import { suggest } from '../../base/wording.js';
import { CONVENTIONS } from '../../series/statistics.js';
import { chooseColumns, type ColumnOptions } from '../../table/choose-columns.js';
import type { Column, Table } from '../../table/column.js';
import { InputFile, type OpenFile } from '../input-file.js';
import { warnAbout } from '../text/messages.js';
import { withRangeIndex } from './pandas.js';
import {
  joinPieces,
  type Refusals,
  type StoredTable,
  type TableField,
  toDamageError,
  warnOfLeftOut,
} from './stored.js';
import { createTextDecoder } from './values.js';

/** An indexed Arrow or Parquet file. It holds no file open. Arrow files with one schema share the very array of fields. */
export interface TableFile extends Omit<StoredTable, 'plan'> {
  /**
   * The named columns in the order given, or all. Only their bytes are read. `call` may abort it, and is by default the one
   * that opened the file. A column that is of an unsupported kind throws, unless `refusals` is there to note it in.
   */
  read(names?: readonly string[], call?: Call, refusals?: Refusals): Promise<Table>;
  /** The bytes in which some columns are stored. Comparing those of two files is much faster than decoding them. */
  readStored(names: readonly string[], call: Call): Promise<Buffer[]>;
}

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

function findFields({ fields }: StoredTable, names: readonly string[] | undefined): number[] {
  const byName = indexFields(fields);
  return Array.from(names ? new Set(names) : byName.keys(), (name) => {
    const index = byName.get(name);
    if (index !== undefined) return index;
    throw new NotFoundError('unknown-column', `it has no column "${name}".${suggest(name, byName.keys())}`);
  });
}

async function loadIndex(file: OpenFile): Promise<StoredTable> {
  const start = (await file.read(0, 6)).toString('latin1');
  if (start === 'ARROW1') return (await import('./arrow/read.js')).indexArrowFile(file);
  if (start.startsWith('\xff\xff\xff\xff')) return (await import('./arrow/read.js')).indexArrowStream(file);
  if (start.startsWith('PAR1')) return (await import('./parquet/read.js')).indexParquet(file);
  if (start.startsWith('PARE')) throw new DataError('unsupported', 'it is encrypted Parquet; write it without that');
  if (start.startsWith('FEA1')) throw new DataError('unsupported', 'it is Feather 1; write it again with pyarrow');
  if (file.size < 6) throw new DataError('truncated', 'the file is empty or cut short');
  throw new DataError('unknown-format', 'it is neither Arrow nor Parquet');
}

async function loadColumns(file: OpenFile, stored: StoredTable, wanted: number[], call: Call, refusals?: Refusals) {
  const { fields, numRows } = stored;
  const rowBytes = wanted.reduce((sum, index) => sum + (fields[index].type.endsWith('32') ? 4 : 8), 0);
  const decodeText = createTextDecoder(numRows * rowBytes);
  const columns: Column[] = [];
  const step = Math.ceil(VALUES_AT_ONCE / (numRows + 100));
  for (let from = 0; from < wanted.length; from += step) {
    const plans = wanted.slice(from, from + step).map((index) => [fields[index], stored.plan(index)] as const);
    const ranges = plans.flatMap(([, plan]) => plan.ranges);
    const bytes = new Map((await file.readRanges(ranges)).map((own, n) => [ranges[n], own]));
    for (const [field, plan] of plans) {
      try {
        columns.push(joinPieces(field, await plan.decode((range) => bytes.get(range) as Buffer, decodeText)));
      } catch (error) {
        if (!refusals || !(error instanceof DataError) || error.code !== 'unsupported') throw error;
        refusals.set(field.name, toDamageError(error, file.path));
      }
    }
    await call.pace();
  }
  return { columns, numRows };
}

/** Indexes an Arrow IPC file or stream, or a Parquet file, whatever its extension. Damage is a `DataError`. */
export async function openTableFile(path: string, opening = new Call('openTableFile')): Promise<TableFile> {
  const input = new InputFile(path);
  const stored = await decodeFile(input, opening, async (file) => {
    const index = withRangeIndex(await loadIndex(file));
    indexFields(index.fields);
    return index;
  });
  const rangesOf = (names: readonly string[]) => findFields(stored, names).flatMap((n) => stored.plan(n).ranges);
  return {
    ...stored,
    read: (names, call = opening, refusals?: Refusals) =>
      decodeFile(input, call, (file) => loadColumns(file, stored, findFields(stored, names), call, refusals)),
    readStored: (names, call) => decodeFile(input, call, (file) => file.readRanges(rangesOf(names))),
  };
}

/** Opens a file for the duration of `decode`, and gives a type to what that throws. */
export function decodeFile<T>(input: InputFile, call: Call, decode: (file: OpenFile) => Promise<T>): Promise<T> {
  return input.open(call, decode).catch((error: unknown) => {
    call.options.signal?.throwIfAborted();
    throw toDamageError(error, input.path);
  });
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
  const { path } = subject;
  if (/\.xlsx$/i.test(path)) return (await import('./workbook/read.js')).loadWorkbookTable(path, options, call);
  const file = await openTableFile(path, call);
  const names = file.fields.map(({ name }) => name);
  const refusals: Refusals = new Map();
  const table = await file.read(chooseColumns(names, options), call, refusals);
  warnOfLeftOut(refusals, table.columns.length, subject, call);
  if (file.doubt) warnAbout(subject, call)('truncated', file.doubt);
  const convention = CONVENTIONS.find((one) => one === file.metadata.fmu_frames_convention);
  return { table: { ...table, convention }, names };
}
