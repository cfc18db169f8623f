import type { Call, Subject } from '../../base/call.js';
import { checkLimit } from '../../base/limits.js';
import { hasWildcard } from '../../base/names.js';
import { suggest } from '../../base/wording.js';
import { checkChosenColumns, chooseColumns, matchNames, warnOfMissingColumns } from '../../table/choose-columns.js';
import type { Table } from '../../table/column.js';
import { toTypedColumn } from './column-types.js';
import { DecimalMarks } from './decimal-marks.js';
import { warnAbout } from './messages.js';
import type { CsvReadOptions, DeclaredType } from './options.js';
import type { RawCells } from './raw-cells.js';
import type { ColumnPiece, FileKind } from './raw-column.js';

/** The type that `types` gives each of `names`. A name wins over a wildcard, and an entry that fits none is reported. */
function findDeclaredTypes(names: readonly string[], { types = {} }: CsvReadOptions, file: Subject, call: Call) {
  const declared = new Map<string, DeclaredType>();
  const warn = warnAbout({ ensemble: file.ensemble, path: file.path }, call);
  for (const [pattern, type] of Object.entries(types)) {
    let matches = matchNames(pattern, names);
    if (!matches.length && !hasWildcard(pattern)) matches = names.filter((name) => name.endsWith(`:${pattern}`));
    for (const name of matches) if (name === pattern || !declared.has(name)) declared.set(name, type);
    if (matches.length) continue;
    warn('unknown-column', `a type is given for "${pattern}", which is no column.${suggest(pattern, names)}`);
  }
  return declared;
}

/** Copies the plain numbers of a piece to their rows. Tells whether it has other cells that are not empty. */
function copyNumbers({ cells, index, row }: ColumnPiece, target: Float64Array): boolean {
  const { numbers, spellings, numRows, width } = cells;
  let hasWords = false;
  for (let n = 0, cell = index; n < numRows; n++, cell += width) {
    const number = numbers[cell];
    target[row + n] = number;
    if (Number.isNaN(number) && spellings[cell] !== 0) hasWords = true;
  }
  return hasWords;
}

/**
 * The cells of files that share a string pool, one below the other. Columns are matched by name, stand in the order in which
 * they first appear, and get their type from all the files together. Files that lack a column are named.
 */
export function stackCells(files: readonly RawCells[], kind: FileKind, options: CsvReadOptions, call: Call): Table {
  if (!files.length) return { columns: [], numRows: 0 };
  // Files with the same header mostly share one list of names.
  const headers = [...new Set(files.map(({ names }) => names))];
  const present = [...new Set(headers.flat())];
  checkChosenColumns(present, options, files[0].subject, call);
  const names = chooseColumns(present, options);
  const declared = findDeclaredTypes(present, options, files[0].subject, call);
  const positions = new Map(headers.map((header) => [header, new Map(header.map((name, index) => [name, index]))]));
  let numRows = 0;
  const placed = files.map((cells) => {
    numRows += cells.numRows;
    return { cells, row: numRows - cells.numRows, indices: positions.get(cells.names) };
  });
  checkLimit('resultBytes', 8 * numRows * names.length, 'The size of the table in bytes');

  // A file with nothing in it has a diagnostic of its own.
  const filled = files.filter((cells) => cells.numRows && cells.names.length);
  const chosen = new Map([...positions].map(([header, own]) => [header, names.filter((name) => own.has(name))]));
  const holders = filled.map((cells) => ({ subject: cells.subject, names: chosen.get(cells.names) ?? [] }));
  warnOfMissingColumns(holders, 'realizations', call);

  const marks = new DecimalMarks(files, options.decimal, kind === 'numbers');
  const columns = names.map((name) => {
    const numbers = new Float64Array(numRows).fill(NaN);
    const pieces: ColumnPiece[] = [];
    let hasWords = false;
    for (const { cells, row, indices } of placed) {
      const index = indices?.get(name);
      if (index === undefined) continue;
      pieces.push({ cells, index, row });
      if (copyNumbers(pieces[pieces.length - 1], numbers)) hasWords = true;
    }
    return toTypedColumn({ name, pieces, numbers, kind, marks, options, call }, hasWords, declared.get(name));
  });
  return { columns, numRows };
}
