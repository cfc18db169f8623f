import { Call } from '../base/call.js';
import { NotFoundError, UsageError } from '../base/errors.js';
import { checkOptions, describeValue } from '../base/options.js';
import { formatList } from '../base/wording.js';
import { type Entry, toEntry } from '../model/entry.js';
import { FILES_KEY, listKeys } from '../model/keys.js';
import {
  among,
  concerning,
  findMember,
  mapParts,
  narrowTerms,
  operandViewOf,
  type Part,
  type Scope,
  type Term,
  withParts,
} from '../model/scope.js';
import { type Entries, Store } from '../model/store.js';
import { type Member, subjectOf } from '../realization/member.js';
import { combineDatasets } from '../results/tables/combine-datasets.js';
import { type Grouping, NO_GROUPING, requireColumns, toGrouping } from '../results/tables/grouping.js';
import { isStandardKey } from '../results/tables/standard.js';

/** The options of `add` and `sub`. */
export interface CombineOptions {
  /** The columns that pair the rows, in the tables that have any of them. By default dates, text and region numbers. */
  groupBy?: string | readonly string[] | undefined;
}

/** The keys that all the operands have. Each is combined at its first use, and again if an operand's changes. */
function combinedEntries(
  name: string | undefined,
  terms: readonly Term[],
  members: readonly Member[],
  grouping: Grouping,
): Entries {
  const stores = terms.map(({ part }) => part.store);
  const known = new Map<string, { operands: Entry[]; entry: Entry }>();
  return {
    keys() {
      const [first, ...others] = stores.map((store) => store.keys());
      return first.filter((key) => key !== FILES_KEY && others.every((keys) => keys.includes(key)));
    },
    get(key) {
      const operands = stores.flatMap((store) => store.get(key) ?? []);
      if (operands.length < terms.length || key === FILES_KEY) return undefined;
      const earlier = known.get(key);
      if (earlier?.operands.every((operand, n) => operand === operands[n])) return earlier.entry;
      const entry = toEntry(members, () => {
        const datasets = operands.map((operand, n) => operand.datasetFor(terms[n].part));
        return combineDatasets({ name, key, terms, members, grouping }, datasets);
      });
      known.set(key, { operands, entry });
      return entry;
    },
    loadsOf(key) {
      const loads = stores.map((store) => store.loadsOf(key));
      // A key that only some operands have ever had is not the combination's.
      return stores.every((store, n) => loads[n].length || store.get(key)) ? loads.flat() : [];
    },
    begunLoadsOf: (key) => stores.flatMap((store) => store.begunLoadsOf(key)),
  };
}

/** A weighted sum of some operands, for the `kept` realizations. It follows the operands, and never changes them. */
function toPart(
  name: string | undefined,
  operands: readonly Term[],
  kept: readonly Member[],
  grouping: Grouping,
  call: Call,
): Part {
  const terms = narrowTerms(operands, kept, operandViewOf);
  const members = kept.map(({ realization }) => ({ realization }));
  const combine: Part['combine'] = (own, some) => combinedEntries(name, own, some, grouping);
  const inherited = terms.flatMap(({ part, fixed }) => (fixed ? concerning(part, part.diagnostics) : part.diagnostics));
  const diagnostics = [...inherited, ...call.diagnostics];
  return { name, members, terms, combine, store: new Store(combine(terms, members)), manifest: {}, diagnostics };
}

const nameOfSide = (part: Part) => part.name ?? 'the other side';

function warnOfUnpaired(one: Part, other: Part, call: Call): void {
  for (const member of one.members.filter(({ realization }) => !findMember(other, realization))) {
    const message = `${nameOfSide(other)} does not have it, so it is left out of the combination`;
    call.warn(subjectOf(one.name, member), 'unpaired', message);
  }
}

/** The members of `left` that `right` has a realization for. The others, on either side, get a diagnostic. */
function pairMembers(left: Part, { part: right, fixed }: Term, call: Call): readonly Member[] {
  const kept = fixed ? left.members : among(left, right.members);
  if (!kept.length)
    throw new NotFoundError('no-data', `${nameOfSide(left)} and ${nameOfSide(right)} have no realization in common.`);
  if (!fixed) {
    warnOfUnpaired(left, right, call);
    warnOfUnpaired(right, left, call);
  }
  return kept;
}

/**
 * `left` plus or minus `right`. A realization on the right stands against each one on the left, and an ensemble
 * against each ensemble of a set. Two sets are paired by their ensembles' names.
 */
export function addScopes(left: Scope, right: Scope, sign: 1 | -1, options: CombineOptions = {}): Scope {
  const [verb, symbol] = sign > 0 ? ['add', '+'] : ['sub', '-'];
  checkOptions(verb, options, { groupBy: 'strings' });
  const both = [...left.parts, ...right.parts];
  const keys = options.groupBy === undefined ? [] : listKeys(withParts(left, both));
  const grouping = toGrouping(options.groupBy, both, keys);
  // With nothing loaded yet, the tables that it is meant for are still to come.
  if (!keys.every(isStandardKey)) requireColumns(grouping, 'What is loaded');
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
    const name = left.byEnsemble || !part.name || !other.name ? part.name : `(${part.name} ${symbol} ${other.name})`;
    const call = new Call('');
    // Every result of the set has the first part's diagnostics, so once is enough.
    if (n === 0) {
      for (const { name: ensemble } of spare)
        call.warn({ ensemble }, 'unpaired', 'only one of the sets has it, so it is left out of the combination');
    }
    const term = { part: other, factor: sign, fixed: right.byRealization ? undefined : other.members[0] };
    return toPart(name, [{ part, factor: 1 }, term], pairMembers(part, term, call), grouping, call);
  });
  return withParts(left, parts);
}

export function scaleScope(scope: Scope, factor: number): Scope {
  if (!Number.isFinite(factor))
    throw new UsageError('bad-option', `mul: the factor must be a finite number, not ${describeValue(factor)}.`);
  const nameOf = ({ name }: Part) => (scope.byEnsemble || !name ? name : `(${factor} * ${name})`);
  return mapParts(scope, (part) => toPart(nameOf(part), [{ part, factor }], part.members, NO_GROUPING, new Call('')));
}
