// Tornadoes, and the bars of correlations.
import { rect, ruleX } from '@observablehq/plot';
import { loadParameters } from '../../analysis/samples.js';
import { correlationTable } from '../../analysis/sensitivity/correlate.js';
import { checkFrameFits, type ResponseSource } from '../../analysis/sensitivity/response.js';
import { TORNADO_RULES, type TornadoOptions, tornadoTable } from '../../analysis/sensitivity/tornado.js';
import { badOption, type Call } from '../../base/call.js';
import type { Results } from '../../ensemble/results.js';
import { asEnsemble, type ResultsState } from '../../model/state.js';
import { formatCell } from '../../table/cells.js';
import { getColumn, isNumeric, type Table } from '../../table/column.js';
import { filterRows } from '../../table/rows.js';
import { countRealizations, extentOf, formatNumber, scaleUnit, shorten } from '../shared/labels.js';
import { areaMark, BLUE, MUTED, ORANGE } from '../shared/style.js';
import { chart, type ChartOptions } from './chart.js';
import type { Drawing } from './ensembles.js';
import type { Picture } from './figure.js';
import { valueAxis, WIDTH } from './plot.js';
import { type LabelledResponse, loadResponses, titleOf } from './response.js';
import { drawRows } from './rows.js';

/** The options of `correlationChart`. Of a set, the first ensemble is drawn, or the one that `ensembles` names. */
export interface CorrelationChartOptions extends ChartOptions {
  /** How many of the largest bars to draw. By default 15. */
  top?: number | undefined;
}

/** The options of `tornadoChart`: those of `correlationChart` and of `tornado`. */
export interface TornadoChartOptions extends CorrelationChartOptions, TornadoOptions {}

/** A response in one ensemble, with its rows of `tornado` or `correlate`. */
export interface Bars {
  readonly response: LabelledResponse;
  readonly table: Table;
}

const TOP = 15;
const BAR_OPACITY = 0.85;
const CHANCE_OPACITY = 0.14;

const numbersOf = (table: Table, name: string, top: number) => [
  ...(getColumn(table, name).values as Float64Array).slice(0, top),
];
const textOf = (table: Table, name: string, row: number) => formatCell(getColumn(table, name), row);
const signed = (value: number, text: string) => (value > 0 ? `+${text}` : text);

/** A bar in each row, which fills `share` of the row's height. */
function markBars(x1: number | number[], x2: number[], fill: string, opacity = BAR_OPACITY, share = 0.72) {
  const [y1, y2] = [-share / 2, share / 2].map((offset) => x2.map((_, n) => n + offset));
  return rect(x2, { x1, x2, y1, y2, fill, opacity, shapeRendering: 'crispEdges' });
}

/** The title and the notes. `about` follows the ensemble's name. */
function headingOf(response: LabelledResponse, about: readonly (string | false)[], options: ChartOptions) {
  const notes = [[response.groups[0].name, ...about].filter(Boolean).join(' · '), ...response.notes];
  return { title: titleOf(response, options) ?? response.label, notes };
}

/** In the response's unit or in percent. */
export function drawTornado({ table, response }: Bars, options: TornadoChartOptions): Picture {
  const { top = TOP, width = WIDTH, height = 50 + 22 * Math.min(top, table.numRows) } = options;
  const [low, high] = ['LOW', 'HIGH'].map((name) => numbersOf(table, name, top));
  const reach = Math.max(...extentOf([low, high, [0]]).map(Math.abs)) || 1;
  const unit = options.scale === 'percentage' ? '%' : response.unit;
  const describe = (column: string, values: readonly number[], row: number) => {
    const [name, value] = [textOf(table, column, row), values[row] / scaleUnit([reach], unit).divisor];
    const delta = Number.isNaN(value) ? 'no value' : signed(value, formatNumber(value));
    return name === null ? '' : `${shorten(name, Math.floor(width / 65))}: ${delta}`;
  };
  const rows = low.map((_, row) => ({
    label: shorten(textOf(table, 'SENSNAME', row) ?? '', Math.floor(width / 32)),
    before: describe('LOW_CASE', low, row),
    after: describe('HIGH_CASE', high, row),
  }));
  const axis = valueAxis([-reach, reach], unit);
  const x = { ...axis, nice: true, label: `change from the reference${axis.label && ` (${axis.label})`}` };
  // Where both cases are on one side, the longer bar starts at the end of the shorter, which it would else hide.
  const lowStarts = high.map((value) => Math.min(0, value) || 0);
  const highStarts = low.map((value) => Math.max(0, value) || 0);
  const marks = [markBars(lowStarts, low, BLUE), markBars(highStarts, high, ORANGE), ruleX([0])];
  const about = [
    `reference ${formatNumber(numbersOf(table, 'REFERENCE', 1)[0], 4)} ${response.unit}`.trim(),
    table.numRows > top && `the ${top} largest of ${table.numRows}`,
  ];
  const legend = [
    { label: 'lower result', colour: BLUE, marks: [areaMark(BAR_OPACITY)] },
    { label: 'higher result', colour: ORANGE, marks: [areaMark(BAR_OPACITY)] },
  ];
  return drawRows({ ...headingOf(response, about, options), legend }, rows, { width, height, x, marks });
}

/**
 * The rank correlation that the strongest of some unrelated parameters exceeds about 1 time in 20. A level for one
 * parameter would be passed by ten in 200. It is Fisher's transform, with Fieller's variance and Bonferroni's bound.
 */
export function chanceLevel(realizations: number, parameters: number): number {
  // Hastings' approximation of the normal quantile, good to 0.003.
  const t = Math.sqrt(-2 * Math.log(0.025 / parameters));
  const z = t - (2.30753 + 0.27061 * t) / (1 + 0.99229 * t + 0.04481 * t * t);
  return Math.tanh(z * Math.sqrt(1.06 / Math.max(0, realizations - 3)));
}

/** By Spearman's coefficient, which is the same on a log scale. */
export function drawCorrelations({ table, response }: Bars, options: CorrelationChartOptions): Picture {
  const { top = TOP, width = WIDTH, height = 50 + 22 * Math.min(top, table.numRows) } = options;
  const [values, counts] = ['SPEARMAN', 'COUNT'].map((name) => numbersOf(table, name, top));
  const rows = values.map((value, row) => ({
    label: shorten(textOf(table, 'PARAMETER', row) ?? '', Math.floor(width / 20)),
    after: Number.isNaN(value) ? '–' : signed(value, value.toFixed(2).replace('-', '−')),
  }));
  const [below, above] = [-1, 1].map((side) => counts.map((count) => side * chanceLevel(count, table.numRows)));
  const marks = [markBars(below, above, MUTED, CHANCE_OPACITY, 1), markBars(0, values, BLUE), ruleX([0])];
  const x = valueAxis([-1, 1], 'Spearman rank correlation');
  const about = [
    countRealizations(counts),
    table.numRows > top && `the ${top} strongest of ${table.numRows} parameters`,
  ];
  const legend = [{ label: 'could be chance', colour: MUTED, marks: [areaMark(CHANCE_OPACITY)] }];
  return drawRows({ ...headingOf(response, about, options), legend }, rows, { width, height, x, marks });
}

/** Each group of a response, such as a zone, that has rows in `whole`. */
async function splitByGroup(whole: Table, state: ResultsState, source: ResponseSource, call: Call): Promise<Bars[]> {
  return (await loadResponses(state, source, call)).flatMap((response) => {
    const isOwn = (row: number) =>
      response.group.every((column) => textOf(whole, column.name, row) === formatCell(column, 0));
    const table = filterRows(whole, isOwn);
    return table.numRows ? { table, response } : [];
  });
}

export async function loadTornadoes(state: ResultsState, source: ResponseSource, options: TornadoOptions, call: Call) {
  const whole = await tornadoTable(state, source, options, call);
  if (!whole.numRows) throw call.noData(`${call.name}: the design has only its reference.`);
  return splitByGroup(whole, state, source, call);
}

/** Of the numeric parameters. A `LOG10_` twin has the ranks of its parameter, and would only repeat its bar. */
export async function loadCorrelations(state: ResultsState, source: ResponseSource, call: Call): Promise<Bars[]> {
  const parameters = (await loadParameters(state, call)).columns
    .filter(isNumeric)
    .filter(({ values }) => new Set(values.filter(Number.isFinite)).size > 1)
    .map(({ name }) => name);
  const whole =
    parameters.length > 0 && (await correlationTable(state, source, { parameters, sortBy: 'spearman' }, call));
  if (!whole || !whole.numRows)
    throw call.noData(`${call.name}: no numeric parameter varies in ${state.ensembles[0].name}.`);
  return splitByGroup(whole, state, source, call);
}

/** The one ensemble that is drawn. */
function chooseEnsemble({ state, call, drawsAll }: Drawing, response: ResponseSource, top = TOP): ResultsState {
  if (!state.byRealization) throw badOption(call, 'it needs an ensemble, not one realization');
  if (drawsAll && state.ensembles.length > 1) throw badOption(call, 'it draws one ensemble, so name only one');
  if (!Number.isInteger(top) || top < 1) throw badOption(call, `top must be a whole number from 1, not ${top}`);
  checkFrameFits(state, response, call);
  return asEnsemble(state.ensembles[0]);
}

/** How far each sensitivity of a one-by-one design moves a response, as SVG text. The numbers are those of `tornado`. */
export function tornadoChart(
  source: Results,
  response: ResponseSource,
  options: TornadoChartOptions = {},
): Promise<string> {
  return chart('tornadoChart', source, options, { ...TORNADO_RULES, top: 'number' }, async (drawing) => {
    const panels = await loadTornadoes(chooseEnsemble(drawing, response, options.top), response, options, drawing.call);
    return panels.map((bars) => drawTornado(bars, options));
  });
}

/** The parameters that correlate most with a response, as SVG text: the tornado of an ensemble where all vary at once. */
export function correlationChart(
  source: Results,
  response: ResponseSource,
  options: CorrelationChartOptions = {},
): Promise<string> {
  return chart('correlationChart', source, options, { top: 'number' }, async (drawing) => {
    const panels = await loadCorrelations(chooseEnsemble(drawing, response, options.top), response, drawing.call);
    return panels.map((bars) => drawCorrelations(bars, options));
  });
}
