import type { Call, CallOptions } from '../../base/call.js';
import { compareNatural, wildcardToRegExp } from '../../base/names.js';
import { checkValue, type OptionRule, toList } from '../../base/options.js';
import { namesInCatalog } from '../../eclipse/summary/catalog.js';
import { beginCall, type Scope } from '../../model/scope.js';
import { uniqueTimes, usesSteps } from '../../series/time-index.js';
import type { VectorMeta } from '../../table/column.js';
import { byPart, type OpenRun, openRuns } from './open.js';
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
import { findVectors, matchKeys } from './vectors.js';

/** A wildcard, or a list of them. */
export type Patterns = string | readonly string[];

async function inspect<T>(
  scope: Scope,
  name: string,
  options: SmryOptions,
  rules: Readonly<Record<string, OptionRule>>,
  look: (runs: OpenRun[], request: SmryRequest, call: Call) => T | Promise<T>,
): Promise<T> {
  const call = beginCall(scope, name, options, rules);
  const request = toRequest(options, 'monthly');
  const runs = await openRuns(scope, request, call);
  const result = await look(runs, request, call);
  call.advance(runs.length);
  call.finish();
  return result;
}

const toOptions = <T extends VectorOptions>(given: Patterns | T) =>
  typeof given === 'string' || Array.isArray(given) ? { columnKeys: given as Patterns } : (given as T);

export function smryKeys(scope: Scope, given: Patterns | Omit<VectorOptions, 'kinds'>): Promise<string[]> {
  return inspect(scope, 'getSmryKeys', toOptions(given), { columnKeys: 'strings' }, (runs, { patterns }) => [
    ...new Set(patterns.flatMap((pattern) => matchKeys(runs, pattern))),
  ]);
}

export function smryMeta(scope: Scope, given: Patterns | VectorOptions): Promise<Record<string, VectorMeta>> {
  return inspect(scope, 'getSmryMeta', toOptions(given), VECTOR_RULES, (runs, request, call) => {
    const vectors = findVectors(runs, request, call);
    return Object.fromEntries(vectors.map(({ key, meta }) => [key, { ...meta }]));
  });
}

export function smryDates(scope: Scope, options: SmryDatesOptions): Promise<Date[]> {
  return inspect(scope, 'getSmryDates', options, DATES_RULES, async (runs, request, call) => {
    const lists = usesSteps(request.time)
      ? (await planRows(runs, request, 'own', call)).map(({ sampling }) => sampling.times)
      : [...byPart(runs).values()].map((group) => sharedDates(group, request));
    return Array.from(uniqueTimes(lists), (time) => new Date(time));
  });
}

/** The wells or the groups that have a vector. `given` is patterns for their names, or the options. */
export async function smryNames(
  scope: Scope,
  name: 'getWellNames' | 'getGroupNames',
  given: Patterns | CallOptions,
  options: CallOptions,
): Promise<string[]> {
  const isPatterns = typeof given !== 'object' || Array.isArray(given);
  if (isPatterns) checkValue(`${name}: the pattern`, given, 'strings');
  const wildcards = toList(isPatterns ? (given as Patterns) : '*').map(wildcardToRegExp);
  return inspect(scope, name, isPatterns ? options : (given as CallOptions), {}, (runs) => {
    const catalogs = [...new Set(runs.map(({ summary }) => summary.catalog))];
    const of = name === 'getWellNames' ? 'wells' : 'groups';
    const names = new Set(catalogs.flatMap((catalog) => [...namesInCatalog(catalog, of)]));
    return [...names].filter((own) => wildcards.some((wildcard) => wildcard.test(own))).sort(compareNatural);
  });
}
