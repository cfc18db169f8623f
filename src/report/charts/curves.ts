// Each realization's curves at some dates, and the history among them. Fans and the explorer are both made of these.
import { statisticOf } from '../../analysis/samples.js';
import type { Call } from '../../base/call.js';
import { historyKey } from '../../base/names.js';
import { asEnsemble, isCombined } from '../../model/state.js';
import { toHistory } from '../../results/summary/history.js';
import { leftOutTest, type PlannedRun, spanOf } from '../../results/summary/rows.js';
import type { Vector } from '../../results/summary/run/summary.js';
import { planSmry, readTable, startsOf } from '../../results/summary/table.js';
import { matchKeys } from '../../results/summary/vectors.js';
import { countUpTo, slackAt } from '../../series/step-dates.js';
import type { Span } from '../../series/time-index.js';
import { findColumn } from '../../table/column.js';
import type { FanCurve } from '../shared/fan.js';
import { extentOf } from '../shared/labels.js';

/** From the start to the last step. A table in memory may have a row after its run's end, and that is padding. */
export function drawnSpan(runs: readonly PlannedRun[]): Span {
  const { start } = spanOf(runs);
  const lastSteps = runs.map(({ summary, steps, span }) => {
    const end = Math.min(summary.end, span.end);
    const limit = end + slackAt(end, start);
    return steps?.times.findLast((time) => time <= limit) ?? end;
  });
  return { start, end: extentOf([lastSteps])[1] };
}

/** The rows of `getSmry` for some vectors in the `runs` of one ensemble, at those `times` that are within its span. */
export async function loadCurves(runs: readonly PlannedRun[], keys: string[], times: Float64Array, call: Call) {
  const [{ ensemble }] = runs;
  const state = asEnsemble(ensemble);
  const { start, end } = drawnSpan(runs);
  const wanted = new Set(keys.flatMap((key) => [key, historyKey(key)]));
  const columnKeys = [...wanted].filter((key) => matchKeys(runs, key).length);
  const timeIndex = [...times].filter((time) => time >= start && time <= end).map((time) => new Date(time));
  if (!columnKeys.length || !timeIndex.length) return undefined;
  const read = async () => readTable(state, await planSmry(state, { columnKeys, timeIndex }, call), call);
  const table = await call.attempt({ ensemble: ensemble.name }, read);
  if (!table) return undefined;
  const starts = startsOf(table.read);
  const summaries = runs.map(({ summary }) => summary);
  const isLeftOut = leftOutTest(summaries, undefined);

  const curves = table.read.map(({ member, summary, sampling }, n) => ({
    realization: member.realization,
    /** How many of the times are within its own steps. A finished run has values after that, but no line. */
    length: countUpTo(times, summary.end + slackAt(summary.end, start)),
    /** Whether statistics count it. */
    isCounted: !isLeftOut(summary),
    /** A value, or NaN, for each of the times. They must not be changed. */
    valuesOf: (key: string): Float32Array => {
      const own = (findColumn(table, key)?.values as Float32Array | undefined)?.subarray(starts[n], starts[n + 1]);
      if (own?.length === times.length) return own;
      const values = new Float32Array(times.length).fill(NaN);
      if (own?.length) values.set(own, countUpTo(times, sampling.times[0]) - 1);
      return values;
    },
  }));

  /** The median of a vector's history vectors. */
  function historyOf({ key, meta }: Vector): FanCurve | undefined {
    if (isCombined(ensemble) || !table || !findColumn(table, historyKey(key))?.meta?.isHistorical) return undefined;
    const rows = curves.map(({ valuesOf }) => valuesOf(historyKey(key)));
    const valuesAt = (date: number) => rows.map((row) => row[date]);
    const history = toHistory({ times, values: times.map((_, date) => statisticOf('median', valuesAt(date))) }, meta);
    return history.times.length ? { times: [...history.times], values: history.values } : undefined;
  }

  return { name: ensemble.name ?? '', curves, historyOf };
}

/** Of the ensembles' histories, the one that goes on the longest. */
export function longestHistory(histories: readonly (FanCurve | undefined)[]): FanCurve | undefined {
  const endOf = ({ times }: FanCurve) => times[times.length - 1];
  return histories.filter((history) => history !== undefined).sort((a, b) => endOf(b) - endOf(a))[0];
}
