import { noneHas } from '../../base/absence.js';
import type { Call } from '../../base/call.js';
import { checkLimit } from '../../base/limits.js';
import { compareNatural } from '../../base/names.js';
import { workAhead } from '../../base/side-by-side.js';
import { adviseOn, spell } from '../../base/spelling.js';
import { cellCount } from '../../eclipse/grid/sections.js';
import {
  type Column,
  dateColumn,
  floatColumn,
  intColumn,
  type Table,
  tableOf,
  textColumn,
} from '../../table/column.js';
import { aggregateCells, isFloat32 } from './aggregate.js';
import { cellColumns, COORDINATES, pickCells, referenceCandidates, selectCells } from './cells.js';
import { type GridRun, loadModel } from './models.js';
import { type GridOptions, toGridRequest } from './options.js';
import { planMembers, staticNames } from './plan.js';
import { dynamicNames, loadReports, ReportSurvey } from './reports.js';

export { GRDECL_RULES, type GrdeclOptions, writeGrdeclTable } from './grdecl.js';
export type { GridRun } from './models.js';
export { GRID_RULES, type GridOptions } from './options.js';

/** A row for each cell, with its properties aggregated over `runs`. `call` has checked `options` against `GRID_RULES`. */
export async function gridTable(runs: readonly GridRun[], options: GridOptions, call: Call): Promise<Table> {
  const { activeOnly = false, geometry = 'corners' } = options;
  const request = toGridRequest(options, call.name);
  const { props, measures } = request;
  const checkSize = (rows: number, coordinates: number) =>
    checkLimit(
      'resultBytes',
      rows * (20 + 8 * (coordinates + props.length * (measures?.length ?? 1))),
      "The grid table's size in bytes",
      {
        advice: adviseOn(
          'geometry',
          (option) => `Ask for fewer properties, for ${spell('activeOnly')}, or for ${option} 'centre' or 'none'.`,
        ),
      },
    );

  // Each run is visited twice, for its headers and for its values. The geometry is the last unit.
  call.expect(2 * runs.length + 1);
  const planned = await planMembers(runs, request, call);
  if (planned.length) {
    referenceCandidates(planned, geometry, call);
    checkSize(cellCount(planned[0].dimensions), activeOnly ? 0 : COORDINATES[geometry]);
  }
  let done = 0;
  const { members, activeIn, results } = await aggregateCells(planned, request, call, (share) => {
    for (; done < Math.floor(share * runs.length); done++) call.advance();
  });

  const cells = selectCells(activeIn, activeOnly);
  checkSize((cells ?? activeIn).length, COORDINATES[geometry]);
  const columns = await cellColumns(members, cells, geometry, call);
  columns.push(intColumn('realizations_active', pickCells(activeIn, cells)));
  for (const [p, prop] of props.entries()) {
    // One realization's values are the stored ones, and as float32 they print with the digits that they have.
    const isStored = runs.length === 1 && isFloat32(members, p);
    for (const [m, result] of results[p].entries()) {
      const name = measures && Array.isArray(options.agg) ? `${prop}_${measures[m].name}` : prop;
      const values = pickCells(result, cells);
      const column: Column = isStored
        ? { name, type: 'float32', values: new Float32Array(values) }
        : floatColumn(name, values);
      columns.push(column);
    }
  }
  call.advance();
  return tableOf(columns);
}

/** `REPORT` (from 0) and `DATE`: every date at which some realization has a whole report. */
export async function reportDatesTable(runs: readonly GridRun[], call: Call): Promise<Table> {
  const survey = new ReportSurvey(call);
  call.expect(runs.length);
  await survey.addAll(runs, undefined, () => call.advance());
  if (!survey.times.length) throw call.noData(survey.describe());
  return tableOf([intColumn('REPORT', [...survey.times.keys()]), dateColumn('DATE', survey.times)]);
}

/** `PROPERTY`, `KIND` (`static` or `dynamic`) and `REALIZATIONS`, how many have it. A name of both kinds has two rows. */
export async function gridPropertiesTable(runs: readonly GridRun[], call: Call): Promise<Table> {
  const counts = { static: new Map<string, number>(), dynamic: new Map<string, number>() };
  const count = (into: Map<string, number>, names: string[]) => {
    for (const name of new Set(names)) into.set(name, (into.get(name) ?? 0) + 1);
  };
  call.expect(runs.length);
  const load = async (run: GridRun, own: Call) => ({
    model: await loadModel(run, own),
    reports: await loadReports(run, own),
  });
  for await (const { model, reports } of workAhead(runs, call, load)) {
    count(counts.static, model ? staticNames(model) : []);
    count(
      counts.dynamic,
      [...reports.values()].flatMap((report) => dynamicNames(report, model)),
    );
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
