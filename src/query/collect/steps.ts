import { join } from 'node:path';
import { DAY } from '../../base/dates.js';
import { NotFoundError } from '../../base/errors.js';
import { kindOfPath } from '../../io/folder.js';
import { type Column, dateColumn, floatColumn, intColumn, tableOf, textColumn } from '../../table/column.js';
import type { Collector, FileOwner } from './collector.js';
import { FieldColumn, FieldColumns } from './fields.js';
import { parseClock } from '../../realization/status/status-file.js';
import { loadRun, type Step } from '../../realization/status/steps.js';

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

/** A row for each forward-model step, started or not. `load` takes the runpath. */
export function collectSteps(): Collector {
  const [reals, indices, durations]: number[][] = [[], [], []];
  const [errors, statuses]: (string | null)[][] = [[], []];
  const [names, starts, ends] = ['FORWARD_MODEL', 'STARTTIME', 'ENDTIME'].map((name) => new FieldColumn(name));
  const fields = new FieldColumns(SHOWN);
  const addRows = ({ realization }: FileOwner, steps: readonly Step[], isOk: boolean) => {
    for (let index = 0; index < steps.length; index++) {
      const step = steps[index];
      const { line, job, report } = step;
      const row = reals.push(realization) - 1;
      indices.push(index);
      names.set(row, step.name, index);
      starts.set(row, line?.start, index);
      ends.set(row, line?.end, index);
      durations.push(durationOf(step));
      errors.push(line?.error ?? step.reason);
      statuses.push(isOk && step.status === 'Running' ? 'Success' : step.status);
      for (const name in job) fields.set(name, row, job[name], index);
      for (const name in report) if (report[name] !== null || !job?.[name]) fields.set(name, row, report[name], index);
    }
  };
  return {
    load(owner, runpath, own) {
      const { steps, started, listed, error, problems } = loadRun(runpath);
      if (!started && !listed && !steps.length) {
        throw (
          problems[0] ??
          new NotFoundError('missing-file', 'it has no STATUS, status.json or jobs.json', { path: runpath })
        );
      }
      for (const problem of problems) own.absorb(owner, problem);
      if (!steps.length) own.warn({ ...owner, path: runpath }, 'empty-file', `${runpath}: its STATUS has no steps`);
      const isRunning = !error && steps.some(({ status }) => status === 'Running');
      const isOk = isRunning && kindOfPath(join(runpath, 'OK')) !== undefined;
      return { takeIn: () => addRows(owner, steps, isOk) };
    },
    *finish() {
      const own = [
        intColumn('REAL', reals),
        intColumn('JOBINDEX', indices),
        ...[names, starts, ends].map((column) => column.toColumn(reals.length)),
        floatColumn('DURATION', durations),
        textColumn('errorstring', errors),
        textColumn('status', statuses),
      ];
      yield;
      return tableOf([...own, ...fields.toColumns(reals.length).map(toStepColumn)]);
    },
  };
}
