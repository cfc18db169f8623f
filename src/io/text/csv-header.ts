import { DataError } from '../../base/errors.js';
import type { CsvLayout } from './csv-layout.js';
import { CsvScanner } from './csv-scanner.js';
import { isValueText } from './headers.js';
import { quote, type WarnOfFile } from './messages.js';
import type { TextOptions } from './options.js';

/** A delimited file's column names, and the bounds of the record that gives them. */
export interface CsvHeader {
  readonly names: readonly string[];
  readonly start: number;
  readonly end: number;
}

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

export function readCsvHeader(
  text: string,
  { delimiter, top, header }: CsvLayout,
  path: string,
  options: TextOptions,
  warn: WarnOfFile,
): CsvHeader {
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
  return { names: nameColumns(given, warn), start: scanner.start, end: scanner.end };
}

/** Reads the header of one file after another. A plain first line that the last file had too is not read again. */
export function csvHeaderReader(): typeof readCsvHeader {
  let known: { line: string; delimiter: string; header: CsvHeader } | undefined;
  return (text, layout, path, options, warn) => {
    const { delimiter } = layout;
    if (layout.header === 0 && known?.delimiter === delimiter && text.startsWith(known.line)) return known.header;
    let warnings = 0;
    const header = readCsvHeader(text, layout, path, options, (code, message) => {
      warnings++;
      warn(code, message);
    });
    // The rows have no say in a line that is just its names.
    const line = `${header.names.join(delimiter)}\n`;
    if (!warnings && !line.includes('"') && text.startsWith(line) && header.end === line.length) {
      known = { line, delimiter, header };
    }
    return header;
  };
}
