import type { Call } from '../../base/call.js';
import { DAY, formatTime } from '../../base/dates.js';
import { sideBySide } from '../../base/side-by-side.js';
import { endOf, type Extent, reaches } from '../../model/extent.js';
import type { Part } from '../../model/scope.js';
import { byPart, type OpenRun } from '../../results/summary/open.js';
import { spanOf } from '../../results/summary/rows.js';
import type { Summary, Vector } from '../../results/summary/run/summary.js';
import { concurrencyFor } from '../../results/summary/table.js';
import { standsFor, stepAt } from '../../series/step-dates.js';
import type { Span } from '../../series/time-index.js';
import type { BreakthroughObservation, Observation } from '../observations/model.js';
import { chooseHistoryDates } from './history.js';
import type { Outcome, Outcomes, Sums } from './outcome.js';
import { openSampler, reportTimes, type Sampler, toPoints, toSeries } from './sampler.js';
import { selectKeys, vectorsOf } from './vectors.js';

/** A pressure of 0 was not measured, and a ratio has no value on the start date. */
function sumDifferences(simulated: Float64Array, history: Float64Array, { behaviour }: Vector): Sums {
  let [sum, absolutes, squares] = [0, 0, 0];
  for (let n = 0; n < history.length; n++) {
    if (behaviour === 'wellPressure' && history[n] === 0) continue;
    if (behaviour === 'ratio' && n === 0 && history.length > 1 && Number.isNaN(history[n])) continue;
    const difference = simulated[n] - history[n];
    sum += difference;
    absolutes += Math.abs(difference);
    squares += difference * difference;
  }
  return { sum, absolutes, squares };
}

/**
 * The days from the observed date to the first report step at which a vector is at the threshold or above: Infinity
 * if it never is, and NaN if that cannot be known. ERT stores only the report steps, and does not interpolate. `place` is
 * the vector's in the sampler.
 */
async function daysToBreakthrough(
  { time, threshold }: BreakthroughObservation,
  sampler: Sampler,
  place: number,
  { start, origin = start, knownFrom, unfinished }: Extent,
): Promise<number> {
  const reported = reportTimes(sampler.steps);
  const values = await sampler.sample(toSeries(place, reported));
  const first = values.findIndex((value) => value >= threshold);
  if (first < 0) return unfinished || !values.every(Number.isFinite) ? NaN : Infinity;
  // A restart that is past the threshold from its first step broke through at some time in the history that is not read.
  if (first === 0 && knownFrom !== undefined) return NaN;
  const days = (reported[first] - time) / DAY;
  return standsFor(reported[first], time + DAY * Math.round(days), origin) ? Math.round(days) || 0 : days;
}

/** ERT reads the report steps of a run's own file, dates them by TIME as a float32, and matches within a second. */
function whyErtLacks({ steps }: Sampler, { start, origin = start, catalog, source }: Summary): Outcome['whyErtLacks'] {
  const reported = reportTimes(steps);
  const hasTime = source !== undefined && !source.reportsOnly && catalog.columnOf('TIME') >= 0;
  const unit = hasTime && /^HOUR/i.test(catalog.meta('TIME').unit) ? DAY / 24 : DAY;
  return (time) => {
    const step = stepAt(reported, time, origin);
    if (step < 0) return 'not at a report step';
    if (reported[step] < (source?.ownStart ?? -Infinity)) return 'in the run that this one restarts from';
    const dated = hasTime ? origin + unit * Math.fround((reported[step] - origin) / unit) : reported[step];
    const seconds = Math.round(Math.abs(dated - time) / 1000);
    return seconds > 1 ? `${seconds} seconds from its report step, as TIME dates that` : undefined;
  };
}

function describeSpan(summary: Summary): string {
  const { start, unfinished } = summary;
  const end = formatTime(endOf(summary));
  return unfinished
    ? `it is unfinished at ${end} (${unfinished.reason})`
    : `it runs from ${formatTime(start)} to ${end}`;
}

/** Fills in the outcomes of the `smry`, `smryh` and `breakthrough` observations, but for those of the `unknown` vectors. */
export async function compareSummaries(
  runs: readonly OpenRun[],
  list: readonly Observation[],
  unknown: ReadonlySet<string>,
  outcomes: Outcomes,
  call: Call,
): Promise<void> {
  const isKnown = (one: Observation) => !vectorsOf([one]).some((key) => unknown.has(key));
  const { selection, placeOf } = selectKeys(runs, vectorsOf(list.filter(isKnown)), call);
  const dated = list.flatMap((one, n) => (one.type === 'smry' && isKnown(one) ? { ...one, n } : []));
  const pairs = list.flatMap((one, n) => (one.type === 'smryh' && isKnown(one) ? { ...one, n } : []));
  const breakthroughs = list.flatMap((one, n) => (one.type === 'breakthrough' && isKnown(one) ? { ...one, n } : []));
  const points = toPoints(
    dated.map(({ key }) => placeOf(key)),
    dated.map(({ time }) => time),
  );
  const spans = new Map([...byPart(runs)].map(([part, group]) => [part, spanOf(group)]));
  const requests = pairs.map(({ histvec, dates }) => ({ history: selection.vectors[placeOf(histvec)], dates }));
  const historyDates = new Map<Part, Float64Array[] | undefined>();
  for (const [part, group] of requests.length ? byPart(runs) : [])
    historyDates.set(
      part,
      await call.attempt({ ensemble: part.name }, () => chooseHistoryDates(group, requests, call)),
    );
  const compareRun = async ({ part, member, subject, summary }: OpenRun, own: Call) => {
    const outcome = outcomes.get(part)?.find((other) => other.member === member) as Outcome;
    await own.attempt(subject, async () => {
      const sampler = await openSampler(summary, selection, own);
      const values = await sampler.sample(points);
      let isShort = false;
      outcome.whyErtLacks = whyErtLacks(sampler, summary);
      dated.forEach(({ time, n }, point) => {
        if (reaches(summary, time)) outcome.simulated[n] = values[point];
        else isShort = true;
      });
      for (const one of breakthroughs) {
        const days = await daysToBreakthrough(one, sampler, placeOf(one.key), summary);
        const afterEnd = ((spans.get(part) as Span).end + DAY - one.time) / DAY;
        outcome.simulated[one.n] = days === Infinity ? afterEnd : days;
        if (days === Infinity) {
          const rule = "As in ERT, that counts as a breakthrough the day after the ensemble's end";
          own.note(
            { ensemble: part.name },
            'no-breakthrough',
            `${one.key} never reaches ${one.threshold} in some runs. ${rule}`,
          );
        }
        if (Number.isNaN(days))
          outcome.causes.set(one.n, `${one.key} is not seen to reach ${one.threshold}, and ${describeSpan(summary)}`);
      }
      for (const [place, { key, histvec, n }] of pairs.entries()) {
        const times = historyDates.get(part)?.[place] ?? new Float64Array();
        if (!times.length || !reaches(summary, times[0]) || !reaches(summary, times[times.length - 1])) {
          isShort = true;
          continue;
        }
        const simulated = await sampler.sample(toSeries(placeOf(key), times));
        const history = await sampler.sample(toSeries(placeOf(histvec), times));
        const sums = sumDifferences(simulated, history, requests[place].history);
        if (Number.isFinite(sums.squares)) outcome.sums.set(n, sums);
      }
      if (isShort) outcome.shortfall = describeSpan(summary);
      else if (!values.every(Number.isFinite)) outcome.shortfall = 'its summary has no finite number there';
    });
    call.advance();
  };
  await sideBySide(runs, call, compareRun, concurrencyFor(selection));
}
