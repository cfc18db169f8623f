// What there is to ask for: vectors, dates, wells, groups and parameters. No values of a summary are read.
import type { Call, CallOptions } from '../../base/call.js';
import { NotFoundError } from '../../base/errors.js';
import { groupByKey } from '../../base/group.js';
import { compareNatural, wildcardToRegExp } from '../../base/names.js';
import { checkValue, type OptionRule, type OptionRules, toList } from '../../base/options.js';
import { formatList, suggest } from '../../base/wording.js';
import { type Catalog, namesInCatalog } from '../../eclipse/summary/catalog.js';
import { PARAMETERS_KEY } from '../../model/keys.js';
import { beginCall, asEnsemble, type EnsembleState, type ResultsState } from '../../model/state.js';
import { stackEnsembles } from '../../model/stack.js';
import { uniqueTimes, usesSteps } from '../../series/time-index.js';
import { matchNames } from '../../table/choose-columns.js';
import { isMissing, type Table, type VectorMeta } from '../../table/column.js';
import { tableOfRows } from '../../table/from-rows.js';
import { loadDataTable } from '../tables/preload.js';
import { perEnsemble, type OpenRun, openRuns } from './open.js';
import {
  DATES_RULES,
  type SmryDatesOptions,
  type SmryOptions,
  type SmryRequest,
  toRequest,
  VECTOR_RULES,
  type VectorOptions,
} from './options.js';
import { planRows, sharedDates } from './rows.js';
import { kindOf, type Vector } from './run/summary.js';
import { findVectors, matchKeys } from './vectors.js';

/** A wildcard, or a list of them. */
export type Patterns = string | readonly string[];

async function inspect<T>(
  state: ResultsState,
  name: string,
  options: SmryOptions,
  rules: Readonly<Record<string, OptionRule>>,
  look: (runs: OpenRun[], request: SmryRequest, call: Call) => T | Promise<T>,
): Promise<T> {
  const call = beginCall(state, name, options, rules);
  const request = toRequest(options, 'monthly');
  const runs = await openRuns(state, request, call);
  const result = await look(runs, request, call);
  call.advance(runs.length);
  call.finish();
  return result;
}

const toOptions = <T extends VectorOptions>(given: Patterns | T) =>
  typeof given === 'string' || Array.isArray(given) ? { columnKeys: given as Patterns } : (given as T);

export function smryKeys(state: ResultsState, given: Patterns | Omit<VectorOptions, 'kinds'>): Promise<string[]> {
  return inspect(state, 'getSmryKeys', toOptions(given), { columnKeys: 'strings' }, (runs, { patterns }) => [
    ...new Set(patterns.flatMap((pattern) => matchKeys(runs, pattern))),
  ]);
}

export function smryMeta(state: ResultsState, given: Patterns | VectorOptions): Promise<Record<string, VectorMeta>> {
  return inspect(state, 'getSmryMeta', toOptions(given), VECTOR_RULES, (runs, request, call) => {
    const vectors = findVectors(runs, request, call);
    return Object.fromEntries(vectors.map(({ key, meta }) => [key, { ...meta }]));
  });
}

export function smryDates(state: ResultsState, options: SmryDatesOptions): Promise<Date[]> {
  return inspect(state, 'getSmryDates', options, DATES_RULES, async (runs, request, call) => {
    const lists = usesSteps(request.time)
      ? (await planRows(runs, request, 'own', call)).map(({ sampling }) => sampling.times)
      : [...perEnsemble(runs).values()].map((group) => sharedDates(group, request));
    return Array.from(uniqueTimes(lists), (time) => new Date(time));
  });
}

/** How many realizations have each name. */
type NameCounts = ReadonlyMap<string, number>;

/** The names are found once in each layout, however many runs share it. */
function countInRuns(runs: readonly OpenRun[], namesOf: (catalog: Catalog) => Iterable<string>): NameCounts {
  const counts = new Map<string, number>();
  for (const [catalog, sharing] of groupByKey(runs, ({ summary }) => summary.catalog)) {
    for (const name of namesOf(catalog)) counts.set(name, (counts.get(name) ?? 0) + sharing.length);
  }
  return counts;
}

function countWellsOrGroups(runs: readonly OpenRun[], of: 'wells' | 'groups'): NameCounts {
  const counts = countInRuns(runs, (catalog) => namesInCatalog(catalog, of));
  return new Map([...counts].sort(([a], [b]) => compareNatural(a, b)));
}

/** The wells or the groups that have a vector. `given` is patterns for their names, or the options. */
export async function smryNames(
  state: ResultsState,
  name: 'getWellNames' | 'getGroupNames',
  given: Patterns | CallOptions,
  options: CallOptions,
): Promise<string[]> {
  const isPatterns = typeof given !== 'object' || Array.isArray(given);
  if (isPatterns) checkValue(`${name}: the pattern`, given, 'strings');
  const wildcards = toList(isPatterns ? (given as Patterns) : '*').map(wildcardToRegExp);
  return inspect(state, name, isPatterns ? options : (given as CallOptions), {}, (runs) => {
    const names = countWellsOrGroups(runs, name === 'getWellNames' ? 'wells' : 'groups').keys();
    return [...names].filter((own) => wildcards.some((wildcard) => wildcard.test(own)));
  });
}

/** The options of `describeKeys`. */
export interface DescribeKeysOptions extends CallOptions {
  /** What to list. Default `vectors`. */
  of?: 'vectors' | 'wells' | 'groups' | 'parameters' | undefined;
  /** Only these names or wildcards. */
  names?: string | readonly string[] | undefined;
}

export const DESCRIBE_KEYS_RULES: OptionRules<DescribeKeysOptions> = {
  of: ['vectors', 'wells', 'groups', 'parameters'],
  names: 'strings',
};

const NAME_COLUMNS = { wells: 'WELL', groups: 'GROUP', parameters: 'PARAMETER' };

function vectorsTable(vectors: readonly Vector[], runs: readonly OpenRun[]): Table {
  const keys = vectors.map(({ key }) => key);
  const counts = countInRuns(runs, (catalog) => keys.filter((key) => catalog.columnOf(key) >= 0));
  const present = vectors.filter(({ key }) => counts.has(key));
  return tableOfRows(present, {
    KEY: ['text', ({ key }) => key],
    UNIT: ['text', ({ meta }) => meta.unit || null],
    KIND: ['text', ({ meta }) => kindOf(meta)],
    REALIZATIONS: ['int', ({ key }) => counts.get(key) ?? 0],
  });
}

async function countParameters(ensemble: EnsembleState, call: Call): Promise<NameCounts> {
  const { columns, numRows } = await loadDataTable(asEnsemble(ensemble), PARAMETERS_KEY, call);
  const rows = Array.from({ length: numRows }, (_, row) => row);
  const counts = new Map(columns.map((column) => [column.name, rows.filter((row) => !isMissing(column, row)).length]));
  return new Map([...counts].filter(([name, count]) => name !== 'REAL' && count));
}

/** The names that match. A pattern that matches none is a diagnostic, and an error if that goes for all. */
function chooseNames(all: readonly string[], patterns: readonly string[], of: string, call: Call): Set<string> {
  if (!patterns.length) return new Set(all);
  const unmatched = patterns.filter((pattern) => !matchNames(pattern, all).length);
  const problem = `none of the ${of} matches ${formatList(unmatched)}`;
  if (unmatched.length === patterns.length) {
    throw new NotFoundError('unknown-key', `${call.name}: ${problem}.${suggest(unmatched[0], all)}`);
  }
  if (unmatched.length) call.warn({}, 'no-match', problem);
  return new Set(patterns.flatMap((pattern) => matchNames(pattern, all)));
}

async function describeVectors(state: ResultsState, { names }: DescribeKeysOptions, call: Call): Promise<Table> {
  const request = toRequest({ columnKeys: names }, 'first');
  const runs = await openRuns(state, request, call);
  const vectors = findVectors(runs, request, call);
  call.advance(runs.length);
  const tables = [...perEnsemble(runs)].map(([ensemble, own]) => [ensemble, vectorsTable(vectors, own)] as const);
  return stackEnsembles(state, tables, call);
}

export async function keysTable(state: ResultsState, options: DescribeKeysOptions, call: Call): Promise<Table> {
  const { of = 'vectors', names } = options;
  if (of === 'vectors') return describeVectors(state, options, call);
  const counted = new Map<EnsembleState, NameCounts>();
  if (of === 'parameters') {
    for (const ensemble of state.ensembles) counted.set(ensemble, await countParameters(ensemble, call));
  } else {
    const runs = await openRuns(state, toRequest({}, 'first'), call);
    call.advance(runs.length);
    for (const [ensemble, own] of perEnsemble(runs)) counted.set(ensemble, countWellsOrGroups(own, of));
  }
  const all = new Set([...counted.values()].flatMap((counts) => [...counts.keys()]));
  const chosen = chooseNames([...all], toList(names), of, call);
  const tables = [...counted].map(([ensemble, counts]) => {
    const rows = [...counts].filter(([name]) => chosen.has(name));
    const table = tableOfRows(rows, {
      [NAME_COLUMNS[of]]: ['text', ([name]) => name],
      REALIZATIONS: ['int', ([, count]) => count],
    });
    return [ensemble, table] as const;
  });
  return stackEnsembles(state, tables, call);
}
