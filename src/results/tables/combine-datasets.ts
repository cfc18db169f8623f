import { Call } from '../../base/call.js';
import { adviseOn } from '../../base/spelling.js';
import { formatCount, formatList } from '../../base/wording.js';
import { zeroTest } from '../../eclipse/summary/catalog.js';
import { type Dataset, type NewDataset, nonlinearOf, type RunExtent, type SummaryOrigin } from '../../model/dataset.js';
import { isAlwaysLabel, labelColumns, mayBeQuantity, repeatsRows } from '../../model/labels.js';
import { rangeOf, reportOn } from '../../model/rows.js';
import { operandOf, type Term } from '../../model/scope.js';
import { cutToMembers } from '../../model/uneven.js';
import { type Member, subjectOf } from '../../realization/member.js';
import { findColumn, floatColumn, intColumn, isNumeric, type Table } from '../../table/column.js';
import { concatTables } from '../../table/concat.js';
import { combineExtents } from '../summary/run/combined.js';
import { catalogOfFields } from '../summary/run/table-steps.js';
import { combineTables } from './combine-tables.js';
import { chooseLabels, type Grouping } from './grouping.js';
import { isStandardKey } from './standard.js';

/** One key of a combination. */
interface KeySum {
  readonly name: string | undefined;
  readonly key: string;
  readonly terms: readonly Term[];
  readonly members: readonly Member[];
  readonly grouping: Grouping;
}

/** One realization's rows, once under the index of each member. */
function repeatFor(members: readonly Member[], { columns, numRows }: Table): Table {
  const relabel = ({ realization }: Member) => [
    intColumn('REAL', new Int32Array(numRows).fill(realization)),
    ...columns.slice(1),
  ];
  return concatTables(members.map((member) => ({ columns: relabel(member), numRows })));
}

function combineOrigins(
  { terms, members }: KeySum,
  datasets: readonly Dataset[],
  whole: boolean,
): SummaryOrigin | undefined {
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

/** Whether some rows of one realization are equal in the columns `on`. */
function repeatsOn(table: Table, on: readonly string[]): boolean {
  return repeatsRows(
    table.columns.filter(({ name }) => name === 'REAL' || on.includes(name)),
    table,
  );
}

/** Numbers that say where along a well, in space, in time or on a saturation curve a row is. */
const COORDINATES =
  /^(MD|TVD(SS|MSL)?|DEPTH|[XYZ](_?UTM[EN]?)?|UTM_?[XY]|EAST(ING)?|NORTH(ING)?|DIST(ANCE)?|S[WGO]|TIME|DAYS?|YEARS?)(_.*| *[[(].*)?$/i;

/** Where labels do not tell rows apart, the coordinates that all the tables have. The first that does so is enough. */
function sharedCoordinates(tables: readonly Table[], labels: readonly string[]): string[] {
  const added: string[] = [];
  for (const { name } of tables[0].columns.filter(
    (column) => COORDINATES.test(column.name) && !labels.includes(column.name),
  )) {
    if (!tables.some((table) => repeatsOn(table, [...labels, ...added]))) break;
    if (tables.every((table) => findColumn(table, name))) added.push(name);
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
  const columns = datasets.flatMap(labelColumns).filter(({ name }) => tables.every((table) => findColumn(table, name)));
  const agreed = columns.filter(
    (column) => isAlwaysLabel(column) || datasets.every(({ labels }) => labels.includes(column.name)),
  );
  const [all, certain] = [columns, agreed].map((some) => [...new Set(some.map(({ name }) => name))]);
  return all.length > certain.length && tables.some((table) => repeatsOn(table, certain)) ? all : certain;
}

/** The weighted sum of the operands' datasets under one key. */
export function combineDatasets(sum: KeySum, datasets: readonly Dataset[]): NewDataset {
  const { name, key, terms, members, grouping } = sum;
  // What is wrong with a realization that stands against every member concerns them all.
  const [call, background] = [new Call(''), new Call('')];
  const sides = terms.map(({ part, fixed }, n) => {
    background.adopt(datasets[n].background ?? []);
    const own = cutToMembers(part, datasets[n]);
    reportOn(part, key, { ...own, background: [] }, fixed ? background : call);
    return fixed ? repeatFor(members, own.table) : own.table;
  });
  const tables = sides.map((side, n) => (datasets[n].summary ? withIdleWells(side, datasets[n], sides) : side));
  const warn = (code: string, fault: string) => call.warn({ ensemble: name }, code, `${key}: ${fault}`);

  const kind = datasets.every((dataset) => dataset.kind === 'values') ? 'values' : 'table';
  const isShared = (column: string) => column !== 'REAL' && tables.every((table) => findColumn(table, column));
  const chosen = (chooseLabels(datasets[0], grouping) ?? []).map((column) => column.name).filter(isShared);
  const usual = kind === 'table' ? sharedLabels(datasets, tables) : [];
  const coordinates = tables.length > 1 && !grouping.names.includes('REAL') ? sharedCoordinates(tables, usual) : [];
  const on = chosen.length ? chosen : [...usual, ...coordinates];
  if (kind === 'table' && !isStandardKey(key)) {
    const isAnothers = (column: string) =>
      grouping.available.some((own) => own.name === column) && !tables.some((own) => findColumn(own, column));
    const unused = grouping.names.filter((column) => column !== 'REAL' && !on.includes(column) && !isAnothers(column));
    if (unused.length)
      warn('unknown-column', `not both sides have ${formatList(unused)} of groupBy to pair the rows by`);
  }
  const factors = terms.map(({ factor }) => factor);
  const unpaired = tables.flatMap(({ columns }) => columns.filter((column) => !on.includes(column.name)));
  const mixed = new Set(unpaired.filter(mayBeQuantity).map((column) => column.name));
  const combined = combineTables(tables, factors, ['REAL', ...on]);
  const table = { ...combined, columns: combined.columns.filter((column) => !mixed.has(column.name)) };

  const all = new Set(tables.flatMap(({ columns }) => columns.slice(1).map((column) => column.name)));
  const lost = [...all].filter((column) => !isShared(column));
  if (lost.length) warn('unpaired', `only one side has ${formatList(lost, 5)}, so the combination does not`);
  // Steps that share a time are in order by their nature.
  if (tables.length > 1 && !datasets[0].summary && tables.some((own) => repeatsOn(own, on))) {
    const pairing = formatList(['REAL', ...on]);
    warn(
      'paired-by-order',
      `${pairing} does not tell its rows apart, so they are paired in file order${adviseOn('groupBy', (option) => `; set ${option}`)}`,
    );
  }
  if (mixed.size) warn('mixed-types', `${formatList([...mixed])} is left out, since it has text among its numbers`);
  let whole = true;
  for (const member of members) {
    const [kept, ...counts] = [table, ...tables]
      .map((own) => rangeOf(own, member.realization))
      .map(([from, to]) => to - from);
    const lost = counts.reduce((total, count) => total + count - kept, 0);
    if (!lost || counts.includes(0)) continue;
    whole = false;
    const message = `${key}: ${formatCount(lost)} rows have no match on the other side, and are left out`;
    call.warn({ ...subjectOf(name, member), path: undefined }, 'unpaired', message);
  }

  const keptNames = labelColumns({ ...datasets[0], table }).filter((column) => !isNumeric(column));
  return {
    kind: on.length ? 'table' : kind,
    table,
    labels: [...new Set([...on, ...keptNames.map((column) => column.name)])],
    diagnostics: call.diagnostics,
    background: background.diagnostics,
    asked: new Set(members.map(({ realization }) => realization)),
    summary: combineOrigins(sum, datasets, whole),
    thinned: datasets.some(({ thinned }) => thinned),
    derivation: terms.length > 1 ? 'combination' : datasets[0].derivation,
  };
}
