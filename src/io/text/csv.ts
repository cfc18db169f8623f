import type { Call, Subject } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import { checkLimit } from '../../base/limits.js';
import { adviseOn } from '../../base/command-names.js';
import { formatRanges } from '../../base/wording.js';
import type { Table } from '../../table/column.js';
import { type CsvLayout, findLayout } from './csv-layout.js';
import { CsvScanner } from './csv-scanner.js';
import { normalizeText } from './load.js';
import { lineAt, quote, warnAbout, type WarnOfFile } from './messages.js';
import { isValueText } from './names.js';
import type { CsvReadOptions, TextOptions } from './options.js';
import { RawCells } from './raw-cells.js';
import { stackCells } from './stack-cells.js';

/** Names as pandas gives them: `Unnamed: 0` for none, and `A.1` for a second `A`. */
function nameColumns(header: string[], warn: WarnOfFile): string[] {
  const taken = new Set(header);
  if (taken.size === header.length && !taken.has('')) return header;
  const counts = new Map<string, number>();
  return header.map((given, index) => {
    const base = given || `Unnamed: ${index}`;
    let name = base;
    let count = counts.get(base) ?? 0;
    if (!given || counts.has(base)) while (taken.has(name)) name = `${base}.${++count}`;
    if (given && name !== given) warn('repeated-name', `the repeated column ${quote(given)} is named ${quote(name)}`);
    counts.set(base, count);
    taken.add(name);
    return name;
  });
}

function warnOfOddHeader(given: string[], title: string, options: TextOptions, warn: WarnOfFile): void {
  const words = /[^\s,;|"](.*[^\s,;|"])?/s.exec(title)?.[0];
  if (words) warn('skipped-line', `the text above the header is left out: ${quote(words)}`);
  if (given.every(isValueText) && given.some((name) => !/^\d{4}\b/.test(name))) {
    warn('no-header', `its first line holds values such as ${quote(given[0])}, but is taken as the header`);
  }
  if (given.length === 1 && options.delimiter === undefined && /\S {2,}\S/.test(given[0])) {
    const cause = `its columns do not line up, so ${quote(given[0])} is read as one`;
    warn('one-column', `${cause}; put a delimiter or two blanks between all cells`);
  }
}

function formatLines(text: string, offsets: number[]): string {
  const shown = formatRanges(offsets.slice(0, 10).map((offset) => lineAt(text, offset)));
  return `line${offsets.length > 1 ? 's' : ''} ${shown}${offsets.length > 10 ? ` and ${offsets.length - 10} more` : ''}`;
}

/** The cells of a delimited file. `warn` hears nothing of a file that is refused. */
export function parseCsv(layout: CsvLayout, subject: Subject, options: TextOptions, warn: WarnOfFile): RawCells {
  const { text, delimiter, top, header } = layout;
  const { path } = subject;
  const record = new CsvScanner(text, delimiter, header);
  const hasHeader = record.next();
  const { width } = record;
  const names = record.fields().map((name) => name.trim());
  const headerLine = text.slice(record.start, record.end);
  // A writer that quotes only what it must writes `""` for empty text. Others write it for a missing value too.
  const hasEmptyTexts = names.length > 1 && names.some((_, n) => !record.isQuoted(n));
  const mostCells = width * lineAt(text, text.length);
  checkLimit('resultBytes', 8 * mostCells, 'the size of its table in bytes', { path });
  const bounds = new Int32Array(2 * mostCells);
  const skipped: number[] = [];
  const narrow: { start: number; width: number }[] = [];
  let numRows = 0;
  while (record.next()) {
    const { start, end, extent } = record;
    const isComment = record.width !== names.length && (text[start] === '#' || text.startsWith('--', start));
    const isHeader = end - start === headerLine.length && names.length > 1 && text.startsWith(headerLine, start);
    if (isComment || isHeader) skipped.push(start);
    else if (extent > width) {
      const cause = `line ${lineAt(text, start)} has ${extent} fields, but the header has ${names.length}`;
      const advice = `quote values that hold the delimiter, such as decimal commas${adviseOn('delimiter', (option) => `, or set the option ${option}`)}`;
      throw new DataError('long-row', `${cause}; ${advice}`, { path });
    } else if (record.width < names.length && end > text.length) {
      warn('truncated', `the last line, ${quote(text.slice(start))}, is cut short and is left out`);
    } else {
      if (record.width < width) narrow.push({ start, width: record.width });
      // Fields without a name at the end of the header are columns only if something stands under them.
      while (names.length < extent) names.push('');
      record.copyBounds(bounds, width * numRows++, Math.min(record.width, names.length));
    }
  }
  if (record.hasOpenQuote) {
    throw new DataError('open-quote', `a quote on line ${lineAt(text, record.start)} is never closed`, { path });
  }
  if (!hasHeader) throw new DataError('empty-file', 'it is empty: a table needs a header', { path });
  warnOfOddHeader(names, text.slice(top, header), options, warn);
  const cells = new RawCells(subject, text, nameColumns(names, warn), bounds, numRows, width);
  const short = narrow.filter((row) => row.width < names.length).map(({ start }) => start);
  if (short.length) {
    warn('short-row', `${formatLines(text, short)}: fewer than ${names.length} fields; the last ones are missing`);
  }
  if (skipped.length) warn('skipped-line', `${formatLines(text, skipped)}: a comment or a repeated header is left out`);
  return Object.assign(cells, { delimiter, hasEmptyTexts });
}

/** One delimited file as a table, with its columns as they are named there. */
export function parseCsvTable(text: string, path: string, options: CsvReadOptions, call: Call): Table {
  const layout = findLayout(normalizeText(text), options);
  return stackCells([parseCsv(layout, { path }, options, warnAbout({ path }, call))], 'table', options, call);
}
