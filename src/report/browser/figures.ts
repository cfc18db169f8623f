// Brings the charts that were drawn as SVG into the selection, and gives each its CSV.
import type { CellTable, CellValue, PageChart } from '../embedded/types.js';
import { formatNumber } from '../labels.js';
import { toPixel } from '../svg/layout.js';
import { toCurves } from './curves.js';
import { button, element, saveCsv, svgElement } from './dom.js';
import { loadVectorValues } from './load.js';
import { ChartMarker } from './marker.js';
import type { PageState } from './page-state.js';
import { type RunShape, vectorShapes } from './shapes.js';
import { contentTable, formatCellTable, runsInLane, vectorChartTable } from './tables.js';

const formatValue = (value: CellValue) => (typeof value === 'number' ? formatNumber(value, 6) : String(value));

async function shapesOf(state: PageState, { layout, content }: PageChart): Promise<RunShape[]> {
  const { data } = state;
  const { x, y, lanes = [] } = layout;
  const colour = (run: number) => state.colourOfRun(run);
  if (content.kind === 'lanes' && x) {
    return content.lanes.flatMap((lane, n) => {
      const { name, values } = data.quantities[lane.quantity];
      return runsInLane(data, lane).map((run) => ({
        run,
        colour: colour(run),
        x: [toPixel(x, values[run] ?? NaN)],
        y: [(lanes[n][0] + lanes[n][1]) / 2],
        lane: lanes[n],
        describe: () => [state.nameRun(run), `${name}: ${formatValue(values[run])}`],
      }));
    });
  }
  if (content.kind === 'traces' && x && y) {
    const [across, up] = content.names;
    return content.traces.map((trace) => ({
      run: trace.run,
      colour: colour(trace.run),
      x: trace.x.map((value) => toPixel(x, value)),
      y: trace.y.map((value) => toPixel(y, value)),
      describe: (n) => [
        state.nameRun(trace.run),
        `${across}: ${formatValue(trace.x[n])}, ${up}: ${formatValue(trace.y[n])}`,
      ],
    }));
  }
  const values = content.kind === 'fan' && (await loadVectorValues(data, content.key));
  if (!values || !x || !y) return [];
  const pixels = { x: (time: number) => toPixel(x, time), y: (value: number) => toPixel(y, value), colour };
  return vectorShapes(state, values, toCurves(data, values, content.ensembles), pixels);
}

async function tableOfChart({ data, view }: PageState, { content, table }: PageChart): Promise<CellTable> {
  const values = content.kind === 'fan' && (await loadVectorValues(data, content.key));
  if (!values) return table ?? contentTable(data, content);
  const shown = { mode: 'fan', minus: '', zoom: undefined, selection: view.selection } as const;
  return vectorChartTable(data, values, toCurves(data, values, content.ensembles), shown);
}

function explore(state: PageState, vector: string): void {
  state.change({ vector });
  document.getElementById('explorer')?.scrollIntoView();
  document.getElementById('time-plot')?.focus({ preventScroll: true });
}

function enliven(state: PageState, host: HTMLElement, chart: PageChart): ChartMarker | undefined {
  const { content, layout, title } = chart;
  const isIncluded = (key: string) => state.data.explorer?.vectors.some((vector) => vector.key === key);
  if (content.kind === 'fan' && !isIncluded(content.key)) return undefined;
  const save = async () => saveCsv(title, formatCellTable(await tableOfChart(state, chart)));
  const tools = element(
    'div',
    { className: 'tools' },
    content.kind === 'fan' && button('', 'Explore', () => explore(state, content.key)),
    button('', 'CSV', () => void save()),
  );
  host.append(tools);
  if (content.kind === 'none') return undefined;
  const layer = svgElement('g', { transform: `translate(0,${layout.top})` });
  host.querySelector('svg')?.append(layer);
  const isDots = content.kind === 'traces' && content.traces.every(({ x }) => x.length === 1);
  const selectsByDrag = content.kind === 'lanes' || isDots;
  host.classList.toggle('draggable', selectsByDrag);
  return new ChartMarker(state, { host, layer, loadShapes: () => shapesOf(state, chart), selectsByDrag });
}

export function startFigures(state: PageState): void {
  const figures = [...document.querySelectorAll<HTMLElement>('[data-chart]')].map((host) => ({
    host,
    marker: enliven(state, host, state.data.charts[Number(host.dataset.chart)]),
  }));
  // Hundreds of charts may be folded away. They are marked when they are opened.
  const mark = () => {
    for (const { host, marker } of figures) if (!host.closest('details:not([open])')) void marker?.markSelection();
  };
  state.watch(['selection'], mark);
  document.querySelector('main')?.addEventListener('toggle', mark, { capture: true });
}
