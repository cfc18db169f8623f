import type { Call } from '../../base/call.js';
import { NotFoundError } from '../../base/errors.js';
import { compareNatural } from '../../base/names.js';
import { checkValue } from '../../base/options.js';
import { formatList } from '../../base/wording.js';
import { writeAtomically } from '../../io/atomic.js';
import { encodeTables } from '../../io/tables/write.js';
import { PARAMETERS_KEY } from '../../model/keys.js';
import { beginCall, type ResultsState } from '../../model/state.js';
import { openRuns } from '../../results/summary/open.js';
import { SMRY_RULES, type SmryOptions, toRequest } from '../../results/summary/options.js';
import { isLater, type PlannedRun, planRows } from '../../results/summary/rows.js';
import type { Sink, Vector } from '../../results/summary/run/summary.js';
import { findVectors, matchKeys, toSelection, unknownVector } from '../../results/summary/vectors.js';
import { streamPlan } from '../../results/tables/pieces.js';
import { loadDataTable } from '../../results/tables/preload.js';

async function hasParameters(state: ResultsState, call: Call): Promise<boolean> {
  try {
    return (await loadDataTable(state, PARAMETERS_KEY, call)).numRows > 0;
  } catch (error) {
    if (!(error instanceof NotFoundError)) throw error;
    call.warn({}, 'missing-file', 'no realization has parameters, so only the summary is written');
    return false;
  }
}

/** The dates are padded, but the values are not. */
const unextended = (run: PlannedRun): PlannedRun => ({ ...run, sampling: { ...run.sampling, isExtended: false } });

function keepOnlyTotalsPastEnd(vectors: readonly Vector[], { summary, sampling }: PlannedRun, sink: Sink): void {
  const { times } = sampling;
  const simulated = times.filter((time) => !isLater(time, summary.firstEnd, summary)).length;
  vectors.forEach(({ behaviour }, n) => {
    if (behaviour !== 'total') sink.arrays[n].fill(NaN, sink.at + simulated, sink.at + times.length);
  });
}

export async function writeCsvExport2(state: ResultsState, path: string, options: SmryOptions): Promise<void> {
  const call = beginCall(state, 'csvExport2', options, SMRY_RULES);
  checkValue('csvExport2: the path', path, 'string');
  const request = toRequest({ ...options, periods: options.periods ?? 'padded' }, 'monthly');
  const opened = await openRuns(state, request, call);
  // Each pattern's vectors come by name. Workflows list vectors that a model may lack, which is no error here.
  const absent = request.patterns.filter((pattern) => !matchKeys(opened, pattern).length);
  const patterns = request.patterns.flatMap((pattern) => matchKeys(opened, pattern).sort(compareNatural));
  if (!patterns.length) throw unknownVector(opened, absent[0], call);
  if (absent.length) call.warn({}, 'no-match', `no vector matches ${formatList(absent)}`);
  const vectors = findVectors(opened, { ...request, patterns }, call);
  const selection = toSelection(opened, vectors, call);
  const convert = (run: PlannedRun, sink: Sink) => keepOnlyTotalsPastEnd(vectors, run, sink);
  const derived = options.extrapolate || options.periods ? undefined : { vectors, convert };
  const runs = await planRows(opened, request, 'own', call);
  const plan = { runs: derived ? runs.map(unextended) : runs, selection, bytes: 4, derived } as const;
  const tables = streamPlan(state, plan, { parameters: await hasParameters(state, call) }, call);
  await writeAtomically(path, encodeTables('csv', tables, {}, call), call.options.signal);
  call.finish();
}
