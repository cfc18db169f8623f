import { correlationTable } from '../../analysis/sensitivity/correlate.js';
import type { ResponseSource, TornadoOptions } from '../../analysis/sensitivity/options.js';
import { tornadoTable } from '../../analysis/sensitivity/tornado.js';
import type { Call } from '../../base/call.js';
import { ensembleScope, type Part } from '../../model/scope.js';
import { isNumeric, type Table } from '../../table/column.js';
import type { Canvas } from '../svg/canvas.js';
import type { FigureOptions, Picture } from '../svg/figure.js';
import { drawCorrelations, drawTornado } from './bars.js';
import { type LabelledResponse, loadResponse } from './response.js';
import { loadParameters } from './samples.js';

type Style = FigureOptions & { readonly top: number };

/** A chart of bars, and what it was drawn from. */
export interface BarChart {
  readonly picture: Picture;
  readonly table: Table;
  readonly response: LabelledResponse;
}

export async function plotTornado(
  canvas: Canvas,
  part: Part,
  source: ResponseSource,
  style: Style & TornadoOptions,
  call: Call,
): Promise<BarChart> {
  const scope = ensembleScope(part);
  const table = await tornadoTable(scope, source, style, call);
  if (!table.numRows) throw call.noData(`${call.name}: the design has only its reference.`);
  const response = await loadResponse(scope, source, call);
  const inPercent = style.scale === 'percentage';
  return { picture: drawTornado(canvas, table, { ...style, response, inPercent }), table, response };
}

/** Of the numeric parameters. A `LOG10_` twin has the ranks of its parameter, and would only repeat its bar. */
export async function plotCorrelations(
  canvas: Canvas,
  part: Part,
  source: ResponseSource,
  style: Style,
  call: Call,
): Promise<BarChart> {
  const scope = ensembleScope(part);
  const numeric = loadParameters(scope, call).columns.filter(isNumeric);
  const parameters = numeric
    .filter(({ values }) => new Set(values.filter(Number.isFinite)).size > 1)
    .map(({ name }) => name);
  const none = () => call.noData(`${call.name}: no numeric parameter varies in ${part.name}.`);
  if (!parameters.length) throw none();
  const table = await correlationTable(scope, source, { parameters, sortBy: 'spearman' }, call);
  if (!table.numRows) throw none();
  const response = await loadResponse(scope, source, call);
  return { picture: drawCorrelations(canvas, table, { ...style, response }), table, response };
}
