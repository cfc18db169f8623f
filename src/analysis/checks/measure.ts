// What each check of the gate measures in one ensemble, and whom it names.
import type { Call } from '../../base/call.js';
import { formatTime } from '../../base/dates.js';
import { NotFoundError } from '../../base/errors.js';
import { groupByKey } from '../../base/group.js';
import { sideBySide } from '../../base/side-by-side.js';
import { formatCount, formatList, formatRanges } from '../../base/wording.js';
import { ensembleScope, findMember, type Part, viewOf } from '../../model/scope.js';
import { loadWhyUnfinished, type Member, NO_INDEX, subjectOf } from '../../realization/member.js';
import { checkedState, loadStates } from '../../results/status.js';
import { toRequest } from '../../results/summary/options.js';
import { NEVER } from '../../table/event-dates.js';
import type { Expression, ExpressionNode } from '../../table/expression/tree.js';
import { type Cover, ERT_ALPHA, loadCoverage } from '../compare/coverage.js';
import { groupObservations, loadMisfits } from '../compare/misfit.js';
import { isFinished } from '../compare/outcome.js';
import { nameAll } from '../compare/unanswered.js';
import { findEvents } from '../forecast/events.js';
import { needsReference, type Observation } from '../observations/model.js';
import { Observations } from '../observations/observations.js';
import { statisticOf } from '../samples.js';
import { varies } from '../sensitivity/coefficients.js';
import { loadUpdates, numbersOf } from './parameter-update.js';

export interface CheckReading {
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
async function loadFates(part: Part, call: Call): Promise<Map<string, Member[]>> {
  const words = { success: 'succeeded', failure: 'failed', running: 'running or killed', waiting: 'not started' };
  call.expect(part.members.length);
  const states = await loadStates(part, call, () => call.advance());
  const fateOf = (member: Member) => {
    try {
      const run = checkedState(part, member, call, states);
      if (run?.state === 'success' && run.reason) return 'results missing';
      if (run) return words[run.state] + (run.step && run.state !== 'success' ? ` in ${run.step}` : '');
    } catch (error) {
      call.absorb(subjectOf(part.name, member), error);
    }
    return 'no status';
  };
  return groupByKey(part.members, fateOf);
}

export async function measureSuccess(part: Part, call: Call): Promise<CheckReading> {
  const fates = await loadFates(part, call);
  const absent = part.diagnostics.flatMap(({ code, realization }) =>
    code === 'missing-realization' && realization !== undefined && !findMember(part, realization)
      ? { realization }
      : [],
  );
  if (absent.length) fates.set('no runpath', absent);
  const [succeeded, all] = [fates.get('succeeded')?.length ?? 0, [...fates.values()].flat().length];
  const others = [...fates].flatMap(([fate, members]) => (fate === 'succeeded' ? [] : `${fate}: ${nameRuns(members)}`));
  return { value: succeeded / all, detail: clauses(`${share(succeeded, all)} succeeded`, ...others) };
}

export async function measureSpread(prior: Part, part: Part, limit: number, call: Call): Promise<CheckReading> {
  const updates = (await loadUpdates(prior, part, call)).filter(({ samples }) => varies(numbersOf(samples, 0)));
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
export async function measureAlways(part: Part, expression: Expression, call: Call): Promise<CheckReading> {
  const reasons = await sideBySide(part.members, call, loadWhyUnfinished);
  const finished = viewOf(
    part,
    part.members.filter((_, n) => reasons[n] === undefined),
  );
  if (!finished.members.length) throw new NotFoundError('no-data', 'no run is finished');
  const events = await findEvents(ensembleScope(finished), toBreach(expression), toRequest({}, 'raw'), call);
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

/** The median over the runs that have a misfit. It says nothing of observations that none of them has a value for. */
export async function measureMisfit(
  part: Part,
  observations: Observations,
  defaultError: number | undefined,
  call: Call,
): Promise<CheckReading> {
  const given = Observations.listOf(observations);
  const { list, outcomes, leftOut, sumOver } = await loadMisfits(ensembleScope(part), given, { defaultError }, call);
  const runs = outcomes.get(part) ?? [];
  const meansOver = (group: number[]) => runs.map((run) => sumOver(group, run).misfit / group.length);
  const groups = groupObservations(list, leftOut.get(part), 'name');
  const means = meansOver([...groups.values()].flat());
  const unranked = runs.filter((run, n) => isFinished(run) && Number.isNaN(means[n])).map(({ member }) => member);
  const largest = Array.from(groups, ([name, group]) => ({ name, median: statisticOf('median', meansOver(group)) }))
    .filter(({ median }) => median >= 0)
    .sort((a, b) => b.median - a.median)
    .slice(0, 3)
    .map(({ name, median }) => `${name} (${round(median)})`);
  const unmet = [...findDropped(given, list), ...list.filter((_, n) => leftOut.get(part)?.has(n))];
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
export async function measureOutliers(
  part: Part,
  observations: Observations,
  defaultError: number | undefined,
  call: Call,
): Promise<CheckReading> {
  const given = Observations.listOf(observations);
  const rule = Observations.outliersOf(observations);
  const { list, covers } = await loadCoverage(ensembleScope(part), given, { ...rule, defaultError }, call);
  const [own] = covers.values();
  const isFar = ({ observed, mean, error }: Cover) => Math.abs(observed - mean) > (rule.alpha ?? ERT_ALPHA) * error;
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
