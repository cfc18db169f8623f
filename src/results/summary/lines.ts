import type { Call } from '../../base/call.js';
import { ensembleScope, type Part } from '../../model/scope.js';
import type { SmryOptions } from './options.js';
import { planSmry, readTable } from './table.js';
import { findColumn } from '../../table/column.js';

/** One realization's rows of `getSmry`. */
export interface RunLines {
  readonly realization: number;
  readonly times: Float64Array;
  /** The time of its last step. A finished run's rows go on to the ensemble's end, but no line is drawn there. */
  readonly end: number;
  readonly valuesOf: (key: string) => Float32Array | undefined;
}

/** The rows of `getSmry` in one ensemble, by realization. */
export async function loadLines(part: Part, options: SmryOptions, call: Call): Promise<RunLines[]> {
  const scope = ensembleScope(part);
  const table = await readTable(scope, await planSmry(scope, options, call), call);
  const columns = new Map(table.columns.map(({ name, values }) => [name, values as Float32Array]));
  const dates = findColumn(table, 'DATE')?.values as Float64Array;
  let next = 0;
  return table.read.map(({ member, summary, sampling }) => {
    const from = next;
    const to = from + sampling.times.length;
    next = to;
    return {
      realization: member.realization,
      times: dates.subarray(from, to),
      end: summary.end,
      valuesOf: (key) => columns.get(key)?.subarray(from, to),
    };
  });
}
