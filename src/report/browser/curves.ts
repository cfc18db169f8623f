// The numbers that a chart of a vector shows.
import { measureAll, parseStatistic } from '../../series/statistics.js';
import { type ExplorerData, FAN_STATISTICS, type PageData, type PageVector } from '../embedded/types.js';

/** A vector's values at the explorer's dates. */
export interface VectorValues {
  readonly explorer: ExplorerData;
  readonly vector: PageVector;
  readonly byRun: readonly Float32Array[];
  readonly history: Float32Array | undefined;
}

export interface RunCurve {
  readonly run: number;
  /** NaN after its own last step. */
  readonly values: Float32Array;
}

export interface EnsembleCurves {
  /** A place in `PageData.ensembles`. */
  readonly ensemble: number;
  readonly name: string;
  readonly curves: readonly RunCurve[];
  readonly fan: Readonly<Record<(typeof FAN_STATISTICS)[number], Float64Array>>;
}

function toFan(rows: readonly Float32Array[], dates: number): EnsembleCurves['fan'] {
  const columns = Array.from({ length: dates }, (_, date) => rows.map((row) => row[date]));
  const measures = FAN_STATISTICS.map((name) => parseStatistic(name));
  const [mean, p10, p90, min, max, count] = measures.map((measure) =>
    Float64Array.from(columns, (values) => measureAll(measure, values)),
  );
  return { mean, p10, p90, min, max, count };
}

/**
 * The lines and the fans of some ensembles. With `minus`, each realization has its namesake in that ensemble taken from
 * it, at the dates that both have reached.
 */
export function toCurves(
  { runs, ensembles }: PageData,
  { explorer, byRun }: VectorValues,
  shown: readonly number[],
  minus = -1,
): EnsembleCurves[] {
  const runsOf = (ensemble: number) => [...runs.keys()].filter((run) => runs[run].ensemble === ensemble);
  const simulated = (run: number) => byRun[run].slice().fill(NaN, explorer.lengths[run]);
  const bases = new Map(runsOf(minus).map((run) => [runs[run].realization, simulated(run)]));
  const lostBases = explorer.uncounted
    .filter((run) => runs[run].ensemble === minus)
    .map((run) => runs[run].realization);
  const isCounted = ({ run }: RunCurve) =>
    !explorer.uncounted.includes(run) && !lostBases.includes(runs[run].realization);
  function valuesOf(run: number): Float32Array {
    if (minus < 0) return simulated(run);
    const base = bases.get(runs[run].realization);
    return simulated(run).map((value, date) => value - (base?.[date] ?? NaN));
  }
  return shown.flatMap((ensemble) => {
    const curves = runsOf(ensemble)
      .map((run) => ({ run, values: valuesOf(run) }))
      .filter(({ values }) => values.some(Number.isFinite));
    if (ensemble === minus || !curves.length) return [];
    // As in `getSmryStats`, a finished run counts until its ensemble ends, though its line stops at its last step.
    const rows = (curves.some(isCounted) ? curves.filter(isCounted) : curves).map(({ run, values }) =>
      minus < 0 ? byRun[run] : values,
    );
    const name = minus < 0 ? ensembles[ensemble].name : `${ensembles[ensemble].name} − ${ensembles[minus].name}`;
    return { ensemble, name, curves, fan: toFan(rows, explorer.times.length) };
  });
}

/**
 * The first date that a view draws, and the one after its last. A line leads to the dates just outside the view, and a
 * rate holds backwards from the date that follows it.
 */
export function datesInView(
  times: readonly number[],
  [from, to]: readonly number[],
  isRate: boolean,
): [number, number] {
  const before = times.findLastIndex((time) => time <= from);
  const first = isRate && times[before] < from ? before + 1 : Math.max(0, before);
  return [first, times.findIndex((time) => time >= to) + 1 || times.length];
}

/** A rate's value at the start of the run is the end of no step, so it is drawn with the value that follows. */
export function toDrawn(values: ArrayLike<number>, { isRate }: PageVector): number[] {
  const drawn = Array.from(values);
  if (isRate && Number.isFinite(drawn[0] + drawn[1])) drawn[0] = drawn[1];
  return drawn;
}
