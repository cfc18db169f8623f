// Wide tables from long ones, and back.
import { UsageError } from '../base/errors.js';
import { checkLimit } from '../base/limits.js';
import { checkOptions, toList } from '../base/options.js';
import { formatCell, isAllMissing } from '../table/cells.js';
import { type Column, findColumn, getColumn, isNumeric, type Table, tableOf, textColumn } from '../table/column.js';
import { concatTables } from '../table/concat.js';
import { groupRows, keepsUnit, labelRows } from '../table/group.js';
import { sortTable, takeColumn } from '../table/rows.js';
import { checkDistinctNames, dropColumns, INDEX_COLUMNS, selectColumns, toNames } from './verbs.js';

/** The options of `Frame.pivot`. */
export interface PivotOptions {
  /** The columns that tell the new rows apart. */
  index: string | readonly string[];
  /** The column whose values name the new columns. */
  columns: string;
  /** The column that fills them. With a list, they are named as in `FOPT_p10`. */
  values: string | readonly string[];
}

/** The options of `Frame.melt`. */
export interface MeltOptions {
  /** The columns that stay, as names or wildcards. By default those of `ENSEMBLE`, `REAL`, `DATE` and `STATISTIC` that there are. */
  keep?: string | readonly string[] | undefined;
}

const NO_ROW = -1;

function labelAt(column: Column, row: number): string {
  return formatCell(column, row) ?? 'null';
}

function repeatedCell(keys: readonly Column[], row: number): UsageError {
  const cell = keys.map((key) => `${key.name} ${labelAt(key, row)}`).join(', ');
  const advice = 'Add the column that tells them apart to index, or use groupBy and agg first.';
  return new UsageError('repeated-rows', `pivot: several rows have ${cell}. ${advice}`);
}

/** Wide from long: rows sorted by the index, and new columns in the order in which their labels first appear. */
export function pivotTable(table: Table, options: PivotOptions): Table {
  checkOptions('pivot', options, { index: 'strings', columns: 'string', values: 'strings' });
  if (options.index === undefined || options.columns === undefined || options.values === undefined) {
    const example = "{ index: 'DATE', columns: 'REAL', values: 'FOPT' }";
    throw new UsageError('bad-option', `pivot needs index, columns and values, as in ${example}.`);
  }
  const find = (name: string) => getColumn(table, name, 'The frame');
  const index = toNames('pivot', options.index).map(find);
  const values = toNames('pivot', options.values).map(find);
  const heading = find(options.columns);

  const groups = groupRows(table, [heading.name]);
  const { labels: wideRows, count: numRows } = labelRows(index, table.numRows);
  checkLimit('resultBytes', 8 * numRows * groups.length * values.length, 'The size in bytes of the result of pivot');
  const indexRows = new Int32Array(numRows);
  const sources = groups.map((rows) => {
    const longRows = new Int32Array(numRows).fill(NO_ROW);
    for (const row of rows) {
      if (longRows[wideRows[row]] !== NO_ROW) throw repeatedCell([...index, heading], row);
      longRows[wideRows[row]] = row;
      indexRows[wideRows[row]] = row;
    }
    return { label: labelAt(heading, rows[0]), longRows };
  });

  const spread = values.flatMap((column) =>
    sources.map(({ label, longRows }) => {
      const name = typeof options.values === 'string' ? label : `${column.name}_${label}`;
      const meta = heading.name !== 'STATISTIC' || keepsUnit(label) ? column.meta : undefined;
      return { ...takeColumn(column, longRows), name, meta };
    }),
  );
  const columns = [...index.map((column) => takeColumn(column, indexRows)), ...spread];
  checkDistinctNames('pivot', columns);
  const indexNames = index.map(({ name }) => name);
  return sortTable({ columns, numRows }, indexNames);
}

/** Numbers among text would become text, so that is refused. */
function checkOneType(columns: readonly Column[]): void {
  const typeOf = (column: Column) => (isNumeric(column) ? 'numbers' : `${column.type} values`);
  const [first, ...rest] = columns.filter((column) => !isAllMissing(column));
  const other = rest.find((column) => typeOf(column) !== typeOf(first));
  if (!other) return;
  const types = `${first.name} holds ${typeOf(first)} and ${other.name} ${typeOf(other)}`;
  throw new UsageError('bad-option', `melt: ${types}, so they cannot share VALUE. Keep one of them, or drop it first.`);
}

/** Long from wide: the kept columns, `KEY` and `VALUE`, with all the rows of one key before those of the next. */
export function meltTable(table: Table, options: MeltOptions): Table {
  checkOptions('melt', options, { keep: 'strings' });
  const keep = toList(options.keep ?? [...INDEX_COLUMNS, 'STATISTIC'].filter((name) => findColumn(table, name)));
  const kept = selectColumns(table, keep).columns;
  const melted = dropColumns(table, keep).columns;
  if (!melted.length) throw new UsageError('bad-option', 'melt: every column is kept, so none is left for VALUE.');
  checkOneType(melted);
  const numRows = table.numRows * melted.length;
  checkLimit('resultBytes', 8 * numRows * (kept.length + 2), 'The size in bytes of the result of melt');

  const wideRows = new Int32Array(numRows).map((_, row) => row % table.numRows);
  const keys = Array.from({ length: numRows }, (_, row) => melted[Math.floor(row / table.numRows)].name);
  const values = concatTables(melted.map((column) => tableOf([{ ...column, name: 'VALUE', meta: undefined }])));
  const columns = [...kept.map((column) => takeColumn(column, wideRows)), textColumn('KEY', keys), ...values.columns];
  checkDistinctNames('melt', columns);
  return { columns, numRows };
}
