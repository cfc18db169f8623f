import type { Call } from '../../base/call.js';
import { NotFoundError } from '../../base/errors.js';
import { compareNatural } from '../../base/names.js';
import { formatList } from '../../base/wording.js';
import { writeAtomically } from '../../io/atomic.js';
import { encodeTables } from '../../io/tables/write.js';
import { PARAMETERS_KEY } from '../../model/keys.js';
import type { Scope } from '../../model/scope.js';
import { isLater } from '../../results/summary/ends.js';
import { openRuns } from '../../results/summary/open.js';
import { type SmryOptions, toRequest } from '../../results/summary/options.js';
import { type PlannedRun, planRows } from '../../results/summary/rows.js';
import type { Sink, Vector } from '../../results/summary/run/summary.js';
import { findVectors, matchKeys, toSelection, unknownVector } from '../../results/summary/vectors.js';
import { dataTable } from '../../results/tables/get.js';
import { streamPlan } from '../../results/tables/pieces.js';
import { preloadKey } from '../../results/tables/preload.js';

function hasParameters(scope: Scope, call: Call): boolean {
  try {
    return dataTable(scope, PARAMETERS_KEY, {}, call).numRows > 0;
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

/**
 * The table of semeio's CSV_EXPORT2: each realization over its own padded span, each pattern's vectors by name, then the
 * parameters. Workflows list vectors that a model may lack, and name the file as they please: neither is an error here.
 */
export async function writeCsvExport2(scope: Scope, path: string, options: SmryOptions, call: Call): Promise<void> {
  const request = toRequest({ ...options, periods: options.periods ?? 'padded' }, 'monthly');
  const opened = await openRuns(scope, request, call);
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
  await preloadKey(scope, PARAMETERS_KEY, call);
  const tables = streamPlan(scope, plan, hasParameters(scope, call), call);
  await writeAtomically(
    path,
    async (write) => {
      for await (const bytes of encodeTables('csv', tables, {}, call)) await write(bytes);
    },
    call.options.signal,
  );
}
