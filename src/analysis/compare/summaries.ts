// The observations of summary vectors: values at dates, breakthroughs, and vectors against their history.
import type { Call } from '../../base/call.js';
import { DAY, formatTime } from '../../base/dates.js';
import { groupsOf } from '../../base/group.js';
import { remember } from '../../base/remember.js';
import { sideBySide } from '../../base/side-by-side.js';
import { endOf, type Extent, reaches } from '../../model/dataset.js';
import { type OpenRun, perEnsemble } from '../../results/summary/open.js';
import { spanOf } from '../../results/summary/rows.js';
import { Selection, type Summary, type Vector } from '../../results/summary/run/summary.js';
import { concurrencyFor } from '../../results/summary/table.js';
import { matchKeys, unknownVector } from '../../results/summary/vectors.js';
import { planResampling, resampleRow, strided } from '../../series/resample.js';
import { countUpTo, standsFor, uniqueTimes } from '../../series/step-dates.js';
import { type BreakthroughObservation, type Observation, vectorsOf } from '../observations/model.js';
import { oneOfEachLayout, reportTimes, sampleVectors, selectKeys } from '../vectors.js';
import { type Obstacles, type Outcome, type Outcomes, pickTypes } from './evaluate.js';
import { chooseHistoryDates } from './history.js';

/** Scattered values of a summary. Point `n` is the selection's vector `places[n]` at `times[rows[n]]`. */
interface SummaryPoints {
  readonly times: Float64Array;
  readonly rows: Int32Array;
  readonly places: Int32Array;
}

function toPoints(places: readonly number[], when: readonly number[]): SummaryPoints {
  const times = uniqueTimes([when]);
  return { times, rows: Int32Array.from(when, (time) => countUpTo(times, time) - 1), places: Int32Array.from(places) };
}

/** One vector at some ascending times. */
function toSeries(place: number, times: Float64Array): SummaryPoints {
  return { times, rows: strided(times.length, 1), places: new Int32Array(times.length).fill(place) };
}

/** The most vectors that are resampled together at all of their dates. */
const SLAB = 256;

/** For summaries that are computed: combinations, and tables in memory. */
async function sampleInSlabs(summary: Summary, selection: Selection, points: SummaryPoints, call: Call) {
  const values = new Float64Array(points.rows.length);
  for (const slab of groupsOf(values.keys(), (n) => Math.floor(points.places[n] / SLAB))) {
    const wanted = [...new Set(slab.map((n) => points.places[n]))];
    const { times, rows, places } = toPoints(
      slab.map((n) => wanted.indexOf(points.places[n])),
      slab.map((n) => points.times[points.rows[n]]),
    );
    const own = new Selection(wanted.map((place) => selection.vectors[place]));
    const vectors = await sampleVectors(summary, own, { times }, call);
    for (const [n, point] of slab.entries()) values[point] = vectors[places[n]][rows[n]];
  }
  return values;
}

/** Reads a run's file once, whatever is sampled from it afterwards. A vector that the run lacks is NaN. */
async function openSampler(summary: Summary, selection: Selection, call: Call) {
  if (!summary.source) {
    const sample = (points: SummaryPoints) => sampleInSlabs(summary, selection, points, call);
    return { reported: reportTimes(await summary.steps(call)), sample };
  }
  const located = selection.locate(summary.catalog);
  const block = await summary.source.read(located.columns, call);
  const offsets = new Int32Array(selection.vectors.length).fill(-1);
  for (const [n, place] of located.places.entries()) offsets[place] = block.columnOffsets[n];
  const planFor = remember((times: Float64Array) => planResampling(block.times, block.stepOffsets, summary, { times }));
  const sample = ({ times, rows, places }: SummaryPoints) => {
    const plan = planFor(times);
    const values = new Float64Array(rows.length).fill(NaN);
    for (let n = 0; n < values.length; n++) {
      const column = offsets[places[n]];
      const { behaviour } = selection.vectors[places[n]];
      if (column >= 0) values[n] = resampleRow(block.values, column, behaviour, plan, rows[n]);
    }
    return values;
  };
  return { reported: reportTimes(block), sample };
}

/** A pressure of 0 was not measured, and a ratio has no value on the start date. */
function sumDifferences(simulated: Float64Array, history: Float64Array, { behaviour }: Vector) {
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
 * if it never is, and NaN if that cannot be known. ERT stores only the report steps, and does not interpolate.
 */
function daysToBreakthrough(one: BreakthroughObservation, reported: Float64Array, values: Float64Array, run: Extent) {
  const { start, origin = start, knownFrom, unfinished } = run;
  const first = values.findIndex((value) => value >= one.threshold);
  if (first < 0) return unfinished || !values.every(Number.isFinite) ? NaN : Infinity;
  // A restart that is past the threshold from its first step broke through at some time in the history that is not read.
  if (first === 0 && knownFrom !== undefined) return NaN;
  const days = (reported[first] - one.time) / DAY;
  return standsFor(reported[first], one.time + DAY * Math.round(days), origin) ? Math.round(days) || 0 : days;
}

function describeSpan(summary: Summary): string {
  const { start, unfinished } = summary;
  const end = formatTime(endOf(summary));
  if (unfinished) return `it is unfinished at ${end} (${unfinished.reason})`;
  return `it runs from ${formatTime(start)} to ${end}`;
}

/** The keys that no run has. Only the first few are named, since finding the nearest names takes long. */
function findUnknownKeys(runs: readonly OpenRun[], list: readonly Observation[], obstacles: Obstacles): Set<string> {
  const layouts = oneOfEachLayout(runs);
  const unknown = [...new Set(list.flatMap(vectorsOf))].filter((key) => !matchKeys(layouts, key).length);
  for (const key of unknown.slice(0, 5)) obstacles.add(unknownVector(layouts, key, obstacles.call));
  return new Set(unknown);
}

/** Fills in the outcomes of the `smry`, `smryh` and `breakthrough` observations. */
export async function compareSummaries(
  runs: readonly OpenRun[],
  list: readonly Observation[],
  outcomes: Outcomes,
  obstacles: Obstacles,
): Promise<void> {
  const { call } = obstacles;
  const unknown = findUnknownKeys(runs, list, obstacles);
  const all = pickTypes(list, 'smry', 'smryh', 'breakthrough');
  const known = all.filter((one) => !vectorsOf(one).some((key) => unknown.has(key)));
  if (!known.length) return call.advance(runs.length);
  const { selection, placeOf } = selectKeys(runs, known.flatMap(vectorsOf), call);
  const dated = known.filter((one) => one.type === 'smry');
  const pairs = known.filter((one) => one.type === 'smryh');
  const breakthroughs = known.filter((one) => one.type === 'breakthrough');
  const points = toPoints(
    dated.map(({ key }) => placeOf(key)),
    dated.map(({ time }) => time),
  );
  const requests = pairs.map(({ histvec, dates }) => ({ history: selection.vectors[placeOf(histvec)], dates }));

  /** `end` is that of the run's ensemble, and `historyDates` are its dates for each of `pairs`. */
  async function compareRun(outcome: Outcome, summary: Summary, end: number, historyDates: Float64Array[], own: Call) {
    const { subject, simulated, sums, causes } = outcome;
    const { reported, sample } = await openSampler(summary, selection, own);
    outcome.reported = reported;
    const values = await sample(points);
    let isShort = false;
    dated.forEach(({ time, n }, point) => {
      if (reaches(summary, time)) simulated[n] = values[point];
      else isShort = true;
    });
    for (const one of breakthroughs) {
      const { key, threshold, time, n } = one;
      const days = daysToBreakthrough(one, reported, await sample(toSeries(placeOf(key), reported)), summary);
      simulated[n] = days === Infinity ? (end + DAY - time) / DAY : days;
      if (days === Infinity) {
        const message = `${key} never reaches ${threshold} in some runs. As in ERT, that counts as a breakthrough the day after the ensemble's end`;
        own.note({ ensemble: subject.ensemble }, 'no-breakthrough', message);
      }
      if (Number.isNaN(days)) causes.set(n, `${key} is not seen to reach ${threshold}, and ${describeSpan(summary)}`);
    }
    for (const [place, { key, histvec, n }] of pairs.entries()) {
      const times = historyDates.at(place);
      if (!times?.length || !reaches(summary, times[0]) || !reaches(summary, times[times.length - 1])) {
        isShort = true;
        continue;
      }
      const vector = await sample(toSeries(placeOf(key), times));
      const history = await sample(toSeries(placeOf(histvec), times));
      const differences = sumDifferences(vector, history, requests[place].history);
      if (Number.isFinite(differences.squares)) sums.set(n, differences);
    }
    if (isShort) outcome.shortfall = describeSpan(summary);
    else if (!values.every(Number.isFinite)) outcome.shortfall = 'its summary has no finite number there';
  }

  for (const [ensemble, group] of perEnsemble(runs)) {
    const { end } = spanOf(group);
    const dates =
      (await call.attempt({ ensemble: ensemble.name }, () => chooseHistoryDates(group, requests, call))) ?? [];
    const work = async (outcome: Outcome, own: Call) => {
      const { run } = outcome;
      if (!run) return;
      await own.attempt(run.subject, () => compareRun(outcome, run.summary, end, dates, own));
      call.advance();
    };
    await sideBySide(outcomes.get(ensemble) ?? [], call, work, concurrencyFor(selection));
  }
}
