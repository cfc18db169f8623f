import type { Call } from '../../base/call.js';
import type { Steps } from '../../eclipse/summary/step-source.js';
import { Selection, type Summary } from '../../results/summary/run/summary.js';
import { planResampling, resampleRow, type Resampling, strided, type Targets } from '../../series/resample.js';
import { countUpTo, uniqueTimes } from '../../series/time-index.js';

/** Scattered values of a summary. Point `n` is the selection's vector `places[n]` at `times[rows[n]]`. */
export interface SummaryPoints extends Targets {
  readonly rows: Int32Array;
  readonly places: Int32Array;
}

/** One run's selected vectors. */
export interface Sampler {
  readonly steps: Steps;
  /** NaN for a vector that the run lacks. Beyond the run's ends, the values are those of `getSmry`. */
  sample(points: SummaryPoints): Promise<Float64Array>;
}

export function toPoints(places: readonly number[], when: readonly number[]): SummaryPoints {
  const times = uniqueTimes([when]);
  return { times, rows: Int32Array.from(when, (time) => countUpTo(times, time) - 1), places: Int32Array.from(places) };
}

/** One vector at some ascending times. */
export function toSeries(place: number, times: Float64Array): SummaryPoints {
  return { times, rows: strided(times.length, 1), places: new Int32Array(times.length).fill(place) };
}

export function reportTimes({ times, reports }: Steps): Float64Array {
  return times.filter((_, n) => reports?.[n] ?? 1);
}

/** The most vectors that are resampled together at all of their dates. */
const SLAB = 256;

/** For summaries that are computed: combinations, and tables in memory. */
async function sampleInSlabs(
  summary: Summary,
  selection: Selection,
  points: SummaryPoints,
  call: Call,
): Promise<Float64Array> {
  const out = new Float64Array(points.rows.length).fill(NaN);
  const wanted = new Set(points.places);
  const present = selection.locate(summary.catalog).places.filter((place) => wanted.has(place));
  for (let first = 0; first < present.length; first += SLAB) {
    const slab = new Map(present.slice(first, first + SLAB).map((place, n) => [place, n]));
    const chosen = [...out.keys()].filter((n) => slab.has(points.places[n]));
    const { times, rows, places } = toPoints(
      chosen.map((n) => slab.get(points.places[n]) as number),
      chosen.map((n) => points.times[points.rows[n]]),
    );
    const vectors = [...slab.keys()].map((place) => selection.vectors[place]);
    const arrays = vectors.map(() => new Float64Array(times.length));
    await summary.sample(new Selection(vectors), { times, isExtended: points.isExtended }, { arrays, at: 0 }, call);
    chosen.forEach((point, n) => {
      out[point] = arrays[places[n]][rows[n]];
    });
  }
  return out;
}

/** Reads a run's file once, whatever is sampled from it afterwards. */
export async function openSampler(summary: Summary, selection: Selection, call: Call): Promise<Sampler> {
  const { source } = summary;
  if (!source) {
    const steps = await summary.steps(call);
    const sample = (points: SummaryPoints) => sampleInSlabs(summary, selection, points, call);
    return { steps, sample };
  }
  const located = selection.locate(summary.catalog);
  const block = await source.read(located.columns, call);
  const offsets = new Int32Array(selection.vectors.length).fill(-1);
  located.places.forEach((place, n) => {
    offsets[place] = block.columnOffsets[n];
  });
  const plans = new Map<Float64Array, Resampling>();
  return {
    steps: block,
    sample({ times, isExtended, rows, places }) {
      const plan = plans.get(times) ?? planResampling(block.times, block.stepOffsets, summary, { times, isExtended });
      plans.set(times, plan);
      const out = new Float64Array(rows.length);
      for (let n = 0; n < out.length; n++) {
        const column = offsets[places[n]];
        out[n] =
          column < 0 ? NaN : resampleRow(block.values, column, selection.vectors[places[n]].behaviour, plan, rows[n]);
      }
      return Promise.resolve(out);
    },
  };
}
