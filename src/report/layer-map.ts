import { looksLogarithmic, rowsByEnsemble } from '../analysis/samples.js';
import { Call } from '../base/call.js';
import { formatTime, toTime } from '../base/dates.js';
import { NotFoundError, UsageError } from '../base/errors.js';
import { checkValue } from '../base/options.js';
import { formatRanges } from '../base/wording.js';
import type { Results } from '../ensemble/results.js';
import { type Frame, isFrame, unwrapFrame } from '../frame/frame.js';
import type { Scope } from '../model/scope.js';
import type { GridOptions } from '../results/grid/options.js';
import { eclgridTable, gridDatesTable } from '../results/grid/tables.js';
import { CONVENTIONS, parseStatistic, type Statistic } from '../series/statistics.js';
import { findColumn, getColumn, isNumeric, type Table } from '../table/column.js';
import { chart, type ChartOptions, drawnScope } from './chart.js';
import { describeMeasure } from './labels.js';
import type { Markup } from './markup.js';
import { drawMap, type Layer } from './plots/map.js';
import { type Plotter, loadPlotter } from './svg/plotter.js';
import { checkSize, FIGURE_RULES } from './svg/figure.js';

/** The options of `layerMap`. With a frame, only `k`, `log` and those of the figure apply. */
export interface LayerMapOptions extends ChartOptions, Pick<GridOptions, 'report' | 'date' | 'convention'> {
  /** The layer, from 0 as in `getEclgrid`. By default 0, the top one. */
  k?: number | undefined;
  /** The statistic over the realizations. By default `mean`. */
  agg?: Statistic | undefined;
  /** Use a logarithmic colour scale. By default it is used where the values suggest it. */
  log?: boolean | undefined;
}

const LAYER_RULES = { k: 'number', log: 'boolean' } as const;
const RULES = { ...LAYER_RULES, report: 'number', date: 'any', agg: 'string', convention: CONVENTIONS } as const;

/** The table lists corners with `i` fastest, so the third and the fourth change places on the way around. */
const AROUND = [1, 2, 4, 3];

/** Layer `k` of each ensemble in a table from `getEclgrid`. */
function toLayers(cells: Table, property: string, k: number): Layer[] {
  if (!findColumn(cells, 'x1')) {
    throw new UsageError(
      'bad-option',
      "layerMap needs the cells' corners: a frame from getEclgrid, with its default geometry.",
    );
  }
  const numbers = (name: string) => {
    const column = getColumn(cells, name, 'The table of cells');
    if (isNumeric(column)) return column.values;
    throw new UsageError('bad-option', `layerMap draws numbers, and ${name} is of the type ${column.type}.`);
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
  const others = formatRanges(layers.filter((_, row) => isActive(row)));
  throw new NotFoundError(
    'no-data',
    `layerMap: no active cell has k = ${k}. Counted from 0, those that have some are: ${others || 'none'}.`,
  );
}

function drawLayer(
  plotter: Plotter,
  cells: Table,
  property: string,
  about: string[],
  options: LayerMapOptions,
  call: Call,
): Markup {
  const { k = 0, title = property } = options;
  const layers = toLayers(cells, property, k);
  const values = layers.flatMap((layer) => [...layer.values.filter(Number.isFinite)]);
  const log = options.log ?? looksLogarithmic(values);
  if (!values.some((value) => !log || value > 0)) {
    throw call.noData(`layerMap: ${property} has no ${log ? 'positive ' : ''}values where k = ${k}.`);
  }
  const notes = [[`Layer ${k + 1} (k = ${k})`, ...about, ...(log ? ['log scale'] : [])].join(' · ')];
  return drawMap(plotter, layers, { ...options, title, notes, log });
}

/** The date of the report. Each ensemble counts its own reports, so one number may mean several dates. */
async function describeTime(scope: Scope, { date, report }: LayerMapOptions, call: Call): Promise<string[]> {
  if (date !== undefined) return [formatTime(toTime('layerMap: date', date))];
  if (report === undefined) return [];
  const reports = await gridDatesTable(scope, call);
  const [numbers, times] = ['REPORT', 'DATE'].map((name) => getColumn(reports, name).values as ArrayLike<number>);
  const dates = Array.from(times).filter((_, row) => numbers[row] === report);
  return [[...new Set(dates.map(formatTime))].join(' and ') || `report ${report}`];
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
    const call = new Call('layerMap', options, { ...FIGURE_RULES, ...LAYER_RULES });
    checkSize(call.name, options);
    return drawLayer(await loadPlotter(), unwrapFrame(source), property, [], options, call).text;
  }
  return chart('layerMap', source, options, RULES, async ({ scope: whole, call, plotter }) => {
    const { k = 0, report, date, agg, convention, ensembles } = options;
    if (!Number.isInteger(k) || k < 0)
      throw new UsageError('bad-option', `layerMap: k must be a whole number from 0, not ${k}.`);
    const scope = ensembles === undefined ? drawnScope(whole) : whole;
    const cells = await eclgridTable(scope, { props: property, report, date, agg, convention, activeOnly: true }, call);
    const names = [...rowsByEnsemble(cells, scope.parts[0].name).keys()];
    const about = [
      ...(names.length === 1 && scope.byRealization ? names : []),
      ...(await describeTime(scope, options, call)),
      ...(scope.byRealization ? [describeMeasure(parseStatistic(agg ?? 'mean', convention))] : []),
    ];
    return drawLayer(plotter, cells, property, about, options, call);
  });
}
