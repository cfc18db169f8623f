import { join } from 'node:path';
import type { Call } from '../base/call.js';
import { DataError } from '../base/errors.js';
import { kindOfPath } from '../io/folder.js';
import { withFirstColumn } from '../model/stack.js';
import { type Column, floatColumn, intColumn, isNumeric, type Table, tableOf, textColumn } from '../table/column.js';
import { takeColumn } from '../table/rows.js';
import { toTransform } from './distributions.js';
import { loadStoredTable, storedNumbers } from './files.js';
import type { Prior } from './priors.js';

/** The distributions that parameters.txt also has a `LOG10_` line for. */
const LOGARITHMIC = ['lognormal', 'logunif'];

/** A design matrix's text stays as it is, and its numbers have the distribution `raw`. */
function toValues(stored: Column, { column, distribution }: Prior): Column {
  if (stored.type === 'boolean') {
    const toWord = (value: boolean) => (value ? 'True' : 'False');
    return textColumn(
      column,
      stored.values.map((value) => (value === null ? null : toWord(value))),
    );
  }
  if (!isNumeric(stored)) return { ...stored, name: column };
  const values = Float64Array.from(stored.values, toTransform(distribution));
  // ERT gives the simulation a value of the precision that the draw is stored in.
  return floatColumn(column, stored.type === 'float32' ? values.map(Math.fround) : values);
}

/** The draws in one file, and the row of each realization. */
interface Draws {
  readonly columns: ReadonlyMap<string, Column>;
  readonly rows: ReadonlyMap<number, number>;
}

async function loadDraws(path: string, call: Call): Promise<Draws> {
  const table = await loadStoredTable(path, undefined, call);
  const rows = new Map(Array.from(storedNumbers(table, 'realization', path), (realization, row) => [realization, row]));
  if (rows.size < table.numRows) throw new DataError('corrupt', 'it lists a realization twice', { path });
  return { columns: new Map(table.columns.map((column) => [column.name, column])), rows };
}

/** An ensemble's scalar parameters as parameters.txt has them, but not rounded. It has no rows until ERT has drawn them. */
export async function loadStoredParameters(
  folder: string,
  priors: readonly Prior[],
  ensemble: string,
  call: Call,
): Promise<Table> {
  const files = new Map<string, Draws>();
  for (const file of new Set(priors.map((prior) => prior.file))) {
    const path = join(folder, file);
    const draws = kindOfPath(path) && (await call.attempt({ ensemble, path }, () => loadDraws(path, call)));
    if (draws) files.set(file, draws);
  }
  if (!files.size) return tableOf([intColumn('REAL', [])]);
  const reals = Int32Array.from(new Set([...files.values()].flatMap(({ rows }) => [...rows.keys()]))).sort();
  for (const [file, { rows }] of files) {
    for (const realization of reals.filter((one) => !rows.has(one)))
      call.warn({ ensemble, realization, path: join(folder, file) }, 'missing-parameter', `${file} has no row for it`);
  }
  const [columns, logarithms]: Column[][] = [[], []];
  for (const prior of priors) {
    try {
      const draws = files.get(prior.file);
      const stored = draws?.columns.get(prior.name);
      if (!draws || !stored)
        throw new DataError('missing-parameter', 'it has no values for it', { path: join(folder, prior.file) });
      const rows = reals.map((realization) => draws.rows.get(realization) ?? -1);
      const column = toValues(takeColumn(stored, rows), prior);
      columns.push(column);
      if (column.type === 'float64' && LOGARITHMIC.includes(prior.distribution.text('name')))
        logarithms.push(floatColumn(`LOG10_${column.name}`, column.values.map(Math.log10)));
    } catch (error) {
      if (!(error instanceof DataError)) throw error;
      call.warn({ ensemble, path: error.path }, error.code, `${prior.column} is left out: ${error.message}`);
    }
  }
  const table = { columns: [...columns, ...logarithms], numRows: reals.length };
  return withFirstColumn(table, intColumn('REAL', reals));
}
