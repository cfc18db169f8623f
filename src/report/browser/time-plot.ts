// The explorer's chart, drawn by uPlot.
import uPlot from 'uplot';
import { FEW_POINTS, type Stroke, strokesOf, symbolsOf, timeSpan, valueSpan } from '../shared/fan.js';
import { formatTick, formatTimeTick, scaleUnit } from '../shared/labels.js';
import { INK, type Mark, MUTED, symbolMark } from '../shared/style.js';
import { type ExploredFan, inMode } from './curves.js';
import type { PageView } from './view.js';

const FONT = '12px Helvetica, Arial, sans-serif';
const GRID = { stroke: '#e6eaee', width: 1 };
const AXIS = { stroke: INK, font: FONT, labelFont: FONT, grid: GRID, ticks: { ...GRID, size: 5 } };

/** The times that the ensembles and the measurements cover. */
export function wholeSpan({ times, bands, vector }: ExploredFan): [number, number] {
  const covered = times.filter((_, date) => bands.some(({ count }) => count[date]));
  return timeSpan(covered.length ? covered : times, vector);
}

/** What uPlot has no series for: the zero of a difference, the ensembles' symbols and the observations. */
function drawExtras(plot: uPlot, fan: ExploredFan, span: readonly number[], hasZeroLine: boolean): void {
  const { ctx } = plot;
  function drawAt(time: number, value: number, colour: string, { d, stroke = colour }: Mark): void {
    const path = new Path2D(d);
    ctx.save();
    ctx.translate(plot.valToPos(time, 'x', true), plot.valToPos(value, 'y', true));
    ctx.scale(uPlot.pxRatio, uPlot.pxRatio);
    ctx.setLineDash([]);
    Object.assign(ctx, { fillStyle: colour, strokeStyle: stroke, lineWidth: 1 });
    ctx.fill(path);
    ctx.stroke(path);
    ctx.restore();
  }
  if (hasZeroLine) drawAt(span[0], 0, MUTED, { d: `M0,0h${plot.bbox.width / uPlot.pxRatio}` });
  for (const { x, y, colour, mark } of symbolsOf(fan, span)) drawAt(x, y, colour, mark);
  const points = fan.vector.observed.filter(({ time }) => time >= span[0] && time <= span[1]);
  for (const { time, value, error } of points) {
    const reach = plot.valToPos(value, 'y') - plot.valToPos(value + error, 'y');
    const caps = points.length <= FEW_POINTS ? `M-4,${-reach}h8M-4,${reach}h8` : '';
    drawAt(time, value, INK, { d: `M0,${-reach}V${reach}${caps}` });
    drawAt(time, value, INK, symbolMark(0));
  }
}

/** Draws at the width of `host`, and if it can within a height of `room`. It resolves when the chart is on its canvas. */
export function drawTimePlot(
  host: HTMLElement,
  whole: ExploredFan,
  { mode, minus, colour, zoom }: PageView,
  room: number,
  onZoom: (from: number, to: number) => void,
): Promise<uPlot> {
  const { times, vector } = whole;
  const fan = inMode(whole, mode);
  const opacity = Math.min(1, (mode === 'lines' || colour ? 8 : 2.5) / Math.sqrt(fan.lines.length));
  // An area is a band between two series.
  const strokes = strokesOf(fan, { width: 1, opacity }).flatMap((stroke): Stroke[] =>
    stroke.lower ? [stroke, { ...stroke, values: stroke.lower, lower: undefined }] : [stroke],
  );
  const span = zoom ?? wholeSpan(whole);
  const domain = valueSpan(whole, span, minus !== '' || ((vector.isRate || vector.isTotal) && !zoom));
  const { divisor, unit } = scaleUnit(domain, vector.unit);
  const paths = vector.isStepped ? uPlot.paths.stepped?.({ align: -1 }) : undefined;
  const series = strokes.map(({ colour: stroke, width, opacity: alpha = 1, dashes: dash }): uPlot.Series => {
    return { stroke, width, alpha, dash, paths, auto: false, points: { show: times.length === 1 } };
  });
  const options: uPlot.Options = {
    width: host.clientWidth,
    height: Math.round(Math.min(440, Math.max(280, 0.55 * host.clientWidth), Math.max(200, room))),
    padding: [12, 20, 0, 0],
    pxAlign: false,
    ms: 1,
    tzDate: (time) => uPlot.tzDate(new Date(time), 'Etc/UTC'),
    legend: { show: false },
    cursor: { x: false, y: false, points: { show: false }, drag: { x: true, y: false, dist: 4, setScale: false } },
    scales: { x: { range: () => [...span] }, y: { range: () => [...domain] } },
    axes: [
      { ...AXIS, size: 44, space: 75, values: (_, ticks) => ticks.map((time) => formatTimeTick(time, ticks)) },
      {
        ...AXIS,
        space: 45,
        label: unit,
        labelSize: 22,
        values: (_, splits) => splits.map((split) => formatTick(split / divisor)),
        size: (_, labels) => 16 + 7 * Math.max(3, ...(labels ?? []).map(({ length }) => length)),
      },
    ],
    series: [{}, ...series],
    bands: strokes.flatMap(({ lower, colour: fill }, n): uPlot.Band[] =>
      lower ? [{ series: [n + 1, n + 2], fill }] : [],
    ),
  };
  const columns = strokes.map(({ values }) => Array.from(values, (value) => (Number.isFinite(value) ? value : null)));
  function setSelect(plot: uPlot): void {
    const { left, width } = plot.select;
    if (width > 0) onZoom(plot.posToVal(left, 'x'), plot.posToVal(left + width, 'x'));
  }
  const draw = (plot: uPlot) => drawExtras(plot, fan, span, minus !== '');
  return new Promise((resolve) => {
    const hooks = { draw: [draw], setSelect: [setSelect], ready: [resolve] };
    new uPlot({ ...options, hooks }, [[...times], ...columns], host);
  });
}
