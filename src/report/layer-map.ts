import { Call } from '../base/call.js';
import { formatTime, toTime } from '../base/dates.js';
import { UsageError } from '../base/errors.js';
import { checkValue } from '../base/options.js';
import type { Results } from '../ensemble/results.js';
import { type Frame, isFrame, unwrapFrame } from '../frame/frame.js';
import { eclgridTable, gridDatesTable } from '../results/grid/tables.js';
import { type Scope, withParts } from '../model/scope.js';
import type { GridOptions } from '../results/grid/options.js';
import { CONVENTIONS, parseStatistic, type Statistic } from '../series/statistics.js';
import { getColumn, type Table } from '../table/column.js';
import { chart, type ChartOptions } from './chart.js';
import { describeMeasure } from './labels.js';
import type { Markup } from './markup.js';
import { toLayers } from './plots/layer.js';
import { drawMap } from './plots/map.js';
import { looksLogarithmic } from '../analysis/samples.js';
import { type Canvas, loadCanvas } from './svg/canvas.js';
import { endsOfSeries } from './svg/colours.js';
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
const READ_RULES = { report: 'number', date: 'any', agg: 'string', convention: CONVENTIONS } as const;

function drawLayer(
  canvas: Canvas,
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
  return drawMap(canvas, layers, { ...options, title, notes, log });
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
    return drawLayer(await loadCanvas(), unwrapFrame(source), property, [], options, call).text;
  }
  return chart(
    'layerMap',
    source,
    options,
    { ...LAYER_RULES, ...READ_RULES },
    async ({ scope: whole, call, canvas }) => {
      const { k = 0, report, date, agg, convention, ensembles } = options;
      if (!Number.isInteger(k) || k < 0)
        throw new UsageError('bad-option', `layerMap: k must be a whole number from 0, not ${k}.`);
      const ends = endsOfSeries(whole.parts.map(({ name = '' }) => name));
      const scope = withParts(
        whole,
        whole.parts.filter(({ name = '' }) => ensembles !== undefined || ends.includes(name)),
      );
      const cells = await eclgridTable(
        scope,
        { props: property, report, date, agg, convention, activeOnly: true },
        call,
      );
      const names = new Set(
        scope.byEnsemble ? (getColumn(cells, 'ENSEMBLE').values as string[]) : [scope.parts[0].name],
      );
      const about = [
        ...(names.size === 1 && scope.byRealization ? [[...names].join()] : []),
        ...(await describeTime(scope, options, call)),
        ...(scope.byRealization ? [describeMeasure(parseStatistic(agg ?? 'mean', convention))] : []),
      ];
      return drawLayer(canvas, cells, property, about, options, call);
    },
  );
}
