// Defines calculated vectors, and writes them into the internalized summary tables for the calls that need values.
import { UsageError } from '../../base/errors.js';
import { hasWildcard, wildcardToRegExp } from '../../base/names.js';
import { spell } from '../../base/spelling.js';
import { Catalog } from '../../eclipse/summary/catalog.js';
import { entriesOf } from '../../frame/verbs.js';
import { type Dataset, nonlinearOf } from '../../model/dataset.js';
import { type Part, readsFiles, type Scope, viewOf, withParts } from '../../model/scope.js';
import { type Column, findColumn } from '../../table/column.js';
import { type Calculation, inOrderOfUse, parseNumeric } from '../../table/expression/calculations.js';
import { namesIn } from '../../table/expression/tree.js';
import {
  bindCalculations,
  type CalculatedLayout,
  evaluateCalculations,
  nameIsTaken,
  neededFor,
  nonlinearNames,
} from './run/calculations.js';
import { catalogOfFields } from './run/table-steps.js';
import { summaryTablesOf } from './stored.js';

/** The columns that stand beside the vectors in a result. */
const RESERVED = ['ENSEMBLE', 'REAL', 'DATE', 'STATISTIC'];

export function parseCalculation(name: string, text: unknown): Calculation {
  if (!name.trim() || hasWildcard(name) || RESERVED.includes(name)) {
    const rule = `it must not be empty, hold a wildcard, or be one of ${RESERVED.join(', ')}`;
    throw new UsageError('bad-option', `${spell('calculate')}: "${name}" cannot name a vector: ${rule}.`);
  }
  return { name, expression: parseNumeric(`${spell('calculate')}: ${name}`, text, 'vector') };
}

/** Whether one of a part's internalized summary tables has this vector. */
export function holdsVector(part: Part, name: string): boolean {
  return summaryTablesOf(part).some(([, { table }]) => findColumn(table, name));
}

/** A view of each part, with more vectors. */
export function calculateScope(scope: Scope, vectors: unknown): Scope {
  const entries = entriesOf('calculate', vectors, "{ OE: 'FOPT + FGPT / 1000' }");
  const added = inOrderOfUse(
    entries.map(([name, text]) => parseCalculation(name, text)),
    'vector',
  );
  const parts = scope.parts.map((part) => {
    const earlier = part.calculations ?? [];
    const taken = added.find(({ name }) => earlier.some((other) => other.name === name) || holdsVector(part, name));
    if (taken) throw nameIsTaken(taken.name);
    return { ...viewOf(part), calculations: [...earlier, ...added] };
  });
  return withParts(scope, parts);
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
  const nonlinear = nonlinearOf([summary, { ...summary, nonlinear: nonlinearNames(possible) }]);
  // A statistic cannot be taken anew of vectors that its realizations never had.
  return { ...dataset, table: whole, summary: { ...summary, nonlinear, statistic: undefined } };
}

/** The vectors of all the tables together. */
function jointCatalog(datasets: readonly Dataset[]): Catalog {
  return catalogOfFields(
    datasets.toReversed().flatMap(({ table }) => table.columns.filter(({ name }) => name !== 'REAL')),
  );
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
export function internalizeCalculations(part: Part): Part {
  const terms = part.terms?.map((term) => ({ ...term, part: internalizeCalculations(term.part) }));
  const hasNewTerms = terms?.some((term, n) => term.part !== part.terms?.[n].part);
  if (!part.calculations && !hasNewTerms) return part;
  const view = viewOf({ ...part, terms });
  const tables = summaryTablesOf(view);
  const isWhole = (name: string) => !hasWildcard(name) || tables.some(([, dataset]) => holdsAllOf(dataset, name));
  const usable = (part.calculations ?? []).filter(
    ({ expression }) => !readsFiles(part) || namesIn(expression.root).every(({ name }) => isWhole(name)),
  );
  const stored = jointCatalog(tables.map(([, dataset]) => dataset));
  const layout = bindCalculations(usable, stored, { kinds: [], isInternalized: () => true });
  for (const [key] of tables) view.store.edit(key, (dataset) => withCalculatedColumns(dataset, layout));
  const possible = new Set(layout.calculations.filter(({ lacking }) => !lacking).map(({ name }) => name));
  const kept = usable.filter(({ name }) => possible.has(name));
  return { ...view, calculations: kept.length ? kept : undefined };
}
