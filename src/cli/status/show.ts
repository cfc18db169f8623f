import type { Frame } from '../../index.js';
import { print } from '../output.js';
import type { Task } from '../task.js';
import { formatStandings, type Standing, wholeScreen } from './table.js';

/** Prints what `getStatus` gave, for a person to read. */
export function showStatus(status: Frame, task: Task): Promise<void> {
  const standings = status.toRows().map(
    (row) =>
      ({
        ensemble: row.ENSEMBLE ?? null,
        realization: row.REAL ?? null,
        state: row.STATE,
        step: row.STEP,
        stepIndex: row.STEP_INDEX,
        stepCount: row.STEP_COUNT,
        reason: row.REASON,
        stderr: row.STDERR,
      }) as Standing,
  );
  return print(`${formatStandings(standings, wholeScreen()).join('\n')}\n`, task);
}
