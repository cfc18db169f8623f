import type { Call } from '../../../base/call.js';
import { DataError } from '../../../base/errors.js';
import { suggest } from '../../../base/wording.js';
import { keyOf } from '../../../eclipse/summary/keys.js';
import { categoryOf } from '../../../eclipse/summary/mnemonics.js';
import { csvLayoutFinder } from '../../../io/text/csv-layout.js';
import { parseCsvSheet } from '../../../io/text/csv.js';
import { loadText } from '../../../io/text/load.js';
import { quote, warnAbout } from '../../../io/text/messages.js';
import { parsePlainNumber } from '../../../io/text/numbers.js';
import { delimiterOf, type TextOptions } from '../../../io/text/options.js';
import { Words } from '../../../io/text/sheet.js';
import { stackSheets } from '../../../io/text/sheets-table.js';
import { formatCell } from '../../../table/cells.js';
import type { SummaryObservation } from '../model.js';
import { parseErtDate } from './block.js';

const REQUIRED = ['keyword', 'value', 'error', 'date'];
/** The columns that hold names: a well called 007 is not the number 7. */
const NAMES = ['keyword', 'well', 'lgr_name'];
const COLUMNS = [...REQUIRED, 'well', 'number', 'nx', 'ny', 'lgr_name', 'i', 'j', 'k'];

/** The summary key that a row's columns make, if they are enough. */
function keyOfRow(cell: (column: string) => string | undefined): string | undefined {
  const keyword = cell('keyword') ?? '';
  if (keyword.includes(':')) return keyword;
  const [num, nx, ny] = ['number', 'nx', 'ny'].map((column) => Number(cell(column) ?? -1));
  const [category, name] = [categoryOf(keyword), cell('well') ?? null];
  const indices = ['i', 'j', 'k'].flatMap((column) => cell(column) ?? []);
  if (!Number.isInteger(num)) return undefined;
  if ((category === 'localBlock' || category === 'localCompletion') && indices.length < 3) return undefined;
  if (num < 0 && indices.length === 3 && (category === 'block' || (category === 'completion' && name)))
    return [keyword, category === 'block' ? [] : name, indices.join()].flat().join(':');
  return keyOf({ keyword, category, name, num, lgr: cell('lgr_name') ?? '', localCell: indices.join() }, nx, ny);
}

/** ERT's table of summary observations: `keyword`, `value`, `error`, `date`, and the columns that complete a key. */
export async function loadBulkObservations(
  path: string,
  options: TextOptions,
  call: Call,
): Promise<SummaryObservation[]> {
  const warn = warnAbout({ path }, call);
  const branch = call.branch();
  const text = loadText(path, options, warn);
  const sheet = parseCsvSheet(text, csvLayoutFinder(delimiterOf(options))(text), { path }, new Words(), options, warn);
  const named = sheet.names.filter((name) => NAMES.includes(name.toLowerCase()));
  const types = Object.fromEntries(named.map((name) => [name, 'text' as const]));
  const table = stackSheets([sheet], 'table', { ...options, types }, branch);
  for (const diagnostic of branch.diagnostics) {
    if (diagnostic.code !== 'ambiguous-date') call.adopt([diagnostic]);
    else warn(diagnostic.code, 'dates such as 01/02/2024 are read with the day first, as in ERT; dateOrder settles it');
  }
  const columns = new Map(table.columns.map((column) => [column.name.toLowerCase(), column]));
  const refuse = (cause: string) => new DataError('bad-observation', cause, { path });
  for (const name of REQUIRED)
    if (!columns.has(name))
      throw refuse(`it has no column "${name}", and needs ${REQUIRED.join(', ')}.${suggest(name, columns.keys())}`);
  for (const name of columns.keys())
    if (!COLUMNS.includes(name))
      warn('unused-field', `the column ${quote(name)} is not used.${suggest(name, COLUMNS)}`);

  const list: SummaryObservation[] = [];
  for (let row = 0; row < table.numRows; row++) {
    const cell = (name: string) => {
      const column = columns.get(name);
      return (column && formatCell(column, row)?.trim()) || undefined;
    };
    const read = (name: string, needed: string, parse: (text: string) => number) => {
      const text = cell(name);
      const value = parse(text ?? '');
      if (!Number.isNaN(value)) return value;
      throw refuse(
        `row ${row + 1} has ${text === undefined ? `no ${name}` : `the ${name} ${quote(text)}, where ${needed} is needed`}`,
      );
    };
    const key = keyOfRow(cell);
    if (!key)
      throw refuse(
        `row ${row + 1} lacks ${cell('keyword') ? `the well, number, local grid or cell that ${cell('keyword')} needs` : 'a keyword'}`,
      );
    list.push({
      type: 'smry',
      key,
      time: read('date', 'a date such as 2024-07-01', parseErtDate),
      value: read('value', 'a number', parsePlainNumber),
      error: read('error', 'a number above 0', (text) => (parsePlainNumber(text) > 0 ? parsePlainNumber(text) : NaN)),
    });
    if (row % 1024 === 0) await call.pace();
  }
  return list;
}
