import { floatColumn } from '../../../table/column.js';
import { type CalculatedLayout, evaluateCalculations, neededFor } from './calculations.js';
import { combineExtents } from './combined.js';
import { Selection } from './selection.js';
import type { Summary } from './summary.js';

/** A summary with calculated vectors too. Their operands are resampled first, in one read with the other vectors. */
export function withCalculatedVectors(inner: Summary, { catalog, calculations }: CalculatedLayout): Summary {
  const possible = calculations.filter(({ lacking }) => !lacking);
  return {
    ...combineExtents([inner]),
    operandEnds: inner.operandEnds,
    path: inner.path,
    catalog,
    calculations: [...(inner.calculations ?? []), ...calculations],
    steps: (call) => inner.steps(call),
    async sample(selection, sampling, sink, call) {
      const keys = selection.vectors.map(({ key }) => key);
      const needed = neededFor(possible, keys);
      if (!needed.length) return inner.sample(selection, sampling, sink, call);

      const rows = sampling.times.length;
      const targets = sink.arrays.map((array) => array.subarray(sink.at, sink.at + rows));
      const operands = new Map(needed.flatMap((one) => one.operands.map((vector) => [vector.key, vector])));
      const columns = Array.from(operands.keys(), (key) => floatColumn(key, new Float64Array(rows)));
      const inColumns = new Set([...operands.keys(), ...needed.map(({ name }) => name)]);
      const others = [...keys.keys()].filter((place) => !inColumns.has(keys[place]));
      // The operands come first, since the first array decides the precision of the resampling.
      const vectors = [...operands.values(), ...others.map((place) => selection.vectors[place])];
      const arrays = [...columns.map(({ values }) => values), ...others.map((place) => targets[place])];
      if (vectors.length) await inner.sample(new Selection(vectors), sampling, { arrays, at: 0 }, call);

      const results = evaluateCalculations(needed, columns, rows);
      for (const [place, key] of keys.entries()) {
        const column = results.get(key);
        if (column) targets[place].set(column.values as Float64Array);
      }
    },
  };
}
