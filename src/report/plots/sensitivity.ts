import { correlationTable } from '../../analysis/sensitivity/correlate.js';
import type { ResponseSource, TornadoOptions } from '../../analysis/sensitivity/options.js';
import { responseOf } from '../../analysis/sensitivity/response.js';
import { tornadoTable } from '../../analysis/sensitivity/tornado.js';
import type { Call } from '../../base/call.js';
import { ensembleScope, type Part } from '../../model/scope.js';
import { openRuns } from '../../query/summary/open.js';
import { toRequest } from '../../query/summary/options.js';
import { findVectors } from '../../query/summary/vectors.js';
import { isNumeric } from '../../table/column.js';
import type { Markup } from '../markup.js';
import type { Canvas } from '../svg/canvas.js';
import type { FigureOptions } from '../svg/figure.js';
import { drawCorrelations, drawTornado } from './bars.js';
import { loadParameters } from './samples.js';

type Style = FigureOptions & { readonly top: number };

/** A response's unit, which only a summary vector has. */
async function unitOf(part: Part, response: ResponseSource, label: string, call: Call): Promise<string> {
  const vector = typeof response === 'string' ? response : 'vector' in response && response.vector;
  if (!vector || !label.startsWith(`${vector} at `)) return '';
  const request = toRequest({ columnKeys: vector }, 'last');
  const runs = await openRuns(ensembleScope(part), request, call);
  call.advance(runs.length);
  return findVectors(runs, request, call)[0].meta.unit;
}

export async function plotTornado(
  canvas: Canvas,
  part: Part,
  response: ResponseSource,
  style: Style & TornadoOptions,
  call: Call,
): Promise<Markup> {
  const table = await tornadoTable(ensembleScope(part), response, style, call);
  if (!table.numRows) throw call.noData(`${call.name}: the design has only its reference.`);
  const { label } = await responseOf(part, response, call);
  const [unit, inPercent] = [await unitOf(part, response, label, call), style.scale === 'percentage'];
  return drawTornado(canvas, table, { ...style, ensemble: part.name ?? '', label, unit, inPercent });
}

/** Of the numeric parameters. A `LOG10_` twin has the ranks of its parameter, and would only repeat its bar. */
export async function plotCorrelations(
  canvas: Canvas,
  part: Part,
  response: ResponseSource,
  style: Style,
  call: Call,
): Promise<Markup> {
  const scope = ensembleScope(part);
  const numeric = loadParameters(scope, call).columns.filter(isNumeric);
  const parameters = numeric
    .filter(({ values }) => new Set(values.filter(Number.isFinite)).size > 1)
    .map(({ name }) => name);
  const none = () => call.noData(`${call.name}: no numeric parameter varies in ${part.name}.`);
  if (!parameters.length) throw none();
  const table = await correlationTable(scope, response, { parameters, sortBy: 'spearman' }, call);
  if (!table.numRows) throw none();
  const { label } = await responseOf(part, response, call);
  return drawCorrelations(canvas, table, { ...style, ensemble: part.name ?? '', label });
}
