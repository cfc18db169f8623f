import { extname } from 'node:path';
import type { Call, CallOptions } from '../base/call.js';
import { DataError } from '../base/errors.js';
import { parseCsvTable } from '../io/text/csv.js';
import { parseJson } from '../io/text/documents.js';
import { loadTextAsync } from '../io/text/load.js';
import { warnAbout } from '../io/text/messages.js';
import { isLargeInteger } from '../io/text/numbers.js';
import type { CsvReadOptions } from '../io/text/options.js';
import { checkChosenColumns, chooseColumns, matchNames } from '../table/choose-columns.js';
import { type Column, floatColumn, getColumn, type Table } from '../table/column.js';
import { classOf, toTable, withIsoDates } from './from.js';

/** The options of `Frame.read`. Those for text do nothing to an Arrow or Parquet file, and `types` is for CSV alone. */
export interface FrameReadOptions extends CsvReadOptions, CallOptions {}

const BINARY_EXTENSIONS = ['.arrow', '.arrows', '.feather', '.ipc', '.parquet', '.pq', '.xlsx'];

/** `parseJson` keeps a long integer as text. Where each is just how a float64 is written, they are numbers. */
function withLargeNumbers(column: Column): Column {
  if (column.type !== 'text') return column;
  const cells = column.values.filter((cell) => cell !== null);
  if (!cells.some(isLargeInteger) || cells.some((cell) => String(Number(cell)) !== cell)) return column;
  const numbers = column.values.map((cell) => Number(cell ?? NaN));
  return floatColumn(column.name, numbers);
}

function isDeclared({ name }: Column, { types = {} }: CsvReadOptions): boolean {
  return Object.keys(types).some((pattern) => matchNames(pattern, [name]).length);
}

/** A column of nothing but `true` and `false`, which is how `write` writes them, as booleans. */
function withBooleans(column: Column): Column {
  if (column.type !== 'text' || column.values.some((cell) => cell !== null && cell !== 'true' && cell !== 'false')) {
    return column;
  }
  return { name: column.name, type: 'boolean', values: column.values.map((cell) => (cell ? cell === 'true' : null)) };
}

/** The columns in the order of the file, since an object puts names such as `0` before all others. */
function inFileOrder(columns: readonly Column[], text: string): Column[] {
  if (!columns.some(({ name }) => /^\d+$/.test(name))) return [...columns];
  const placed = columns.map((column) => ({ column, at: text.indexOf(`${JSON.stringify(column.name)}:`) }));
  return placed.sort((a, b) => a.at - b.at).map(({ column }) => column);
}

function isFlatRow(row: unknown): boolean {
  return (
    classOf(row) === 'Object' && Object.values(row as object).every((cell) => cell === null || typeof cell !== 'object')
  );
}

function parseJsonRows(text: string, path: string, call: Call): Table {
  const rows = parseJson(text, path);
  if (!Array.isArray(rows) || !rows.every(isFlatRow)) {
    const message = 'a table in JSON is a list of rows with plain values, such as [{ "REAL": 0, "NPV": 1.5 }]';
    throw new DataError('bad-json', message, { path });
  }
  const { columns, numRows } = toTable(rows, call);
  return { columns: inFileOrder(columns, text).map(withLargeNumbers).map(withIsoDates), numRows };
}

/** One file as a table. Its extension says whether it is Arrow, Parquet, Excel or JSON, and any other is delimited text. */
export async function loadFrameTable(path: string, options: CsvReadOptions, call: Call): Promise<Table> {
  const extension = extname(path).toLowerCase();
  if (BINARY_EXTENSIONS.includes(extension)) {
    const { loadUserTable } = await import('../io/tables/read.js');
    const { table, names } = await loadUserTable({ path }, options, call);
    checkChosenColumns(names, options, { path }, call);
    return table;
  }
  const text = await loadTextAsync(path, call, options, warnAbout({ path }, call));
  if (extension !== '.json') {
    const { columns, numRows } = parseCsvTable(text, path, options, call);
    return { columns: columns.map((column) => (isDeclared(column, options) ? column : withBooleans(column))), numRows };
  }
  const table = parseJsonRows(text, path, call);
  const names = table.columns.map(({ name }) => name);
  checkChosenColumns(names, options, { path }, call);
  return { ...table, columns: chooseColumns(names, options).map((name) => getColumn(table, name)) };
}
