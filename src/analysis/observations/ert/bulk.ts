import type { Call } from '../../../base/call.js';
import { suggest } from '../../../base/wording.js';
import { keyOf } from '../../../eclipse/summary/keys.js';
import { categoryOf } from '../../../eclipse/summary/mnemonics.js';
import { quote, warnAbout } from '../../../io/text/messages.js';
import type { TextOptions } from '../../../io/text/options.js';
import type { SummaryObservation } from '../model.js';
import { loadObservationRows } from './table.js';

const REQUIRED = ['keyword', 'value', 'error', 'date'];
const NAMES = ['keyword', 'well', 'lgr_name'];
const COLUMNS = [...REQUIRED, 'well', 'number', 'nx', 'ny', 'lgr_name', 'i', 'j', 'k'];

/** The summary key that a row's columns make, if they are enough. */
function keyOfRow(cell: (column: string) => string | undefined): string | undefined {
  const given = cell('keyword') ?? '';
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

/** ERT's table of summary observations: `keyword`, `value`, `error`, `date`, and the columns that complete a key. */
export function loadBulkObservations(path: string, options: TextOptions, call: Call): SummaryObservation[] {
  const warn = warnAbout({ path }, call);
  const { rows, columnNames } = loadObservationRows(path, { required: REQUIRED, names: NAMES }, options, call);
  for (const name of columnNames)
    if (!COLUMNS.includes(name))
      warn('unused-field', `the column ${quote(name)} is not used.${suggest(name, COLUMNS)}`);

  return rows.map((row) => {
    const keyword = row.cell('keyword');
    const key = keyOfRow((name) => row.cell(name));
    if (!key)
      throw row.fault(`lacks ${keyword ? `the well, number, local grid or cell that ${keyword} needs` : 'a keyword'}`);
    const name = `${key}:${row.text('date')}`;
    return {
      type: 'smry',
      key,
      name,
      time: row.date('date'),
      value: row.number('value'),
      error: row.positive('error'),
    };
  });
}
