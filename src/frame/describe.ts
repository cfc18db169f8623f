import { UsageError } from '../base/errors.js';
import { Measurer, parseStatistic } from '../series/statistics.js';
import { type Column, isNumeric, type Table, tableOf, textColumn } from '../table/column.js';
import { checkDistinctNames } from './verbs.js';

const STATISTICS = ['count', 'mean', 'std', 'min', 'p10', 'p50', 'p90', 'max'];

/** A row for each statistic of the numeric columns. `REAL` is a label, unless it is the only one. */
export function describeTable(table: Table): Table {
  const numeric = table.columns.filter(isNumeric);
  if (!numeric.length) throw new UsageError('not-numeric', 'describe: the frame has no numeric column.');
  const measures = STATISTICS.map((name) => parseStatistic(name));
  const measurer = new Measurer(measures);
  const columns: Column[] = [textColumn('STATISTIC', STATISTICS)];
  for (const column of numeric) {
    if (column.name === 'REAL' && numeric.length > 1) continue;
    measurer.take(column.values, 0, 1, table.numRows);
    const values = Float64Array.from(measures, (_, n) => measurer.result(n));
    columns.push({ ...column, type: 'float64', values });
  }
  checkDistinctNames('describe', columns);
  return tableOf(columns);
}
