import { commonest } from '../../base/group.js';
import { findAlignedTable, mergeTabs } from './aligned.js';
import { fieldsOf, forEachRecord } from './csv-scanner.js';
import { areNames, isValueText } from './names.js';
import { isNumberText } from './numbers.js';

/** How a delimited file is laid out. */
export interface CsvLayout {
  readonly delimiter: string;
  /** Where the text above the header starts, and where the header does. */
  readonly top: number;
  readonly header: number;
  /** The text to read in place of the file's: aligned columns, with tabs put between them. Lines keep their numbers. */
  readonly tabbed?: string | undefined;
}

interface Line {
  readonly start: number;
  readonly width: number;
  readonly extent: number;
  readonly fields: string[];
}

/** Records that are looked at to find the delimiter and the header. */
const SAMPLE = 24;
/** In order of preference: a comma also stands in numbers and in prose, so it proves least. */
const DELIMITERS = ['\t', ';', ',', '|'];
/** Splits nothing, for a table of one column. */
const NONE = '\0';

function sample(text: string, delimiter: string, top: number): Line[] {
  // A quoted field may take several lines.
  const head = /(?:[\s,;|]*[^\n]*\n?){0,100}/y;
  head.lastIndex = top;
  head.test(text);
  const lines: Line[] = [];
  forEachRecord(text.slice(0, head.lastIndex), delimiter, top, (record) => {
    const { start, width, extent } = record;
    if (lines.length < SAMPLE) lines.push({ start, width, extent, fields: fieldsOf(record) });
  });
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

/** Columns aligned with spaces, as opposed to one column of names such as `OP 1`. */
function isSpaced(text: string, top: number): boolean {
  const lines = sample(text, ' ', top);
  const header = findHeader(lines);
  const rows = lines.filter((line) => header && line.start > header.start).map((line) => line.fields);
  if (!header || header.extent < 2 || !rows.length || rows.some((row) => row.length !== header.extent)) return false;
  const isMeasure = (field: string) => /[.,]/.test(field) && isValueText(field);
  return rows.some((row) => row.some(isMeasure) || row.filter(isValueText).length > 1) || /\S {2,}\S/.test(text);
}

function findDelimiter(text: string, top: number): string {
  const head = text.slice(top, top + 65536);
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
function findLayout(text: string, given?: string): CsvLayout {
  const declared = /^"?sep=([^.\dde\n])"?[,;\t]*\n/i.exec(text);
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
      return { delimiter: above.delimiter, top: lastComment > top ? top : start, header: start };
    }
  }
  return { delimiter, top, header: header?.start ?? body };
}

/** Finds the layout of one file after another. One that starts with the same header as the last is laid out like it. */
export function csvLayoutFinder(given?: string): (text: string) => CsvLayout {
  const withTabsMerged = (text: string, layout: CsvLayout) =>
    given || layout.tabbed || layout.delimiter !== '\t'
      ? layout
      : { ...layout, tabbed: mergeTabs(text, layout.header) };
  let known: { line: string; layout: CsvLayout } | undefined;
  return (text) => {
    if (known && text.startsWith(known.line)) return withTabsMerged(text, known.layout);
    const layout = findLayout(text, given);
    const line = text.slice(0, text.indexOf('\n') + 1);
    const hasRows = line && /\S/.test(text.slice(line.length));
    if (hasRows && layout.header === 0 && !layout.tabbed && DELIMITERS.includes(layout.delimiter))
      known = { line, layout };
    return withTabsMerged(text, layout);
  };
}
