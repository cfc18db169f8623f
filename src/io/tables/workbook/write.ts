import writeExcelFile, { type Cell, type Row } from 'write-excel-file/node';
import { formatTime } from '../../../base/dates.js';
import { type Diagnostic, formatSubject } from '../../../base/diagnostics.js';
import { LimitError } from '../../../base/errors.js';
import { checkHeapRoom } from '../../../base/memory.js';
import { formatCount } from '../../../base/wording.js';
import { findTimeDetail } from '../../../table/cells.js';
import { type Column, isMissing, type Table } from '../../../table/column.js';
import { concatTables } from '../../../table/concat.js';
import { toShortDecimal } from '../../../table/digits.js';

/** What Excel can hold in a sheet, and in a cell. One row goes to the header. */
const MOST = { rows: 1_048_575, columns: 16_384, characters: 32_767 };
/** Excel counts the days of early 1900 wrongly, and has none before them or after 9999. */
const DATES = { from: Date.UTC(1900, 2, 1), to: Date.UTC(10_000, 0, 1) };
const DATE_FORMATS = ['yyyy-mm-dd', 'yyyy-mm-dd hh:mm:ss', 'yyyy-mm-dd hh:mm:ss.000'];
/** What a cell takes of the heap until the file is written. */
const CELL_BYTES = 400;
const MEANINGS = {
  oil: 'P10 is the high value: 10% of the realizations lie above it, and 90% above P90.',
  statistical: 'P10 is the low value: 10% of the realizations lie below it, and 90% below P90.',
};

function checkFits(count: number, what: keyof typeof MOST, owner = 'The table'): void {
  if (count <= MOST[what]) return;
  const fault = `${owner} has more than the ${formatCount(MOST[what])} ${what} that Excel can hold`;
  throw new LimitError('limit', `${fault}. Take less of it, or write .csv or .parquet.`);
}

/**
 * Text as a workbook stores it: `_x000D_` for what XML cannot hold, or what looks like such a code. The library keeps its
 * texts as the keys of an object, so a word such as `constructor` gets a code too.
 */
function escapeText(text: string): string {
  const toCode = (character: string) => `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
  if (text in Object.prototype) return toCode(text) + text.slice(1);
  return text.replace(/_(?=x[\da-f]{4}_)|[^\P{Cc}\t\n]|\uFFFD/giu, toCode);
}

/** A column's cells, under its name. Excel has no infinity, so that is text, as is a date that it does not have. */
function toCells(column: Column): Cell[] {
  const { name, type, values } = column;
  const format = type === 'date' ? DATE_FORMATS[findTimeDetail(values)] : '';
  const cells = Array.from<number | string | boolean | null, Cell>(values, (value, row) => {
    if (isMissing(column, row)) return null;
    if (typeof value === 'string') checkFits(value.length, 'characters', `A cell of ${name}`);
    if (typeof value !== 'number') return typeof value === 'string' ? escapeText(value) : value;
    if (type === 'date')
      return value >= DATES.from && value < DATES.to ? { value: new Date(value), format } : formatTime(value);
    if (!Number.isFinite(value)) return String(value);
    return type === 'float32' ? toShortDecimal(value) : value;
  });
  return [{ value: escapeText(name), fontWeight: 'bold', align: type === 'text' ? 'left' : 'right' }, ...cells];
}

/** In characters. A date that does not fit is shown as ####. */
function widthOf({ name, type, values }: Column): number {
  const widths =
    type === 'text' ? values.slice(0, 1000).map((text) => text?.length ?? 0) : [type === 'float64' ? 17 : 10];
  if (type === 'date') widths.push(DATE_FORMATS[findTimeDetail(values)].length);
  return Math.min(60, Math.max(name.length, ...widths)) + 3;
}

/** The rows of the second sheet. */
function describe({ columns, convention }: Table, { diagnostics, notes }: Remarks): Row[] {
  const warnings = [...diagnostics];
  const toRow = (kind: string) => (one: Diagnostic) => [kind, formatSubject([one]), one.message];
  const rows = [
    ...(convention ? [['Percentiles', convention, MEANINGS[convention]]] : []),
    ...columns.flatMap(({ name, meta }) => (meta?.unit ? [['Unit', name, meta.unit]] : [])),
    ...(warnings.length ? warnings.map(toRow('Warning')) : [['Warning', '', 'There were no warnings.']]),
    ...notes.map(toRow('Note')),
  ];
  const toCell = (text: string) => ({
    value: escapeText(text.slice(0, 5000)),
    wrap: true,
    alignVertical: 'top' as const,
  });
  return [
    ['WHAT', 'ABOUT', 'TEXT'].map((value) => ({ value, fontWeight: 'bold' })),
    ...rows.map((row) => row.map(toCell)),
  ];
}

/** What was said on the way to a table. */
export interface Remarks {
  readonly diagnostics: Iterable<Diagnostic>;
  readonly notes: readonly Diagnostic[];
}

/** A workbook with the table, and a sheet about it. */
export async function encodeWorkbook(chunks: AsyncIterable<Table>, remarks: Remarks): Promise<Buffer> {
  const held: Table[] = [];
  let numRows = 0;
  for await (const chunk of chunks) {
    held.push(chunk);
    numRows += chunk.numRows;
    checkFits(numRows, 'rows');
    checkFits(chunk.columns.length, 'columns');
    checkHeapRoom(CELL_BYTES * numRows * chunk.columns.length, 'The workbook');
  }
  const { columns } = concatTables(held);
  const cells = columns.map(toCells);
  const data = Array.from({ length: numRows + 1 }, (_, row) => cells.map((column) => column[row]));
  const about = describe({ ...held.at(0), columns, numRows }, remarks);
  return writeExcelFile(
    [
      { sheet: 'Table', data, columns: columns.map((column) => ({ width: widthOf(column) })), stickyRowsCount: 1 },
      { sheet: 'About', data: about, columns: [{ width: 14 }, { width: 32 }, { width: 100 }] },
    ],
    { fontFamily: 'Calibri', fontSize: 11 },
  ).toBuffer();
}
