import { looksLogarithmic, rowsByEnsemble } from '../../analysis/samples.js';
import { badOption, type Call } from '../../base/call.js';
import { formatTime, toTime } from '../../base/dates.js';
import { checkValue } from '../../base/options.js';
import { formatRanges } from '../../base/wording.js';
import type { Results } from '../../ensemble/results.js';
import { type Frame, isFrame, unwrapFrame } from '../../frame/frame.js';
import type { ResultsState } from '../../model/state.js';
import type { GridOptions } from '../../results/grid/options.js';
import { eclgridTable, gridDatesTable } from '../../results/grid/tables.js';
import { CONVENTIONS, parseStatistic, type Statistic } from '../../series/statistics.js';
import { formatCell } from '../../table/cells.js';
import { findColumn, getColumn, isNumeric, type Table } from '../../table/column.js';
import { describeMeasure } from '../shared/labels.js';
import { beginFigure, chart, type ChartOptions } from './chart.js';
import { drawnState } from './ensembles.js';
import type { Picture } from './figure.js';
import { drawMap, type MapLayer } from './map.js';

/** The options of `layerMap`. With a frame, only `k`, `log` and those of the figure apply. */
export interface LayerMapOptions extends ChartOptions, Pick<GridOptions, 'report' | 'date' | 'convention'> {
  /** The layer, from 0 as in `getEclgrid`. By default 0, the top one. */
  k?: number | undefined;
  /** The statistic over the realizations. By default `mean`, or `mode` of an integer property. */
  agg?: Statistic | undefined;
  /** Use a logarithmic colour scale. By default it is used where the values suggest it. */
  log?: boolean | undefined;
}

const LAYER_RULES = { k: 'number', log: 'boolean' } as const;
const RULES = { ...LAYER_RULES, report: 'number', date: 'any', agg: 'string', convention: CONVENTIONS } as const;

/** The table lists corners with `i` fastest, so the third and the fourth change places on the way around. */
const AROUND = [1, 2, 4, 3];

/** Layer `k` of each ensemble in a table from `getEclgrid`. */
function toLayers(cells: Table, property: string, k: number, call: Call): MapLayer[] {
  if (!findColumn(cells, 'x1'))
    throw badOption(call, "it needs the cells' corners: a frame from getEclgrid, with its default geometry");
  const numbers = (name: string) => {
    const column = getColumn(cells, name, 'The table of cells');
    if (isNumeric(column)) return column.values;
    throw badOption(call, `it draws numbers, and ${name} is of the type ${column.type}`);
  };
  const [values, layers] = [numbers(property), numbers('k')];
  const active = findColumn(cells, 'realizations_active')?.values;
  const isActive = (row: number) => active?.[row] !== 0;
  const found = [...rowsByEnsemble(cells)].flatMap(([name, all]) => {
    const rows = all.filter((row) => layers[row] === k && isActive(row));
    const corners = (axis: string) => {
      const columns = AROUND.map((corner) => numbers(axis + corner));
      return Float64Array.from({ length: 4 * rows.length }, (_, n) => columns[n % 4][rows[n >> 2]]);
    };
    return rows.length
      ? { name, x: corners('x'), y: corners('y'), values: Float64Array.from(rows, (row) => values[row]) }
      : [];
  });
  if (found.length) return found;
  const others = formatRanges(layers.filter((_, row) => isActive(row))) || 'none';
  throw call.noData(`layerMap: no active cell has k = ${k}. Counted from 0, those that have some are: ${others}.`);
}

function drawLayer(cells: Table, property: string, about: string[], options: LayerMapOptions, call: Call): Picture {
  const { k = 0, title = property } = options;
  const layers = toLayers(cells, property, k, call);
  const values = layers.flatMap((layer) => [...layer.values.filter(Number.isFinite)]);
  const log = options.log ?? looksLogarithmic(values);
  if (!values.some((value) => !log || value > 0)) {
    throw call.noData(`layerMap: ${property} has no ${log ? 'positive ' : ''}values where k = ${k}.`);
  }
  return drawMap(layers, [`Layer ${k + 1} (k = ${k})`, ...about], { ...options, title, log });
}

/** The date of the report. Each ensemble counts its own reports, so one number may mean several dates. */
async function describeTime(state: ResultsState, { date, report }: LayerMapOptions, call: Call): Promise<string[]> {
  const index = date === 'first' || date === 'last' ? { first: 0, last: -1 }[date] : report;
  if (index === undefined) return date === undefined ? [] : [formatTime(toTime('layerMap: date', date))];
  const reports = await gridDatesTable(state, call);
  const rows = [...rowsByEnsemble(reports).values()].flatMap((own) => own.at(index) ?? []);
  return [[...new Set(rows.map((row) => formatCell(getColumn(reports, 'DATE'), row)))].join(' and ')];
}

/**
 * A cell property in one layer, seen from above, as SVG text. A set's prior and posterior stand side by side. The
 * source may also be a frame from `getEclgrid`, which saves reading the grids again for each layer.
 */
export async function layerMap(
  source: Results | Frame,
  property: string,
  options: LayerMapOptions = {},
): Promise<string> {
  checkValue('layerMap: the property', property, 'string');
  if (isFrame(source)) {
    const call = beginFigure('layerMap', options, LAYER_RULES);
    return drawLayer(unwrapFrame(source), property, [], options, call).svg.text;
  }
  return chart('layerMap', source, options, RULES, async (drawing) => {
    const { k = 0, report, date, agg, convention } = options;
    const { call } = drawing;
    if (!Number.isInteger(k) || k < 0) throw badOption(call, `k must be a whole number from 0, not ${k}`);
    const state = drawnState(drawing);
    const request = { props: property, report, date, agg, convention, activeOnly: true, namesStatistics: true };
    const cells = await eclgridTable(state, request, call);
    // The default statistic depends on the property's type, so the column's name tells which it is.
    const { name: column } = cells.columns[cells.columns.length - 1];
    const measure = parseStatistic(agg ?? column.slice(property.length + 1), convention);
    const names = [...rowsByEnsemble(cells, state.ensembles[0].name).keys()];
    const about = [
      ...(names.length === 1 && state.byRealization ? names : []),
      ...(await describeTime(state, options, call)),
      ...(state.byRealization ? [describeMeasure(measure)] : []),
    ];
    return drawLayer(cells, column, about, { ...options, title: options.title ?? property }, call);
  });
}
