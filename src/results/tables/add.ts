import type { Call } from '../../base/call.js';
import type { Diagnostic } from '../../base/diagnostics.js';
import { DataError, NotFoundError, UsageError } from '../../base/errors.js';
import { formatList, formatRanges } from '../../base/wording.js';
import { Frame, isFrame, unwrapFrame } from '../../frame/frame.js';
import { type Member, subjectOf } from '../../realization/member.js';
import { type Column, getColumn, intColumn, isNumeric, type Table, tableOf } from '../../table/column.js';
import { sortTable } from '../../table/order.js';
import { filterRows } from '../../table/rows.js';
import { countMembers, findMember, type Part, requireMembers, type Scope } from '../../model/scope.js';
import { stackParts, stackTables, withoutColumns, withReal } from '../../model/stack.js';
import type { NewDataset } from '../../model/dataset.js';
import { type Entry, toEntry } from '../../model/entry.js';
import { keyToReplace, toKey } from '../../model/keys.js';
import { placesRow } from '../../model/labels.js';
import { warnOfUnevenTables } from '../../model/uneven.js';
import { Store } from '../../model/store.js';
import { indicesIn, realsOf } from '../../model/rows.js';

/** A user's table as a dataset's: `REAL` first, as int32, and ascending. */
export function withRealFirst(table: Table, owner: string): Table {
  const column = getColumn(table, 'REAL', owner);
  if (!isNumeric(column) || !column.values.every((value) => Number.isInteger(value) && value >= 0 && value < 2 ** 31)) {
    throw new DataError('bad-index', `${owner} has a REAL column that is not all whole numbers from 0.`);
  }
  return sortTable(tableOf([intColumn('REAL', column.values), ...withoutColumns(table, ['REAL']).columns]), ['REAL']);
}

/** The keys of files that hold `KEY value` pairs. */
const KEY_VALUE_KEY = /(^|\/)(parameters|OK)$|\.(txt|json|ya?ml)$/;
const PARAMETERS = /^parameters(\.\w+)?$/;
const TABLE_KEY = /\.(csv|tsv|arrow|feather|parquet|xlsx)$/;

/**
 * A table that no loader has read, as a dataset. With one row for each realization it is key-value data, unless its key
 * is a table's or a column places that row, as a date or a well does.
 */
export function toDataset(
  key: string,
  table: Table,
  asked: Iterable<number>,
  diagnostics: readonly Diagnostic[] = [],
): NewDataset {
  const common = { table, diagnostics, asked: new Set(asked) };
  const [reals, columns] = [realsOf(table), table.columns.slice(1)];
  const hasOneRowEach = reals.every((real, row) => real !== reals[row - 1]);
  if (!hasOneRowEach) return { ...common, kind: 'table' };
  const texts = columns.filter(({ type }) => type === 'text');
  if (KEY_VALUE_KEY.test(key)) {
    const isPlaced = !PARAMETERS.test(key) && columns.some((column) => column.type !== 'text' && placesRow(column));
    return { ...common, kind: isPlaced ? 'table' : 'values' };
  }
  if (TABLE_KEY.test(key) || columns.some(placesRow)) return { ...common, kind: 'table' };
  return { ...common, kind: 'values', labels: texts.map(({ name }) => name) };
}

/** A column that no frame has. A frame's own arrays can be written to by whoever holds it. */
function copyColumn(column: Column): Column {
  return column.shared ? column : ({ ...column, values: column.values.slice() } as Column);
}

/** What a frame that is given as data has to say about its rows. */
function diagnosticsOf(data: unknown): readonly Diagnostic[] {
  return isFrame(data) ? data.diagnostics : [];
}

/** Diagnostics for a dataset. One that names a realization without rows still tells on the rows, as on a mean's. */
function withDiagnostics(
  dataset: NewDataset,
  diagnostics: readonly Diagnostic[],
  members: readonly Member[],
): NewDataset {
  const indices = new Set(members.map(({ realization }) => realization));
  const isOwn = ({ realization }: Diagnostic) => realization === undefined || indices.has(realization);
  return { ...dataset, diagnostics: diagnostics.filter(isOwn), background: diagnostics.filter((one) => !isOwn(one)) };
}

/** A copy of anything that `Frame.from` takes, or of one row. */
function tableOfData(data: unknown): Table {
  if (isFrame(data)) return { columns: unwrapFrame(data).columns.map(copyColumn), numRows: data.numRows };
  const isCell = (value: unknown) => !Array.isArray(value) && !ArrayBuffer.isView(value);
  const isRow = typeof data === 'object' && data !== null && isPlain(data) && Object.values(data).every(isCell);
  return unwrapFrame(Frame.from((isRow ? [data] : data) as Parameters<typeof Frame.from>[0]));
}

function isPlain(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

export function addData(scope: Scope, path: string, data: unknown): void {
  const key = keyToReplace(scope, 'addData: the key', path);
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
    const isAnothers = ({ ensemble }: Diagnostic) =>
      ensemble !== part.name && scope.parts.some(({ name }) => name === ensemble);
    const diagnostics = diagnosticsOf(data).filter((diagnostic) => !isAnothers(diagnostic));
    return withDiagnostics(toDataset(key, table, realsOf(table)), diagnostics, part.members);
  });
  scope.parts.forEach(({ store, members }, n) => store.put(key, toEntry(members, datasets[n])));
}

/** An ensemble with a member for each `REAL` in some tables. */
export function partFromData(name: string, data: Readonly<Record<string, unknown>>): Part {
  const tables = Object.entries(data).map(([path, given]) => ({
    key: toKey('A key', path),
    table: withRealFirst(tableOfData(given), path),
    diagnostics: diagnosticsOf(given),
  }));
  const members = indicesIn(tables.map(({ table }) => table)).map((realization) => ({ realization }));
  const store = new Store();
  for (const { key, table, diagnostics } of tables) {
    store.put(key, toEntry(members, withDiagnostics(toDataset(key, table, realsOf(table)), diagnostics, members)));
  }
  return { name, members, store, manifest: {}, diagnostics: [] };
}

/** Gathers a table from each realization. One whose callback meets bad or missing data gets a diagnostic. */
export async function applyTable(
  scope: Scope,
  work: (part: Part, member: Member) => unknown,
  localPath: string | undefined,
  call: Call,
): Promise<Table> {
  const key = localPath === undefined ? undefined : keyToReplace(scope, 'apply: localPath', localPath);
  requireMembers(scope, call);
  call.expect(countMembers(scope));
  const loads = scope.parts.map((part) => ({
    part,
    members: part.members,
    end: key === undefined ? undefined : part.store.beginLoad(key),
  }));
  const results: { part: Part; entry: Entry; members: readonly Member[]; end: ((entry: Entry) => void) | undefined }[] =
    [];
  for (const { part, members, end } of loads) {
    const branch = call.branch();
    const pieces = [];
    for (const member of members) {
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
    warnOfUnevenTables(pieces, branch);
    const table = pieces.length ? stackTables(pieces, branch) : undefined;
    call.inherit(branch);
    if (!table) continue;
    const asked = members.map(({ realization }) => realization);
    const dataset = withDiagnostics(toDataset(key ?? '', table, asked), branch.diagnostics, members);
    results.push({ part, members, end, entry: toEntry(members, dataset) });
  }
  if (!results.length) throw call.noData('apply: no realization gave a result.');
  const tables = results.map(
    ({ part, members, entry }) => [part, entry.datasetFor({ name: part.name, members }).table] as const,
  );
  const stacked = stackParts(scope, tables, call);
  for (const { entry, end } of results) end?.(entry);
  return stacked;
}
