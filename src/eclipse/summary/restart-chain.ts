// Where each run of a restart chain hands over to the next, and the chain as one run.
import type { Call } from '../../base/call.js';
import { formatTime } from '../../base/dates.js';
import { DataError } from '../../base/errors.js';
import { formatList } from '../../base/wording.js';
import { countUpTo } from '../../series/step-dates.js';
import type { Gap } from '../../series/time-index.js';
import { isProducedTotal } from './mnemonics.js';
import {
  type CaseSource,
  joinSteps,
  type StepPiece,
  type Steps,
  type StepSource,
  type StepValues,
  type Warn,
} from './step-source.js';

type RunOutline = Pick<CaseSource, 'path' | 'start' | 'end' | 'cut' | 'restart' | 'fileNumbers'>;

/** How much of a parent its child inherits. */
export interface RestartCut {
  /** The number of the parent's steps that come before the child. */
  readonly count: number;
  /** Why the join cannot be trusted, if it cannot. */
  readonly doubt?: { readonly code: string; readonly message: string };
}

/** The steps that end a report, by the report's number. A restart goes on with the numbering of its parent. */
function numberReports(run: RunOutline, reports: Uint8Array): Map<number, number> {
  const restartStep = Math.max(0, run.restart?.step ?? 0);
  const steps = [...reports.keys()].filter((step) => reports[step]);
  // Counting would go wrong after a file that is missing.
  const { fileNumbers } = run;
  if (fileNumbers?.length === steps.length && (!restartStep || fileNumbers[0] > restartStep))
    return new Map(steps.map((step, n) => [fileNumbers[n], step]));
  return new Map(steps.map((step, n) => [restartStep + n + 1, step]));
}

/** Whether some of a run's files for single report steps are gone. */
export function lacksFiles({ fileNumbers = [], restart }: RunOutline): boolean {
  return fileNumbers.some((number, n) => number > (fileNumbers[n - 1] ?? (restart ? number : 0)) + 1);
}

/** The stretches that those files covered. */
export function findFileGaps(run: RunOutline, { times, reports }: Steps): Gap[] {
  const ends = [...numberReports(run, reports ?? new Uint8Array())];
  return ends.flatMap(([number], n): Gap[] => {
    const [before, step] = ends[n - 1] ?? [run.restart ? number : 0, -1];
    return number > before + 1 ? [[times[step] ?? run.start, times[step + 1]]] : [];
  });
}

/**
 * Cuts a parent at the report that its child restarts from: what it did later belongs to another future.
 * Where the files do not tell which report that is, the cut is at the child's first step.
 */
function cutParent(parent: RunOutline, { times, reports }: Steps, child: RunOutline): RestartCut {
  const earlier = countUpTo(times, child.start - 1);
  const wanted = child.restart?.step ?? 0;
  const restart = `the step that ${child.path} restarts from`;
  const fallback = `so its steps before ${formatTime(child.start)} are used`;
  const gap = {
    code: 'restart-gap',
    message: `it ends at ${formatTime(parent.end)}, before ${restart}; up to ${formatTime(child.start)}, rates are missing and totals are interpolated`,
  };
  const endsBefore = parent.end < child.start;
  const isCutShort = endsBefore && parent.cut !== undefined;

  if (wanted <= 0 || (parent.restart && parent.restart.step <= 0))
    return isCutShort ? { count: earlier, doubt: gap } : { count: earlier };
  if (wanted <= (parent.restart?.step ?? 0)) return { count: 0 };
  if (!reports) {
    const message = `its report steps are not marked, and ${restart} cannot be found, ${fallback}`;
    return { count: earlier, doubt: { code: 'no-report-steps', message } };
  }
  const step = numberReports(parent, reports).get(wanted);
  if (step === undefined && endsBefore) return { count: earlier, doubt: gap };
  if (step === undefined || times[step] > child.start) {
    const message = `it has no report ${wanted} before the first step of ${child.path}, ${fallback}; it may have been run again since`;
    return { count: earlier, doubt: { code: 'restart-mismatch', message } };
  }
  // The last step of a file that is cut short need not be the last of its report.
  return isCutShort && step === times.length - 1 ? { count: step + 1, doubt: gap } : { count: step + 1 };
}

/** A fall in a total that neither rounding nor crossflow explains, relative to the total. */
const FALL = 1e-3;

/** The totals of production among a block's `keys` that are lower at `step` than at the step before. */
function fallingTotals(
  { values, stepOffsets, columnOffsets }: StepValues,
  keys: readonly string[],
  step: number,
): string[] {
  return keys.filter((key, place) => {
    const before = values[stepOffsets[step - 1] + columnOffsets[place]];
    const after = values[stepOffsets[step] + columnOffsets[place]];
    return before > 0 && after < before * (1 - FALL) && isProducedTotal(key);
  });
}

/** Some of the newest run's columns as another run has them, and their places among those that were asked for. */
function matchColumns(
  newest: CaseSource,
  columns: readonly number[],
  { catalog, path }: CaseSource,
): { columns: readonly number[]; places?: number[] } {
  if (catalog === newest.catalog) return { columns };
  const matched = { columns: [] as number[], places: [] as number[] };
  for (const [place, column] of columns.entries()) {
    const key = newest.catalog.keyAt(column);
    if (catalog.columnOf(key) < 0) continue;
    const [unit, expected] = [catalog.meta(key).unit, newest.catalog.meta(key).unit];
    if (unit && expected && unit !== expected) {
      const fault = `${key} is in ${unit}, but in ${expected} in its restart ${newest.path}`;
      throw new DataError('unit-mismatch', fault, { path });
    }
    matched.columns.push(catalog.columnOf(key));
    matched.places.push(place);
  }
  return matched;
}

/** One source from a run and its ancestors, given newest first. It has the newest run's vectors, matched by key. */
export async function joinChain(chain: readonly CaseSource[], opening: Call, warn: Warn): Promise<StepSource> {
  const [newest] = chain;
  // `isTrusted` says that a piece is followed by another, and that nothing in the headers speaks against the join.
  const pieces = [{ source: newest, count: Infinity, isTrusted: false }];
  const gaps = [...(newest.gaps ?? [])];
  let child = newest;
  for (const parent of chain.slice(1)) {
    const steps = await parent.read([], opening);
    const { count, doubt } = cutParent(parent, steps, child);
    if (doubt) warn(doubt.code, `${parent.path}: ${doubt.message}`, parent.path);
    if (!count) continue;
    const cut = steps.times[count - 1];
    gaps.push(...(parent.gaps ?? []).filter(([, to]) => to <= cut));
    if (doubt?.code === 'restart-gap') gaps.push([cut, child.start]);
    pieces.unshift({ source: parent, count, isTrusted: !doubt });
    child = parent;
  }

  return {
    ...newest,
    start: pieces[0].source.start,
    gaps: gaps.length ? gaps : undefined,
    ownStart: newest.start,
    async read(columns, call) {
      const read: StepPiece[] = [];
      const keys = columns.map((column) => newest.catalog.keyAt(column));
      for (const { source, count } of pieces) {
        const found = matchColumns(newest, columns, source);
        if (found.columns.length < columns.length) {
          const lacking = formatList(
            keys.filter((key) => key && source.catalog.columnOf(key) < 0),
            5,
          );
          const fault = `this earlier run of the restart chain lacks ${lacking}, so those values are missing there`;
          warn('missing-vector', `${source.path}: ${fault}`, source.path);
        }
        const block = await source.read(found.columns, call);
        read.push({ block, count: Math.min(count, block.times.length), places: found.places });
      }
      const joined = joinSteps(read, columns.length);
      let join = 0;
      for (const { source, count, isTrusted } of pieces) {
        join += count;
        const fallen = isTrusted ? fallingTotals(joined, keys, join) : [];
        if (!fallen.length) continue;
        const fault = `its restart does not go on from its totals, so there is a fall in ${formatList(fallen, 5)}`;
        warn('restart-mismatch', `${source.path}: ${fault}; it may have been run again since`, source.path);
      }
      return joined;
    },
  };
}
