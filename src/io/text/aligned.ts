import { areNames } from './names.js';
import { isNumberText } from './numbers.js';

/** The characters from `from` up to `to`, in each line of a table. */
interface Strip {
  from: number;
  to: number;
}

/** Lines that may stand above the header. */
const MOST_TITLES = 5;

/** A line under a header, such as `-----  -----`. */
const isRule = (line: string) => /^[-=_+ ]+$/.test(line) && /[-=_]{3}/.test(line);
const isComment = (line: string) => line.startsWith('#') || line.startsWith('--');
const isRow = (line: string) => line.trim() !== '' && !isRule(line) && !isComment(line);
const wordsOf = (text: string) => text.trim().split(/ +/);
const cut = (line: string, { from, to }: Strip) => line.slice(from, to).trim();

/** The runs of positions at which some line has a character. */
function findStrips(lines: readonly string[]): Strip[] {
  const used = new Uint8Array(lines.reduce((most, line) => Math.max(most, line.length), 0));
  for (const line of lines) for (let at = 0; at < line.length; at++) if (line[at] !== ' ') used[at] = 1;
  return Array.from(used.join('').matchAll(/1+/g), (run) => ({ from: run.index, to: run.index + run[0].length }));
}

/**
 * A strip with no heading, or with nothing under its heading, is another word of a neighbour one blank away. If it has
 * two such neighbours, it joins the one that comes first in `strips`.
 */
function joinHalfStrips(strips: Strip[], [header, ...rows]: readonly string[]): Strip[] {
  const isWhole = (strip: Strip) => cut(header, strip) !== '' && rows.some((row) => cut(row, strip) !== '');
  // The blanks of "Zone name" and "Unit A" stand under each other by chance.
  const isPhrase = (a: Strip, b: Strip) => {
    const [left, right] = a.from < b.from ? [a, b] : [b, a];
    const isOneHeading = /^\p{Lu}\p{Ll}+$/u.test(cut(header, left)) && /^\p{Ll}{2,}$/u.test(cut(header, right));
    return isOneHeading && !rows.some((row) => isNumberText(cut(row, left)) || /\d\.\d/.test(cut(row, right)));
  };
  const joined: Strip[] = [];
  for (const strip of strips) {
    const last = joined.at(-1);
    const isNear = last && (last.to + 1 === strip.from || strip.to + 1 === last.from);
    if (isNear && (!isWhole(last) || !isWhole(strip) || isPhrase(last, strip))) {
      last.from = Math.min(last.from, strip.from);
      last.to = Math.max(last.to, strip.to);
    } else joined.push({ ...strip });
  }
  return joined.sort((a, b) => a.from - b.from);
}

/** Whether the cells of a strip all start at its left edge or all end at its right one, or else are single words. */
function isFlush(strip: Strip, lines: readonly string[]): boolean {
  const filled = lines.filter((line) => cut(line, strip) !== '');
  const reach = (at: number) => filled.every((line) => (line[at] ?? ' ') !== ' ');
  const [, ...rows] = lines;
  return reach(strip.from) || reach(strip.to - 1) || rows.every((row) => !cut(row, strip).includes(' '));
}

/** The cells of lines whose columns stand under each other. */
function splitByPosition(lines: readonly string[]): string[][] | undefined {
  const words = findStrips(lines);
  const flushLeft = joinHalfStrips(words, lines);
  const flushRight = joinHalfStrips([...words].reverse(), lines);
  return [flushLeft, flushRight]
    .filter((strips) => strips.every((strip) => isFlush(strip, lines)))
    .map((strips) => lines.map((line) => strips.map((strip) => cut(line, strip))))
    .find(isTable);
}

/** Whether cells make a table: a name over each column, and no cell that is really two. */
function isTable([header, ...rows]: string[][]): boolean {
  if (header.length < 2 || !rows.length || !areNames(header)) return false;
  // pandas prints its index first, under no name.
  if (header.slice(1).includes('') || header.some((name) => name.includes('  '))) return false;
  const isSeveral = (cell: string) =>
    cell.includes(' ') &&
    (cell.includes('  ') || (!isNumberText(cell) && wordsOf(cell).every((word) => isNumberText(word))));
  return rows.every((row) => row.length === header.length && !row.some(isSeveral));
}

/** Whether the words of each cell pair off with those of its heading, as columns that are one blank apart would. */
function isSplitByWords([header, ...rows]: string[][]): boolean {
  const counts = header.map((name) => wordsOf(name).length);
  return rows.every((row) => row.every((cell, n) => cell !== '' && wordsOf(cell).length === counts[n]));
}

function splitTable(lines: readonly string[]): string[][] | undefined {
  const placed = splitByPosition(lines);
  if (placed) return placed;
  // Cells may also have two or more blanks between them, and at most one within.
  const gapped = lines.map((line) => line.trim().split(/ {2,}/));
  return isTable(gapped) && !isSplitByWords(gapped) ? gapped : undefined;
}

/**
 * Reads columns that are set apart by blanks, though their cells may hold blanks too, or be empty. Gives the text with
 * tabs between the cells, and where its header starts. Gives nothing if each word is a cell, or if there is no table.
 */
export function findAlignedTable(text: string, start: number): { text: string; header: number } | undefined {
  const body = text.slice(start).replaceAll('\u00a0', ' ');
  if (!body.includes('  ') || /["\t]/.test(body)) return undefined;
  const lines = body.split('\n');
  const numbers = lines.flatMap((line, n) => (isRow(line) ? n : []));
  for (let titles = 0; titles <= MOST_TITLES && titles < numbers.length; titles++) {
    const own = numbers.slice(titles);
    const rows = own.map((n) => lines[n]);
    const width = wordsOf(rows[0]).length;
    const isRegular = rows.every((row) => wordsOf(row).length === width);
    if (isRegular && !/\S \S/.test(rows[0]) && !lines.some(isRule)) return undefined;
    const cells = splitTable(rows);
    if (!cells && isRegular) return undefined;
    if (!cells) continue;
    const tabbed = lines.map((line, n) => (n > own[0] && isRule(line) ? '' : line));
    own.forEach((n, row) => {
      // A line that ends early stays short, since it may have been cut.
      tabbed[n] = cells[row].join('\t').trimEnd();
    });
    const header = lines.slice(0, own[0]).reduce((at, line) => at + line.length + 1, start);
    return { text: text.slice(0, start) + tabbed.join('\n'), header };
  }
  return undefined;
}

/** The text with one tab for each run of them, if tabs are there to line the columns up: each line then has all cells. */
export function mergeTabs(text: string, header: number): string {
  const body = text.slice(header);
  if (!/[^\t\n]\t\t+[^\t\n]/.test(body) || body.includes('"')) return text;
  const countCells = (line: string) => line.trimEnd().split(/\t+/).length;
  const [first, ...rows] = body.split('\n').filter((line) => line.trim());
  const width = countCells(first);
  return rows.every((row) => countCells(row) === width) ? text.slice(0, header) + body.replace(/\t+/g, '\t') : text;
}
