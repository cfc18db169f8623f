// Once the simulator's files are cut or deleted, the Arrow file may be the only copy of some steps. It must then stay.
import type { Call } from '../../base/call.js';
import { formatTime } from '../../base/dates.js';
import { DataError, FileError, NotFoundError } from '../../base/errors.js';
import { fileGuard } from '../../base/file-guard.js';
import type { SimulatorCase } from '../../eclipse/case-files.js';
import type { StepSource } from '../../eclipse/summary/step-source.js';
import { checkConverted } from '../../realization/find-case.js';
import { LOST_HISTORY } from '../../results/summary/first-release.js';
import { openConverted } from '../../results/summary/run/converted.js';

/** What is about to be written. */
export interface Replacement {
  readonly simulated: SimulatorCase;
  readonly source: StepSource;
  readonly times: Float64Array;
  readonly unfinished: string | undefined;
  /** The codes of the diagnostics that reading it gave. */
  readonly codes: readonly string[];
}

const HAS_HOLES = ['missing-steps', 'restart-gap'];

/** A file that is missing or damaged has nothing to lose. */
async function openEarlier(path: string, call: Call): Promise<StepSource | undefined> {
  try {
    return await openConverted(path, true, call, () => undefined);
  } catch (error) {
    if (error instanceof NotFoundError || (error instanceof DataError && error.code !== 'newer-format'))
      return undefined;
    throw error;
  }
}

async function differAt(a: StepSource, b: StepSource, time: number, call: Call): Promise<boolean> {
  const keys = a.catalog.keys.filter((key) => b.catalog.columnOf(key) >= 0);
  const valuesOf = async (source: StepSource) => {
    const columns = keys.map((key) => source.catalog.columnOf(key));
    const { times, values, stepOffsets, columnOffsets } = await source.read(columns, call);
    const step = stepOffsets[times.indexOf(time)];
    return Float32Array.from(columnOffsets, (column) => values[step + column]);
  };
  const [some, others] = [await valuesOf(a), await valuesOf(b)];
  // A vector that only the history has is missing in the restart's steps, and the other way round.
  return some.some((value, n) => Math.abs(value - others[n]) > 0);
}

async function isStale(path: string, simulated: SimulatorCase, call: Call): Promise<boolean> {
  try {
    await checkConverted(path, simulated, call);
    return false;
  } catch (error) {
    if (error instanceof NotFoundError) return true;
    throw error;
  }
}

/** Throws if the file at `path` holds steps of the same simulation, or of its history, that the replacement lacks. */
export async function checkNothingLost(path: string, next: Replacement, call: Call): Promise<void> {
  fileGuard()?.admitRenewal(path);
  const earlier = await openEarlier(path, call);
  if (!earlier) return;
  const { times } = await earlier.read([], call);
  const has = (codes: readonly string[]) => next.codes.some((code) => codes.includes(code));
  const span = (steps: Float64Array) =>
    `${steps.length} from ${formatTime(steps[0])} to ${formatTime(steps[steps.length - 1])}`;
  const refusal = () => {
    const loss = `it holds steps that the simulator's files lack: ${span(times)}, against ${span(next.times)}`;
    return new FileError('exists', `${loss}. Restore those files, or remove this one`, { path });
  };
  if (has(LOST_HISTORY) && times[0] < next.times[0]) throw refusal();
  const isShorter = next.source.end < earlier.end || has(HAS_HOLES);
  if (!isShorter || next.times.length >= times.length) return;

  const known = new Set(times);
  const shared = next.times.findLast((time) => known.has(time));
  if (shared !== undefined && (await differAt(earlier, next.source, shared, call))) return;
  const isWhole = next.unfinished === undefined && !has(HAS_HOLES);
  if (isWhole && (shared === undefined || (await isStale(path, next.simulated, call)))) return;
  throw refusal();
}
