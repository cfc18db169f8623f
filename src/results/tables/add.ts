import type { Call } from '../../base/call.js';
import type { Diagnostic } from '../../base/diagnostics.js';
import { DataError, NotFoundError, UsageError } from '../../base/errors.js';
import { formatList, formatRanges } from '../../base/wording.js';
import { Frame, isFrame, unwrapFrame } from '../../frame/frame.js';
import type { NewDataset } from '../../model/dataset.js';
import { type Entry, toEntry } from '../../model/entry.js';
import { keyToReplace, toKey } from '../../model/keys.js';
import { placesRow } from '../../model/labels.js';
import { indicesIn, realsOf } from '../../model/rows.js';
import { stackEnsembles, stackRealizations, withoutColumns, withReal } from '../../model/stack.js';
import {
  countMembers,
  type EnsembleState,
  findMember,
  indicesOf,
  requireMembers,
  type ResultsState,
} from '../../model/state.js';
import { Store } from '../../model/store.js';
import { type Member, subjectOf } from '../../realization/member.js';
import { type Column, getColumn, intColumn, isNumeric, type Table, tableOf } from '../../table/column.js';
import { filterRows, sortTable } from '../../table/rows.js';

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

/** A user's table as an entry. A diagnostic that names another realization still tells on the rows, as on a mean's. */
function userEntry(members: readonly Member[], dataset: NewDataset, diagnostics: readonly Diagnostic[]): Entry {
  const indices = new Set(members.map(({ realization }) => realization));
  const isOwn = ({ realization }: Diagnostic) => realization === undefined || indices.has(realization);
  const background = diagnostics.filter((diagnostic) => !isOwn(diagnostic));
  return toEntry(members, { ...dataset, diagnostics: diagnostics.filter(isOwn), background });
}

const diagnosticsOf = (data: unknown) => (isFrame(data) ? data.diagnostics : []);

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

export function addData(state: ResultsState, path: string, data: unknown): void {
  const key = keyToReplace(state, 'addData: the key', path);
  const given = tableOfData(data);
  const names = state.byEnsemble ? getColumn(given, 'ENSEMBLE', 'The data').values : undefined;
  const strangers = [...new Set<unknown>(names)].filter(
    (name) => !state.ensembles.some((ensemble) => ensemble.name === name),
  );
  if (strangers.length)
    throw new NotFoundError('unknown-ensemble', `addData: the set has no ${formatList(strangers.map(String))}.`);
  const labels = state.byEnsemble ? ['ENSEMBLE'] : [];
  const entries = state.ensembles.map((ensemble) => {
    const rows = filterRows(given, (row) => !names || names[row] === ensemble.name);
    const own = withoutColumns(rows, labels);
    const table = state.byRealization ? withRealFirst(own, 'The data') : withReal(own, ensemble.members[0].realization);
    const unknown = formatRanges(realsOf(table).filter((real) => !findMember(ensemble, real)));
    if (unknown)
      throw new NotFoundError('unknown-realization', `addData: ${ensemble.name} has no realization ${unknown}.`);
    const isAnothers = ({ ensemble: about }: Diagnostic) =>
      about !== ensemble.name && state.ensembles.some(({ name }) => name === about);
    const diagnostics = diagnosticsOf(data).filter((diagnostic) => !isAnothers(diagnostic));
    return userEntry(ensemble.members, toDataset(key, table, realsOf(table)), diagnostics);
  });
  state.ensembles.forEach(({ store }, n) => store.put(key, entries[n]));
}

/** An ensemble with a member for each `REAL` in some tables. */
export function ensembleFromData(name: string, data: Readonly<Record<string, unknown>>): EnsembleState {
  const tables = Object.entries(data).map(([path, given]) => ({
    key: toKey('A key', path),
    table: withRealFirst(tableOfData(given), path),
    diagnostics: diagnosticsOf(given),
  }));
  const members = indicesIn(tables.map(({ table }) => table)).map((realization) => ({ realization }));
  const store = new Store();
  for (const { key, table, diagnostics } of tables)
    store.put(key, userEntry(members, toDataset(key, table, realsOf(table)), diagnostics));
  return { name, members, store, manifest: {}, diagnostics: [] };
}

/** What the callback of `apply` has returned, as a table. */
function tableOfResult(result: unknown, call: Call): Table {
  if (result === undefined || result === null) throw new NotFoundError('no-result', 'the callback returned nothing');
  if (typeof result !== 'object') {
    const wanted = 'a Frame, rows, columns or one row, such as { NPV: 1 }';
    throw new UsageError('bad-option', `apply: the callback must return ${wanted}.`);
  }
  call.adopt(diagnosticsOf(result));
  return tableOfData(result);
}

type MemberWork = (ensemble: EnsembleState, member: Member) => unknown;

/** The tables of an ensemble's members as one entry, if any gives one. */
async function applyToEnsemble(ensemble: EnsembleState, work: MemberWork, key: string, call: Call) {
  const branch = call.branch();
  const pieces = [];
  for (const member of ensemble.members) {
    const subject = subjectOf(ensemble.name, member);
    const table = await branch.attempt(subject, async () => tableOfResult(await work(ensemble, member), branch));
    if (table) pieces.push({ subject, table: withReal(table, member.realization) });
    call.advance();
  }
  const dataset = toDataset(key, stackRealizations(pieces, branch), indicesOf(ensemble));
  call.inherit(branch);
  return pieces.length ? userEntry(ensemble.members, dataset, branch.diagnostics) : undefined;
}

/** Gathers a table from each realization. One whose callback meets bad or missing data gets a diagnostic. */
export async function applyTable(state: ResultsState, work: MemberWork, localPath: string | undefined, call: Call) {
  const key = localPath === undefined ? undefined : keyToReplace(state, 'apply: localPath', localPath);
  requireMembers(state, call);
  call.expect(countMembers(state));
  const ends = state.ensembles.map(({ store }) => (key === undefined ? undefined : store.beginLoad(key)));
  const results = [];
  for (const [n, ensemble] of state.ensembles.entries()) {
    const entry = await applyToEnsemble(ensemble, work, key ?? '', call);
    if (entry) results.push({ ensemble, entry, end: ends[n] });
  }
  if (!results.length) throw call.noData('apply: no realization gave a result.');
  const tables = results.map(({ ensemble, entry }) => [ensemble, entry.datasetFor(ensemble).table] as const);
  const stacked = stackEnsembles(state, tables, call);
  for (const { entry, end } of results) end?.(entry);
  return stacked;
}
