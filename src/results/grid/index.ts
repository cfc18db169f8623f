import { type Call, expectShares, noneHas } from '../../base/call.js';
import { checkLimit } from '../../base/limits.js';
import { compareNatural } from '../../base/names.js';
import { toList } from '../../base/options.js';
import { sideBySide, workAhead } from '../../base/side-by-side.js';
import { adviseOn, spell } from '../../base/spelling.js';
import { cellCount } from '../../eclipse/grid/sections.js';
import { checkDistinctNames } from '../../frame/verbs.js';
import { dateColumn, intColumn, numericColumn, type Table, tableOf, textColumn, withUnit } from '../../table/column.js';
import { keepsUnit } from '../../table/group.js';
import { aggregateCells, defaultMeasure, isFloat32 } from './aggregate.js';
import { cellColumns, COORDINATES, pickCells, referenceCandidates, selectCells } from './cells.js';
import { type GridRealization, type GridRun, keepComparable, loadModel, runsOf } from './models.js';
import type { GridOptions } from './options.js';
import { type GridMember, planCells, staticNames } from './plan.js';
import { dynamicNames, loadReports, ReportSurvey } from './reports.js';
import { propertyExpression, toAggMeasures, toSingleRequest } from './request.js';
import { unitOfFormula } from './units.js';

export { GRDECL_RULES, type GrdeclOptions, writeGrdeclTable } from './grdecl.js';

/** A row for each cell, with its properties aggregated over the realizations. `call` has checked `options` against `GRID_RULES`. */
export async function gridTable(
  realizations: readonly GridRealization[],
  options: GridOptions,
  call: Call,
): Promise<Table> {
  const { activeOnly = false, geometry = 'corners', agg } = options;
  const names = [...new Set([...toList(options.props), ...Object.keys(options.calculate ?? {})])];
  const request = toSingleRequest(names.map(propertyExpression), options, call);
  const asked = agg === undefined ? undefined : toAggMeasures(options, call);
  const checkSize = (rows: number, coordinates: number) =>
    checkLimit(
      'resultBytes',
      rows * (20 + 8 * (coordinates + names.length * (asked?.length ?? 1))),
      "The grid table's size in bytes",
      {
        advice: adviseOn(
          'geometry',
          (option) => `Ask for fewer properties, for ${spell('activeOnly')}, or for ${option} 'centre' or 'none'.`,
        ),
      },
    );
  const gridsOf = (members: readonly GridMember[]) => members.map(({ terms }) => terms[0].grid);

  // Each run is visited twice, for its headers and for its values. The geometry is the last unit.
  const runCount = runsOf(realizations).length;
  call.expect(runCount + 1);
  const onShare = expectShares(call, runCount);
  const plan = await planCells(realizations, request, call, (models) => keepComparable(models, call));
  if (plan.members.length) {
    const [{ dimensions }] = referenceCandidates(gridsOf(plan.members), geometry, call);
    checkSize(cellCount(dimensions), activeOnly ? 0 : COORDINATES[geometry]);
  }
  const measures = plan.formulas.map((formula) => asked ?? [defaultMeasure(plan, formula)]);
  const { members, activeIn, results } = await aggregateCells(plan, measures, call, onShare);

  const cells = selectCells(activeIn, activeOnly);
  checkSize((cells ?? activeIn).length, COORDINATES[geometry]);
  const columns = await cellColumns(gridsOf(members), cells, geometry, call);
  columns.push(intColumn('realizations_active', pickCells(activeIn, cells)));
  for (const [p, formula] of plan.formulas.entries()) {
    // One realization's values are the stored ones, and as float32 they print with the digits that they have.
    const isStored = runCount === 1 && isFloat32(plan, formula);
    for (const [m, { name, kind }] of measures[p].entries()) {
      const values = pickCells(results[p][m], cells);
      const heading = Array.isArray(agg) ? `${names[p]}_${name}` : names[p];
      const unit = keepsUnit(kind) ? unitOfFormula(formula, plan.units) : undefined;
      columns.push(withUnit(numericColumn(heading, isStored ? new Float32Array(values) : values), unit));
    }
  }
  checkDistinctNames(call.name, columns);
  call.advance();
  return tableOf(columns);
}

/** `REPORT` (from 0) and `DATE`: every date at which some realization has a whole report. */
export async function reportDatesTable(realizations: readonly GridRealization[], call: Call): Promise<Table> {
  const survey = new ReportSurvey(realizations, call);
  call.expect(runsOf(realizations).length);
  await survey.addAll(undefined, () => call.advance());
  const times = survey.timesOf('all');
  return tableOf([intColumn('REPORT', [...times.keys()]), dateColumn('DATE', times)]);
}

/** `PROPERTY`, `KIND` (`static` or `dynamic`) and `REALIZATIONS`, how many have it. A name of both kinds has two rows. */
export async function gridPropertiesTable(realizations: readonly GridRealization[], call: Call): Promise<Table> {
  const counts = { static: new Map<string, number>(), dynamic: new Map<string, number>() };
  const loadNames = async (run: GridRun, own: Call) => {
    const [model, reports] = [await loadModel(run, own), await loadReports(run, own)];
    const dynamic = [...reports.values()].flatMap((report) => dynamicNames(report, model));
    return { static: new Set(model && staticNames(model)), dynamic: new Set(dynamic) };
  };
  const loadSides = ({ terms }: GridRealization, own: Call) =>
    sideBySide(terms, own, ({ run }, side) => loadNames(run, side));
  call.expect(realizations.length);
  for await (const sides of workAhead(realizations, call, loadSides)) {
    for (const kind of ['static', 'dynamic'] as const) {
      const shared = [...sides[0][kind]].filter((name) => sides.every((side) => side[kind].has(name)));
      for (const name of shared) counts[kind].set(name, (counts[kind].get(name) ?? 0) + 1);
    }
    call.advance();
  }
  const rows = Object.entries(counts).flatMap(([kind, names]) =>
    [...names].sort(([a], [b]) => compareNatural(a, b)).map(([name, realizations]) => ({ name, kind, realizations })),
  );
  if (!rows.length) throw call.noData(noneHas(call, 'an INIT or a restart file with cell properties.'));
  return tableOf([
    textColumn(
      'PROPERTY',
      rows.map(({ name }) => name),
    ),
    textColumn(
      'KIND',
      rows.map(({ kind }) => kind),
    ),
    intColumn(
      'REALIZATIONS',
      rows.map(({ realizations }) => realizations),
    ),
  ]);
}
