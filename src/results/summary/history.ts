// History vectors, such as WOPTH: which vector each belongs to, and how far it holds measurements.
import { historyKey } from '../../base/names.js';
import type { VectorMeta } from '../../table/column.js';
import type { OpenRun } from './open.js';

export interface Curve {
  readonly times: Float64Array;
  readonly values: Float64Array;
}

/** The key of a vector's history, if the runs have one. */
export function findHistoryKey(runs: readonly OpenRun[], key: string): string | undefined {
  const twin = historyKey(key);
  const catalog = runs.find(({ summary }) => summary.catalog.columnOf(twin) >= 0)?.summary.catalog;
  return catalog?.meta(twin).isHistorical ? twin : undefined;
}

/** Simulators write 0 where there is no history, so a forecast would otherwise show as a measured shut-in. */
export function toHistory(
  { times, values: all }: Curve,
  { isRate, isTotal }: Pick<VectorMeta, 'isRate' | 'isTotal'>,
): Curve {
  const values = isRate || isTotal ? all : all.map((value) => value || NaN);
  let end = values.length;
  while (end > 0 && (!values[end - 1] || (isTotal && values[end - 1] === values[end - 2]))) end--;
  return { times: times.subarray(0, end), values: values.subarray(0, end) };
}
