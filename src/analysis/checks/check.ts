// The gate: what each limit measures in an ensemble, whom it names, and what passes.
import { badOption, type Call, CallError } from '../../base/call.js';
import { formatTime } from '../../base/dates.js';
import { FmuError, NotFoundError, UsageError } from '../../base/errors.js';
import { groupByKey } from '../../base/group.js';
import { type OptionRules, toList } from '../../base/options.js';
import { sideBySide } from '../../base/side-by-side.js';
import { formatOption } from '../../base/command-names.js';
import { formatCount, formatList, formatRanges } from '../../base/wording.js';
import {
  asEnsemble,
  type EnsembleState,
  findMember,
  requireMembers,
  type ResultsState,
  viewOf,
} from '../../model/state.js';
import { stackEnsembles } from '../../model/stack.js';
import { loadWhyUnfinished, type Member, NO_INDEX, subjectOf } from '../../realization/member.js';
import { checkedState, loadStates } from '../../results/status.js';
import { toRequest } from '../../results/summary/options.js';
import type { Table } from '../../table/column.js';
import { NEVER } from '../../table/event-dates.js';
import { parseExpression } from '../../table/expression/parse.js';
import type { Expression, ExpressionNode } from '../../table/expression/tree.js';
import { tableOfRows } from '../../table/from-rows.js';
import { type Cover, ERT_ALPHA, loadCoverage } from '../compare/coverage.js';
import { badNumber, isFinished } from '../compare/evaluate.js';
import { loadMisfits } from '../compare/misfit.js';
import { findEvents } from '../forecast/events.js';
import { nameAll, needsReference, type Observation, type ObservationSet } from '../observations/model.js';
import { Observations } from '../observations/observations.js';
import { statisticOf } from '../samples.js';
import { varies } from '../sensitivity/coefficients.js';
import {
  choosePrior,
  iterationsOf,
  loadUpdates,
  noUpdate,
  numbersOf,
  type ParameterUpdateOptions,
  type Update,
} from './parameter-update.js';

/** The options of `check`. It needs at least one limit. */
export interface CheckOptions extends Omit<ParameterUpdateOptions, 'posterior'> {
  /** The least share of the runs that must have succeeded, from 0 to 1. */
  minSuccess?: number | undefined;
  /** The least `SPREAD` that any parameter may have, in each iteration after the prior. */
  minSpread?: number | undefined;
  /** Expressions that must hold at every step of every finished run, such as `FPR > 150`. */
  always?: string | readonly string[] | undefined;
  /** For `maxMisfit` and `maxOutliers`: observations, or the path of their file. */
  observations?: Observations | string | undefined;
  /** The error of the observations that have none. */
  defaultError?: number | undefined;
  /** The greatest median of the realizations' `MEAN_MISFIT`. */
  maxMisfit?: number | undefined;
  /** The greatest share of the observations that may be outliers by ERT's rule, from 0 to 1. */
  maxOutliers?: number | undefined;
}

export const CHECK_RULES: OptionRules<CheckOptions> = {
  minSuccess: 'number',
  minSpread: 'number',
  prior: 'any',
  always: 'strings',
  observations: 'any',
  defaultError: 'number',
  maxMisfit: 'number',
  maxOutliers: 'number',
};

const LIMITS = ['minSuccess', 'minSpread', 'always', 'maxMisfit', 'maxOutliers'] as const;

function checkLimits(options: CheckOptions, call: Call): void {
  if (!LIMITS.some((name) => toList<string | number>(options[name]).length))
    throw badOption(call, `give at least one of ${LIMITS.map(formatOption).join(', ')}`);
  for (const name of LIMITS.filter((own) => own !== 'always')) {
    const { [name]: limit = 0 } = options;
    const isShare = name === 'minSuccess' || name === 'maxOutliers';
    if (limit < 0 || (isShare && limit > 1))
      throw badNumber(name, isShare ? 'a share from 0 to 1' : '0 or more', limit, call);
    if (name.startsWith('max') && options[name] !== undefined && options.observations === undefined)
      throw badOption(call, `${formatOption(name)} needs ${formatOption('observations')}`);
  }
}

interface CheckReading {
  /** NaN if it cannot be measured. */
  readonly value: number;
  /** What the value would be if all that is unknown turned out badly. It too must be within the limit. */
  readonly worst?: number;
  readonly detail: string;
}

const round = (value: number) => Number(value.toPrecision(3));
const share = (count: number, all: number) => `${formatCount(count)} of ${formatCount(all)}`;
const clauses = (...all: (string | false)[]) => all.filter(Boolean).join('; ');

function nameRuns(members: readonly Pick<Member, 'realization'>[]): string {
  const indices = new Set(members.map(({ realization }) => realization));
  return indices.has(NO_INDEX) ? 'the run' : `realization${indices.size > 1 ? 's' : ''} ${formatRanges(indices)}`;
}

/** How each run stands, in words. As in ERT, one that lacks the results that were asked for has not succeeded. */
async function loadFates(ensemble: EnsembleState, call: Call): Promise<Map<string, Member[]>> {
  const words = { success: 'succeeded', failure: 'failed', running: 'running or killed', waiting: 'not started' };
  call.expect(ensemble.members.length);
  const states = await loadStates(ensemble, call, () => call.advance());
  const fateOf = (member: Member) => {
    try {
      const run = checkedState(ensemble, member, call, states);
      if (run?.state === 'success' && run.reason) return 'results missing';
      if (run) return words[run.state] + (run.step && run.state !== 'success' ? ` in ${run.step}` : '');
    } catch (error) {
      call.absorb(subjectOf(ensemble.name, member), error);
    }
    return 'no status';
  };
  return groupByKey(ensemble.members, fateOf);
}

async function measureSuccess(ensemble: EnsembleState, call: Call): Promise<CheckReading> {
  const fates = await loadFates(ensemble, call);
  const absent = new Map<number, Member>();
  for (const { code, realization } of ensemble.diagnostics) {
    if (code === 'missing-realization' && realization !== undefined && !findMember(ensemble, realization))
      absent.set(realization, { realization });
  }
  if (absent.size) fates.set('no runpath', [...absent.values()]);
  const [succeeded, all] = [fates.get('succeeded')?.length ?? 0, [...fates.values()].flat().length];
  const others = [...fates].flatMap(([fate, members]) => (fate === 'succeeded' ? [] : `${fate}: ${nameRuns(members)}`));
  return { value: succeeded / all, detail: clauses(`${share(succeeded, all)} succeeded`, ...others) };
}

function measureSpread(all: readonly Update[], limit: number): CheckReading {
  const updates = all.filter(({ samples }) => varies(numbersOf(samples, 0)));
  if (!updates.length) return { value: NaN, detail: 'cannot be checked: no parameter varies in the prior' };
  const unknown = updates.filter(({ spread }) => Number.isNaN(spread)).map(({ samples }) => samples.name);
  const known = updates.filter(({ spread }) => spread >= 0).sort((a, b) => a.spread - b.spread);
  const names = known.map(({ samples, spread }) => `${samples.name} (${round(spread)})`);
  const collapsed = names.filter((_, n) => known[n].spread < limit);
  const value = known.at(0)?.spread ?? NaN;
  const detail = clauses(
    collapsed.length > 0 && `${share(collapsed.length, updates.length)} parameters collapsed: ${formatList(collapsed)}`,
    value >= limit && `narrowest: ${names[0]}`,
    unknown.length > 0 && `too few values to check: ${formatList(unknown)}`,
  );
  return { value, worst: unknown.length ? NaN : value, detail };
}

/** True where an expression is false or has no value: `x == null ? 1 : !x`. */
function toBreach(expression: Expression): Expression {
  const { root } = expression;
  const constant = (value: number | null): ExpressionNode => ({ kind: 'constant', at: 0, value });
  const isMissing: ExpressionNode = { kind: 'binary', at: 0, operator: '==', operands: [root, constant(null)] };
  const isFalse: ExpressionNode = { kind: 'unary', at: 0, operator: '!', operands: [root] };
  return {
    ...expression,
    root: { kind: 'choice', at: 0, operator: '?:', operands: [isMissing, constant(1), isFalse] },
  };
}

/** The share of the finished runs in which the expression is seen to hold at every step. */
async function measureAlways(ensemble: EnsembleState, expression: Expression, call: Call): Promise<CheckReading> {
  const reasons = await sideBySide(ensemble.members, call, loadWhyUnfinished);
  const members = ensemble.members.filter((_, n) => reasons[n] === undefined);
  const finished = viewOf(ensemble, members);
  if (!finished.members.length) throw new NotFoundError('no-data', 'no run is finished');
  const events = await findEvents(asEnsemble(finished), toBreach(expression), toRequest({}, 'raw'), call);
  const breaches = events.filter(({ first }) => first !== NEVER).sort((a, b) => a.first - b.first);
  const broken = new Set(breaches.map(({ realization }) => realization));
  const whole = new Set(events.flatMap(({ realization, days }) => (days >= 0 ? realization : [])));
  const fates = await loadFates(finished, call);
  const unread = (fates.get('succeeded') ?? [])
    .concat(fates.get('results missing') ?? [])
    .filter(({ realization }) => !whole.has(realization) && !broken.has(realization));
  const held = [...whole].filter((realization) => !broken.has(realization)).length;
  const wells = [...new Set(breaches.flatMap(({ name }) => name ?? []))];
  const since = Number.isFinite(breaches.at(0)?.first) ? `, first on ${formatTime(breaches[0].first)}` : '';
  const all = held + broken.size + unread.length;
  const detail = clauses(
    `${expression.text} holds in ${share(held, all)} finished runs`,
    broken.size > 0 && `not in ${nameRuns(breaches)}${wells.length ? ` (${formatList(wells)})` : ''}${since}`,
    unread.length > 0 && `cannot be checked in ${nameRuns(unread)}`,
  );
  return { value: held / all, detail };
}

type Observed = ObservationSet & Pick<CheckOptions, 'defaultError'>;

/** The median over the runs that have a misfit. It says nothing of observations that none of them has a value for. */
async function measureMisfit(ensemble: EnsembleState, { list: given, defaultError }: Observed, call: Call) {
  const { list, ensembles } = await loadMisfits(asEnsemble(ensemble), given, { defaultError }, call);
  const [{ outcomes, leftOut, total, groupBy }] = ensembles;
  const means = total.misfits.map((misfit) => misfit / total.size);
  const unranked = outcomes.filter((run, n) => isFinished(run) && Number.isNaN(means[n])).map(({ member }) => member);
  const largest = groupBy('name')
    .map(({ label, size, misfits }) => ({ name: label, median: statisticOf('median', misfits) / size }))
    .filter(({ median }) => median >= 0)
    .sort((a, b) => b.median - a.median)
    .slice(0, 3)
    .map(({ name, median }) => `${name} (${round(median)})`);
  const unmet = [...findDropped(given, list), ...list.filter((_, n) => leftOut.has(n))];
  const detail = clauses(
    largest.length > 0 && `worst: ${formatList(largest)}`,
    unranked.length > 0 && `values are missing in ${nameRuns(unranked)}`,
    unmet.length > 0 && `cannot be checked: no run has a value for ${nameAll(unmet, 5)}`,
    !unranked.length && !means.some((mean) => mean >= 0) && 'cannot be checked: no run is finished',
  );
  const worst = statisticOf('median', [...means, ...unranked.map(() => Number.MAX_VALUE)]);
  return { value: statisticOf('median', means), worst: unmet.length ? NaN : worst, detail };
}

/** The observations that were left out of `list` for want of a reference case. */
function findDropped(given: readonly Observation[], list: readonly Observation[]): Observation[] {
  const names = new Set(list.map(({ name }) => name));
  return given.filter((one) => needsReference(one) && !names.has(one.name));
}

/** The share that ERT calls outliers. It has no word for one that all runs miss alike, or that some run lacks. */
async function measureOutliers(ensemble: EnsembleState, observed: Observed, call: Call): Promise<CheckReading> {
  const { list: given, outliers: rule = {}, defaultError } = observed;
  const { list, covers } = await loadCoverage(asEnsemble(ensemble), given, { ...rule, defaultError }, call);
  const [own] = covers.values();
  const isFar = (cover: Cover) => Math.abs(cover.observed - cover.mean) > (rule.alpha ?? ERT_ALPHA) * cover.error;
  const outliers = list.filter((_, n) => own[n].status === 'outlier');
  const missed = list.filter((_, n) => own[n].status === 'collapsed' && isFar(own[n]));
  const dropped = findDropped(given, list);
  const missing = [...dropped, ...list.filter((_, n) => own[n].status === 'missing')];
  const all = list.length + dropped.length;
  const detail = clauses(
    `${share(outliers.length, all)} observations${outliers.length ? `: ${nameAll(outliers, 5)}` : ''}`,
    missed.length > 0 && `${formatCount(missed.length)} that all runs miss alike: ${nameAll(missed, 3)}`,
    missing.length > 0 && `${formatCount(missing.length)} cannot be checked: ${nameAll(missing, 3)}`,
  );
  const value = missing.length < all ? outliers.length / all : NaN;
  return { value, worst: (outliers.length + missed.length + missing.length) / all, detail };
}

/** Each iteration after the prior is measured. A prior that was named may stand alone, as it does in a hook's first call. */
function planSpread(state: ResultsState, limit: number, given: CheckOptions['prior'], call: Call) {
  const prior = choosePrior(state, given, call);
  const iterations = iterationsOf(state, prior);
  const later = iterations.slice(iterations.indexOf(prior) + 1);
  const measure = async (ensemble: EnsembleState) => {
    if (ensemble === prior && given === undefined) throw noUpdate(prior, call);
    return measureSpread(await loadUpdates(prior, ensemble, call), limit);
  };
  return { ensembles: later.length ? later : [prior], measure };
}

/** Bad or missing data fails its own row, so that the others are still seen. */
async function tryToMeasure(measure: () => Promise<CheckReading>, call: Call): Promise<CheckReading> {
  await call.pace();
  try {
    return await measure();
  } catch (error) {
    const isFatal = error instanceof UsageError || (error instanceof CallError && call.options.strict);
    if (!(error instanceof FmuError) || isFatal) throw error;
    return { value: NaN, detail: `cannot be checked: ${error.message.split('\n')[0].replace(`${call.name}: `, '')}` };
  }
}

export async function checkTable(state: ResultsState, options: CheckOptions, call: Call): Promise<Table> {
  checkLimits(options, call);
  requireMembers(state, call);
  const { minSpread, defaultError } = options;
  const spread = minSpread === undefined ? undefined : planSpread(state, minSpread, options.prior, call);
  const expressions = toList(options.always).map((text) =>
    parseExpression(`${call.name}: ${formatOption('always')}`, text),
  );
  const observed = { ...(await Observations.fromOption(options.observations, call)), defaultError };
  const tables: [EnsembleState, Table][] = [];
  for (const ensemble of state.ensembles) {
    const rows: (CheckReading & { name: string; limit: number; passes: boolean })[] = [];
    const check = async (name: (typeof LIMITS)[number], measure: () => Promise<CheckReading>) => {
      const limit = name === 'always' ? 1 : options[name];
      if (limit === undefined) return;
      const { value, worst = value, detail } = await tryToMeasure(measure, call);
      const passes = [value, worst].every((own) => (name.startsWith('max') ? own <= limit : own >= limit));
      rows.push({ name, limit, value, detail, passes });
    };
    await check('minSuccess', () => measureSuccess(ensemble, call));
    if (spread?.ensembles.includes(ensemble)) await check('minSpread', () => spread.measure(ensemble));
    for (const expression of expressions) await check('always', () => measureAlways(ensemble, expression, call));
    await check('maxMisfit', () => measureMisfit(ensemble, observed, call));
    await check('maxOutliers', () => measureOutliers(ensemble, observed, call));
    const table = tableOfRows(rows, {
      CHECK: ['text', ({ name }) => name],
      VALUE: ['float', ({ value }) => value],
      LIMIT: ['float', ({ limit }) => limit],
      RESULT: ['text', ({ passes }) => (passes ? 'pass' : 'fail')],
      DETAIL: ['text', ({ detail }) => detail],
    });
    tables.push([ensemble, table]);
  }
  return stackEnsembles(state, tables, call);
}
