// What an ensemble's grids have: their report dates and their properties.
import { type Call, noneHas } from '../../base/call.js';
import { compareNatural } from '../../base/names.js';
import { sideBySide, workAhead } from '../../base/side-by-side.js';
import { dateColumn, intColumn, type Table, tableOf, textColumn } from '../../table/column.js';
import { type GridRealization, type GridRun, loadModel, runsOf } from './models.js';
import { staticNames } from './plan.js';
import { dynamicNames, loadReports, ReportSurvey } from './reports.js';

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
  const names = [counts.static, counts.dynamic].flatMap((own) => [...own.keys()].sort(compareNatural));
  if (!names.length) throw call.noData(noneHas(call, 'an INIT or a restart file with cell properties.'));
  const kinds = names.map((_, row) => (row < counts.static.size ? 'static' : 'dynamic'));
  const holders = names.map((name, row) => counts[kinds[row]].get(name) ?? 0);
  return tableOf([textColumn('PROPERTY', names), textColumn('KIND', kinds), intColumn('REALIZATIONS', holders)]);
}
