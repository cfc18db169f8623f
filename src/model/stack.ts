import type { Call, Subject } from '../base/call.js';
import { groupsOf } from '../base/group.js';
import { formatList } from '../base/wording.js';
import { isAllMissing } from '../table/cells.js';
import { warnOfMissingColumns } from '../table/choose-columns.js';
import { type Column, findColumn, intColumn, isNumeric, type Table, tableOf, textColumn } from '../table/column.js';
import { concatTables } from '../table/concat.js';
import { sortTable } from '../table/rows.js';
import { realsOf } from './rows.js';
import { ensembleNamesOf, type EnsembleState, type ResultsState } from './state.js';

/** A table that is stacked with others, and whose it is. */
interface Piece {
  readonly subject: Subject;
  readonly table: Table;
}

function kindOfValues(column: Column): string {
  if (isNumeric(column)) return 'numbers';
  return column.type === 'text' ? 'text' : `${column.type}s`;
}

/** One table below the other. Where a column turns to text because some tables have text in it, those are named. */
function stackTables(pieces: readonly Piece[], call: Call): Table {
  const stacked = concatTables(pieces.map(({ table }) => table));
  if (pieces.length < 2) return stacked;
  for (const { name } of stacked.columns.filter(({ type }) => type === 'text')) {
    const holders = pieces.flatMap(({ subject, table }) => {
      const column = findColumn(table, name);
      return column && !isAllMissing(column) ? { subject, kind: kindOfValues(column) } : [];
    });
    const [usual, ...others] = groupsOf(holders, ({ kind }) => kind).sort((a, b) => b.length - a.length);
    for (const { subject, kind } of others.flat())
      call.warn(subject, 'mixed-types', `${name} has ${kind} here but ${usual[0].kind} elsewhere, so it is text`);
  }
  return stacked;
}

/**
 * Tables that have `REAL` first, as one in its order. Each may hold several realizations. Where they `areEven` by
 * rights, those that lack columns which others have are named.
 */
export function stackRealizations(pieces: readonly Piece[], call: Call, areEven = true): Table {
  if (!pieces.length) return tableOf([intColumn('REAL', [])]);
  const holdersIn = ({ subject, table }: Piece) => {
    const names = table.columns.map(({ name }) => name);
    return Array.from(new Set(realsOf(table)), (realization) => ({ subject: { ...subject, realization }, names }));
  };
  if (areEven && pieces.length > 1) warnOfMissingColumns(pieces.flatMap(holdersIn), 'realizations', call);
  return sortTable(stackTables(pieces, call), ['REAL']);
}

/** A table with a first column. One that already has that name is kept, as `<name>_ORIG`. */
export function withFirstColumn(table: Table, first: Column): Table {
  let spare = first.name;
  while (findColumn(table, spare)) spare += '_ORIG';
  const rest = table.columns.map((column) => (column.name === first.name ? { ...column, name: spare } : column));
  return { columns: [first, ...rest], numRows: table.numRows };
}

export function withReal(table: Table, realization: number): Table {
  return withFirstColumn(table, intColumn('REAL', new Int32Array(table.numRows).fill(realization)));
}

export function withoutColumns(table: Table, names: readonly string[]): Table {
  const unwanted = new Set(names);
  return { columns: table.columns.filter(({ name }) => !unwanted.has(name)), numRows: table.numRows };
}

/** Those of the named columns that a table has. */
export function onlyColumns(table: Table, names: readonly string[]): Table {
  return { columns: [...new Set(names)].flatMap((name) => findColumn(table, name) ?? []), numRows: table.numRows };
}

/** A table for each ensemble as one, with `ENSEMBLE` if it is a set's, and without `REAL` if it is a realization's. */
export function stackEnsembles(
  state: ResultsState,
  tables: readonly (readonly [EnsembleState, Table])[],
  call: Call,
): Table {
  const pieces = tables.map(([{ name }, table]) => {
    const rest = state.byRealization ? table : withoutColumns(table, ['REAL']);
    const label = () => textColumn('ENSEMBLE', new Array<string | null>(rest.numRows).fill(name ?? null));
    return { subject: { ensemble: name }, table: state.byEnsemble ? withFirstColumn(rest, label()) : rest };
  });
  return stackTables(pieces, call);
}

/** Works on each ensemble. In a set, an ensemble with nothing to give is a diagnostic, unless all are. */
export async function forEachEnsemble(
  state: ResultsState,
  call: Call,
  work: (ensemble: EnsembleState) => Promise<Table>,
): Promise<Table> {
  const tables: [EnsembleState, Table][] = [];
  for (const ensemble of state.ensembles) {
    const table = await call.attemptOneOf(state.ensembles.length, { ensemble: ensemble.name }, () => work(ensemble));
    if (table) tables.push([ensemble, table]);
  }
  if (tables.length) return stackEnsembles(state, tables, call);
  throw call.noData(`${call.name}: none of the ensembles (${formatList(ensembleNamesOf(state))}) has the data.`);
}
