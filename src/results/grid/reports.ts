// The reports in an ensemble's restart files, and those that a call chooses.
import { type Call, noneHas } from '../../base/call.js';
import { formatTime } from '../../base/dates.js';
import { NotFoundError } from '../../base/errors.js';
import { toList } from '../../base/options.js';
import { workAhead } from '../../base/side-by-side.js';
import { isCommand } from '../../base/command-names.js';
import { formatList } from '../../base/wording.js';
import { CaseFiles } from '../../eclipse/case-files.js';
import {
  fitsGrid,
  loadRestart,
  otherSaturations,
  type Properties,
  SATURATIONS,
} from '../../eclipse/grid/properties.js';
import type { CellRequest, ReportChoice } from './formulas.js';
import { type GridRealization, type GridRun, type Model, runsOf, warnOfRun } from './models.js';

/** A realization's whole reports by their times. What is missing or damaged gets a diagnostic. */
export async function loadReports(run: GridRun, call: Call): Promise<Map<number, Properties>> {
  const paths = await call.attempt(run, async () => {
    const files = await CaseFiles.list(run, call);
    const found = await files.steps('unrst', (code, message, path) => call.warn({ ...run, path }, code, message));
    if (!found.length) throw new NotFoundError('missing-file', 'the case has no restart file', { path: run.base });
    return found;
  });
  const reports = new Map<number, Properties>();
  for (const path of paths ?? []) {
    const load = () => loadRestart(path, call, (fault) => call.absorb(run, fault));
    for (const report of (await call.attempt(run, load)) ?? []) {
      const { time } = report.head;
      if (reports.has(time))
        warnOfRun(run, call, 'repeated-date', `several reports are dated ${formatTime(time)}; the last is used`, path);
      reports.set(time, report);
    }
  }
  return reports;
}

/** The cell properties in a report, with the saturation that can be derived. */
export function dynamicNames(report: Properties, model: Model | undefined): string[] {
  const stored = [...report.properties.values()].filter((header) => fitsGrid(header, report.head));
  const derived = SATURATIONS.filter((name) => otherSaturations(name, report, model?.init?.head.phases));
  return [...stored.map(({ name }) => name), ...derived];
}

/** The report dates of an ensemble and the properties in them, gathered one run at a time. */
export class ReportSurvey {
  readonly names = new Set<string>();
  /** For each run, its times and the reports that looked like the choice: all of them would fill the memory. */
  readonly #seen = new Map<GridRun, { times: Set<number>; kept: Map<number, Properties> }>();
  /** The runs and the times of each operand of a combination. Any other ensemble has one such side. */
  readonly #sides: { runs: Set<GridRun>; times: Set<number> }[];
  readonly #likely: readonly ReportChoice[];

  constructor(
    private readonly realizations: readonly GridRealization[],
    private readonly call: Call,
    { choices, since }: Partial<CellRequest> = {},
  ) {
    this.#sides = realizations[0].terms.map((_, n) => ({
      runs: new Set(realizations.map(({ terms }) => terms[n].run)),
      times: new Set(),
    }));
    this.#likely = choices === 'all' || choices?.length !== 1 ? [] : [...choices, ...toList(since)];
  }

  /** The times at which some run on each side has a report, ascending. */
  get times(): number[] {
    const shared = [...this.#sides[0].times].filter((time) => this.#sides.every(({ times }) => times.has(time)));
    return shared.sort((a, b) => a - b);
  }

  /** Reads the reports of all the runs side by side, and adds them in order. */
  async addAll(models?: ReadonlyMap<GridRun, Model>, onEach?: () => void): Promise<void> {
    const load = async (run: GridRun, own: Call) => ({ run, reports: await loadReports(run, own) });
    for await (const { run, reports } of workAhead(runsOf(this.realizations), this.call, load)) {
      this.add(run, reports, models?.get(run));
      onEach?.();
    }
  }

  add(run: GridRun, reports: ReadonlyMap<number, Properties>, model: Model | undefined): void {
    for (const report of reports.values()) for (const name of dynamicNames(report, model)) this.names.add(name);
    for (const { runs, times } of this.#sides) if (runs.has(run)) for (const time of reports.keys()) times.add(time);
    const likely = this.#likely.map((choice) => this.#timeOf(choice));
    const kept = new Map([...reports].filter(([time]) => likely.includes(time)));
    this.#seen.set(run, { times: new Set(reports.keys()), kept });
  }

  /** The reports as a sentence, for errors. */
  describe(): string {
    const all = this.times.map((time, index) => `${index} (${formatTime(time)})`);
    const onBothSides = this.#sides.length > 1 ? ' on both sides' : '';
    if (!all.length) return noneHas(this.call, `a whole report in a restart file${onBothSides}.`);
    const shown = all.length > 24 ? [...all.slice(0, 12), '...', ...all.slice(-12)] : all;
    const lister = isCommand() ? '"fmu-frames grid -l reports"' : 'getUnrstReportDates';
    return `The reports${onBothSides} are ${shown.join(', ')}.${shown === all ? '' : ` ${lister} lists them all.`}`;
  }

  /** The times of some reports, ascending, once all runs are added. Throws if one is not there. */
  timesOf(choices: readonly ReportChoice[] | 'all'): number[] {
    const { times } = this;
    if (choices === 'all' && !times.length) throw this.call.noData(this.describe());
    if (choices === 'all') return times;
    const chosen = choices.map((choice) => {
      const time = this.#timeOf(choice);
      if (time !== undefined && times.includes(time)) return time;
      const wanted = 'index' in choice ? choice.index : `dated ${formatTime(choice.time)}`;
      const message = `There is no report ${wanted}. ${this.describe()}`;
      throw times.length ? new NotFoundError('unknown-report', message) : this.call.noData(message);
    });
    return times.filter((time) => chosen.includes(time));
  }

  /** A run's reports at some times. If it has others but not all of those, it gets a diagnostic. */
  async reportsAt(run: GridRun, wanted: readonly number[], call: Call): Promise<Properties[]> {
    const seen = this.#seen.get(run);
    if (!seen?.times.size) return [];
    const isKept = wanted.every((time) => seen.kept.has(time) || !seen.times.has(time));
    const reports = isKept ? seen.kept : await loadReports(run, call);
    const lacking = wanted.filter((time) => !reports.has(time)).map((time) => formatTime(time));
    if (lacking.length) {
      const fault = `it has no whole report dated ${formatList(lacking)}, so it is left out of the dynamic properties`;
      warnOfRun(run, call, 'missing-report', fault);
    }
    return wanted.flatMap((time) => reports.get(time) ?? []);
  }

  #timeOf(choice: ReportChoice): number | undefined {
    return 'index' in choice ? this.times.at(choice.index) : choice.time;
  }
}
