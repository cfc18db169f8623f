import { noneHas } from '../../base/absence.js';
import type { Call } from '../../base/call.js';
import { formatTime } from '../../base/dates.js';
import { NotFoundError } from '../../base/errors.js';
import { workAhead } from '../../base/side-by-side.js';
import { isCommand } from '../../base/spelling.js';
import { CaseFiles } from '../../eclipse/case-files.js';
import { loadRestart, otherSaturations, type Report } from '../../eclipse/grid/restart.js';
import { fitsGrid } from '../../eclipse/grid/sections.js';
import { type GridRun, type Model, warnAboutRun } from './models.js';
import type { ReportChoice } from './options.js';

/** A realization's whole reports by their times. What is missing or damaged gets a diagnostic. */
export async function loadReports(run: GridRun, call: Call): Promise<Map<number, Report>> {
  const restart = await call.attempt(run, async () => {
    const files = await CaseFiles.list(run, call);
    const paths = await files.steps('unrst', (code, message, path) => call.warn({ ...run, path }, code, message));
    if (!paths.length) throw new NotFoundError('missing-file', 'the case has no restart file', { path: run.base });
    return loadRestart(paths, call);
  });
  for (const fault of restart?.faults ?? []) call.absorb(run, fault);
  const reports = new Map<number, Report>();
  for (const report of restart?.reports ?? []) {
    const { time } = report.head;
    if (reports.has(time)) {
      warnAboutRun(
        call,
        run,
        report.file.path,
        'repeated-date',
        `several reports are dated ${formatTime(time)}; the last is used`,
      );
    }
    reports.set(time, report);
  }
  return reports;
}

/** The cell properties in a report, with SOIL where it can be derived. */
export function dynamicNames(report: Report, model: Model | undefined): string[] {
  const stored = [...report.properties.values()].filter((header) => fitsGrid(header, report.head));
  return [...stored.map(({ name }) => name), ...(otherSaturations(report, model?.init?.head.phases) ? ['SOIL'] : [])];
}

/** The report dates of an ensemble and the properties in them, gathered one realization at a time. */
export class ReportSurvey {
  readonly names = new Set<string>();
  /** Ascending. */
  times: number[] = [];
  /** For each realization, its times and the one report that looked like the choice: all of them would fill the memory. */
  readonly #seen = new Map<GridRun, { times: number[]; kept: Report | undefined }>();

  constructor(
    private readonly call: Call,
    private readonly choice?: ReportChoice,
  ) {}

  /** Reads the reports of some runs side by side, and adds them in order. */
  async addAll(runs: readonly GridRun[], models?: ReadonlyMap<GridRun, Model>, onEach?: () => void): Promise<void> {
    const load = async (run: GridRun, own: Call) => ({ run, reports: await loadReports(run, own) });
    for await (const { run, reports } of workAhead(runs, this.call, load)) {
      this.add(run, reports, models?.get(run));
      onEach?.();
    }
  }

  add(run: GridRun, reports: ReadonlyMap<number, Report>, model: Model | undefined): void {
    for (const report of reports.values()) for (const name of dynamicNames(report, model)) this.names.add(name);
    this.times = [...new Set([...this.times, ...reports.keys()])].sort((a, b) => a - b);
    this.#seen.set(run, { times: [...reports.keys()], kept: reports.get(this.#timeSoFar() ?? NaN) });
  }

  /** The reports as a sentence, for errors. */
  describe(): string {
    const all = this.times.map((time, index) => `${index} (${formatTime(time)})`);
    if (!all.length) return noneHas(this.call, 'a whole report in a restart file.');
    const shown = all.length > 24 ? [...all.slice(0, 12), '...', ...all.slice(-12)] : all;
    const lister = isCommand() ? '"fmu-frames grid -l reports"' : 'getUnrstReportDates';
    return `The reports are ${shown.join(', ')}.${shown === all ? '' : ` ${lister} lists them all.`}`;
  }

  /** The time of the chosen report, once all realizations are added. Throws if there is no such report. */
  chosenTime(): number | undefined {
    const [{ choice }, time] = [this, this.#timeSoFar()];
    if (!choice || (time !== undefined && this.times.includes(time))) return time;
    const wanted = 'index' in choice ? choice.index : `dated ${formatTime(choice.time)}`;
    const message = `There is no report ${wanted}. ${this.describe()}`;
    throw this.times.length ? new NotFoundError('unknown-report', message) : this.call.noData(message);
  }

  /** A realization's report at a time. If it has others but not that one, it gets a diagnostic. */
  async reportAt(run: GridRun, time: number, call: Call): Promise<Report | undefined> {
    const { times = [], kept } = this.#seen.get(run) ?? {};
    if (kept?.head.time === time) return kept;
    const report = times.includes(time) ? (await loadReports(run, call)).get(time) : undefined;
    if (!report && times.length) {
      const fault = `it has no whole report dated ${formatTime(time)}, so it is left out of the dynamic properties`;
      warnAboutRun(call, run, run.base, 'missing-report', fault);
    }
    return report;
  }

  #timeSoFar(): number | undefined {
    return this.choice && ('index' in this.choice ? this.times[this.choice.index] : this.choice.time);
  }
}
