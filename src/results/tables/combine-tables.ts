// The weighted sum of what the operands of a combination have under one key.
import { Call, CallError } from '../../base/call.js';
import { adviseOn } from '../../base/command-names.js';
import { formatCount, formatList } from '../../base/wording.js';
import { zeroTest } from '../../eclipse/summary/catalog.js';
import { type Dataset, type NewDataset, nonlinearOf, type RunExtent, type SummaryOrigin } from '../../model/dataset.js';
import type { Entry } from '../../model/entry.js';
import { isAlwaysLabel, labelColumns, mayBeQuantity, namesOf, repeatsRows } from '../../model/labels.js';
import { rangeOf, reportedRows } from '../../model/rows.js';
import { operandOf, type Term } from '../../model/state.js';
import { onlyColumns, withoutColumns, withReal } from '../../model/stack.js';
import type { Member } from '../../realization/member.js';
import { isAllMissing } from '../../table/cells.js';
import { type Column, findColumn, floatColumn, getColumn, isNumeric, type Table, tableOf } from '../../table/column.js';
import { concatTables } from '../../table/concat.js';
import { labelRows, sortByLabel } from '../../table/group.js';
import { takeColumn } from '../../table/rows.js';
import { combineExtents } from '../summary/run/combined.js';
import { catalogOfFields } from '../summary/run/table-steps.js';
import { chooseLabels, type Grouping } from './grouping.js';
import { STANDARD_KEYS } from './standard.js';

/** One key of a combination. */
interface KeySum {
  readonly name: string | undefined;
  readonly key: string;
  readonly terms: readonly Term[];
  readonly members: readonly Member[];
  readonly grouping: Grouping;
}

type WarnOfRows = (code: string, fault: string, realization?: number) => void;

const allHave = (tables: readonly Table[], name: string) => tables.every((table) => findColumn(table, name));

/** For each row of `first`, the row of `other` that is equal in the columns `on`, or -1. Equal rows pair up in order. */
function findPartners(first: Table, other: Table, on: readonly string[]): Int32Array {
  const keys = concatTables([onlyColumns(first, on), onlyColumns(other, on)]);
  const { labels, count } = labelRows(keys.columns, keys.numRows);
  const { rows, starts } = sortByLabel(labels.subarray(first.numRows), count);
  const next = starts.slice();
  return labels.subarray(0, first.numRows).map((label) => (next[label] < starts[label + 1] ? rows[next[label]++] : -1));
}

function combineColumn(columns: readonly Column[], factors: readonly number[]): Column | undefined {
  const [first] = columns;
  if (!columns.every(isNumeric)) {
    // What cannot be added is kept where all agree.
    const agreed = Array.from(first.values as ArrayLike<unknown>, (value, row) =>
      columns.every((column) => column.values[row] === value) ? row : -1,
    );
    const kept = takeColumn(first, agreed);
    return isAllMissing(kept) ? undefined : kept;
  }
  const units = new Set(columns.flatMap(({ meta }) => meta?.unit || []));
  if (units.size > 1)
    throw new CallError('unit-mismatch', `${first.name} cannot be combined: it is in ${[...units].join(' and in ')}.`);
  const sum = new Float64Array(first.values.length);
  columns.forEach(({ values }, n) => {
    for (let row = 0; row < sum.length; row++) sum[row] += factors[n] * values[row];
  });
  return { ...floatColumn(first.name, sum), meta: first.meta };
}

/** The weighted sum of tables, over the columns that all have and the rows whose `on` columns match in all. */
export function combineTables(tables: readonly Table[], factors: readonly number[], on: readonly string[]): Table {
  const partners = tables.map((table) => findPartners(tables[0], table, on));
  const rows = partners.map((own) => own.filter((_, row) => partners.every((other) => other[row] >= 0)));
  const combine = (column: Column) => {
    if (on.includes(column.name)) return takeColumn(column, rows[0]);
    if (!allHave(tables, column.name)) return [];
    const paired = tables.map((table, n) => takeColumn(getColumn(table, column.name), rows[n]));
    return combineColumn(paired, factors) ?? [];
  };
  return tableOf(tables[0].columns.flatMap(combine));
}

/** One realization's rows, once under the index of each member. */
function repeatFor(members: readonly Member[], table: Table): Table {
  const rest = withoutColumns(table, ['REAL']);
  return concatTables(members.map(({ realization }) => withReal(rest, realization)));
}

function combineOrigins({ terms, members }: KeySum, datasets: Dataset[], whole: boolean): SummaryOrigin | undefined {
  const origins = datasets.flatMap(({ summary }) => summary ?? []);
  if (origins.length < datasets.length) return undefined;
  const extents = new Map<number, RunExtent>();
  for (const member of members) {
    const own = origins.flatMap((origin, n) => origin.extents.get(operandOf(terms[n], member).realization) ?? []);
    if (own.length < origins.length) continue;
    extents.set(member.realization, {
      ...combineExtents(own),
      opening: Math.min(...own.map(({ opening }) => opening)),
      reports: own[0].reports,
    });
  }
  return {
    raw: whole && origins.every(({ raw }) => raw),
    includeRestart: origins.every((origin) => origin.includeRestart),
    extents,
    nonlinear: nonlinearOf(origins),
  };
}

/** Numbers that say where along a well, in space, in time or on a saturation curve a row is. */
const COORDINATES =
  /^(MD|TVD(SS|MSL)?|DEPTH|[XYZ](_?UTM[EN]?)?|UTM_?[XY]|EAST(ING)?|NORTH(ING)?|DIST(ANCE)?|S[WGO]|TIME|DAYS?|YEARS?)(_.*| *[[(].*)?$/i;

/** Where labels do not tell rows apart, the coordinates that all the tables have. The first that does so is enough. */
function sharedCoordinates(tables: readonly Table[], labels: readonly string[]): string[] {
  const added: string[] = [];
  for (const name of namesOf(tables[0].columns).filter((name) => COORDINATES.test(name) && !labels.includes(name))) {
    if (!tables.some((table) => repeatsRows(table, [...labels, ...added]))) break;
    if (allHave(tables, name)) added.push(name);
  }
  return added;
}

/** A summary table with zeros for the flows of the wells and groups that only `others` have. */
function withIdleWells(table: Table, { summary }: Dataset, others: readonly Table[]): Table {
  const isZero = zeroTest(catalogOfFields(table.columns).chosenBy(summary?.patterns ?? []));
  const idle = others
    .flatMap(({ columns }) => columns)
    .filter(({ name, meta }) => meta && !findColumn(table, name) && isZero(name, meta))
    .map(({ name, meta }) => ({ ...floatColumn(name, new Float64Array(table.numRows)), meta }));
  return { ...table, columns: [...table.columns, ...idle] };
}

/** The labels that the operands share. A number that only some take for a label is one if the rows need it. */
function sharedLabels(datasets: readonly Dataset[], tables: readonly Table[]): string[] {
  const columns = datasets.flatMap(labelColumns).filter(({ name }) => allHave(tables, name));
  const agreed = columns.filter(
    (column) => isAlwaysLabel(column) || datasets.every(({ labels }) => labels.includes(column.name)),
  );
  const [all, certain] = [columns, agreed].map((some) => [...new Set(namesOf(some))]);
  return all.length > certain.length && tables.some((table) => repeatsRows(table, certain)) ? all : certain;
}

/** The columns beside `REAL` that pair the rows: those of `groupBy`, or else the labels and the coordinates. */
function pairingColumns({ key, grouping }: KeySum, datasets: Dataset[], tables: Table[], warn: WarnOfRows): string[] {
  const isTable = datasets.some(({ kind }) => kind === 'table');
  const chosen = namesOf(chooseLabels(datasets[0], grouping) ?? []).filter(
    (name) => name !== 'REAL' && allHave(tables, name),
  );
  const usual = isTable ? sharedLabels(datasets, tables) : [];
  const coordinates = tables.length > 1 && !grouping.names.includes('REAL') ? sharedCoordinates(tables, usual) : [];
  const on = chosen.length ? chosen : [...usual, ...coordinates];
  const isAnothers = (name: string) =>
    namesOf(grouping.available).includes(name) && !tables.some((table) => findColumn(table, name));
  const unused = grouping.names.filter((name) => name !== 'REAL' && !on.includes(name) && !isAnothers(name));
  if (unused.length && isTable && !STANDARD_KEYS.includes(key))
    warn('unknown-column', `not both sides have ${formatList(unused)} of groupBy to pair the rows by`);
  return on;
}

/** How many of a realization's rows have no match. If a side has none at all, that is told elsewhere. */
function countLostRows(sides: readonly Table[], sum: Table, realization: number): number {
  const [kept, ...counts] = [sum, ...sides].map((table) => rangeOf(table, realization)).map(([from, to]) => to - from);
  return counts.includes(0) ? 0 : counts.reduce((total, count) => total + count - kept, 0);
}

/** The weighted sum of the operands' datasets under one key. */
export function combineDatasets(sum: KeySum, operands: readonly Entry[]): NewDataset {
  const { name, key, terms, members } = sum;
  const datasets = operands.map((operand, n) => operand.datasetFor(terms[n].ensemble));
  // What is wrong with a realization that stands against every member concerns them all.
  const [call, background] = [new Call(''), new Call('')];
  const sides = terms.map(({ ensemble, fixed }, n) => {
    background.adopt(datasets[n].background ?? []);
    const rows = reportedRows(ensemble, key, { ...datasets[n], background: [] }, fixed ? background : call);
    return fixed ? repeatFor(members, rows) : rows;
  });
  const tables = sides.map((side, n) => (datasets[n].summary ? withIdleWells(side, datasets[n], sides) : side));
  const warn: WarnOfRows = (code, fault, realization) =>
    call.warn({ ensemble: name, realization }, code, `${key}: ${fault}`);

  const on = pairingColumns(sum, datasets, tables, warn);
  const others = tables.flatMap((table) => withoutColumns(table, ['REAL', ...on]).columns);
  const mixed = [...new Set(namesOf(others.filter(mayBeQuantity)))];
  const factors = terms.map(({ factor }) => factor);
  const table = withoutColumns(combineTables(tables, factors, ['REAL', ...on]), mixed);

  const lone = [...new Set(namesOf(others))].filter((name) => !allHave(tables, name));
  if (lone.length) warn('unpaired', `only one side has ${formatList(lone, 5)}, so the combination does not`);
  // Steps that share a time are in order by their nature.
  if (tables.length > 1 && !datasets[0].summary && tables.some((own) => repeatsRows(own, on))) {
    const fault = `${formatList(['REAL', ...on])} does not tell its rows apart, so they are paired in file order`;
    warn('paired-by-order', fault + adviseOn('groupBy', (option) => `; set ${option}`));
  }
  if (mixed.length) warn('mixed-types', `${formatList(mixed)} is left out, since it has text among its numbers`);
  let whole = true;
  for (const { realization } of members) {
    const lost = countLostRows(tables, table, realization);
    if (!lost) continue;
    whole = false;
    warn('unpaired', `${formatCount(lost)} rows have no match on the other side, and are left out`, realization);
  }

  const keptNames = labelColumns({ ...datasets[0], table }).filter((column) => !isNumeric(column));
  return {
    kind: on.length || datasets.some(({ kind }) => kind === 'table') ? 'table' : 'values',
    table,
    labels: [...new Set([...on, ...namesOf(keptNames)])],
    diagnostics: call.diagnostics,
    background: background.diagnostics,
    asked: new Set(members.map(({ realization }) => realization)),
    summary: combineOrigins(sum, datasets, whole),
    thinned: datasets.some(({ thinned }) => thinned),
    derivation: terms.length > 1 ? 'combination' : datasets[0].derivation,
  };
}
