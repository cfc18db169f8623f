import { DAY } from '../../../base/dates.js';
import { NotFoundError } from '../../../base/errors.js';
import type { Pausable } from '../../../io/tables/steps.js';
import {
  type Column,
  dateColumn,
  floatColumn,
  intColumn,
  type Table,
  tableOf,
  textColumn,
} from '../../../table/column.js';
import type { Collector } from './collector.js';
import { FieldColumn, FieldColumns } from './fields.js';
import { parseClock } from '../../../realization/status/status-file.js';
import { loadRun } from '../../../realization/status/index.js';
import type { Step } from '../../../realization/status/steps.js';

const DAY_SECONDS = DAY / 1000;

/** The fields of jobs.json and status.json that become columns. The others, such as environments, may hold secrets. */
const SHOWN = new Set([
  ...['name', 'executable', 'argList', 'stdin', 'stdout', 'stderr', 'target_file', 'error_file', 'start_file'],
  ...['max_running_minutes', 'max_running', 'license_path'],
  ...['error', 'start_time', 'end_time', 'current_memory_usage', 'max_memory_usage', 'cpu_seconds'],
]);

/** STATUS has clock times alone, so whole days come from status.json. */
function durationOf({ line, report }: Step): number {
  const start = report?.start_time;
  const end = report?.end_time;
  const elapsed = typeof start === 'number' && typeof end === 'number' ? end - start : NaN;
  const clock = line ? (parseClock(line.end) - parseClock(line.start) + DAY_SECONDS) % DAY_SECONDS : NaN;
  if (Number.isNaN(clock)) return Math.round(elapsed);
  return clock + DAY_SECONDS * Math.max(0, Math.round((elapsed - clock) / DAY_SECONDS) || 0);
}

/** status.json's times are seconds since 1970. Those and the memory figures are null until they are known. */
function toStepColumn(column: Column): Column {
  const { name, values } = column;
  const isTime = name === 'start_time' || name === 'end_time';
  if (!isTime && !/_memory_usage$|^cpu_seconds$|^max_running/.test(name)) return column;
  if (column.type !== 'float64' && values.some((value) => value !== null)) return column;
  const numbers = column.type === 'float64' ? column.values : new Float64Array(values.length).fill(NaN);
  return isTime
    ? dateColumn(
        name,
        numbers.map((seconds) => Math.round(1000 * seconds)),
      )
    : floatColumn(name, numbers);
}

/** The table of steps while it is filled. Each loop is a method of its own, which V8 compiles sooner than one large one. */
class StepRows {
  readonly #reals: number[] = [];
  readonly #indices: number[] = [];
  readonly #names = new FieldColumn('FORWARD_MODEL');
  readonly #starts = new FieldColumn('STARTTIME');
  readonly #ends = new FieldColumn('ENDTIME');
  readonly #durations: number[] = [];
  readonly #errors: (string | null)[] = [];
  readonly #statuses: string[] = [];
  readonly #fields = new FieldColumns(SHOWN);

  /** With `isOk`, the run has an OK file, so none of its steps is running. */
  add(realization: number, steps: readonly Step[], isOk: boolean): void {
    const firstRow = this.#reals.length;
    this.#addOutcomes(realization, steps, isOk);
    this.#addLines(steps, firstRow);
    this.#addFields(steps, firstRow);
  }

  #addOutcomes(realization: number, steps: readonly Step[], isOk: boolean): void {
    for (let index = 0; index < steps.length; index++) {
      const step = steps[index];
      this.#reals.push(realization);
      this.#indices.push(index);
      this.#durations.push(durationOf(step));
      this.#errors.push(step.line?.error ?? step.reason);
      this.#statuses.push(isOk && step.status === 'Running' ? 'Success' : step.status);
    }
  }

  #addLines(steps: readonly Step[], firstRow: number): void {
    for (let index = 0; index < steps.length; index++) {
      const { name, line } = steps[index];
      this.#names.set(firstRow + index, name, index);
      this.#starts.set(firstRow + index, line?.start, index);
      this.#ends.set(firstRow + index, line?.end, index);
    }
  }

  #addFields(steps: readonly Step[], firstRow: number): void {
    for (let index = 0; index < steps.length; index++) {
      const { job, report } = steps[index];
      const row = firstRow + index;
      for (const name in job) this.#fields.set(name, row, job[name], index);
      for (const name in report) {
        if (report[name] !== null || !job?.[name]) this.#fields.set(name, row, report[name], index);
      }
    }
  }

  *toTable(): Pausable<Table> {
    const numRows = this.#reals.length;
    const own = [
      intColumn('REAL', this.#reals),
      intColumn('JOBINDEX', this.#indices),
      ...[this.#names, this.#starts, this.#ends].map((column) => column.toColumn(numRows)),
      floatColumn('DURATION', this.#durations),
      textColumn('errorstring', this.#errors),
      textColumn('status', this.#statuses),
    ];
    yield;
    return tableOf([...own, ...this.#fields.toColumns(numRows).map(toStepColumn)]);
  }
}

/** A row for each forward-model step, started or not. `load` takes the runpath. */
export function collectSteps(): Collector {
  const rows = new StepRows();
  return {
    load(owner, runpath, own) {
      const { steps, started, listed, hasOk, error, problems } = loadRun(runpath);
      if (!started && !listed && !steps.length) {
        throw (
          problems[0] ??
          new NotFoundError('missing-file', 'it has no STATUS, status.json or jobs.json', { path: runpath })
        );
      }
      for (const problem of problems) own.absorb(owner, problem);
      if (!steps.length) own.warn({ ...owner, path: runpath }, 'empty-file', `${runpath}: its STATUS has no steps`);
      return { takeIn: () => rows.add(owner.realization, steps, hasOk && !error) };
    },
    finish: () => rows.toTable(),
  };
}
