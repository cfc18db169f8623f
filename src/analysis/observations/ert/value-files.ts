// The files that ERT's observations keep their values in: CSV tables, and plain lists of numbers.
import { DataError } from '../../../base/errors.js';
import { adviseOn } from '../../../base/command-names.js';
import { formatCount, suggest } from '../../../base/wording.js';
import { keyOf } from '../../../eclipse/summary/keys.js';
import { categoryOf } from '../../../eclipse/summary/mnemonics.js';
import { findLayout } from '../../../io/text/csv-layout.js';
import { parseCsv } from '../../../io/text/csv.js';
import { loadText } from '../../../io/text/load.js';
import { quote, warnAbout } from '../../../io/text/messages.js';
import { parseNumber } from '../../../io/text/numbers.js';
import { delimiterOf } from '../../../io/text/options.js';
import { stackCells } from '../../../io/text/stack-cells.js';
import { formatCell } from '../../../table/cells.js';
import { Fields } from '../../fields.js';
import type { Observation } from '../model.js';
import { type ConfigReading, readErtDate } from './syntax.js';

/** The columns of a table of observations. Their case does not matter. */
interface ObservationColumns {
  readonly required: readonly string[];
  /** Those that hold names: a well called 007 is not the number 7. */
  readonly names: readonly string[];
  /** If these are given, any other gets a diagnostic. */
  readonly known?: readonly string[];
}

/** The rows of a CSV file of observations. Their errors give the file and the row. */
export function loadObservationRows(
  path: string,
  wanted: ObservationColumns,
  { options, call }: ConfigReading,
): Fields[] {
  const { required, names, known } = wanted;
  const warn = warnAbout({ path }, call);
  const branch = call.branch();
  const text = loadText(path, options, warn);
  const cells = parseCsv(findLayout(text, options), { path }, options, warn);
  const named = cells.names.filter((name) => names.some((other) => other.toLowerCase() === name.toLowerCase()));
  const types = Object.fromEntries(named.map((name) => [name, 'text' as const]));
  const table = stackCells([cells], 'table', { ...options, types }, branch);
  for (const diagnostic of branch.diagnostics) {
    const advice = adviseOn('dateOrder', (option) => `; ${option} settles it`);
    if (diagnostic.code !== 'ambiguous-date') call.adopt([diagnostic]);
    else warn(diagnostic.code, `dates such as 01/02/2024 are read with the day first, as in ERT${advice}`);
  }
  const fault = (cause: string) => new DataError('bad-observation', cause, { path });
  const columns = new Map(table.columns.map((column) => [column.name.toLowerCase(), column]));
  const absent = required.find((name) => !columns.has(name.toLowerCase()));
  if (absent !== undefined)
    throw fault(`it has no column "${absent}", and needs ${required.join(', ')}.${suggest(absent, cells.names)}`);
  for (const name of columns.keys())
    if (known?.includes(name) === false)
      warn('unused-field', `the column ${quote(name)} is not used.${suggest(name, known)}`);
  return Array.from({ length: table.numRows }, (_, row) => {
    const cell = (name: string) => {
      const column = columns.get(name.toLowerCase());
      return (column && formatCell(column, row)?.trim()) || undefined;
    };
    return new Fields(cell, (cause) => fault(`row ${row + 1} ${cause}`));
  });
}

/** The summary key that a row's columns make, if they are enough. */
function keyOfRow(row: Fields): string | undefined {
  const cell = (column: string) => row.optionalText(column);
  const given = row.text('keyword');
  if (given.includes(':')) return given;
  // Only in capitals is a keyword known to need its well.
  const keyword = given.toUpperCase();
  const [num, nx, ny] = ['number', 'nx', 'ny'].map((column) => Number(cell(column) ?? -1));
  const [category, name] = [categoryOf(keyword), cell('well') ?? null];
  const indices = ['i', 'j', 'k'].flatMap((column) => cell(column) ?? []);
  if (!Number.isInteger(num)) return undefined;
  if ((category === 'localBlock' || category === 'localCompletion') && indices.length < 3) return undefined;
  if (num < 0 && indices.length === 3 && (category === 'block' || (category === 'completion' && name)))
    return [keyword, category === 'block' ? [] : name, indices.join()].flat().join(':');
  return keyOf({ keyword, category, name, num, lgr: cell('lgr_name') ?? '', localCell: indices.join() }, nx, ny);
}

/** ERT's bulk table of summary observations: `keyword`, `value`, `error`, `date`, and the columns that complete a key. */
export function loadBulkObservations(path: string, reading: ConfigReading): Observation[] {
  const required = ['keyword', 'value', 'error', 'date'];
  const known = [...required, 'well', 'number', 'nx', 'ny', 'lgr_name', 'i', 'j', 'k'];
  return loadObservationRows(path, { required, known, names: ['keyword', 'well', 'lgr_name'] }, reading).map((row) => {
    const key = keyOfRow(row);
    if (!key) throw row.fault(`lacks the well, number, local grid or cell that ${row.text('keyword')} needs`);
    const [name, time] = [`${key}:${row.text('date')}`, readErtDate(row, 'date')];
    return { type: 'smry', key, name, time, value: row.number('value'), error: row.positive('error') };
  });
}

/** The numbers of a file, as numpy reads them for ERT: with blanks between them, and comments from any `#` on. */
export function loadNumbers(path: string, { options, call }: ConfigReading): number[] {
  const lines = loadText(path, options, warnAbout({ path }, call)).split('\n');
  const delimiter = delimiterOf(options) ?? ' ';
  // Were the decimal mark guessed, a value and its error with a comma between them would be one number.
  const withPoint = (word: string) => (options.decimal === ',' ? word.replace(',', '.') : word);
  const numbers = lines.flatMap((line, n) => {
    const words = line.split('#', 1)[0].replaceAll(delimiter, ' ').match(/\S+/g) ?? [];
    const comment = words.findIndex((word) => word.startsWith('--'));
    return words.slice(0, comment < 0 ? undefined : comment).map((word) => {
      const number = parseNumber(withPoint(word));
      if (Number.isFinite(number)) return number;
      throw new DataError('not-a-number', `${quote(word)} on line ${n + 1} is not a finite number`, { path });
    });
  });
  if (!numbers.length) throw new DataError('empty-file', 'it has no values', { path });
  return numbers;
}

/** An `OBS_FILE`: a value and an error for each observation. */
export function loadObsFile(path: string, reading: ConfigReading): { value: number; error: number }[] {
  const numbers = loadNumbers(path, reading);
  if (numbers.length % 2) {
    const cause = `it has ${formatCount(numbers.length)} numbers, but needs a value and an error for each observation`;
    throw new DataError('bad-observation', cause, { path });
  }
  return Array.from({ length: numbers.length / 2 }, (_, n) => {
    const [value, error] = [numbers[2 * n], numbers[2 * n + 1]];
    if (error > 0) return { value, error };
    throw new DataError('bad-error', `observation ${n + 1} has the error ${error}, which must be above 0`, { path });
  });
}
