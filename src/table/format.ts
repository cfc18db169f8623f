import { formatCount } from '../base/wording.js';
import { findTimeDetail, formatCell, formatTimeTo } from './cells.js';
import { type Column, isMissing, isNumeric, type Table } from './column.js';
import { takeColumn } from './rows.js';

const GAP = '…';
const CELL_LENGTH = 60;
const HTML_COLUMNS = 30;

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
  return Array.from({ length: maxRows + 1 }, (_, n) =>
    n < head ? n : n === head ? GAP_ROW : numRows - 1 - maxRows + n,
  );
}

/** One short line. Control characters are spelled out, since a terminal would obey them. */
function toLine(text: string): string {
  const characters = [...text.slice(0, 4 * CELL_LENGTH)];
  const short = characters.length > CELL_LENGTH ? characters.slice(0, CELL_LENGTH - 1).join('') + GAP : text;
  return short.replace(/\p{Cc}/gu, (code) =>
    code === '\n' ? '\\n' : `\\x${code.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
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

/** An aligned table for a terminal, with a last line that gives its size. float64 is rounded to seven digits. */
export function formatTable(
  table: Table,
  { maxRows = 10, width = 100 }: { maxRows?: number | undefined; width?: number | undefined } = {},
): string {
  const rows = pickRows(table.numRows, maxRows);
  const shown: string[][] = [];
  let used = 0;
  for (const column of table.columns) {
    const { cells, right } = show(column, rows);
    const size = cells.reduce((most, cell) => Math.max(most, cell.length), 0);
    const isLast = shown.length === table.columns.length - 1;
    if (shown.length && used + size + (isLast ? 0 : 3) > width) break;
    used += size + 2;
    shown.push(cells.map((cell) => (right ? cell.padStart(size) : cell.padEnd(size))));
  }
  const more = shown.length < table.columns.length ? `  ${GAP}` : '';
  const lines = (shown[0] ?? []).map((_, n) => (shown.map((cells) => cells[n]).join('  ') + more).trimEnd());
  return [...lines, formatSize(table, shown.length)].join('\n');
}

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** The same cells as an HTML table. */
export function formatHtmlTable(
  table: Table,
  { maxRows = 20, maxColumns = HTML_COLUMNS }: { maxRows?: number | undefined; maxColumns?: number | undefined } = {},
): string {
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
