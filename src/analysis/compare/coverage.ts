import type { Call } from '../../base/call.js';
import { UsageError } from '../../base/errors.js';
import { spell } from '../../base/spelling.js';
import { formatCount, formatList } from '../../base/wording.js';
import type { Part, Scope } from '../../model/scope.js';
import { stackParts } from '../../model/stack.js';
import { subjectOf } from '../../realization/member.js';
import { tableOf } from '../../table/column.js';
import { tableOfRows } from '../../table/from-rows.js';
import { describe, type Observation, observationColumns } from '../observations/model.js';
import type { CoverageOptions } from '../observations/types.js';
import { evaluateWithErrors } from './errors.js';
import type { Comparison } from './evaluate.js';
import { causeOf, hasValue, isFinished, type Outcome } from './outcome.js';

/** When ERT deactivates an observation. */
interface OutlierRule {
  readonly alpha: number;
  readonly stdCutoff: number;
  readonly inflation: number;
}

/** The simulated values of one observation. */
interface Spread {
  readonly count: number;
  readonly mean: number;
  /** Over n, as in ERT. */
  readonly std: number;
  readonly min: number;
  readonly max: number;
}

/** How the finished realizations of one ensemble cover one observation. */
export interface Cover extends Spread {
  readonly ensemble: string;
  readonly observed: number;
  readonly error: number;
  readonly isCovered: boolean | null;
  readonly status: string;
}

export const ERT_ALPHA = 3;

function toRule({ alpha = ERT_ALPHA, stdCutoff = 1e-6, inflation = 1 }: CoverageOptions): OutlierRule {
  const refuse = (name: string, needed: string, value: number) =>
    new UsageError('bad-option', `coverage: ${spell(name)} must be ${needed}, not ${value}.`);
  if (!(alpha > 0)) throw refuse('alpha', 'above 0', alpha);
  if (!(stdCutoff >= 0)) throw refuse('stdCutoff', '0 or more', stdCutoff);
  if (!(inflation > 0 && inflation < Infinity)) throw refuse('inflation', 'above 0', inflation);
  return { alpha, stdCutoff, inflation };
}

function spreadOf(values: readonly number[]): Spread {
  const count = values.length;
  if (!count) return { count, mean: NaN, std: NaN, min: NaN, max: NaN };
  const min = values.reduce((a, b) => Math.min(a, b));
  const max = values.reduce((a, b) => Math.max(a, b));
  // Summed from the least, equal values have a deviation of exactly 0 however large they are.
  const mean = min + values.reduce((sum, value) => sum + (value - min), 0) / count;
  const std = Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / count);
  return { count, mean, std, min, max };
}

/** The first of ERT's statuses that fits. */
function statusOf(spread: Spread, size: number, observed: number, error: number, rule: OutlierRule): string {
  const { count, mean, std } = spread;
  if (!count || count < size) return 'missing';
  if (std <= rule.stdCutoff) return 'collapsed';
  return Math.abs(observed - mean) > rule.alpha * (std + error * Math.sqrt(rule.inflation)) ? 'outlier' : 'active';
}

/** Gives the first example of why observations are `missing`. */
function noteMissing(part: Part, list: readonly Observation[], outcomes: readonly Outcome[], call: Call): void {
  const missing = [...list.keys()].filter((n) => outcomes.some((outcome) => !hasValue(outcome, n)));
  const lacking = outcomes.find((outcome) => missing.length && !hasValue(outcome, missing[0]));
  if (!lacking) return;
  const { realization } = subjectOf(part.name, lacking.member);
  const cause = causeOf(lacking, missing[0]);
  const example = `${describe(list[missing[0]])}${realization === undefined ? '' : ` in realization ${realization}`}`;
  const share = `${formatCount(missing.length)} of ${formatCount(list.length)} observations`;
  const message = `some realization has no value for ${share}, and their statistics are of the others. The first is ${example}`;
  call.note({ ensemble: part.name }, 'missing-observations', cause ? `${message}: ${cause}` : message);
}

/** The observations that ERT has no value for in some run, although we have. A note names them. */
function findUnmatched(
  part: Part,
  list: readonly Observation[],
  outcomes: readonly Outcome[],
  call: Call,
): Set<Observation> {
  const causes = new Map<Observation, string>();
  list.forEach((one, n) => {
    if (one.type !== 'smry') return;
    const cause = outcomes.map((outcome) => hasValue(outcome, n) && outcome.whyErtLacks?.(one.time)).find(Boolean);
    if (cause) causes.set(one, cause);
  });
  for (const cause of new Set(causes.values())) {
    const names = formatList(list.filter((one) => causes.get(one) === cause).map(describe), 3);
    call.note(
      { ensemble: part.name },
      'between-reports',
      `${names}: ${cause}, so ERT has no value, and STATUS is missing`,
    );
  }
  return new Set(causes.keys());
}

/** Each ensemble's cover of each observation in `list`, by the realizations that ERT would update: the finished ones. */
export async function loadCoverage(
  scope: Scope,
  given: readonly Observation[],
  options: CoverageOptions,
  call: Call,
): Promise<Comparison & { covers: Map<Part, Cover[]> }> {
  const rule = toRule(options);
  const sums = given.filter(({ type }) => type === 'smryh').map(describe);
  if (sums.length)
    call.warn(
      {},
      'unsupported-observation',
      `smryh has no observed value to cover, so ${formatList(sums, 3)} is left out`,
    );
  const valued = given.filter(({ type }) => type !== 'smryh');
  const comparison = await evaluateWithErrors(scope, valued, options.defaultError, call);
  const { list, outcomes, errors } = comparison;
  const covers = new Map<Part, Cover[]>();
  for (const [part, own] of outcomes) {
    for (const { member, unfinished } of own.filter((outcome) => !isFinished(outcome)))
      call.warn(
        subjectOf(part.name, member),
        'unfinished',
        `it is unfinished (${unfinished}), so it is left out, as in ERT's update`,
      );
    const finished = own.filter(isFinished);
    noteMissing(part, list, finished, call);
    const unmatched = findUnmatched(part, list, finished, call);
    const toCover = (one: Observation, n: number): Cover => {
      const [observed, error] = [one.value, errors[n]];
      const spread = spreadOf(finished.map(({ simulated }) => simulated[n]).filter(Number.isFinite));
      const isCovered = spread.count ? spread.min <= observed && observed <= spread.max : null;
      const status = unmatched.has(one) ? 'missing' : statusOf(spread, finished.length, observed, error, rule);
      return { ...spread, ensemble: part.name ?? '', observed, error, isCovered, status };
    };
    covers.set(part, list.map(toCover));
  }
  return { ...comparison, covers };
}

export async function coverageTable(scope: Scope, given: readonly Observation[], options: CoverageOptions, call: Call) {
  const { list, covers } = await loadCoverage(scope, given, options, call);
  const tables = Array.from(covers, ([part, own]) => {
    const observed = observationColumns(list.map((one, n) => ({ ...one, error: own[n].error })));
    const { columns } = tableOfRows(own, {
      COUNT: ['int', ({ count }) => count],
      MEAN: ['float', ({ mean }) => mean],
      STD: ['float', ({ std }) => std],
      MIN: ['float', ({ min }) => min],
      MAX: ['float', ({ max }) => max],
      COVERED: ['boolean', ({ isCovered }) => isCovered],
      STATUS: ['text', ({ status }) => status],
    });
    return [part, tableOf([...observed, ...columns])] as const;
  });
  return stackParts(scope, tables, call);
}
