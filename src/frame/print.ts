// The first and last rows of a frame, for a terminal or a notebook.
import { checkOptions, toList } from '../base/options.js';
import { formatCount, printable } from '../base/wording.js';
import { findTimeDetail, formatCell, formatTimeTo } from '../table/cells.js';
import { type Column, isMissing, isNumeric, type Table } from '../table/column.js';
import { takeColumn } from '../table/rows.js';
import { checkCount } from './verbs.js';

/** The options of `toString`. */
export interface PrintOptions {
  /** The most rows to show. Of a longer table, the first and the last are shown. */
  maxRows?: number | undefined;
  /** The most characters in a line. Default 100. */
  width?: number | undefined;
  /** The columns to show first of all if the width is too small for every one. Those that it lacks are passed over. */
  keep?: readonly string[] | undefined;
  /** `false` leaves out the notes and the count of diagnostics. */
  remarks?: boolean | undefined;
}

/** The options of `Frame.toHtml`. */
export interface HtmlOptions {
  /** The most rows to show, half from each end. Default 20. */
  maxRows?: number | undefined;
  /** The most columns to show. Default 30. */
  maxColumns?: number | undefined;
}

const GAP = '…';
const CELL_LENGTH = 60;

/** A column as it is shown: its name, then its cells. */
interface Shown {
  readonly cells: string[];
  readonly right: boolean;
}

const GAP_ROW = -1;

/** The first and the last rows, with `GAP_ROW` for those between. */
function pickRows(numRows: number, maxRows: number): number[] {
  if (numRows <= maxRows) return Array.from({ length: numRows }, (_, row) => row);
  const head = Math.ceil(maxRows / 2);
  return Array.from({ length: maxRows + 1 }, (_, n) => {
    if (n === head) return GAP_ROW;
    return n < head ? n : numRows - 1 - maxRows + n;
  });
}

/** One short line. Control characters are shown as codes, since a terminal would obey them. */
function toLine(text: string): string {
  const characters = [...text.slice(0, 4 * CELL_LENGTH)];
  const short = characters.length > CELL_LENGTH ? characters.slice(0, CELL_LENGTH - 1).join('') + GAP : text;
  return printable(short).replaceAll('\n', '\\n').replaceAll('\t', '\\x09');
}

function show(whole: Column, rows: readonly number[]): Shown {
  const column = takeColumn(whole, rows);
  const detail = column.type === 'date' ? findTimeDetail(column.values) : 0;
  const cells = rows.map((row, n) => {
    if (row === GAP_ROW) return GAP;
    if (isMissing(column, n)) return 'null';
    if (column.type === 'date') return formatTimeTo(column.values[n], detail);
    if (column.type !== 'float64' || Number.isInteger(column.values[n])) return toLine(formatCell(column, n) ?? '');
    const value = column.values[n];
    return String(Math.abs(value) >= 1e7 ? Math.round(value) : Number(value.toPrecision(7)));
  });
  return { cells: [toLine(column.name), ...cells], right: isNumeric(column) };
}

function formatSize({ numRows, columns }: Table, shown: number): string {
  const count = (n: number, noun: string) => `${formatCount(n)} ${noun}${n === 1 ? '' : 's'}`;
  const hidden = shown < columns.length ? ` (${formatCount(columns.length - shown)} not shown)` : '';
  return `${count(numRows, 'row')} × ${count(columns.length, 'column')}${hidden}`;
}

const SEPARATOR = '  ';
/** The fewest characters that a kept column of text is cut down to. */
const NARROWEST = 12;

const widthOf = ({ cells }: Shown) => cells.reduce((most, cell) => Math.max(most, cell.length), 0);

function cutTo(width: number, { cells, right }: Shown): Shown {
  return { cells: cells.map((cell) => (cell.length > width ? cell.slice(0, width - 1) + GAP : cell)), right };
}

/** The columns that fit, in the table's order: those to keep, and then the others up to the first that does not fit. */
function fitColumns({ columns }: Table, rows: readonly number[], width: number, keep: readonly string[]): Shown[] {
  const kept = keep.flatMap((name) => columns.find((column) => column.name === name) ?? []);
  const fitted = new Map<Column, Shown>();
  let used = 0;
  for (const column of new Set([...kept, ...columns])) {
    const isLast = fitted.size === columns.length - 1;
    const room = width - used - (isLast ? 0 : SEPARATOR.length + GAP.length);
    const isKept = kept.includes(column);
    let shown = show(column, rows);
    if (isKept && column.type === 'text' && room >= NARROWEST) shown = cutTo(room, shown);
    if (fitted.size && widthOf(shown) > room) {
      if (isKept) continue;
      break;
    }
    used += widthOf(shown) + SEPARATOR.length;
    fitted.set(column, shown);
  }
  return columns.flatMap((column) => fitted.get(column) ?? []);
}

/** An aligned table for a terminal, with a last line that gives its size. float64 is rounded to seven digits. */
export function formatTable(table: Table, options: PrintOptions): string {
  checkOptions('toString', options, { maxRows: 'number', width: 'number', keep: 'strings', remarks: 'boolean' });
  const { maxRows = 10, width = 100, keep } = options;
  checkCount('toString: maxRows', maxRows);
  checkCount('toString: width', width);
  const padded = fitColumns(table, pickRows(table.numRows, maxRows), width, toList(keep)).map((shown) => {
    const size = widthOf(shown);
    return shown.cells.map((cell) => (shown.right ? cell.padStart(size) : cell.padEnd(size)));
  });
  const more = padded.length < table.columns.length ? SEPARATOR + GAP : '';
  const lines = (padded[0] ?? []).map((_, n) => (padded.map((cells) => cells[n]).join(SEPARATOR) + more).trimEnd());
  return [...lines, formatSize(table, padded.length)].join('\n');
}

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** The same cells as an HTML table. */
export function formatHtmlTable(table: Table, options: HtmlOptions): string {
  checkOptions('toHtml', options, { maxRows: 'number', maxColumns: 'number' });
  const { maxRows = 20, maxColumns = 30 } = options;
  checkCount('toHtml: maxRows', maxRows);
  checkCount('toHtml: maxColumns', maxColumns);
  const rows = pickRows(table.numRows, maxRows);
  const shown = table.columns.slice(0, maxColumns).map((column) => show(column, rows));
  const line = (tag: string, n: number) => {
    const cells = shown.map(
      ({ cells, right }) => `<${tag} style="text-align:${right ? 'right' : 'left'}">${escapeHtml(cells[n])}</${tag}>`,
    );
    return `<tr>${cells.join('')}${shown.length < table.columns.length ? `<${tag}>${GAP}</${tag}>` : ''}</tr>`;
  };
  const body = rows.map((_, n) => line('td', n + 1)).join('\n');
  // Jupyter typesets text between dollar signs as mathematics, except under these classes.
  const start = '<table class="tex2jax_ignore mathjax_ignore">';
  return `${start}\n<thead>${line('th', 0)}</thead>\n<tbody>\n${body}\n</tbody>\n</table>\n<p>${formatSize(table, shown.length)}</p>`;
}
