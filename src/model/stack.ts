import type { Call, Subject } from '../base/call.js';
import { groupsOf } from '../base/group.js';
import { formatList } from '../base/wording.js';
import { isAllMissing } from '../table/cells.js';
import { type Column, findColumn, intColumn, isNumeric, type Table, textColumn } from '../table/column.js';
import { concatTables } from '../table/concat.js';
import type { Part, Scope } from './scope.js';

function kindOfValues(column: Column): string {
  if (isNumeric(column)) return 'numbers';
  return column.type === 'text' ? 'text' : `${column.type}s`;
}

/** One table below the other. Where a column turns to text because some tables have text in it, those are named. */
export function stackTables(pieces: readonly { subject: Subject; table: Table }[], call: Call): Table {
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

/** A table for each part as one, with the `ENSEMBLE` and `REAL` columns that the scope has. */
export function stackParts(scope: Scope, tables: readonly (readonly [Part, Table])[], call: Call): Table {
  const pieces = tables.map(([{ name }, table]) => {
    const rest = scope.byRealization ? table : withoutColumns(table, ['REAL']);
    const label = () => textColumn('ENSEMBLE', new Array<string | null>(rest.numRows).fill(name ?? null));
    return { subject: { ensemble: name }, table: scope.byEnsemble ? withFirstColumn(rest, label()) : rest };
  });
  return stackTables(pieces, call);
}

/** Works on each part. In a set, a part with nothing to give is a diagnostic, unless all are. */
export async function forEachPart(scope: Scope, call: Call, work: (part: Part) => Promise<Table>): Promise<Table> {
  const tables: [Part, Table][] = [];
  for (const part of scope.parts) {
    const table = await (scope.parts.length > 1 ? call.attempt({ ensemble: part.name }, () => work(part)) : work(part));
    if (table) tables.push([part, table]);
  }
  if (tables.length) return stackParts(scope, tables, call);
  throw call.noData(
    `${call.name}: none of the ensembles (${formatList(scope.parts.map(({ name = '' }) => name))}) has the data.`,
  );
}
