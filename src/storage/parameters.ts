import { join } from 'node:path';
import type { Call } from '../base/call.js';
import { DataError } from '../base/errors.js';
import { kindOfPath } from '../io/folder.js';
import { openTableFile } from '../io/tables/read.js';
import { withFirstColumn } from '../model/stack.js';
import { type Column, floatColumn, intColumn, isNumeric, type Table, tableOf, textColumn } from '../table/column.js';
import { sortTable } from '../table/order.js';
import { storedNumbers } from './columns.js';
import { toTransform } from './distributions.js';
import type { Prior } from './priors.js';

/** The distributions that parameters.txt also has a `LOG10_` line for. */
const LOGARITHMIC = ['lognormal', 'logunif'];

/** A design matrix's text stays as it is, and its numbers have the distribution `raw`. */
function toValues(stored: Column, { column, distribution }: Prior): Column {
  if (stored.type === 'boolean') {
    const words = stored.values.map((value) => (value === null ? null : value ? 'True' : 'False'));
    return textColumn(column, words);
  }
  if (!isNumeric(stored)) return { ...stored, name: column };
  const values = Float64Array.from(stored.values, toTransform(distribution));
  // ERT gives the simulation a value of the precision that the draw is stored in.
  return floatColumn(column, stored.type === 'float32' ? values.map(Math.fround) : values);
}

/** An ensemble's scalar parameters as parameters.txt has them, but not rounded. It has no rows until ERT has drawn them. */
export async function loadStoredParameters(
  folder: string,
  priors: readonly Prior[],
  ensemble: string,
  call: Call,
): Promise<Table> {
  const path = join(folder, 'SCALAR.parquet');
  if (!kindOfPath(path)) return tableOf([intColumn('REAL', [])]);
  const stored = await (await openTableFile(path, call)).read(undefined, call);
  const reals = Int32Array.from(storedNumbers(stored, 'realization', path));
  if (new Set(reals).size < reals.length) throw new DataError('corrupt', 'it lists a realization twice', { path });
  const byName = new Map(stored.columns.map((column) => [column.name, column]));
  const [columns, logarithms]: Column[][] = [[], []];
  for (const prior of priors) {
    await call.pace();
    try {
      const draws = byName.get(prior.name);
      if (!draws) throw new DataError('missing-parameter', 'it has no values for it', { path });
      const column = toValues(draws, prior);
      columns.push(column);
      if (column.type === 'float64' && LOGARITHMIC.includes(prior.distribution.text('name')))
        logarithms.push(floatColumn(`LOG10_${column.name}`, column.values.map(Math.log10)));
    } catch (error) {
      if (!(error instanceof DataError)) throw error;
      call.warn({ ensemble, path: error.path }, error.code, `${prior.column} is left out: ${error.message}`);
    }
  }
  const table = { columns: [...columns, ...logarithms], numRows: reals.length };
  return sortTable(withFirstColumn(table, intColumn('REAL', reals)), ['REAL']);
}
