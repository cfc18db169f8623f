// Scalar parameters: an experiment's priors, and the values that an ensemble has drawn from them.
import { join } from 'node:path';
import type { Call } from '../base/call.js';
import { DataError } from '../base/errors.js';
import { kindOfPath } from '../io/folder.js';
import { withFirstColumn } from '../model/stack.js';
import { type Column, floatColumn, intColumn, isNumeric, type Table, tableOf, textColumn } from '../table/column.js';
import { takeColumn } from '../table/rows.js';
import { nameArguments, toTransform } from './distributions.js';
import { JsonFields, loadStoredTable, storedNumbers } from './fields.js';

/** A scalar parameter of an experiment. */
interface Prior {
  /** Its name in parameters.txt. */
  readonly column: string;
  /** Its name in the storage. */
  readonly name: string;
  readonly group: string | null;
  /** The file in an ensemble's folder that has its draws. */
  readonly file: string;
  readonly source: string;
  /** ERT 15 and older kept its arguments as text, and no migration turns them into numbers. */
  readonly distribution: JsonFields;
}

const DESIGN_GROUP = 'DESIGN_MATRIX';

function toPrior(parameter: JsonFields, namesDesignGroup: boolean): Prior {
  const [name, group] = [parameter.text('name'), parameter.optionalText('group') ?? null];
  return {
    column: group === DESIGN_GROUP && !namesDesignGroup ? name : `${group || name}:${name}`,
    name,
    group,
    file: 'SCALAR.parquet',
    source: parameter.optionalText('input_source') ?? 'sampled',
    distribution: parameter.object('distribution'),
  };
}

/** Up to storage version 12, a `GEN_KW` is one entry, and has a file of its own. */
function toGroupPriors(parameter: JsonFields): Prior[] {
  const group = parameter.text('name');
  const file = `${group.replaceAll('%', '%25').replaceAll('/', '%2F')}.parquet`;
  return parameter.objects('transform_function_definitions').map((definition) => {
    const [name, keyword] = [definition.text('name'), definition.text('param_name')];
    const distribution = new JsonFields(nameArguments(keyword, definition.list('values')), parameter.path, name);
    // This is how ERT's own migration tells a design matrix.
    const isDesigned = keyword === 'RAW' && parameter.values.update === false;
    const source = isDesigned ? 'design_matrix' : 'sampled';
    return { column: `${group}:${name}`, name, group, file, source, distribution };
  });
}

export function toPriors(config: JsonFields): Prior[] {
  const namesDesignGroup = config.values.names_design_group === true;
  return config
    .objects('parameter_configuration')
    .filter((parameter) => parameter.text('type') === 'gen_kw')
    .flatMap((one) =>
      one.has('transform_function_definitions') ? toGroupPriors(one) : toPrior(one, namesDesignGroup),
    );
}

export function priorsTable(priors: readonly Prior[]): Table {
  const text = (name: string, get: (prior: Prior) => string | null) => textColumn(name, priors.map(get));
  const argument = (field: string) => priors.map(({ distribution }) => Number(distribution.values[field] ?? NaN));
  const fields = new Set(priors.flatMap(({ distribution }) => Object.keys(distribution.values)));
  fields.delete('name');
  return tableOf([
    text('PARAMETER', ({ column }) => column),
    text('GROUP', ({ group }) => group),
    text('NAME', ({ name }) => name),
    text('SOURCE', ({ source }) => source),
    text('DISTRIBUTION', ({ distribution }) => distribution.text('name')),
    ...Array.from(fields, (field) => floatColumn(field.toUpperCase(), argument(field))),
  ]);
}

/** The distributions that parameters.txt also has a `LOG10_` line for. */
const LOGARITHMIC = ['lognormal', 'logunif'];

/** A design matrix's text stays as it is, and its numbers have the distribution `raw`. */
function toValues(stored: Column, { column, distribution }: Prior): Column {
  if (stored.type === 'boolean') {
    const toWord = (value: boolean) => (value ? 'True' : 'False');
    const words = stored.values.map((value) => (value === null ? null : toWord(value)));
    return textColumn(column, words);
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

async function loadDraws(path: string, call: Call): Promise<Draws | undefined> {
  if (!kindOfPath(path)) return undefined;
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
    const draws = await call.attempt({ ensemble, path }, () => loadDraws(path, call));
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
