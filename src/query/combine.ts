import { Call } from '../base/call.js';
import { NotFoundError, UsageError } from '../base/errors.js';
import { describeValue } from '../base/options.js';
import { formatCount, formatList } from '../base/wording.js';
import { type Member, subjectOf } from '../realization/member.js';
import { combineExtents } from '../realization/summary/combined.js';
import { findColumn, intColumn, type Table } from '../table/column.js';
import { concatTables } from '../table/concat.js';
import { combineTables } from './data/combine-tables.js';
import { FILES_KEY } from '../model/keys.js';
import { groupingColumns, holdsNumbers, repeatsRows } from './data/places.js';
import { rangeOf, reportOn, rowsOf } from '../model/rows.js';
import { among, findMember, type Part, type Scope, type Term, viewOf, withParts } from '../model/scope.js';
import { type Dataset, type Entries, Entry, type RunExtent, Store, type SummaryOrigin } from '../model/store.js';

/** The member of an operand that goes into a member of the combination. */
export function operandOf({ part, fixed }: Term, { realization }: Member): Member {
  return fixed ?? findMember(part, realization) ?? { realization };
}

function repeatFor(members: readonly Member[], { columns, numRows }: Table): Table {
  const relabel = ({ realization }: Member) => [
    intColumn('REAL', new Int32Array(numRows).fill(realization)),
    ...columns.slice(1),
  ];
  return concatTables(members.map((member) => ({ columns: relabel(member), numRows })));
}

function combineOrigins(
  terms: readonly Term[],
  members: readonly Member[],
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
  };
}

function combineDatasets(
  name: string | undefined,
  key: string,
  terms: readonly Term[],
  members: readonly Member[],
  datasets: readonly Dataset[],
): Dataset {
  const call = new Call('');
  const tables = terms.map(({ part, fixed }, n) => {
    reportOn(part, key, datasets[n], call);
    const rows = rowsOf(part, datasets[n]);
    return fixed ? repeatFor(members, rows) : rows;
  });
  const kind = datasets.every((dataset) => dataset.kind === 'values') ? 'values' : 'table';
  const places = tables.flatMap((table) => groupingColumns({ kind, table })).map((column) => column.name);
  const on = ['REAL', ...new Set(places)].filter((column) => tables.every((table) => findColumn(table, column)));
  const table = combineTables(
    tables,
    terms.map(({ factor }) => factor),
    on,
  );
  const warn = (code: string, fault: string) => call.warn({ ensemble: name }, code, `${key}: ${fault}`);
  const isLoose = (own: Table) =>
    repeatsRows(
      own.columns.filter((column) => on.includes(column.name)),
      own,
    );
  // Steps that share a time are in order by their nature.
  if (tables.length > 1 && !datasets[0].summary && tables.some(isLoose))
    warn('paired-by-order', `${formatList(on)} does not tell its rows apart, so they are paired in file order`);
  const mixed = tables.flatMap(({ columns }) => columns.filter((own) => !on.includes(own.name) && holdsNumbers(own)));
  if (kind === 'values' && mixed.length) {
    const names = formatList([...new Set(mixed.map((column) => column.name))]);
    warn('mixed-types', `${names} is text, so no arithmetic is done on the numbers in it`);
  }
  let whole = true;
  for (const member of members) {
    const [kept, ...counts] = [table, ...tables]
      .map((own) => rangeOf(own, member.realization))
      .map(([from, to]) => to - from);
    const lost = counts.reduce((sum, count) => sum + count - kept, 0);
    if (!lost || counts.includes(0)) continue;
    whole = false;
    call.warn(
      { ...subjectOf(name, member), path: undefined },
      'unpaired',
      `${key}: ${formatCount(lost)} rows have no match on the other side, and are left out`,
    );
  }
  const asked = new Set(members.map(({ realization }) => realization));
  return {
    kind,
    table,
    diagnostics: call.diagnostics,
    asked,
    summary: combineOrigins(terms, members, datasets, whole),
  };
}

/** The keys that all the operands have. Each is combined at its first use, and again if an operand's changes. */
function combinedEntries(name: string | undefined, terms: readonly Term[], members: readonly Member[]): Entries {
  const known = new Map<string, { operands: Entry[]; entry: Entry }>();
  return {
    keys: () => terms[0].part.store.keys(),
    get(key) {
      const operands = terms.flatMap(({ part }) => part.store.get(key) ?? []);
      if (operands.length < terms.length || key === FILES_KEY) return undefined;
      const earlier = known.get(key);
      if (earlier?.operands.every((operand, n) => operand === operands[n])) return earlier.entry;
      const combine = () =>
        combineDatasets(
          name,
          key,
          terms,
          members,
          operands.map(({ dataset }) => dataset),
        );
      const entry = new Entry(combine, {}, Math.max(...operands.map(({ stamp }) => stamp)));
      known.set(key, { operands, entry });
      return entry;
    },
  };
}

function toPart(name: string | undefined, operands: readonly Term[], kept: readonly Member[], call: Call): Part {
  const terms = operands.map((term) => ({
    ...term,
    part: viewOf(term.part, term.fixed ? [term.fixed] : among(term.part, kept)),
  }));
  const members = kept.map(({ realization }) => ({ realization }));
  const diagnostics = [...operands.flatMap(({ part }) => part.diagnostics), ...call.diagnostics];
  return { name, members, terms, store: new Store(combinedEntries(name, terms, members)), manifest: {}, diagnostics };
}

function pair(
  left: Part,
  right: Part,
  sign: 1 | -1,
  fixed: Member | undefined,
  name: string | undefined,
  call: Call,
): Part {
  const kept = fixed ? left.members : among(left, right.members);
  const label = (part: Part) => part.name ?? 'the other side';
  for (const [one, other] of fixed
    ? []
    : [
        [left, right],
        [right, left],
      ]) {
    for (const member of one.members.filter(({ realization }) => !findMember(other, realization))) {
      call.warn(
        subjectOf(one.name, member),
        'unpaired',
        `${label(other)} does not have it, so it is left out of the combination`,
      );
    }
  }
  if (!kept.length)
    throw new NotFoundError('no-data', `${label(left)} and ${label(right)} have no realization in common.`);
  return toPart(
    name,
    [
      { part: left, factor: 1 },
      { part: right, factor: sign, fixed },
    ],
    kept,
    call,
  );
}

/**
 * `left` plus or minus `right`. A realization on the right stands against each one on the left, and an ensemble
 * against each ensemble of a set. Two sets are paired by their ensembles' names.
 */
export function addScopes(left: Scope, right: Scope, sign: 1 | -1): Scope {
  const verb = sign > 0 ? 'add' : 'sub';
  if ((right.byRealization && !left.byRealization) || (right.byEnsemble && !left.byEnsemble)) {
    throw new UsageError(
      'bad-option',
      `${verb}: the larger side must come first, as in ensemble.${verb}(realization).`,
    );
  }
  const spare = right.byEnsemble ? right.parts.filter(({ name }) => !left.parts.some((own) => own.name === name)) : [];
  const parts = left.parts.map((part, n) => {
    const other = right.byEnsemble ? right.parts.find(({ name }) => name === part.name) : right.parts[0];
    if (!other)
      throw new NotFoundError(
        'unknown-ensemble',
        `${verb}: the other set has ${formatList(right.parts.map(({ name = '' }) => name))}, but no ${part.name}.`,
      );
    const name =
      left.byEnsemble || !part.name || !other.name ? part.name : `(${part.name} ${sign > 0 ? '+' : '-'} ${other.name})`;
    const call = new Call('');
    for (const { name: ensemble } of n ? [] : spare)
      call.warn({ ensemble }, 'unpaired', 'only one of the sets has it, so it is left out of the combination');
    return pair(part, other, sign, right.byRealization ? undefined : other.members[0], name, call);
  });
  return withParts(left, parts);
}

export function scaleScope(scope: Scope, factor: number): Scope {
  if (!Number.isFinite(factor))
    throw new UsageError('bad-option', `mul: the factor must be a finite number, not ${describeValue(factor)}.`);
  const nameOf = ({ name }: Part) => (scope.byEnsemble || !name ? name : `(${factor} * ${name})`);
  return withParts(
    scope,
    scope.parts.map((part) => toPart(nameOf(part), [{ part, factor }], part.members, new Call(''))),
  );
}
