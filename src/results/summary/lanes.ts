// How many runs are read at once, and by how many threads.
import type { Call } from '../../base/call.js';
import { type LaneWork, sideBySide, workAhead } from '../../base/side-by-side.js';
import type { ReadCost } from '../../eclipse/summary/step-source.js';
import { Workspace } from '../../eclipse/summary/workspace.js';
import { diskOf } from '../../io/disk/disk.js';
import { Crew } from '../../io/threads/crew.js';
import type { Selection } from './run/selection.js';
import type { OpenRun } from './open.js';

/** The memory that the runs in progress may hold together. */
const BUDGET = 96 * 2 ** 20;
/** While one file is read off the main thread, another is resampled on it. */
const LEAST_LANES = 2;
/** Enough to keep a network disk busy. */
const MOST_LANES = 16;
/** What a run is taken to cost if it does not say. */
const UNKNOWN_COST = { bytes: BUDGET / 8, milliseconds: 0 };

/** What is read of each run. */
export interface Reading {
  /** The vectors. Without them, just the steps are read. */
  readonly selection?: Selection | undefined;
  /** By default, the threads that reading alone is worth. */
  readonly crew?: Crew | undefined;
  /** The milliseconds that resampling all the runs takes, if they are resampled. */
  readonly resampling?: number | undefined;
  /** The bytes of results that a run holds while it is in progress. */
  readonly resultBytes?: number | undefined;
}

/** The work on one run. Its diagnostics go to `own`, which keeps them in the order of the runs. */
type RunWork<Run, Result> = (run: Run, index: number, workspace: Workspace, own: Call) => Promise<Result>;

function costsOf(runs: readonly OpenRun[], selection: Selection | undefined, call: Call): ReadCost[] {
  const none: number[] = [];
  return runs.map(
    ({ summary }) => summary.costOf?.(selection?.locate(summary.catalog).columns ?? none, call) ?? UNKNOWN_COST,
  );
}

/** The threads for reading some vectors of the runs, and for so many `milliseconds` of work on them. */
export function crewFor(
  runs: readonly OpenRun[],
  selection: Selection | undefined,
  milliseconds: number,
  call: Call,
): Crew {
  return new Crew(costsOf(runs, selection, call).reduce((sum, cost) => sum + cost.milliseconds, milliseconds));
}

/**
 * Whether a lone worker thread should do all the reading, and the main thread all the resampling. Where the two take about
 * as long, that beats sharing both: V8 then compiles each once, on cores that have no time to spare.
 */
function shouldDivide(costs: readonly ReadCost[], crew: Crew, resampling: number): boolean {
  const reading = costs.reduce((sum, cost) => sum + cost.milliseconds, 0);
  const areAlike = resampling > reading / 4 && resampling < reading;
  return crew.size === 1 && areAlike && costs.every((cost) => cost.isStepwise);
}

/** A workspace for each run that is read at once. */
function toWorkspaces(runs: readonly OpenRun[], reading: Reading, call: Call): Workspace[] {
  const { selection, crew = crewFor(runs, selection, 0, call), resampling = 0, resultBytes = 0 } = reading;
  const costs = costsOf(runs, selection, call);
  const bytes = resultBytes + costs.reduce((most, cost) => Math.max(most, cost.bytes), 1);
  const wanted = diskOf(call).isSlow ? MOST_LANES : crew.lanes + 1;
  const lanes = Math.max(LEAST_LANES, Math.min(wanted, Math.floor(BUDGET / bytes)));
  const isDivided = !diskOf(call).isSlow && shouldDivide(costs, crew, resampling);
  return Array.from({ length: lanes }, () => new Workspace(call, crew, isDivided));
}

/** Does the work for each run, several at a time, as `sideBySide` does. */
export async function inLanes<Run extends OpenRun, Result>(
  runs: readonly Run[],
  call: Call,
  work: RunWork<Run, Result>,
  reading: Reading = {},
): Promise<Result[]> {
  const workspaces = toWorkspaces(runs, reading, call);
  const inLane: LaneWork<Run, Result> = (run, own, index, lane) => work(run, index, workspaces[lane], own);
  try {
    return await sideBySide(runs, call, inLane, workspaces.length);
  } finally {
    for (const workspace of workspaces) workspace.clear();
  }
}

/** Yields the result of each run in turn, while the next few are read. */
export async function* aheadInLanes<Run extends OpenRun, Result>(
  runs: readonly Run[],
  call: Call,
  work: RunWork<Run, Result>,
  reading: Reading,
): AsyncGenerator<Result> {
  const workspaces = toWorkspaces(runs, reading, call);
  const inLane: LaneWork<Run, Result> = (run, own, index, lane) => work(run, index, workspaces[lane], own);
  try {
    yield* workAhead(runs, call, inLane, workspaces.length);
  } finally {
    for (const workspace of workspaces) workspace.clear();
  }
}
