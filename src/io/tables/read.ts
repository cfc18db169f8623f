import { Call } from '../../base/call.js';
import { DataError, type FmuError, NotFoundError } from '../../base/errors.js';
import { suggest } from '../../base/wording.js';
import type { Column, ColumnType, Table } from '../../table/column.js';
import type { ByteSource } from '../byte-source.js';
import { type DiskFile, openFile } from '../disk/disk-file.js';
import { settle } from '../disk/settle.js';
import { system } from '../disk/system.js';
import { FileSource } from '../file-source.js';
import { indexArrow } from './arrow/decode.js';
import { indexArrowStream } from './arrow/decode-stream.js';
import { ARROW_MAGIC } from './arrow/format.js';
import { joinPieces } from './batches.js';
import { type Codecs, loadCodecs } from './codecs.js';
import { withRangeIndex } from './pandas.js';
import { runAtOnce, runPaced, type Pausable } from './steps.js';
import { Budget, readFooter, readRange, type StoredTable, type TableField, toDamageError } from './stored.js';

export type { TableField };

type LeaveOut = (name: string, error: FmuError) => void;

/** An indexed Arrow or Parquet file. It holds no file open. */
export interface TableFile {
  /** Arrow files with the same schema may share this very array. */
  readonly fields: readonly TableField[];
  readonly metadata: Record<string, string>;
  readonly numRows: number;
  /** Why the rows may not be all that were written. */
  readonly doubt: string | undefined;
  /**
   * The named columns in the order given, or all. Only their bytes are read. `call` may abort it, and is by default the one
   * that opened the file. A column that is of an unsupported kind throws, unless `leaveOut` is there to hear of it.
   */
  read(names?: readonly string[], call?: Call, leaveOut?: LeaveOut): Promise<Table>;
}

const EMPTY: Record<ColumnType, Column['values']> = {
  float32: new Float32Array(0),
  float64: new Float64Array(0),
  int32: new Int32Array(0),
  date: new Float64Array(0),
  text: [],
  boolean: [],
};

const indices = new WeakMap<readonly TableField[], Map<string, number>>();

/** The index of each field by its name. */
function indexFields(fields: readonly TableField[], path: string): Map<string, number> {
  let byName = indices.get(fields);
  if (byName) return byName;
  byName = new Map();
  for (const { name } of fields) {
    if (byName.has(name)) throw new DataError('duplicate-column', `it has two columns named "${name}"`, { path });
    byName.set(name, byName.size);
  }
  indices.set(fields, byName);
  return byName;
}

function detectFormat(source: ByteSource): 'arrow' | 'stream' | 'parquet' {
  const start = readRange(source, 0, Math.min(source.size, 6)).toString('latin1');
  const path = source.name;
  if (start === ARROW_MAGIC) return 'arrow';
  if (start.startsWith('\xff\xff\xff\xff')) return 'stream';
  if (start.startsWith('PAR1')) return 'parquet';
  if (start.startsWith('PARE')) {
    throw new DataError('unsupported', 'it is encrypted Parquet; write it again without encryption', { path });
  }
  if (start.startsWith('FEA1')) {
    throw new DataError('unsupported', 'it is Feather 1, from before Arrow; write it again with pyarrow', { path });
  }
  if (source.size < 6) throw new DataError('truncated', 'the file is empty or cut short', { path });
  throw new DataError('unknown-format', 'it is neither Arrow nor Parquet', { path });
}

/** Gives whatever the steps throw a type and the file's name. An abort comes between steps, and passes unchanged. */
function* guard<T>(steps: Pausable<T>, path: string): Pausable<T> {
  try {
    return yield* steps;
  } catch (error) {
    throw toDamageError(error, path);
  }
}

function* readColumns(
  source: ByteSource,
  stored: StoredTable,
  codecs: Codecs,
  names?: readonly string[],
  leaveOut?: LeaveOut,
): Pausable<Table> {
  const { fields, numRows } = stored;
  const path = source.name;
  const byName = indexFields(fields, path);
  const wanted = Array.from(names ? new Set(names) : byName.keys(), (name) => {
    const index = byName.get(name);
    if (index !== undefined) return index;
    throw new NotFoundError('unknown-column', `it has no column "${name}".${suggest(name, byName.keys())}`, { path });
  });
  const budget = new Budget(path);
  budget.spend(numRows * wanted.reduce((sum, index) => sum + (fields[index].type.endsWith('32') ? 4 : 8), 0));
  const read = stored.createReader(source, codecs, budget);
  const columns: Column[] = [];
  for (const index of wanted) {
    const { name, type, meta } = fields[index];
    const pieces: Column[] = [];
    try {
      for (const piece of read(index)) {
        pieces.push(piece);
        yield;
      }
    } catch (error) {
      const typed = toDamageError(error, path);
      if (!leaveOut || typed.code !== 'unsupported') throw typed;
      leaveOut(name, typed);
      continue;
    }
    const column = pieces.length ? joinPieces(pieces) : ({ name, type, values: EMPTY[type] } as Column);
    if (column.values.length !== numRows) throw new Error('its columns differ in length');
    columns.push(meta ? { ...column, meta } : column);
  }
  return { columns, numRows };
}

/** Text that changes when the file is rewritten or replaced. */
function stampOf({ descriptor }: DiskFile): string {
  const { ino, size, mtimeMs } = system.fstatSync(descriptor);
  return `${ino} ${size} ${mtimeMs}`;
}

/** From a slow disk, a file is fetched whole if it is this small, or if it is not large and much of it is wanted. */
const SMALL_BYTES = 2 ** 18;
const LARGE_BYTES = 2 ** 25;

async function fetchIfWorthwhile(file: DiskFile, share: number): Promise<void> {
  const isWorthwhile = file.size <= (share > 1 / 8 ? LARGE_BYTES : SMALL_BYTES);
  if (isWorthwhile) await file.fetch([{ position: 0, length: file.size }]);
}

async function loadIndex(source: DiskFile, call: Call): Promise<StoredTable> {
  await fetchIfWorthwhile(source, 0);
  const format = await settle(call, () => detectFormat(source));
  // This only fetches the footer. Indexing names whatever is wrong with it.
  if (format === 'arrow' && source.isSlow)
    await settle(call, () => readFooter(source, ARROW_MAGIC)).catch(() => undefined);
  if (format === 'arrow') return runPaced(guard(indexArrow(source), source.name), call);
  if (format === 'stream') return runPaced(guard(indexArrowStream(source), source.name), call);
  const { indexParquet } = await import('./parquet/decode.js');
  return indexParquet(source).catch((error) => Promise.reject(toDamageError(error, source.name)));
}

/** Indexes an Arrow IPC file or stream, or a Parquet file, whatever its extension. Damage is a `DataError`. */
export async function openTableFile(path: string, opening = new Call('openTableFile')): Promise<TableFile> {
  const { stamp, stored } = await openFile(path, opening, async (source) => ({
    stamp: stampOf(source),
    stored: withRangeIndex(await loadIndex(source, opening)),
  }));
  const { fields, metadata, numRows, doubt } = stored;
  indexFields(fields, path);
  return {
    fields,
    metadata,
    numRows,
    doubt,
    async read(names, call = opening, leaveOut?: LeaveOut) {
      const codecs = await loadCodecs(stored.codecs);
      return openFile(path, call, async (source) => {
        if (stampOf(source) !== stamp) throw new DataError('changed', 'the file changed after it was opened', { path });
        await fetchIfWorthwhile(source, (names ?? fields).length / fields.length);
        return runPaced(guard(readColumns(source, stored, codecs, names, leaveOut), path), call);
      });
    },
  };
}

/** A synchronous reader of whole Arrow files. */
export async function loadTableReader(): Promise<(path: string) => { table: Table; metadata: Record<string, string> }> {
  const codecs = await loadCodecs(['LZ4_FRAME', 'ZSTD']);
  return (path) => {
    const source = new FileSource(path);
    try {
      if (detectFormat(source) === 'parquet')
        throw new DataError('unknown-format', 'it is Parquet, not Arrow', { path });
      const stored = withRangeIndex(runAtOnce(guard(indexArrow(source), path)));
      return { table: runAtOnce(guard(readColumns(source, stored, codecs), path)), metadata: stored.metadata };
    } finally {
      source.close();
    }
  };
}
