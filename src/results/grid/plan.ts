import { noneHas } from '../../base/absence.js';
import { basename } from 'node:path';
import type { Call } from '../../base/call.js';
import { formatTime } from '../../base/dates.js';
import { DataError, NotFoundError, UsageError } from '../../base/errors.js';
import { sideBySide, workAhead } from '../../base/side-by-side.js';
import { isCommand, spell } from '../../base/spelling.js';
import { formatCount, suggest } from '../../base/wording.js';
import type { ArrayFile } from '../../eclipse/arrays/array-file.js';
import type { ArrayHeader } from '../../eclipse/arrays/headers.js';
import { isNewer } from '../../eclipse/case-files.js';
import { otherSaturations, type Report } from '../../eclipse/grid/restart.js';
import { fitsGrid, formatDimensions, type RunHead } from '../../eclipse/grid/sections.js';
import { checkSameUnits, type GridRun, keepComparable, loadModel, type Model, warnAboutRun } from './models.js';
import type { GridRequest } from './options.js';
import { loadReports, ReportSurvey } from './reports.js';

/** Where one realization has a property: one array, or the saturations that it is 1 minus. */
export interface PropertySource {
  readonly file: ArrayFile;
  readonly arrays: readonly ArrayHeader[];
  readonly isRemainder: boolean;
}

/** A realization that takes part. */
export interface GridMember extends Model {
  /** How many active cells its headers claim. */
  readonly activeCount: number | undefined;
  /** Set if PORV does not tell which cells those are. */
  readonly activeBy?: 'ACTNUM' | undefined;
  readonly units: string | undefined;
  /** For each property asked for, where it is, unless this realization lacks it. */
  readonly sources: readonly (PropertySource | undefined)[];
}

/** The cell properties in a model's INIT file. */
export function staticNames({ init, dimensions }: Model): string[] {
  if (!init) return [];
  return [...init.properties.values()]
    .filter((header) => fitsGrid(header, init.head, dimensions))
    .map(({ name }) => name);
}

/** Throws if a report cannot be from the run that wrote the grid, and warns if it probably is not. */
async function checkSameRun(
  { run, init, egrid, dimensions }: Model,
  { file, head }: Report,
  call: Call,
): Promise<void> {
  const describe = ({ dimensions, activeCount, units }: RunHead) =>
    `${formatDimensions(dimensions)} cells, ${formatCount(activeCount)} active${units ? `, in ${units} units` : ''}`;
  const expected = init ? { ...init.head, units: init.head.units ?? head.units } : { ...head, dimensions };
  const gridPath = (init ?? egrid)?.file.path ?? run.base;
  if (describe(expected) !== describe({ ...head, units: head.units ?? expected.units })) {
    const fault = `it has ${describe(head)}, but ${basename(gridPath)} has ${describe(expected)}`;
    throw new DataError('inconsistent', `${fault}; they are from different runs`, { path: file.path });
  }
  if (await isNewer(gridPath, file.path, call)) {
    warnAboutRun(
      call,
      run,
      file.path,
      'stale-file',
      `it is older than ${basename(gridPath)}, so it may be from an earlier run`,
    );
  }
}

function findSource(model: Model, name: string, report: Report | undefined, call: Call): PropertySource | undefined {
  const holder = report ?? model.init;
  if (!holder) return undefined;
  const { file, head, properties } = holder;
  const stored = properties.get(name);
  let arrays = stored && [stored];
  if (!stored && name === 'SOIL' && report) arrays = otherSaturations(report, model.init?.head.phases);
  const misfit = arrays?.find((header) => !fitsGrid(header, head, model.dimensions));
  if (arrays && !misfit) return { file, arrays, isRemainder: !stored };
  const fault = misfit
    ? `${misfit.name} has ${formatCount(misfit.count)} values for ${formatCount(head.activeCount)} active cells`
    : `it has no ${name}${report ? ` at ${formatTime(head.time)}` : ''}`;
  const code = misfit ? 'inconsistent' : 'missing-property';
  warnAboutRun(call, model.run, file.path, code, `${fault}, so the realization is left out of ${name}`);
  return undefined;
}

function checkNames({ props, choice }: GridRequest, statics: Set<string>, survey: ReportSurvey, call: Call): void {
  for (const name of props) {
    if (statics.has(name) || (choice && survey.names.has(name))) continue;
    if (survey.names.has(name)) {
      throw new UsageError(
        'bad-option',
        `${name} changes with time, so ${call.name} needs ${isCommand() ? `${spell('report')} or ${spell('date')}` : 'a report or a date'}. ${survey.describe()}`,
      );
    }
    const why =
      name === 'SOIL'
        ? ' It is derived only where the run has oil and its reports hold all its other saturations.'
        : '';
    const nearest = suggest(name, [...statics, ...survey.names]);
    throw new NotFoundError(
      'unknown-key',
      call.noData(noneHas(call, `a cell property "${name}".${why}${nearest}`)).message,
    );
  }
}

/** Works out from headers alone which realizations take part, and where their values are. It advances once per run. */
export async function planMembers(runs: readonly GridRun[], request: GridRequest, call: Call): Promise<GridMember[]> {
  const { props, choice } = request;
  const survey = new ReportSurvey(call, choice);
  const found = new Map<GridRun, Model>();
  const loadHeaders = async (run: GridRun, own: Call) => {
    const model = await loadModel(run, own);
    // A realization that is left out still counts towards the dates, so that they are numbered as they are listed.
    return { run, model, reports: choice && (await loadReports(run, own)) };
  };
  for await (const { run, model, reports } of workAhead(runs, call, loadHeaders)) {
    if (model) found.set(run, model);
    if (reports) survey.add(run, reports, model);
    call.advance();
  }
  if (!found.size) throw call.noData(noneHas(call, 'a grid that can be read.'));
  const models = keepComparable([...found.values()], call);
  const statics = new Set(models.flatMap(staticNames));
  if (!choice && props.some((name) => !statics.has(name))) await survey.addAll(runs, found);
  const time = survey.chosenTime();
  checkNames(request, statics, survey, call);

  // A name in both files, such as an initial PRESSURE, means the restart file's once a report is chosen.
  const isDynamic = (name: string) => time !== undefined && survey.names.has(name);
  const toMember = async (model: Model, own: Call): Promise<GridMember> => {
    const needsReport = time !== undefined && props.some(isDynamic);
    const report = needsReport ? await survey.reportAt(model.run, time, own) : undefined;
    if (report) await checkSameRun(model, report, own);
    const sources = props.map((name) =>
      isDynamic(name) ? report && findSource(model, name, report, own) : findSource(model, name, undefined, own),
    );
    const head = (model.init ?? report)?.head;
    return { ...model, activeCount: head?.activeCount, units: head?.units, sources };
  };
  const planned = await sideBySide(models, call, (model, own) => own.attempt(model.run, () => toMember(model, own)));
  const members = planned.filter((member) => member !== undefined);
  checkSameUnits(members);
  return members;
}
