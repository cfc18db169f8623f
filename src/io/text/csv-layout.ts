import { commonest } from '../../base/group.js';
import { findAlignedTable, mergeTabs } from './aligned.js';
import { CsvScanner } from './csv-scanner.js';
import { areNames, isValueText } from './names.js';
import { isNumberText } from './numbers.js';
import { delimiterOf, type TextOptions } from './options.js';

/** How a delimited file is laid out. */
export interface CsvLayout {
  /** The file's text. Aligned columns have got one tab between their cells, and lines keep their numbers. */
  readonly text: string;
  readonly delimiter: string;
  /** Where the text above the header starts, and where the header does. */
  readonly top: number;
  readonly header: number;
}

type Line = Pick<CsvScanner, 'start' | 'width' | 'extent'> & { fields: string[] };

/** Records that are looked at to find the delimiter and the header. */
const SAMPLE = 24;
/** In order of preference: a comma also stands in numbers and in prose, so it proves least. */
const DELIMITERS = ['\t', ';', ',', '|'];
/** Splits nothing, for a table of one column. */
const NONE = '\0';

/** Text in quotes that stands between blanks. */
const QUOTED_WORD = /(?<!\S)"(?:[^"]|"")*"(?!\S)/g;

function sample(text: string, delimiter: string, top: number): Line[] {
  const record = new CsvScanner(text, delimiter, top);
  const lines: Line[] = [];
  while (lines.length < SAMPLE && record.next()) {
    lines.push({ start: record.start, width: record.width, extent: record.extent, fields: record.fields() });
  }
  return lines;
}

/** The header is the first line as wide as the table, provided that it reads as names. Otherwise it is the first line. */
function findHeader(lines: Line[]): Line | undefined {
  const extent = commonest(lines.map((line) => line.extent).filter((size) => size > 1)) ?? 0;
  const found = lines.find((line) => line.extent >= extent);
  if (!found || found === lines[0]) return lines[0];
  const named = areNames(found.fields);
  const fitting = lines.filter((line) => line.start >= found.start && line.width >= extent);
  const followed = fitting.length > 1 && fitting.length >= lines.length / 4;
  const hasValues = () => fitting.slice(1).some((line) => line.fields.some(isValueText));
  return named && followed && (lines[0].extent === 1 || hasValues()) ? found : lines[0];
}

/** Columns with blanks between them, as opposed to one column of names such as `OP 1`. */
function isSpaced(text: string, top: number): boolean {
  const lines = sample(text, ' ', top);
  const header = findHeader(lines);
  if (!header || header.extent < 2) return false;
  if (/^ *"[^"\n]*" +"/.test(text.slice(header.start))) return true;
  const rows = lines.filter((line) => line.start > header.start).map((line) => line.fields);
  if (!rows.length || rows.some((row) => row.length !== header.extent)) return false;
  // A field with a blank has been in quotes. Neither that nor a measure is part of a name.
  const standsAlone = (field: string) => field.includes(' ') || (/[.,]/.test(field) && isValueText(field));
  return rows.some((row) => row.some(standsAlone) || row.filter(isValueText).length > 1) || /\S {2,}\S/.test(text);
}

function findDelimiter(text: string, top: number): string {
  const head = text.slice(top, top + 65536).replace(QUOTED_WORD, '');
  let [best, most] = ['', 0];
  for (const delimiter of DELIMITERS.filter((candidate) => head.includes(candidate))) {
    const lines = sample(text, delimiter, top);
    const header = findHeader(lines);
    const count = header && header.width > 1 ? lines.filter((line) => line.extent > 1).length + 1 : 0;
    const alike = count && count + lines.filter((line) => line.width === header?.width).length;
    if (alike > most) [best, most] = [delimiter, alike];
  }
  if (best) return best;
  if (isSpaced(text, top)) return ' ';
  // Under a header of one name, 1,5 is a number. Any other comma makes a row too long, which is then reported.
  const split = sample(text, ',', top).filter((line) => line.extent > 1);
  return split.every(({ fields }) => isNumberText(fields.join(','))) ? NONE : ',';
}

/** Where the table starts in RMS's volumetric report, after the lines on the project and the units. In other text, 0. */
function endOfRmsPreamble(text: string): number {
  if (!/^\s{0,9}Project name\s{0,80}:/.test(text)) return 0;
  const heading = / {2}(Bulk|Net|Pore|Hcpv|Stoiip|Giip)\b/.exec(text);
  return heading ? text.lastIndexOf('\n', heading.index) + 1 : 0;
}

/** Whether the delimiter stands in the header and in a row. In the header alone it may be text: `Bulk [m3, oil]`. */
function isDelimited(text: string, delimiter: string, header: Line | undefined): boolean {
  if (!header || header.width < 2 || !DELIMITERS.includes(delimiter)) return false;
  const [, ...rows] = sample(text, delimiter, header.start);
  return !rows.length || rows.some(({ width }) => width > 1);
}

/** Finds the delimiter, unless it is given, and the header below any comments or title. */
function searchLayout(text: string, given?: string): CsvLayout {
  const declared = /^"?sep=([^\n])"?[,;\t]*\n/i.exec(text);
  const top = declared?.[0].length ?? endOfRmsPreamble(text);
  let body = top;
  let lastComment = -1;
  const comment = /\s*^(?:#|--).*\n/my;
  comment.lastIndex = body;
  while (comment.test(text)) {
    body = comment.lastIndex;
    lastComment = text.lastIndexOf('\n', body - 2) + 1;
  }
  const layoutFrom = (start: number) => {
    const delimiter = given ?? declared?.[1] ?? findDelimiter(text, start);
    return { delimiter, header: findHeader(sample(text, delimiter, start)) };
  };
  const { delimiter, header } = layoutFrom(body);
  const aligned = given || declared || isDelimited(text, delimiter, header) ? undefined : findAlignedTable(text, body);
  if (aligned) return { delimiter: '\t', top, ...aligned };
  if (lastComment >= 0 && (!header || !areNames(header.fields))) {
    // numpy writes its header as a comment.
    const start = lastComment + (/^(#|--) +/.exec(text.slice(lastComment, body))?.[0].length ?? 0);
    const above = layoutFrom(start);
    if (above.header?.start === start && above.header.extent >= (header?.extent ?? 0)) {
      return { text, delimiter: above.delimiter, top: lastComment > top ? top : start, header: start };
    }
  }
  return { text, delimiter, top, header: header?.start ?? body };
}

/** The layout of a file. One that starts with the same header as the file before it is laid out like that. */
export function findLayout(text: string, options: TextOptions, before?: CsvLayout): CsvLayout {
  const given = delimiterOf(options);
  const line = before?.header === 0 && DELIMITERS.includes(before.delimiter) && /^.*\n(?=\s*\S)/.exec(before.text);
  const layout = line && text.startsWith(line[0]) ? { ...before, text } : searchLayout(text, given);
  const mayBePadded = layout.delimiter === '\t' && !given && layout.text === text;
  return mayBePadded ? { ...layout, text: mergeTabs(text, layout.header) } : layout;
}
