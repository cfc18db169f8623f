import { correlationTable } from '../../analysis/sensitivity/correlate.js';
import type { ResponseSource, TornadoOptions } from '../../analysis/sensitivity/options.js';
import { tornadoTable } from '../../analysis/sensitivity/tornado.js';
import type { Call } from '../../base/call.js';
import { ensembleScope, type Part } from '../../model/scope.js';
import { formatCell } from '../../table/cells.js';
import { getColumn, isNumeric, type Table } from '../../table/column.js';
import { takeRows } from '../../table/rows.js';
import type { Plotter } from '../svg/plotter.js';
import type { FigureOptions, Picture } from '../svg/figure.js';
import { drawCorrelations, drawTornado } from './bars.js';
import { type LabelledResponse, loadResponses } from './response.js';
import { loadParameters } from '../../analysis/samples.js';

type Style = FigureOptions & { readonly top: number };

/** A chart of bars, and what it was drawn from. */
export interface BarChart {
  readonly picture: Picture;
  readonly table: Table;
  readonly response: LabelledResponse;
}

/** A chart for each group of a response that has rows in `whole`. */
function drawEach(
  whole: Table,
  responses: readonly LabelledResponse[],
  draw: (table: Table, response: LabelledResponse) => Picture,
): BarChart[] {
  return responses.flatMap((response) => {
    const isOwn = (row: number) =>
      response.group.every((column) => formatCell(getColumn(whole, column.name), row) === formatCell(column, 0));
    const table = takeRows(whole, [...Array(whole.numRows).keys()].filter(isOwn));
    return table.numRows ? { picture: draw(table, response), table, response } : [];
  });
}

export async function plotTornadoes(
  plotter: Plotter,
  part: Part,
  source: ResponseSource,
  style: Style & TornadoOptions,
  call: Call,
): Promise<BarChart[]> {
  const scope = ensembleScope(part);
  const whole = await tornadoTable(scope, source, style, call);
  if (!whole.numRows) throw call.noData(`${call.name}: the design has only its reference.`);
  const inPercent = style.scale === 'percentage';
  return drawEach(whole, await loadResponses(scope, source, call), (table, response) =>
    drawTornado(plotter, table, { ...style, response, inPercent }),
  );
}

/** Of the numeric parameters. A `LOG10_` twin has the ranks of its parameter, and would only repeat its bar. */
export async function plotCorrelations(
  plotter: Plotter,
  part: Part,
  source: ResponseSource,
  style: Style,
  call: Call,
): Promise<BarChart[]> {
  const scope = ensembleScope(part);
  const numeric = (await loadParameters(scope, call)).columns.filter(isNumeric);
  const parameters = numeric
    .filter(({ values }) => new Set(values.filter(Number.isFinite)).size > 1)
    .map(({ name }) => name);
  const none = () => call.noData(`${call.name}: no numeric parameter varies in ${part.name}.`);
  if (!parameters.length) throw none();
  const whole = await correlationTable(scope, source, { parameters, sortBy: 'spearman' }, call);
  if (!whole.numRows) throw none();
  return drawEach(whole, await loadResponses(scope, source, call), (table, response) =>
    drawCorrelations(plotter, table, { ...style, response }),
  );
}
