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
import { fitsGrid, otherSaturations, type Properties, type RunHead } from '../../eclipse/grid/properties.js';
import { formatDimensions } from '../../eclipse/grid/sections.js';
import { checkDerived } from '../../io/stale.js';
import { type CellRequest, CENTRE, type Formula, INDICES, namedProperties, toFormulas } from './formulas.js';
import {
  commonUnits,
  type GridRealization,
  type GridRun,
  keepSimulated,
  loadModel,
  type Model,
  runsOf,
  warnOfNoGeometry,
  warnOfRun,
} from './models.js';
import { loadReports, ReportSurvey } from './reports.js';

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
  /** What tells which cells those are. Until that is known, PORV is tried. */
  activeBy: 'PORV' | 'ACTNUM' | undefined;
  readonly units: string | undefined;
  /** At each moment, where the properties are that it has of those that are needed. */
  readonly sources: ReadonlyMap<ReportTime, ReadonlyMap<string, PropertySource>>;
}

export interface CellPlan {
  /** The realizations whose runs all take part. */
  readonly members: readonly GridRealization[];
  readonly grids: ReadonlyMap<GridRun, Grid>;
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

export function readingsOf({ terms }: GridRealization, plan: CellPlan, moment = plan.moments[0]): GridReading[] {
  return terms.flatMap(({ run, factor }) => {
    const reading = { grid: plan.grids.get(run) as Grid, moment, factor };
    return plan.since === undefined ? reading : [reading, { ...reading, moment: plan.since, factor: -factor }];
  });
}

/** Whether all the readings have all that a formula is made of. */
export function canEvaluate({ operands }: Formula, readings: readonly GridReading[]): boolean {
  const has = (grid: Grid, moment: ReportTime, name: string) =>
    CENTRE.includes(name) ? grid.egrid : INDICES.includes(name) || grid.sources.get(moment)?.has(name);
  return readings.every(({ grid, moment }) => operands.every((name) => has(grid, moment, name)));
}

export function hasAllOperands(member: GridRealization, plan: CellPlan, moment = plan.moments[0]): boolean {
  return plan.formulas.every((formula) => canEvaluate(formula, readingsOf(member, plan, moment)));
}

/** The cell properties in a model's INIT file. */
export function staticNames({ init, dimensions }: Model): string[] {
  if (!init) return [];
  return [...init.properties.values()]
    .filter((header) => fitsGrid(header, init.head, dimensions))
    .map(({ name }) => name);
}

/** Throws if a report cannot be from the run that wrote the grid, and warns if it probably is not. */
async function checkSameRun({ run, path, init, dimensions }: Model, { file, head }: Properties, call: Call) {
  const describe = ({ dimensions, activeCount, units }: RunHead) =>
    `${formatDimensions(dimensions)} cells, ${formatCount(activeCount)} active${units ? `, in ${units} units` : ''}`;
  const expected = init ? { ...init.head, units: init.head.units ?? head.units } : { ...head, dimensions };
  if (describe(expected) !== describe({ ...head, units: head.units ?? expected.units })) {
    const fault = `it has ${describe(head)}, but ${basename(path)} has ${describe(expected)}`;
    throw new DataError('inconsistent', `${fault}; they are from different runs`, { path: file.path });
  }
  if (init) await checkDerived(file.path, path, run.rerun, call);
  const fault = `it is older than ${basename(path)}, so it may be from an earlier run`;
  if (await isNewer(path, file.path, call)) warnOfRun(run, call, 'stale-file', fault, file.path);
}

/** Where a run has some properties: in a report, or else in its INIT file. Those that it lacks get a diagnostic. */
function findSources({ run, init, dimensions }: Model, names: readonly string[], call: Call, report?: Properties) {
  const sources = new Map<string, PropertySource>();
  const holder = report ?? init;
  if (!holder) return sources;
  const { file, head, properties } = holder;
  for (const name of names) {
    const stored = properties.get(name);
    const arrays = stored ? [stored] : report && otherSaturations(name, report, init?.head.phases);
    const misfit = arrays?.find((header) => !fitsGrid(header, head, dimensions));
    const warn = (code: string, fault: string) =>
      warnOfRun(run, call, code, `${fault}, so the realization is left out of all that needs ${name}`, file.path);
    if (!arrays) warn('missing-property', `it has no ${name}${report ? ` at ${formatTime(head.time)}` : ''}`);
    else if (misfit) {
      const [has, needs] = [misfit.count, head.activeCount].map(formatCount);
      warn('inconsistent', `${misfit.name} has ${has} values for ${needs} active cells`);
    } else sources.set(name, { file, arrays, isRemainder: !stored });
  }
  return sources;
}

/** Reads all the headers, and adds a unit of progress for each run. `keep` chooses the models that can be used. */
export async function planCells(
  realizations: readonly GridRealization[],
  request: CellRequest,
  call: Call,
  keep: (models: readonly Model[], call: Call) => readonly Model[] = (models) => models,
): Promise<CellPlan> {
  const runs = runsOf(realizations);
  const survey = new ReportSurvey(realizations, call, request);
  const found = new Map<GridRun, Model>();
  const loadHeaders = async (run: GridRun, own: Call) => {
    const model = await loadModel(run, own);
    // A realization that is left out still counts towards the dates, so that they are numbered as they are listed.
    return { run, model, reports: request.choices && (await loadReports(run, own)) };
  };
  call.expect(runs.length);
  for await (const { run, model, reports } of workAhead(runs, call, loadHeaders)) {
    if (model) found.set(run, model);
    if (reports) survey.add(run, reports, model);
    call.advance();
  }
  if (!found.size) throw call.noData(noneHas(call, 'a grid that can be read.'));
  const models = keep(keepSimulated([...found.values()], call), call);
  const statics = new Set(models.flatMap(staticNames));
  if (!request.choices && namedProperties(request).some((name) => !statics.has(name) && !hasWildcard(name)))
    await survey.addAll(found);
  const chosen = request.choices ? survey.timesOf(request.choices) : [];
  const since = request.since && survey.timesOf([request.since])[0];
  const formulas = toFormulas(request, statics, survey, call);

  const operands = [...new Set(formulas.flatMap((formula) => formula.operands))];
  const names = operands.filter((name) => !INDICES.includes(name) && !CENTRE.includes(name));
  const times = [...new Set([...chosen, ...toList(since)])];
  // A name in both files, such as an initial PRESSURE, means the restart file's once a report is chosen.
  const dynamic = times.length ? names.filter((name) => survey.names.has(name)) : [];
  const fixed = names.filter((name) => !dynamic.includes(name));
  const toGrid = async (model: Model, own: Call): Promise<Grid> => {
    const reports = dynamic.length ? await survey.reportsAt(model.run, times, own) : [];
    for (const report of reports) await checkSameRun(model, report, own);
    const always = findSources(model, fixed, own);
    const sources = new Map([undefined, ...times].map((moment) => [moment, always]));
    for (const report of reports)
      sources.set(report.head.time, new Map([...always, ...findSources(model, dynamic, own, report)]));
    const { activeCount, units } = (model.init ?? reports.at(0))?.head ?? {};
    return { ...model, activeCount, units, sources, activeBy: model.init ? undefined : 'ACTNUM' };
  };
  if (operands.some((name) => CENTRE.includes(name))) warnOfNoGeometry(models, call);
  const planned = await sideBySide(models, call, (model, own) => own.attempt(model.run, () => toGrid(model, own)));
  const grids = new Map(planned.flatMap((grid) => (grid ? [[grid.run, grid]] : [])));
  const members = realizations.filter(({ terms }) => terms.every(({ run }) => grids.has(run)));
  const units = commonUnits([...grids.values()]);
  return { members, grids, formulas, moments: chosen.length ? chosen : [undefined], since, units };
}
