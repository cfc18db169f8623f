import type { ThreadTask } from '../../io/threads/task.js';
import { type Measure, Measurer } from '../../series/statistics.js';

interface StatisticsOrder {
  /** By vector, then run, then date. */
  readonly values: Float64Array;
  readonly runs: number;
  readonly dates: number;
  /** The dates to do: from the first of these, and before the second. */
  readonly span: readonly [number, number];
  readonly measures: readonly Measure[];
}

/** A copy in one sweep brings a vector into the processor's cache sooner than the strides of `take` do. */
let nearValues = new Float64Array(0);

/** Statistics over the runs, by vector, then measure, then date. */
export const statisticsTask: ThreadTask<StatisticsOrder, Float64Array> = {
  name: 'statistics',
  run({ values, runs, dates, span: [from, to], measures }) {
    const count = to - from;
    const vectors = values.length / (runs * dates);
    const out = new Float64Array(vectors * measures.length * count);
    const measurer = new Measurer(measures);
    if (nearValues.length < runs * count) nearValues = new Float64Array(runs * count);
    const near = nearValues.subarray(0, runs * count);
    for (let vector = 0; vector < vectors; vector++) {
      const own = values.subarray(vector * runs * dates, (vector + 1) * runs * dates);
      if (count === dates) near.set(own);
      else
        for (let run = 0; run < runs; run++) near.set(own.subarray(run * dates + from, run * dates + to), run * count);
      const size = measures.length * count;
      measureDates(near, runs, measurer, out.subarray(vector * size, (vector + 1) * size));
    }
    return out;
  },
};

/** One vector's statistics, from its values by run and then date, into `out` by measure and then date. */
function measureDates(values: Float64Array, runs: number, measurer: Measurer, out: Float64Array): void {
  const dates = values.length / runs;
  for (let date = 0; date < dates; date++) {
    measurer.take(values, date, dates, runs);
    for (let n = 0, at = date; at < out.length; n++, at += dates) out[at] = measurer.result(n);
  }
}
