import type { Call, Subject } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import { adviseOn } from '../../base/spelling.js';
import { formatRanges } from '../../base/wording.js';
import type { Table } from '../../table/column.js';
import { readCsvHeader } from './csv-header.js';
import { type CsvLayout, csvLayoutFinder } from './csv-layout.js';
import { PlainRows } from './csv-rows.js';
import { CsvScanner } from './csv-scanner.js';
import { normalizeText } from './decode.js';
import { lineAt, quote, type WarnOfFile, warnAbout } from './messages.js';
import { checkTypes, type CsvReadOptions, delimiterOf, type TextOptions } from './options.js';
import { Sheet, Words } from './sheet.js';
import { stackSheets } from './sheets-table.js';

/** A date such as 31.12.2020 at the start of a cell. Those who write decimal commas often write these too. */
const DOTTED_DATE = /(?<=^|[;\n])\d\d?\.\d\d?\.\d{2,4}(?=[;\n ]|$)/g;

/** Whether rows have a number that only a decimal comma explains, and no grouped digits, and no point but in dates. */
function provesDecimalComma(rows: string, delimiter: string): boolean {
  if (delimiter !== ';' || !/;-?\d+,(\d\d?|\d{4,15})[;\n]/.test(rows)) return false;
  return !/["#]|--|\d\.|\.\d|,\d+,/.test(rows.replace(DOTTED_DATE, 'date'));
}

function putField(sheet: Sheet, cell: number, scanner: CsvScanner, index: number): void {
  const from = scanner.from[index];
  const to = scanner.to[index];
  if (scanner.escaped[index]) sheet.putWord(cell, scanner.field(index));
  else sheet.put(cell, from, to);
}

function readRows(sheet: Sheet, scanner: CsvScanner, header: string, path: string, warn: WarnOfFile): void {
  const { text, names } = sheet;
  const width = names.length;
  const short: number[] = [];
  const skipped: number[] = [];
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
  layout: CsvLayout,
  subject: Subject & { path: string },
  words: Words,
  options: TextOptions,
  report: WarnOfFile,
  readHeader = readCsvHeader,
): Sheet {
  const { delimiter, tabbed } = layout;
  const { path } = subject;
  const text = tabbed ?? fileText;
  const notes: Parameters<WarnOfFile>[] = [];
  const warn: WarnOfFile = (...note) => notes.push(note);
  const { names, start, end } = readHeader(text, layout, path, options, warn);
  const sheet = new Sheet(subject, text, words, names.length * lineAt(text, text.length));
  sheet.names = names;
  sheet.decimalComma = options.decimal !== '.' && provesDecimalComma(text.slice(end), delimiter);
  readRows(sheet, new CsvScanner(text, delimiter, end), text.slice(start, end), path, warn);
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
