// Defines calculated vectors, and writes them into the internalized summary tables for the calls that need values.
import { UsageError } from '../../base/errors.js';
import { hasWildcard, wildcardToRegExp } from '../../base/names.js';
import { formatOption } from '../../base/command-names.js';
import { entriesOf } from '../../frame/verbs.js';
import type { Dataset } from '../../model/dataset.js';
import { type EnsembleState, readsFiles, type ResultsState, viewOf, withEnsembles } from '../../model/state.js';
import type { Column } from '../../table/column.js';
import { type Calculation, inOrderOfUse, parseNumeric } from '../../table/expression/calculations.js';
import {
  bindCalculations,
  type CalculatedLayout,
  evaluateCalculations,
  nameIsTaken,
  neededFor,
  nonlinearNames,
  operandNames,
} from './run/calculations.js';
import { holdsVector, jointCatalog, summaryTablesOf } from './stored.js';

/** The columns that stand beside the vectors in a result. */
const RESERVED = ['ENSEMBLE', 'REAL', 'DATE', 'STATISTIC'];

export function parseCalculation(name: string, text: unknown): Calculation {
  if (!name.trim() || hasWildcard(name) || RESERVED.includes(name)) {
    const rule = `it must not be empty, hold a wildcard, or be one of ${RESERVED.join(', ')}`;
    throw new UsageError('bad-option', `${formatOption('calculate')}: "${name}" cannot name a vector: ${rule}.`);
  }
  return { name, expression: parseNumeric(`${formatOption('calculate')}: ${name}`, text, 'vector') };
}

/** A view of each ensemble, with more vectors. */
export function addCalculations(state: ResultsState, vectors: unknown): ResultsState {
  const entries = entriesOf('calculate', vectors, "{ OE: 'FOPT + FGPT / 1000' }");
  const added = inOrderOfUse(
    entries.map(([name, text]) => parseCalculation(name, text)),
    'vector',
  );
  const ensembles = state.ensembles.map((ensemble) => {
    const earlier = ensemble.calculations ?? [];
    const taken = added.find(({ name }) => earlier.some((other) => other.name === name) || holdsVector(ensemble, name));
    if (taken) throw nameIsTaken(taken.name);
    return { ...viewOf(ensemble), calculations: [...earlier, ...added] };
  });
  return withEnsembles(state, ensembles);
}

/** A table with the calculated vectors that it lacks, as far as it has their operands. */
function withCalculatedColumns(dataset: Dataset, { catalog, calculations }: CalculatedLayout): Dataset {
  const { table, summary } = dataset;
  const own = new Map(table.columns.map((column) => [column.name, column]));
  const possible = calculations.filter(
    ({ lacking, operands }) => !lacking && operands.every(({ key }) => own.has(key)),
  );
  const names = possible.map(({ name }) => name).filter((name) => !own.has(name));
  if (!names.length) return dataset;
  const results = evaluateCalculations(neededFor(possible, names), table.columns, table.numRows);
  const added = names.map((name) => ({ ...(results.get(name) as Column), meta: catalog.meta(name) }));
  const whole = { columns: [...table.columns, ...added], numRows: table.numRows };
  if (!summary) return { ...dataset, table: whole };
  const nonlinear = nonlinearNames(possible, summary.nonlinear);
  // A statistic cannot be taken anew of vectors that its realizations never had.
  return { ...dataset, table: whole, summary: { ...summary, nonlinear, statistic: undefined } };
}

/** Whether a table was loaded with all the vectors that a wildcard stands for, as `W*` loads those of `WOPR:*`. */
function holdsAllOf({ summary }: Dataset, wildcard: string): boolean {
  // Only a star is sure to match whatever the wildcard's own signs do.
  const covers = (pattern: string) => !/[?[]/.test(pattern) && wildcardToRegExp(pattern).test(wildcard);
  return summary?.patterns?.some((pattern) => pattern === wildcard || covers(pattern)) ?? false;
}

/**
 * A view whose internalized summary tables have the calculated vectors as columns. It keeps only the calculations that
 * need nothing more than those tables: a wildcard may match fewer vectors in them than in the files.
 */
export function internalizeCalculations(ensemble: EnsembleState): EnsembleState {
  const terms = ensemble.terms?.map((term) => ({ ...term, ensemble: internalizeCalculations(term.ensemble) }));
  const hasNewTerms = terms?.some((term, n) => term.ensemble !== ensemble.terms?.[n].ensemble);
  if (!ensemble.calculations && !hasNewTerms) return ensemble;
  const view = viewOf({ ...ensemble, terms });
  const tables = summaryTablesOf(view);
  const isWhole = (name: string) => !hasWildcard(name) || tables.some((dataset) => holdsAllOf(dataset, name));
  const usable = (ensemble.calculations ?? []).filter(
    (one) => !readsFiles(ensemble) || operandNames(one).every(isWhole),
  );
  const layout = bindCalculations(usable, jointCatalog(tables), [], () => true);
  for (const { key } of tables) view.store.edit(key, (dataset) => withCalculatedColumns(dataset, layout));
  const possible = new Set(layout.calculations.filter(({ lacking }) => !lacking).map(({ name }) => name));
  const kept = usable.filter(({ name }) => possible.has(name));
  return { ...view, calculations: kept.length ? kept : undefined };
}
