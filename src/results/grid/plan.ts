// Works out from headers alone which realizations take part, and where their values are.
import { basename } from 'node:path';
import { type Call, noneHas } from '../../base/call.js';
import { formatTime } from '../../base/dates.js';
import { DataError } from '../../base/errors.js';
import { hasWildcard } from '../../base/names.js';
import { toList } from '../../base/options.js';
import { sideBySide, workAhead } from '../../base/side-by-side.js';
import { formatCount } from '../../base/wording.js';
import type { ArrayFile } from '../../eclipse/arrays/array-file.js';
import type { ArrayHeader } from '../../eclipse/arrays/headers.js';
import { isNewer } from '../../eclipse/case-files.js';
import { otherSaturations, type Report } from '../../eclipse/grid/restart.js';
import { fitsGrid, formatDimensions, type RunHead } from '../../eclipse/grid/sections.js';
import { checkDerived } from '../../io/stale.js';
import { type Formula, namedProperties, toFormulas } from './formulas.js';
import {
  commonUnits,
  type GridRealization,
  type GridRun,
  keepSimulated,
  loadModel,
  type Model,
  runsOf,
  warnAboutRun,
  warnOfNoGeometry,
} from './models.js';
import { loadReports, ReportSurvey } from './reports.js';
import { type CellRequest, CENTRE, INDICES } from './request.js';

/** Where one run has a property: one array, or the saturations that it is 1 minus. */
export interface PropertySource {
  readonly file: ArrayFile;
  readonly arrays: readonly ArrayHeader[];
  readonly isRemainder: boolean;
}

/** The time of a report, or undefined where none is chosen. */
export type ReportTime = number | undefined;

/** A run that takes part. */
export interface Grid extends Model {
  /** How many active cells its headers claim. */
  readonly activeCount: number | undefined;
  /** Set once PORV is found not to tell which cells those are. */
  activeBy?: 'ACTNUM';
  readonly units: string | undefined;
  /** At each moment, where the properties are that it has of those that are needed. */
  readonly sources: ReadonlyMap<ReportTime, ReadonlyMap<string, PropertySource>>;
}

/** A realization that takes part. */
export interface GridMember extends Omit<GridRealization, 'terms'> {
  readonly terms: readonly { readonly grid: Grid; readonly factor: number }[];
}

export interface CellPlan {
  readonly members: readonly GridMember[];
  /** One for each expression of the request. */
  readonly formulas: readonly Formula[];
  /** Ascending. There is at least one. */
  readonly moments: readonly ReportTime[];
  readonly since: ReportTime;
  /** The unit system's name. */
  readonly units: string | undefined;
}

/** A run at a moment. A realization's result is the weighted sum of its readings' results. */
export interface GridReading {
  readonly grid: Grid;
  readonly moment: ReportTime;
  readonly factor: number;
}

export function readingsOf({ terms }: GridMember, moment: ReportTime, { since }: CellPlan): GridReading[] {
  return terms.flatMap(({ grid, factor }) => [
    { grid, moment, factor },
    ...(since === undefined ? [] : [{ grid, moment: since, factor: -factor }]),
  ]);
}

/** Whether all the readings have all that a formula is made of. */
export function canEvaluate({ operands }: Formula, readings: readonly GridReading[]): boolean {
  const has = (grid: Grid, moment: ReportTime, name: string) =>
    CENTRE.includes(name) ? grid.egrid : INDICES.includes(name) || grid.sources.get(moment)?.has(name);
  return readings.every(({ grid, moment }) => operands.every((name) => has(grid, moment, name)));
}

export function hasAllOperands(member: GridMember, moment: ReportTime, plan: CellPlan): boolean {
  const readings = readingsOf(member, moment, plan);
  return plan.formulas.every((formula) => canEvaluate(formula, readings));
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
  if (init) await checkDerived(file.path, gridPath, run.rerun, call);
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
  if (!stored && report) arrays = otherSaturations(name, report, model.init?.head.phases);
  const misfit = arrays?.find((header) => !fitsGrid(header, head, model.dimensions));
  if (arrays && !misfit) return { file, arrays, isRemainder: !stored };
  const fault = misfit
    ? `${misfit.name} has ${formatCount(misfit.count)} values for ${formatCount(head.activeCount)} active cells`
    : `it has no ${name}${report ? ` at ${formatTime(head.time)}` : ''}`;
  const code = misfit ? 'inconsistent' : 'missing-property';
  warnAboutRun(call, model.run, file.path, code, `${fault}, so the realization is left out of all that needs ${name}`);
  return undefined;
}

/** Finds where a run has some properties at some times. With no times, all are static. */
async function toGrid(
  model: Model,
  names: readonly string[],
  times: readonly number[],
  survey: ReportSurvey,
  call: Call,
): Promise<Grid> {
  const findAll = (some: readonly string[], report?: Report) =>
    some.flatMap((name) => {
      const source = findSource(model, name, report, call);
      return source ? [[name, source] as const] : [];
    });
  // A name in both files, such as an initial PRESSURE, means the restart file's once a report is chosen.
  const dynamic = times.length ? names.filter((name) => survey.names.has(name)) : [];
  const reports = dynamic.length ? await survey.reportsAt(model.run, times, call) : [];
  for (const report of reports) await checkSameRun(model, report, call);
  const statics = new Map(findAll(names.filter((name) => !dynamic.includes(name))));
  const sources = new Map([undefined, ...times].map((moment) => [moment, statics]));
  for (const report of reports) sources.set(report.head.time, new Map([...statics, ...findAll(dynamic, report)]));
  const head = (model.init ?? reports.at(0))?.head;
  return { ...model, activeCount: head?.activeCount, units: head?.units, sources };
}

/** Reads all the headers, and advances once for each run. `keep` chooses the models that can be used. */
export async function planCells(
  realizations: readonly GridRealization[],
  request: CellRequest,
  call: Call,
  keep = (models: readonly Model[]) => models,
): Promise<CellPlan> {
  const runs = runsOf(realizations);
  const survey = new ReportSurvey(realizations, call, request);
  const found = new Map<GridRun, Model>();
  const loadHeaders = async (run: GridRun, own: Call) => {
    const model = await loadModel(run, own);
    // A realization that is left out still counts towards the dates, so that they are numbered as they are listed.
    return { run, model, reports: request.choices && (await loadReports(run, own)) };
  };
  for await (const { run, model, reports } of workAhead(runs, call, loadHeaders)) {
    if (model) found.set(run, model);
    if (reports) survey.add(run, reports, model);
    call.advance();
  }
  if (!found.size) throw call.noData(noneHas(call, 'a grid that can be read.'));
  const models = keep(keepSimulated([...found.values()], call));
  const statics = new Set(models.flatMap(staticNames));
  if (!request.choices && namedProperties(request).some((name) => !statics.has(name) && !hasWildcard(name)))
    await survey.addAll(found);
  const chosen = request.choices ? survey.timesOf(request.choices) : [];
  const since = request.since && survey.timesOf([request.since])[0];
  const formulas = toFormulas(request, statics, survey, call);

  const operands = [...new Set(formulas.flatMap((formula) => formula.operands))];
  const names = operands.filter((name) => !INDICES.includes(name) && !CENTRE.includes(name));
  const times = [...new Set([...chosen, ...toList(since)])];
  if (operands.some((name) => CENTRE.includes(name))) warnOfNoGeometry(models, call);
  const planned = await sideBySide(models, call, (model, own) =>
    own.attempt(model.run, () => toGrid(model, names, times, survey, own)),
  );
  const grids = new Map(planned.flatMap((grid) => (grid ? [[grid.run, grid]] : [])));
  const members = realizations.flatMap((realization) => {
    const terms = realization.terms.flatMap(({ run, factor }) => {
      const grid = grids.get(run);
      return grid ? [{ grid, factor }] : [];
    });
    return terms.length === realization.terms.length ? [{ ...realization, terms }] : [];
  });
  const units = commonUnits([...grids.values()]);
  return { members, formulas, moments: chosen.length ? chosen : [undefined], since, units };
}
