import type { Call } from '../../../base/call.js';
import { DAY } from '../../../base/dates.js';
import { NotFoundError } from '../../../base/errors.js';
import { listOnce, loadRun, loadRunAsync } from '../../../realization/status/index.js';
import { parseClock } from '../../../realization/status/status-file.js';
import type { RunRecord, Step } from '../../../realization/status/steps.js';
import { type Column, dateColumn, floatColumn, intColumn, tableOf, textColumn } from '../../../table/column.js';
import { FieldColumns } from './fields.js';
import type { BlockingCollector } from './gather.js';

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
  if (!isTime) return floatColumn(name, numbers);
  const times = numbers.map((seconds) => Math.round(1000 * seconds));
  return dateColumn(name, times);
}

/** A row for each forward-model step, started or not. A file's path is the runpath. */
export function collectSteps(call: Call): BlockingCollector<RunRecord> {
  const [reals, indices, durations]: number[][] = [[], [], []];
  const [names, starts, ends, errors, statuses]: (string | null)[][] = [[], [], [], [], []];
  const fields = new FieldColumns();

  /** With `isOk`, the run has an OK file, so none of its steps is running. */
  function addStep(realization: number, index: number, step: Step, isOk: boolean): void {
    const { name, status, reason, line, job, report } = step;
    const row = reals.push(realization) - 1;
    indices.push(index);
    names.push(name);
    starts.push(line?.start ?? null);
    ends.push(line?.end ?? null);
    durations.push(durationOf(step));
    errors.push(line?.error ?? reason);
    statuses.push(isOk && status === 'Running' ? 'Success' : status);
    for (const key in job) if (SHOWN.has(key)) fields.set(key, row, job[key]);
    for (const key in report) {
      if (SHOWN.has(key) && (report[key] !== null || !job?.[key])) fields.set(key, row, report[key]);
    }
  }

  return {
    load: ({ path }, own) => loadRunAsync(path, own, listOnce(path, own)),
    loadNow: ({ path }) => loadRun(path),
    add(file, { steps, started, listed, hasOk, error, problems }) {
      const { path, realization } = file;
      if (!started && !listed && !steps.length) {
        throw problems[0] ?? new NotFoundError('missing-file', 'it has no STATUS, status.json or jobs.json', { path });
      }
      for (const problem of problems) call.absorb(file, problem);
      if (!steps.length) call.warn(file, 'empty-file', `${path}: its STATUS has no steps`);
      steps.forEach((step, index) => addStep(realization, index, step, hasOk && !error));
    },
    finish: () =>
      tableOf([
        intColumn('REAL', reals),
        intColumn('JOBINDEX', indices),
        textColumn('FORWARD_MODEL', names),
        textColumn('STARTTIME', starts),
        textColumn('ENDTIME', ends),
        floatColumn('DURATION', durations),
        textColumn('errorstring', errors),
        textColumn('status', statuses),
        ...fields.toColumns(reals.length).map(toStepColumn),
      ]),
  };
}
