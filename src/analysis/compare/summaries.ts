import type { Call } from '../../base/call.js';
import { sideBySide } from '../../base/side-by-side.js';
import { DAY, formatTime } from '../../base/dates.js';
import { byPart, type OpenRun } from '../../results/summary/open.js';
import { spanOf } from '../../results/summary/rows.js';
import { concurrencyFor } from '../../results/summary/sample.js';
import type { Summary } from '../../results/summary/run/summary.js';
import { stepAt } from '../../series/step-dates.js';
import { datesOver, type Span, type TimeRequest, uniqueTimes, usesSteps } from '../../series/time-index.js';
import type { Observation } from '../observations/model.js';
import { daysToBreakthrough } from './breakthrough.js';
import { endOfHistory, isOftenZero } from './history.js';
import type { Outcome, Outcomes, Sums } from './outcome.js';
import { endOf, reaches } from './reach.js';
import { openSampler, type Sampler, toPoints } from './sampler.js';
import { selectKeys, vectorsOf } from './vectors.js';

/** The dates that a vector is compared with its history at, or undefined if the run has only some of them. */
function historyDates(dates: TimeRequest, summary: Summary, span: Span, { steps }: Sampler): Float64Array | undefined {
  const isWhole = !['custom', 'first', 'last'].includes(dates.kind);
  const needed = isWhole ? Float64Array.of(span.start, span.end) : datesOver(dates, span);
  if (!needed.every((time) => reaches(summary, time))) return undefined;
  if (summary.unfinished && (isWhole || dates.kind === 'last')) return undefined;
  // A restart without its history has no values in a padded first row.
  const isKnown = (time: number) => time >= (summary.knownFrom ?? -Infinity) || reaches(summary, time);
  if (!usesSteps(dates)) return datesOver(dates, span).filter(isKnown);
  return uniqueTimes([steps.times.filter((_, n) => dates.kind === 'raw' || (steps.reports?.[n] ?? 1))]);
}

/** Two vectors at the same times. */
async function samplePair(
  sampler: Sampler,
  vector: number,
  history: number,
  times: Float64Array,
): Promise<[Float64Array, Float64Array]> {
  const rows = new Int32Array(2 * times.length);
  for (let n = 0; n < times.length; n++) {
    rows[n] = n;
    rows[times.length + n] = n;
  }
  const places = new Int32Array(rows.length).fill(vector).fill(history, times.length);
  const values = await sampler.sample({ times, rows, places });
  return [values.subarray(0, times.length), values.subarray(times.length)];
}

function sumDifferences(simulated: Float64Array, history: Float64Array): Sums {
  let [sum, absolutes, squares] = [0, 0, 0];
  for (let n = 0; n < history.length; n++) {
    const difference = simulated[n] - history[n];
    sum += difference;
    absolutes += Math.abs(difference);
    squares += difference * difference;
  }
  return { sum, absolutes, squares, terms: history.length };
}

/** ERT reads the report steps of a run's own file, dates them by TIME as a float32, and matches within a second. */
function whyErtLacks({ steps }: Sampler, { start, origin = start, catalog, source }: Summary): Outcome['whyErtLacks'] {
  const reported = steps.times.filter((_, n) => steps.reports?.[n] ?? 1);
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
      const indices = new Map<unknown, Float64Array | undefined>();
      for (const { key, histvec, dates, n } of pairs) {
        const id = dates.kind === 'custom' ? dates : dates.kind;
        if (!indices.has(id)) indices.set(id, historyDates(dates, summary, spans.get(part) as Span, sampler));
        const times = indices.get(id);
        isShort ||= !times;
        if (!times) continue;
        const [simulated, history] = await samplePair(sampler, placeOf(key), placeOf(histvec), times);
        const sums = sumDifferences(simulated, history);
        if (Number.isFinite(sums.squares)) outcome.sums.set(n, sums);
        const { isTotal, isHistorical } = selection.vectors[placeOf(histvec)].meta;
        const end = isHistorical && !isOftenZero(histvec) ? endOfHistory(simulated, history, isTotal) : -1;
        if (end >= 0) {
          const sign = `${histvec} ${isTotal ? 'stands still' : 'is 0'} from ${formatTime(times[end])} on, unlike ${key}`;
          own.warn(subject, 'no-history', `${sign}; if the history ends before that, give time_index its dates`);
        }
        await call.pace();
      }
      if (isShort) outcome.shortfall = describeSpan(summary);
      else if (!values.every(Number.isFinite)) outcome.shortfall = 'its summary has no finite number there';
    });
    call.advance();
  };
  await sideBySide(runs, call, compareRun, concurrencyFor(selection));
}
