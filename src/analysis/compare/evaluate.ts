// What each realization gives for each observation. Mismatch, misfit and coverage are all made from that.
import { badOption, type Call, CallError, type Subject } from '../../base/call.js';
import { DataError, FmuError, UsageError } from '../../base/errors.js';
import { checkLimit } from '../../base/limits.js';
import { sideBySide } from '../../base/side-by-side.js';
import { adviseOn, formatOption } from '../../base/command-names.js';
import { formatCount, formatList } from '../../base/wording.js';
import { countMembers, type EnsembleState, requireMembers, type ResultsState } from '../../model/state.js';
import { loadWhyUnfinished, type Member, subjectOf } from '../../realization/member.js';
import { type OpenRun, openRuns } from '../../results/summary/open.js';
import { describe, hasUnitError, needsReference, type Observation, vectorsOf } from '../observations/model.js';
import { borrowReference } from '../observations/reference.js';
import { sampleRft } from '../rft/sample.js';
import { requestFor } from '../vectors.js';
import { compareFiles } from './files.js';
import { compareSummaries } from './summaries.js';

/** What one realization gives for a list of observations. */
export interface Outcome {
  readonly member: Member;
  readonly subject: Subject;
  /** Set if a summary was needed, and could be opened. */
  readonly run: OpenRun | undefined;
  /** By observation. NaN where it has none, and for `smryh`. */
  readonly simulated: Float64Array;
  /** By observation, the differences of each `smryh` that it has the whole of. */
  readonly sums: Map<number, { sum: number; absolutes: number; squares: number }>;
  /** By observation, why it has no value, where that is particular to the observation. */
  readonly causes: Map<number, string>;
  /** Why its summary has no value for some observations. */
  shortfall?: string;
  /** The times of its report steps, if its summary was read. */
  reported?: Float64Array;
  /** Why its run counts as unfinished, if it does. */
  unfinished?: string | undefined;
}

/** Each ensemble's outcomes, in the order of its members. */
export type Outcomes = ReadonlyMap<EnsembleState, Outcome[]>;

export function hasValue({ simulated, sums }: Outcome, observation: number): boolean {
  return Number.isFinite(simulated[observation]) || sums.has(observation);
}

export function isFinished({ unfinished }: Outcome): boolean {
  return unfinished === undefined;
}

/** The observations of some types, each with its place `n` in the list. */
export function pickTypes<Type extends Observation['type']>(list: readonly Observation[], ...types: Type[]) {
  const picked = list.flatMap((one, n) => (types.includes(one.type as Type) ? { n, ...one } : []));
  return picked as (Observation & { type: Type; n: number })[];
}

/** Why some observations cannot be compared at all. Each cause is a diagnostic, and an error only if nothing is left. */
export class Obstacles {
  #first: FmuError | undefined;

  constructor(readonly call: Call) {}

  /** `message` is that of the diagnostic. An error that is not about the data is thrown on. */
  add(error: FmuError, subject: Subject = {}, message = error.message): void {
    if (error instanceof UsageError || error instanceof CallError) throw error;
    this.#first ??= error;
    this.call.warn({ ...subject, path: error.path }, error.code, message);
  }

  /** For a call that has nothing left to answer with. */
  throwFirst(): void {
    if (this.#first) throw this.#first;
  }
}

/** The runs' summaries. Without any, the observations of other files can still be compared. */
async function openSummaries(state: ResultsState, list: readonly Observation[], obstacles: Obstacles) {
  const { call } = obstacles;
  const needsSummary = (one: Observation) => needsReference(one) || vectorsOf(one).length > 0;
  if (!list.some(needsSummary)) return [];
  try {
    const needsSteps = list.some(({ type }) => type === 'breakthrough');
    return await openRuns(state, requestFor(list.flatMap(vectorsOf), needsSteps ? 'report' : 'first'), call);
  } catch (error) {
    if (!(error instanceof FmuError) || list.every(needsSummary)) throw error;
    obstacles.add(error, {}, 'no realization has summary data');
    return [];
  }
}

/** Fills in the outcomes of the `rft` observations. */
async function compareRft(list: readonly Observation[], outcomes: Outcomes, obstacles: Obstacles): Promise<void> {
  const { call } = obstacles;
  const points = pickTypes(list, 'rft');
  if (!points.length) return;
  const runs = [...outcomes].flatMap(([ensemble, own]) => own.map((outcome) => ({ ensemble, ...outcome })));
  call.expect(runs.length);
  const failures = await sideBySide(runs, call, async ({ ensemble, member, subject, simulated, causes }, own) => {
    try {
      for (const [place, { value, cause }] of (await sampleRft(ensemble, member, points, own)).entries()) {
        simulated[points[place].n] = value;
        if (cause !== undefined) causes.set(points[place].n, cause);
      }
      return [];
    } catch (error) {
      if (!(error instanceof FmuError)) throw error;
      return [{ subject, error }];
    } finally {
      call.advance();
    }
  });
  const isAllUnread = failures.every(({ length }) => length);
  for (const { subject, error } of failures.flat()) {
    if (isAllUnread) obstacles.add(error, subject);
    else call.absorb(subject, error);
  }
}

/** A run is unfinished by its summary where that was opened, by its status, or for having no results at all. */
async function whyUnfinished({ member, subject, run, simulated, causes }: Outcome, call: Call) {
  const hasResults = run !== undefined || causes.size > 0 || simulated.some(Number.isFinite);
  const reason =
    run?.summary.unfinished?.reason ?? (await call.attempt(subject, () => loadWhyUnfinished(member, call)));
  return reason ?? (hasResults ? undefined : 'it has no results');
}

/** Compares every realization with the observations. In the `list` that it gives, all have their dates and values. */
export async function evaluate(state: ResultsState, given: readonly Observation[], call: Call) {
  requireMembers(state, call);
  const obstacles = new Obstacles(call);
  const runs = await openSummaries(state, given, obstacles);
  const list = given.some(needsReference) ? await borrowReference(runs, given, obstacles) : given;
  if (!list.length) {
    obstacles.throwFirst();
    throw call.noData(`${call.name}: there are no observations to compare with.`);
  }
  checkLimit('resultBytes', 8 * list.length * countMembers(state), 'The size in bytes of the simulated values');
  const toOutcome = (ensemble: EnsembleState, member: Member): Outcome => ({
    member,
    subject: subjectOf(ensemble.name, member),
    run: runs.find((run) => run.ensemble === ensemble && run.member === member),
    simulated: new Float64Array(list.length).fill(NaN),
    sums: new Map(),
    causes: new Map(),
  });
  const outcomes: Outcomes = new Map(
    state.ensembles.map((ensemble) => [ensemble, ensemble.members.map((one) => toOutcome(ensemble, one))]),
  );
  await compareFiles(list, outcomes, obstacles);
  await compareRft(list, outcomes, obstacles);
  if (runs.length) await compareSummaries(runs, list, outcomes, obstacles);
  const all = [...outcomes.values()].flat();
  if (!all.some((outcome) => list.some((_, n) => hasValue(outcome, n)))) obstacles.throwFirst();
  await sideBySide(all, call, async (outcome, own) => {
    outcome.unfinished = await whyUnfinished(outcome, own);
  });
  return { list, outcomes };
}

function checkErrors(list: readonly Observation[], call: Call): void {
  const [first, ...more] = list.filter(({ type, error }) => type !== 'history' && !(error > 0));
  if (!first) return;
  const fault = Number.isNaN(first.error)
    ? `has no error. Give it one${adviseOn('defaultError', (option) => `, or set ${option}`)}.`
    : `has the error ${first.error}. It must be above 0.`;
  const others = more.length ? ` ${formatCount(more.length)} more lack a usable one.` : '';
  const message = `${call.name} needs each observation's error, but ${describe(first)} ${fault}${others}`;
  throw new DataError('bad-error', message);
}

export function badNumber(option: string, needed: string, value: number, call: Call): UsageError {
  return badOption(call, `${formatOption(option)} must be ${needed}, not ${value}`);
}

/** `evaluate`, with an error above 0 in each observation. One that lacks it is refused before any value is read. */
export async function evaluateWithErrors(
  state: ResultsState,
  given: readonly Observation[],
  defaultError: number | undefined,
  call: Call,
) {
  if (defaultError !== undefined && !(defaultError > 0 && defaultError < Infinity))
    throw badNumber('defaultError', 'above 0', defaultError, call);
  const filled = given.map((one) =>
    Number.isNaN(one.error) ? { ...one, error: defaultError ?? (hasUnitError(one) ? 1 : NaN) } : one,
  );
  checkErrors(filled, call);
  const assumed = defaultError === undefined ? given.filter(hasUnitError).map(describe) : [];
  if (assumed.length) call.warn({}, 'unit-error', `no error is given for ${formatList(assumed, 3)}, so 1 is used`);
  const comparison = await evaluate(state, filled, call);
  // History has only now got its errors.
  checkErrors(comparison.list, call);
  return comparison;
}
