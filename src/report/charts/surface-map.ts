import { badOption } from '../../base/call.js';
import { describeValue } from '../../base/options.js';
import { type NodeMap, Surface, type SurfaceChoice } from '../../ensemble/surface.js';
import type { SurfaceGeometry } from '../../io/irap/header.js';
import { nodeLocator } from '../../results/surface/geometry.js';
import { describeMeasure, formatTick } from '../shared/labels.js';
import { beginFigure, type FigureOptions } from './chart.js';
import { drawMap, type MapLayer } from './map.js';

/** The options of `surfaceMap`. `statistic` is by default the first that was asked for. */
export interface SurfaceMapOptions extends FigureOptions, SurfaceChoice {
  /** Use a logarithmic colour scale. */
  log?: boolean | undefined;
}

/** The most nodes that are drawn along a side. More would make the file large, and could not be seen. */
const MOST_NODES = 400;

/** Every `step`th node of a map. Each node colours the area that is nearest to it. */
function toLattice({ ensemble, values }: NodeMap, geometry: SurfaceGeometry, step: number): MapLayer {
  const [columns, rows] = [Math.ceil(geometry.nx / step), Math.ceil(geometry.ny / step)];
  const [first, lastI, lastJ] = [-step / 2, (columns - 0.5) * step, (rows - 0.5) * step];
  const locate = nodeLocator(geometry);
  const corners = [locate(first, first), locate(lastI, first), locate(lastI, lastJ), locate(first, lastJ)];
  const nodeOf = (n: number) => step * (Math.floor(n / columns) * geometry.nx + (n % columns));
  return {
    name: ensemble,
    x: Float64Array.from(corners, ([x]) => x),
    y: Float64Array.from(corners, ([, y]) => y),
    values: new Float64Array(columns * rows).map((_, n) => values[nodeOf(n)]),
    columns,
  };
}

/**
 * A surface from `getSurface`, seen from above with north up, as SVG text. A set's ensembles stand side by side.
 *
 * @example
 * const auk = await EnsembleSet.open('auk', 'test/data/auk');
 * await surfaceMap(await auk.getSurface('share/results/maps/top--depth.gri', { agg: 'std' }));
 */
export async function surfaceMap(surface: Surface, options: SurfaceMapOptions = {}): Promise<string> {
  const call = beginFigure('surfaceMap', options, { statistic: 'string', ensemble: 'string', log: 'boolean' });
  if (!(surface instanceof Surface))
    throw badOption(call, `it takes what getSurface gives, awaited, not ${describeValue(surface)}`);
  const { key, measures, unit, byRealization } = surface.data;
  const { geometry } = surface;
  const { statistic = measures[0].name, ensemble, title = surface.data.title, log = false } = options;
  await call.pace();
  const step = Math.ceil(Math.max(geometry.nx, geometry.ny) / MOST_NODES);
  const layers = surface.choose({ statistic, ensemble }).map((map) => toLattice(map, geometry, step));
  if (!layers.some(({ values }) => values.some((value) => value > (log ? 0 : -Infinity))))
    throw call.noData(`surfaceMap: the ${statistic} of ${key} has no ${log ? 'positive ' : ''}values.`);
  const about = [
    unit && `in ${unit}`,
    layers.length === 1 && byRealization && layers[0].name,
    ...measures.filter(({ name }) => byRealization && name === statistic).map(describeMeasure),
    `${geometry.nx} × ${geometry.ny} nodes${step > 1 ? `, 1 in ${step} drawn each way` : ''}`,
    geometry.rotation !== 0 && `rotated ${formatTick(Math.round(10 * geometry.rotation) / 10)}°`,
  ];
  return drawMap(layers, about, { ...options, title, log }).svg.text;
}
