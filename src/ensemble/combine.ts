import { Call } from '../base/call.js';
import type { Diagnostic } from '../base/diagnostics.js';
import { NotFoundError, UsageError } from '../base/errors.js';
import { checkOptions, describeValue } from '../base/options.js';
import { formatList } from '../base/wording.js';
import { type Entry, toEntry } from '../model/entry.js';
import { FILES_KEY, listKeys } from '../model/keys.js';
import {
  among,
  concerning,
  ensembleNamesOf,
  type EnsembleState,
  findMember,
  mapEnsembles,
  narrowTerms,
  operandViewOf,
  type ResultsState,
  type Term,
  withEnsembles,
} from '../model/state.js';
import { type Entries, Store } from '../model/store.js';
import { type Member, subjectOf } from '../realization/member.js';
import { combineDatasets } from '../results/tables/combine-tables.js';
import { type Grouping, requireColumns, toGrouping } from '../results/tables/grouping.js';
import { STANDARD_KEYS } from '../results/tables/standard.js';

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
  const stores = terms.map(({ ensemble }) => ensemble.store);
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
      const entry = toEntry(members, { now: () => combineDatasets({ name, key, terms, members, grouping }, operands) });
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
function toCombination(
  name: string | undefined,
  operands: readonly Term[],
  kept: readonly Member[],
  grouping = toGrouping([], []),
  unpaired: readonly Diagnostic[] = [],
): EnsembleState {
  const terms = narrowTerms(operands, kept, operandViewOf);
  const members = kept.map(({ realization }) => ({ realization }));
  const combine: EnsembleState['combine'] = (own, some) => combinedEntries(name, own, some, grouping);
  const inherited = terms.flatMap(({ ensemble, fixed }) =>
    fixed ? concerning(ensemble, ensemble.diagnostics) : ensemble.diagnostics,
  );
  const diagnostics = [...inherited, ...unpaired];
  return { name, members, terms, combine, store: new Store(combine(terms, members)), manifest: {}, diagnostics };
}

const nameOfSide = (ensemble: EnsembleState) => ensemble.name ?? 'the other side';

/** The members of `left` that `right` has a realization for. The others, on either side, get a diagnostic. */
function pairMembers(left: EnsembleState, { ensemble: right, fixed }: Term, call: Call): readonly Member[] {
  const kept = fixed ? left.members : among(left, right.members);
  if (!kept.length)
    throw new NotFoundError('no-data', `${nameOfSide(left)} and ${nameOfSide(right)} have no realization in common.`);
  if (fixed) return kept;
  for (const one of [left, right]) {
    const other = one === left ? right : left;
    const message = `${nameOfSide(other)} does not have it, so it is left out of the combination`;
    for (const member of one.members.filter(({ realization }) => !findMember(other, realization)))
      call.warn(subjectOf(one.name, member), 'unpaired', message);
  }
  return kept;
}

/**
 * `left` plus or minus `right`. A realization on the right stands against each one on the left, and an ensemble
 * against each ensemble of a set. Two sets are paired by their ensembles' names.
 */
export function addResults(
  left: ResultsState,
  right: ResultsState,
  sign: 1 | -1,
  options: CombineOptions = {},
): ResultsState {
  const [verb, symbol] = sign > 0 ? ['add', '+'] : ['sub', '-'];
  checkOptions(verb, options, { groupBy: 'strings' });
  const both = [...left.ensembles, ...right.ensembles];
  const keys = options.groupBy === undefined ? [] : listKeys(withEnsembles(left, both));
  const grouping = toGrouping(both, keys, options.groupBy);
  // With nothing loaded yet, the tables that it is meant for are still to come.
  if (!keys.every((key) => STANDARD_KEYS.includes(key))) requireColumns(grouping, 'What is loaded');
  if ((right.byRealization && !left.byRealization) || (right.byEnsemble && !left.byEnsemble)) {
    throw new UsageError(
      'bad-option',
      `${verb}: the larger side must come first, as in ensemble.${verb}(realization).`,
    );
  }
  const spare = right.ensembles.filter(
    ({ name }) => right.byEnsemble && !left.ensembles.some((own) => own.name === name),
  );
  const ensembles = left.ensembles.map((ensemble, n) => {
    const other = right.byEnsemble ? right.ensembles.find(({ name }) => name === ensemble.name) : right.ensembles[0];
    if (!other)
      throw new NotFoundError(
        'unknown-ensemble',
        `${verb}: the other set has ${formatList(ensembleNamesOf(right))}, but no ${ensemble.name}.`,
      );
    const name =
      left.byEnsemble || !ensemble.name || !other.name ? ensemble.name : `(${ensemble.name} ${symbol} ${other.name})`;
    const call = new Call('');
    // Every result of the set has the first ensemble's diagnostics, so once is enough.
    for (const { name: ensemble } of n === 0 ? spare : [])
      call.warn({ ensemble }, 'unpaired', 'only one of the sets has it, so it is left out of the combination');
    const term = { ensemble: other, factor: sign, fixed: right.byRealization ? undefined : other.members[0] };
    const kept = pairMembers(ensemble, term, call);
    return toCombination(name, [{ ensemble, factor: 1 }, term], kept, grouping, call.diagnostics);
  });
  return withEnsembles(left, ensembles);
}

export function scaleResults(state: ResultsState, factor: number): ResultsState {
  if (!Number.isFinite(factor))
    throw new UsageError('bad-option', `mul: the factor must be a finite number, not ${describeValue(factor)}.`);
  const nameOf = ({ name }: EnsembleState) => (state.byEnsemble || !name ? name : `(${factor} * ${name})`);
  return mapEnsembles(state, (ensemble) => toCombination(nameOf(ensemble), [{ ensemble, factor }], ensemble.members));
}
