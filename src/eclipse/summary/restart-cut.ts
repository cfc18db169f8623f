// Where each run of a restart chain hands over to the next.
import { formatTime } from '../../base/dates.js';
import type { Gap } from '../../series/time-index.js';
import { countUpTo } from '../../series/sorted-times.js';
import type { CaseSource, Steps } from './step-source.js';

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
export function cutParent(parent: RunOutline, { times, reports }: Steps, child: RunOutline): RestartCut {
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
