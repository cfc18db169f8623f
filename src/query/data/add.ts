import type { Call } from '../../base/call.js';
import { DataError, NotFoundError, UsageError } from '../../base/errors.js';
import { formatList, formatRanges } from '../../base/wording.js';
import { Frame, isFrame, unwrapFrame } from '../../frame/frame.js';
import { type Member, subjectOf } from '../../realization/member.js';
import { getColumn, intColumn, isNumeric, type Table, tableOf } from '../../table/column.js';
import { sortTable } from '../../table/order.js';
import { filterRows } from '../../table/rows.js';
import { indicesOf } from '../members.js';
import { countMembers, findMember, type Part, requireMembers, type Scope } from '../../model/scope.js';
import { stackParts, stackTables, withoutColumns, withReal } from '../../model/stack.js';
import { type Dataset, Entry, Store } from '../../model/store.js';
import { toKey } from '../../model/keys.js';
import { groupingColumns } from './places.js';
import { indicesIn, realsOf } from '../../model/rows.js';

/** A user's table as a dataset's: `REAL` first, as int32, and ascending. */
export function withRealFirst(table: Table, owner: string): Table {
  const column = getColumn(table, 'REAL', owner);
  if (!isNumeric(column) || !column.values.every((value) => Number.isInteger(value) && value >= 0 && value < 2 ** 31)) {
    throw new DataError('bad-index', `${owner} has a REAL column that is not all whole numbers from 0.`);
  }
  return sortTable(tableOf([intColumn('REAL', column.values), ...withoutColumns(table, ['REAL']).columns]), ['REAL']);
}

/** A table counts as key-value data if it has one row for each realization and no dates. */
export function toDataset(table: Table, asked: Iterable<number>, diagnostics: Dataset['diagnostics'] = []): Dataset {
  const reals = realsOf(table);
  const isPlaced = groupingColumns({ kind: 'table', table }).some(({ type }) => type !== 'text' && type !== 'boolean');
  const kind = !isPlaced && reals.every((real, row) => real !== reals[row - 1]) ? 'values' : 'table';
  return { kind, table, diagnostics, asked: new Set(asked) };
}

/** Anything that `Frame.from` takes, or one row. */
export function tableOfData(data: unknown): Table {
  if (isFrame(data)) return unwrapFrame(data);
  const isCell = (value: unknown) => !Array.isArray(value) && !ArrayBuffer.isView(value);
  const isRow = typeof data === 'object' && data !== null && isPlain(data) && Object.values(data).every(isCell);
  return unwrapFrame(Frame.from((isRow ? [data] : data) as Parameters<typeof Frame.from>[0]));
}

function isPlain(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

export function addData(scope: Scope, path: string, data: unknown): void {
  const key = toKey('addData: the key', path);
  const given = tableOfData(data);
  const names = scope.byEnsemble ? getColumn(given, 'ENSEMBLE', 'The data').values : undefined;
  const strangers = [...new Set<unknown>(names)].filter((name) => !scope.parts.some((part) => part.name === name));
  if (strangers.length)
    throw new NotFoundError('unknown-ensemble', `addData: the set has no ${formatList(strangers.map(String))}.`);
  const datasets = scope.parts.map((part) => {
    const own = names
      ? withoutColumns(
          filterRows(given, (row) => names[row] === part.name),
          ['ENSEMBLE'],
        )
      : given;
    const table = scope.byRealization ? withRealFirst(own, 'The data') : withReal(own, part.members[0].realization);
    const unknown = realsOf(table).filter((real) => !findMember(part, real));
    if (unknown.length)
      throw new NotFoundError(
        'unknown-realization',
        `addData: ${part.name} has no realization ${formatRanges(unknown)}.`,
      );
    return toDataset(table, realsOf(table));
  });
  scope.parts.forEach(({ store }, n) => store.set(key, new Entry(datasets[n])));
}

/** An ensemble with a member for each `REAL` in some tables. */
export function partFromData(name: string, data: Readonly<Record<string, unknown>>): Part {
  const tables = Object.entries(data).map(
    ([key, given]) => [toKey('A key', key), withRealFirst(tableOfData(given), key)] as const,
  );
  const store = new Store();
  for (const [key, table] of tables) store.set(key, new Entry(toDataset(table, realsOf(table))));
  return {
    name,
    members: indicesIn(tables.map(([, table]) => table)).map((realization) => ({ realization })),
    store,
    manifest: {},
    diagnostics: [],
  };
}

/** Gathers a table from each realization. One whose callback meets bad or missing data gets a diagnostic. */
export async function applyTable(
  scope: Scope,
  work: (part: Part, member: Member) => unknown,
  localPath: string | undefined,
  call: Call,
): Promise<Table> {
  const key = localPath === undefined ? undefined : toKey('apply: localPath', localPath);
  requireMembers(scope, call);
  call.expect(countMembers(scope));
  const results: [Part, Dataset][] = [];
  for (const part of scope.parts) {
    const branch = call.branch();
    const asked = indicesOf(part);
    const pieces = [];
    for (const member of part.members) {
      const subject = subjectOf(part.name, member);
      const table = await branch.attempt(subject, async () => {
        const result = await work(part, member);
        if (result === undefined || result === null)
          throw new NotFoundError('no-result', 'the callback returned nothing');
        if (typeof result !== 'object')
          throw new UsageError(
            'bad-option',
            'apply: the callback must return a Frame, rows, columns or one row, such as { NPV: 1 }.',
          );
        if (isFrame(result)) branch.adopt(result.diagnostics);
        return tableOfData(result);
      });
      if (table) pieces.push({ subject, table: withReal(table, member.realization) });
      call.advance();
    }
    const table = pieces.length ? stackTables(pieces, branch) : undefined;
    call.inherit(branch);
    if (table) results.push([part, toDataset(table, asked, branch.diagnostics)]);
  }
  if (!results.length) throw call.noData('apply: no realization gave a result.');
  for (const [part, dataset] of key === undefined ? [] : results) part.store.set(key as string, new Entry(dataset));
  return stackParts(
    scope,
    results.map(([part, { table }]) => [part, table]),
    call,
  );
}
