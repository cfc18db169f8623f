import type { Call, Subject } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import { adviseOn } from '../../base/spelling.js';
import { formatRanges } from '../../base/wording.js';
import type { Table } from '../../table/column.js';
import { type CsvLayout, csvLayoutFinder } from './csv-layout.js';
import { PlainRows } from './csv-rows.js';
import { CsvScanner } from './csv-scanner.js';
import { normalizeText } from './decode.js';
import { isValueText } from './headers.js';
import { lineAt, quote, type WarnOfFile, warnAbout } from './messages.js';
import { checkTypes, type CsvReadOptions, delimiterOf, type TextOptions } from './options.js';
import { Sheet, Words } from './sheet.js';
import { stackSheets } from './sheets-table.js';

/** Names as pandas gives them: `Unnamed: 0` for none, and `A.1` for a second `A`. */
function nameColumns(header: string[], warn: WarnOfFile): string[] {
  const taken = new Set(header);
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

/** Whether rows have a number that only a decimal comma explains, and no point or grouped digits at all. */
function provesDecimalComma(rows: string, delimiter: string): boolean {
  return delimiter === ';' && !/["#]|--|\d\.|\.\d|,\d+,/.test(rows) && /;-?\d+,(\d\d?|\d{4,15})[;\n]/.test(rows);
}

function putField(sheet: Sheet, cell: number, scanner: CsvScanner, index: number): void {
  const from = scanner.from[index];
  const to = scanner.to[index];
  if (scanner.escaped[index]) sheet.putWord(cell, scanner.field(index));
  else sheet.put(cell, from, to);
}

function readRows(sheet: Sheet, scanner: CsvScanner, path: string, warn: WarnOfFile): void {
  const { text, names } = sheet;
  const width = names.length;
  const short: number[] = [];
  const skipped: number[] = [];
  const header = text.slice(scanner.start, scanner.end);
  const mayBePlain = /[\t,;|]/.test(scanner.delimiter) && width > 1;
  const plainRows = mayBePlain ? new PlainRows(sheet, scanner.delimiter.charCodeAt(0), header) : undefined;
  for (;;) {
    if (plainRows) scanner.end = plainRows.readFrom(scanner.end);
    if (!scanner.next() || scanner.unclosed) break;
    const { start, end } = scanner;
    const isComment = scanner.width !== width && (text[start] === '#' || text.startsWith('--', start));
    if (isComment || (width > 1 && end - start === header.length && text.startsWith(header, start))) {
      skipped.push(start);
    } else if (scanner.extent > width) {
      const cause = `line ${lineAt(text, start)} has ${scanner.extent} fields, but the header has ${width}`;
      const advice = `quote values that hold the delimiter, such as decimal commas${adviseOn('delimiter', (option) => `, or set the option ${option}`)}`;
      throw new DataError('long-row', `${cause}; ${advice}`, { path });
    } else if (scanner.width < width && end > text.length) {
      warn('truncated', `the last line, ${quote(text.slice(start))}, is cut short and is left out`);
    } else {
      if (scanner.width < width) short.push(start);
      const first = width * sheet.numRows;
      sheet.numRows++;
      for (let index = 0; index < scanner.extent; index++) putField(sheet, first + index, scanner, index);
    }
  }
  if (scanner.unclosed) {
    throw new DataError('open-quote', `a quote on line ${lineAt(text, scanner.start)} is never closed`, { path });
  }
  if (short.length) warn('short-row', `${lines(text, short)}: fewer than ${width} fields; the last ones are missing`);
  if (skipped.length) warn('skipped-line', `${lines(text, skipped)}: a comment or a repeated header is left out`);
}

function lines(text: string, offsets: number[]): string {
  const shown = formatRanges(offsets.slice(0, 10).map((offset) => lineAt(text, offset)));
  return `line${offsets.length > 1 ? 's' : ''} ${shown}${offsets.length > 10 ? ` and ${offsets.length - 10} more` : ''}`;
}

/** The cells of a delimited file. `text` is normalized. `report` hears nothing of a file that is refused. */
export function parseCsvSheet(
  fileText: string,
  { delimiter, top, header, tabbed }: CsvLayout,
  subject: Subject & { path: string },
  words: Words,
  options: TextOptions,
  report: WarnOfFile,
): Sheet {
  const { path } = subject;
  const text = tabbed ?? fileText;
  const notes: Parameters<WarnOfFile>[] = [];
  const warn: WarnOfFile = (...note) => notes.push(note);
  const scanner = new CsvScanner(text, delimiter, header);
  if (!scanner.next()) throw new DataError('empty-file', 'it is empty: a table needs a header', { path });
  const title = text.slice(top, header).match(/[^\s,;|"](.*[^\s,;|"])?/s)?.[0];
  if (title) warn('skipped-line', `the text above the header is left out: ${quote(title)}`);
  const given = scanner.fields().map((name) => name.trim());
  if (given.every(isValueText) && given.some((name) => !/^\d{4}\b/.test(name))) {
    warn('no-header', `its first line holds values such as ${quote(given[0])}, but is taken as the header`);
  }
  if (given.length === 1 && options.delimiter === undefined && /\S {2,}\S/.test(given[0])) {
    const cause = `its columns do not line up, so ${quote(given[0])} is read as one`;
    warn('one-column', `${cause}; put a delimiter or two blanks between all cells`);
  }
  // Fields without a name at the end of the header are columns only if something stands under them.
  if (scanner.width > scanner.extent) {
    for (const rows = new CsvScanner(text, delimiter, scanner.end); rows.next();) {
      while (given.length < Math.min(rows.extent, scanner.width)) given.push('');
    }
  }
  const sheet = new Sheet(subject, text, words, given.length * lineAt(text, text.length));
  sheet.names = nameColumns(given, warn);
  sheet.decimalComma = options.decimal !== '.' && provesDecimalComma(text.slice(scanner.end), delimiter);
  readRows(sheet, scanner, path, warn);
  for (const [code, message] of notes) report(code, message);
  return sheet;
}

/** One delimited file as a table, with its columns as they are named there. */
export function parseCsvTable(text: string, path: string, options: CsvReadOptions, call: Call): Table {
  checkTypes(options);
  text = normalizeText(text);
  const layout = csvLayoutFinder(delimiterOf(options))(text);
  return stackSheets(
    [parseCsvSheet(text, layout, { path }, new Words(), options, warnAbout({ path }, call))],
    'table',
    options,
    call,
  );
}
