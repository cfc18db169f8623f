import type { Call } from '../../base/call.js';
import { behaviourOf } from '../../eclipse/summary/mnemonics.js';
import type { Warn } from '../../eclipse/summary/step-source.js';
import type { Dataset, NewDataset, StoredRun } from '../../model/dataset.js';
import { indicesIn } from '../../model/rows.js';
import { findMember, type Part } from '../../model/scope.js';
import { withReal } from '../../model/stack.js';
import { NO_INDEX, whyMemberUnfinished } from '../../realization/member.js';
import type { Measure } from '../../series/statistics.js';
import { isNumeric } from '../../table/column.js';
import { describeUnfinished, leftOutTest } from './ends.js';
import { toStoredRun } from './stored-run.js';
import { statisticExtent, tabulateStatistic } from './stored-statistic.js';
import { holdsSteps } from './stored.js';

/** Whether a statistic runs straight between its rows as its runs do: a mean or a sum, over the same runs throughout. */
function isLinear({ kind }: Measure, runs: readonly StoredRun[]): boolean {
  const [{ extent: first }] = runs;
  const isWhole = ({ extent }: StoredRun) => extent.knownFrom === undefined && extent.end === first.end;
  return runs.length === 1 || (['mean', 'sum'].includes(kind) && runs.every(isWhole));
}

/** A statistic of a summary table over a part's realizations, or undefined if it has no numbers. */
export function aggregateSummary(
  part: Part,
  key: string,
  dataset: Dataset,
  measure: Measure,
  call: Call,
): Pick<NewDataset, 'kind' | 'table' | 'labels' | 'summary'> | undefined {
  const { table, summary } = dataset;
  const columns = table.columns.slice(1).filter(isNumeric);
  if (!columns.length || !table.numRows) return undefined;
  const raw = holdsSteps(key, dataset);
  const reals = indicesIn([table]);
  const all = reals.map((realization) => {
    const member = findMember(part, realization);
    return toStoredRun(key, dataset, realization, raw, () => member && whyMemberUnfinished(member));
  });
  const extents = all.map(({ extent }) => extent);
  const isLeftOut = leftOutTest(extents, summary?.extrapolate);
  reals.forEach((realization, n) => {
    const message = isLeftOut(extents[n]) && describeUnfinished(extents[n], true);
    const isTold = dataset.diagnostics.some((told) => told.realization === realization && told.message === message);
    if (message && !isTold) call.warn({ ensemble: part.name, realization }, 'unfinished', message);
  });
  const runs = all.filter(({ extent }) => !isLeftOut(extent));
  // Between two rows, a statistic of a well's pressure depends on which of the runs are shut.
  const pressures = columns.flatMap(({ name, meta }) => (meta && behaviourOf(meta) === 'wellPressure' ? name : []));
  const statistic = { measure, table, runs, extrapolate: summary?.extrapolate };
  const warn: Warn = (code, message) => call.warn({ ensemble: part.name }, code, message);
  return {
    kind: 'table',
    table: withReal(tabulateStatistic(statistic, columns, warn), NO_INDEX),
    labels: ['DATE'],
    summary: {
      raw: raw && isLinear(measure, runs),
      includeRestart: summary?.includeRestart ?? true,
      extents: new Map([[NO_INDEX, statisticExtent(runs)]]),
      nonlinear: [...(summary?.nonlinear ?? []), ...pressures],
      patterns: summary?.patterns,
      statistic,
    },
  };
}
