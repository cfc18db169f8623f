// The explorer's chart, drawn by uPlot.
import uPlot from 'uplot';
import { DAY } from '../../base/dates.js';
import { extentOf, formatTick, scaleUnit } from '../labels.js';
import { BAND_OPACITY, CROWD, CROWD_OPACITY, INK, MUTED, SYMBOLS } from '../svg/colours.js';
import { symbolRows } from '../svg/layout.js';
import { timeTicks } from '../svg/time-ticks.js';
import { datesInView, type EnsembleCurves, toDrawn, type VectorValues } from './curves.js';
import type { PageView } from './view.js';

export interface TimeScene {
  readonly values: VectorValues;
  readonly ensembles: readonly EnsembleCurves[];
  readonly view: PageView;
  readonly colourOfEnsemble: (ensemble: number) => string;
  readonly colourOfRun: (run: number) => string;
}

interface PlotLine {
  readonly values: ArrayLike<number>;
  readonly style: uPlot.Series;
  /** Set if the area down to the next line is filled. */
  readonly fill?: string;
}

const FONT = '12px Helvetica, Arial, sans-serif';
const GRID = { stroke: '#e6eaee', width: 1 };
const FEW_POINTS = 40;

function withOpacity(colour: string, opacity: number): string {
  const alpha = Math.round(255 * opacity).toString(16);
  return colour + alpha.padStart(2, '0');
}

/** All the lines, from the back to the front. */
function linesOf({ values, ensembles, view, colourOfEnsemble, colourOfRun }: TimeScene): PlotLine[] {
  const curves = ensembles.flatMap((own) => own.curves);
  const fans = view.mode === 'lines' ? [] : ensembles;
  const lines: PlotLine[] = [];
  for (const { ensemble, fan } of fans.filter((own) => own.curves.length > 1)) {
    const stroke = colourOfEnsemble(ensemble);
    const fill = withOpacity(stroke, fans.length >= CROWD ? CROWD_OPACITY : BAND_OPACITY);
    lines.push({ values: fan.p90, style: { width: 0 }, fill }, { values: fan.p10, style: { width: 0 } });
    for (const end of [fan.min, fan.max]) lines.push({ values: end, style: { stroke, width: 1, dash: [2, 2] } });
  }
  if (view.mode !== 'fan') {
    const strength = view.mode === 'lines' || view.colour ? 8 : 2.5;
    const alpha = Math.min(1, strength / Math.sqrt(curves.length));
    for (const { run, values } of curves) lines.push({ values, style: { stroke: colourOfRun(run), width: 1, alpha } });
  }
  // A forecast repeats the history of the run that it restarts from, and would hide it if it came last.
  const endOf = ({ fan }: EnsembleCurves) => fan.count.findLastIndex(Boolean);
  for (const { ensemble, fan } of fans.toSorted((a, b) => endOf(b) - endOf(a))) {
    lines.push({ values: fan.mean, style: { stroke: colourOfEnsemble(ensemble), width: 2.5 } });
  }
  if (values.history && !view.minus)
    lines.push({ values: values.history, style: { stroke: INK, width: 1.5, dash: [6, 3] } });
  return lines;
}

const observedIn = ({ values, view }: TimeScene) => (view.minus ? [] : values.vector.observed);

/** The times that the ensembles and the measurements cover. */
export function wholeSpan(scene: TimeScene): [number, number] {
  const { explorer } = scene.values;
  const covered = explorer.times.filter((_, date) => scene.ensembles.some(({ fan }) => fan.count[date]));
  const [from, to] = extentOf([covered.length ? covered : explorer.times, observedIn(scene).map(({ time }) => time)]);
  return from < to ? [from, to] : [from - DAY, to + DAY];
}

/** The least and the greatest value that is drawn between two times. */
function valueSpan(scene: TimeScene, [from, to]: readonly number[]): [number, number] {
  const { explorer, vector, history } = scene.values;
  const [first, after] = datesInView(explorer.times, [from, to], vector.isRate);
  const inView = (values: ArrayLike<number>) => toDrawn(values, vector).slice(first, after);
  const hasZero = scene.view.minus || ((vector.isRate || vector.isTotal) && !scene.view.zoom);
  const [low, high] = extentOf([
    ...scene.ensembles.flatMap(({ fan, curves }) =>
      [fan.min, fan.max, ...curves.map(({ values }) => values)].map(inView),
    ),
    history && !scene.view.minus ? inView(history) : [],
    observedIn(scene).flatMap(({ time, value, error }) =>
      time >= from && time <= to ? [value - (error ?? 0), value + (error ?? 0)] : [],
    ),
    hasZero ? [0] : [],
  ]);
  if (low > high) return [0, 1];
  const margin = (high - low) / 25 || Math.abs(high) / 10 || 1;
  return [low && low - margin, high + margin];
}

/** What uPlot has no series for: the zero of a difference, the ensembles' symbols and the observations. */
function drawExtras(plot: uPlot, scene: TimeScene, span: readonly number[]): void {
  const { ctx } = plot;
  const { times } = scene.values.explorer;
  function drawAt(time: number, value: number, data: string, fill: string, stroke: string): void {
    const path = new Path2D(data);
    ctx.save();
    ctx.translate(plot.valToPos(time, 'x', true), plot.valToPos(value, 'y', true));
    ctx.scale(uPlot.pxRatio, uPlot.pxRatio);
    ctx.setLineDash([]);
    Object.assign(ctx, { fillStyle: fill, strokeStyle: stroke, lineWidth: 1 });
    ctx.fill(path);
    ctx.stroke(path);
    ctx.restore();
  }
  if (scene.view.minus) drawAt(span[0], 0, `M0,0h${plot.bbox.width / uPlot.pxRatio}`, MUTED, MUTED);
  const fans = scene.view.mode !== 'lines' && scene.ensembles.length >= CROWD ? scene.ensembles : [];
  fans.forEach(({ ensemble, fan }, n) => {
    for (const row of symbolRows(times, span, n, fans.length).filter((row) => fan.count[row])) {
      drawAt(times[row], fan.mean[row], SYMBOLS[n % SYMBOLS.length], scene.colourOfEnsemble(ensemble), '#fff');
    }
  });
  const points = observedIn(scene).filter(({ time }) => time >= span[0] && time <= span[1]);
  for (const { time, value, error } of points) {
    const reach = plot.valToPos(value, 'y') - plot.valToPos(value + (error ?? 0), 'y');
    const caps = points.length <= FEW_POINTS ? `M-4,${-reach}h8M-4,${reach}h8` : '';
    drawAt(time, value, `M0,${-reach}V${reach}${caps}`, INK, INK);
    drawAt(time, value, SYMBOLS[0], INK, '#fff');
  }
}

/** Draws a scene at the width of `host`, and if it can within a height of `room`. It resolves when the chart is on its canvas. */
export function drawTimePlot(
  host: HTMLElement,
  scene: TimeScene,
  room: number,
  onZoom: (from: number, to: number) => void,
): Promise<uPlot> {
  const { explorer, vector } = scene.values;
  const lines = linesOf(scene);
  const span = scene.view.zoom ?? wholeSpan(scene);
  const [low, high] = valueSpan(scene, span);
  const { divisor, unit } = scaleUnit(Math.max(-low, high), vector.unit);
  const width = host.clientWidth;
  const ticks = timeTicks(span[0], span[1], (width - 90) / 70);
  const paths = vector.isStepped ? uPlot.paths.stepped?.({ align: -1 }) : undefined;
  const axis = { stroke: INK, font: FONT, labelFont: FONT, grid: GRID, ticks: { ...GRID, size: 5 } };
  const options: uPlot.Options = {
    width,
    height: Math.round(Math.min(440, Math.max(280, 0.55 * width), Math.max(200, room))),
    padding: [12, 20, 0, 0],
    pxAlign: false,
    legend: { show: false },
    cursor: { x: false, y: false, points: { show: false }, drag: { x: true, y: false, dist: 4, setScale: false } },
    scales: { x: { time: false, range: () => [span[0], span[1]] }, y: { range: () => [low, high] } },
    axes: [
      { ...axis, size: 44, splits: () => ticks.times, values: () => ticks.labels },
      {
        ...axis,
        space: 45,
        label: unit,
        labelSize: 22,
        values: (_, splits) => splits.map((split) => formatTick(split / divisor)),
        size: (_, labels) => 16 + 7 * Math.max(3, ...(labels ?? []).map(({ length }) => length)),
      },
    ],
    series: [
      {},
      ...lines.map(({ style }) => ({ ...style, paths, auto: false, points: { show: explorer.times.length === 1 } })),
    ],
    bands: lines.flatMap(({ fill }, n): uPlot.Band[] => (fill ? [{ series: [n + 1, n + 2], fill }] : [])),
  };
  const columns = lines.map(({ values }) =>
    toDrawn(values, vector).map((value) => (Number.isFinite(value) ? value : null)),
  );
  return new Promise((resolve) => {
    const hooks: uPlot.Hooks.Arrays = {
      draw: [(plot) => drawExtras(plot, scene, span)],
      ready: [resolve],
      setSelect: [
        (plot) => {
          const { left, width } = plot.select;
          if (width > 0) onZoom(plot.posToVal(left, 'x'), plot.posToVal(left + width, 'x'));
        },
      ],
    };
    new uPlot({ ...options, hooks }, [[...explorer.times], ...columns], host);
  });
}
