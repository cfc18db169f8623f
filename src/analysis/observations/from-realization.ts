import type { Call } from '../../base/call.js';
import { UsageError } from '../../base/errors.js';
import { reaches } from '../../model/extent.js';
import type { Scope } from '../../model/scope.js';
import { toRequest } from '../../results/summary/options.js';
import { planSummary, readTable } from '../../results/summary/table.js';
import { isNumeric } from '../../table/column.js';
import type { Observation } from './model.js';
import type { FromRealizationOptions } from './types.js';

/** A realization's summary values as observations, at the dates that its run spans. */
export async function observeRealization(
  scope: Scope,
  options: FromRealizationOptions,
  call: Call,
): Promise<Observation[]> {
  const { columnKeys, error, relativeError } = options;
  const refuse = (cause: string) => new UsageError('bad-option', `${call.name}: ${cause}.`);
  if (scope.byRealization || scope.parts.length > 1)
    throw refuse("it takes one realization, such as ens.realization(0) or ens.agg('mean')");
  if (columnKeys === undefined) throw refuse("say which vectors to observe, such as { columnKeys: 'FOPT' }");
  for (const [name, value = 1] of Object.entries({ error, relativeError }))
    if (!(value > 0 && value < Infinity)) throw refuse(`${name} must be above 0, not ${value}`);

  const plan = await planSummary(scope, toRequest(options, 'yearly'), 'own', call);
  const { columns, numRows } = await readTable(scope, { ...plan, bytes: 8 }, call);
  const [{ summary, sampling }] = plan.runs;
  const rows = [...sampling.times.keys()].filter((row) => reaches(summary, sampling.times[row]));
  return columns.filter(isNumeric).flatMap(({ name: key, values }) =>
    rows
      .filter((row) => row < numRows && Number.isFinite(values[row]))
      .map((row): Observation => {
        const [value, time] = [values[row], sampling.times[row]];
        return {
          type: 'smry',
          key,
          time,
          value,
          error: relativeError === undefined ? (error ?? NaN) : Math.max(relativeError * Math.abs(value), error ?? 0),
        };
      }),
  );
}
