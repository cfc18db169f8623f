import type { Call, Subject } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import { adviseOn } from '../../base/spelling.js';
import { formatRanges } from '../../base/wording.js';
import type { Table } from '../../table/column.js';
import { type CsvLayout, csvLayoutFinder } from './csv-layout.js';
import { type CsvRecord, fieldsOf, forEachRecord } from './csv-scanner.js';
import { normalizeText } from './load.js';
import { lineAt, quote, warnAbout, type WarnOfFile } from './messages.js';
import { isValueText } from './names.js';
import { checkTypes, type CsvReadOptions, delimiterOf, type TextOptions } from './options.js';
import { RawCells, StringPool } from './raw-cells.js';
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

/** Takes the records below a header, and notes where the odd ones start. */
class CsvRows {
  readonly cells: RawCells;
  readonly given: string[];
  /** The rows with fewer fields than the header's line. */
  readonly narrow: { start: number; width: number }[] = [];
  readonly skipped: number[] = [];
  cut: number | undefined;
  readonly #header: string;
  /** A writer that quotes only what it must writes `""` for empty text. Others write it for a missing value too. */
  readonly #hasEmptyTexts: boolean;

  constructor(header: CsvRecord, text: string, subject: Subject, pool: StringPool) {
    this.given = fieldsOf(header).map((name) => name.trim());
    this.cells = new RawCells(subject, text, pool, header.width, lineAt(text, text.length));
    this.#header = text.slice(header.start, header.end);
    this.#hasEmptyTexts = header.extent > 1 && text.includes('""') && this.given.some((_, n) => !header.isQuoted(n));
  }

  add(record: CsvRecord): void {
    const { cells, given } = this;
    const { text } = cells;
    const { start, end, width, extent } = record;
    const isComment = width !== given.length && (text[start] === '#' || text.startsWith('--', start));
    const isHeader = end - start === this.#header.length && given.length > 1 && text.startsWith(this.#header, start);
    if (isComment || isHeader) this.skipped.push(start);
    else if (extent > cells.width) {
      const cause = `line ${lineAt(text, start)} has ${extent} fields, but the header has ${given.length}`;
      const advice = `quote values that hold the delimiter, such as decimal commas${adviseOn('delimiter', (option) => `, or set the option ${option}`)}`;
      throw new DataError('long-row', `${cause}; ${advice}`, { path: cells.subject.path });
    } else if (width < given.length && end > text.length) this.cut = start;
    else {
      if (width < cells.width) this.narrow.push({ start, width });
      // Fields without a name at the end of the header are columns only if something stands under them.
      while (given.length < extent) given.push('');
      const first = cells.width * cells.numRows++;
      record.copyTo(cells, first);
      for (let n = 0; this.#hasEmptyTexts && n < Math.min(width, given.length); n++) {
        if (record.isQuoted(n) && record.field(n) === '') cells.putWord(first + n, '');
      }
    }
  }
}

function formatLines(text: string, offsets: number[]): string {
  const shown = formatRanges(offsets.slice(0, 10).map((offset) => lineAt(text, offset)));
  return `line${offsets.length > 1 ? 's' : ''} ${shown}${offsets.length > 10 ? ` and ${offsets.length - 10} more` : ''}`;
}

/** The cells of a delimited file. Its text is normalized. `warn` hears nothing of a file that is refused. */
export function parseCsv(
  fileText: string,
  { delimiter, top, header, tabbed }: CsvLayout,
  subject: Subject & { path: string },
  pool: StringPool,
  options: TextOptions,
  warn: WarnOfFile,
): RawCells {
  const { path } = subject;
  const text = tabbed ?? fileText;
  let rows = undefined as CsvRows | undefined;
  const unclosed = forEachRecord(text, delimiter, header, (record) => {
    if (rows) rows.add(record);
    else rows = new CsvRows(record, text, subject, pool);
  });
  if (unclosed !== undefined) {
    throw new DataError('open-quote', `a quote on line ${lineAt(text, unclosed)} is never closed`, { path });
  }
  if (!rows) throw new DataError('empty-file', 'it is empty: a table needs a header', { path });
  const { cells, given, narrow, skipped, cut } = rows;
  const short = narrow.filter(({ width }) => width < given.length).map(({ start }) => start);
  warnOfOddHeader(given, text.slice(top, header), options, warn);
  cells.names = nameColumns(given, warn);
  cells.delimiter = delimiter;
  if (cut !== undefined) warn('truncated', `the last line, ${quote(text.slice(cut))}, is cut short and is left out`);
  if (short.length) {
    warn('short-row', `${formatLines(text, short)}: fewer than ${given.length} fields; the last ones are missing`);
  }
  if (skipped.length) warn('skipped-line', `${formatLines(text, skipped)}: a comment or a repeated header is left out`);
  return cells;
}

/** One delimited file as a table, with its columns as they are named there. */
export function parseCsvTable(text: string, path: string, options: CsvReadOptions, call: Call): Table {
  checkTypes(options);
  text = normalizeText(text);
  const layout = csvLayoutFinder(delimiterOf(options))(text);
  const cells = parseCsv(text, layout, { path }, new StringPool(), options, warnAbout({ path }, call));
  return stackCells([cells], 'table', options, call);
}
