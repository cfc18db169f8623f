import { badOption, type Call } from '../../base/call.js';
import { reaches } from '../../model/dataset.js';
import type { ResultsState } from '../../model/state.js';
import { toRequest } from '../../results/summary/options.js';
import { checkResultSize, planSummary } from '../../results/summary/table.js';
import { mapRuns } from '../vectors.js';
import type { Observation } from './model.js';
import type { FromRealizationOptions } from './types.js';

/** A realization's summary values as observations, at the dates that its run spans. */
export async function observeRealization(
  state: ResultsState,
  options: FromRealizationOptions,
  call: Call,
): Promise<Observation[]> {
  const { columnKeys, error, relativeError } = options;
  if (state.byRealization || state.ensembles.length > 1)
    throw badOption(call, "it takes one realization, such as ens.realization(0) or ens.agg('mean')");
  if (columnKeys === undefined) throw badOption(call, "say which vectors to observe, such as { columnKeys: 'FOPT' }");
  for (const [name, value = 1] of Object.entries({ error, relativeError }))
    if (!(value > 0 && value < Infinity)) throw badOption(call, `${name} must be above 0, not ${value}`);

  const { runs, selection } = await planSummary(state, toRequest(options, 'yearly'), 'own', call);
  checkResultSize(runs[0].sampling.times.length, selection.vectors.length, 8, call);
  return mapRuns(runs, selection, call, ({ summary, sampling }, vectors) =>
    vectors.flatMap(({ name: key, values }) =>
      [...sampling.times].flatMap((time, row): Observation | [] => {
        const value = values[row];
        if (!reaches(summary, time) || !Number.isFinite(value)) return [];
        const own = relativeError === undefined ? error : Math.max(relativeError * Math.abs(value), error ?? 0);
        return { type: 'smry', key, time, value, error: own ?? NaN };
      }),
    ),
  );
}
