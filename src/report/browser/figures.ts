// Brings the charts that were drawn as SVG into the selection, and gives each its CSV.
import type { CellTable, CellValue, PageChart } from '../embedded/types.js';
import { formatNumber } from '../labels.js';
import { findBin, toPixel } from '../svg/layout.js';
import { toCurves } from './curves.js';
import { button, element, saveCsv, svgElement } from './dom.js';
import { loadVectorValues } from './load.js';
import { ChartMarker, KEYS } from './marker.js';
import type { PageState } from './page-state.js';
import { type RunShape, vectorShapes } from './shapes.js';
import { contentTable, curveTable, formatCellTable, runsInLane, vectorChartTable } from './tables.js';
import { defaultView, formatFragment, type PageView } from './view.js';

const formatValue = (value: CellValue) => (typeof value === 'number' ? formatNumber(value, 6) : String(value));

/** The left and the right of the bin that holds a pixel. */
function binAround(pixel: number, [left, right]: readonly number[], bins: number): number[] {
  const bin = findBin(pixel, [left, right], bins);
  return [bin, bin + 1].map((edge) => left + ((right - left) * edge) / bins);
}

async function shapesOf(state: PageState, { layout, content }: PageChart): Promise<RunShape[]> {
  const { data } = state;
  const { x, y, lanes = [], bins } = layout;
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
        bin: bins ? binAround(toPixel(x, values[run] ?? NaN), x.range, bins) : undefined,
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
  if (content.kind === 'curves') return curveTable(data, content.vector, content.curves);
  const values = content.kind === 'fan' && (await loadVectorValues(data, content.key));
  if (!values) return table ?? contentTable(data, content);
  const shown = { mode: 'fan', minus: '', zoom: undefined, selection: view.selection } as const;
  return vectorChartTable(data, values, toCurves(data, values, content.ensembles), shown);
}

/** Opens the explorer on a vector, with nothing left of the view before but the selection. */
function explore(state: PageState, chosen: Partial<PageView>): void {
  state.go({ ...defaultView(state.data), ...chosen, selection: state.view.selection });
  document.getElementById('explorer')?.scrollIntoView();
  document.getElementById('time-plot')?.focus({ preventScroll: true });
}

/** Makes links of the names that stand for a vector of the explorer, such as those of the wells. */
function linkVectors(state: PageState): void {
  const keys = new Set(state.data.explorer?.vectors.map(({ key }) => key));
  for (const link of document.querySelectorAll<HTMLElement>('[data-vector]')) {
    const { vector = '' } = link.dataset;
    if (!keys.has(vector)) continue;
    link.setAttribute('href', `#${formatFragment({ ...defaultView(state.data), vector }, state.data)}`);
    link.onclick = (event) => {
      event.preventDefault();
      explore(state, { vector });
    };
  }
}

function makeInteractive(state: PageState, host: HTMLElement, chart: PageChart): ChartMarker | undefined {
  const { content, layout, title } = chart;
  const namesOf = (places: readonly number[]) => places.map((place) => state.data.ensembles[place].name);
  const save = async () => saveCsv(title, formatCellTable(await tableOfChart(state, chart)));
  const tools = element(
    'div',
    { className: 'tools' },
    content.kind === 'fan' &&
      button('', 'Explore', () => explore(state, { vector: content.key, ensembles: namesOf(content.ensembles) })),
    button('', 'CSV', () => void save()),
  );
  host.append(tools);
  if (content.kind === 'none' || content.kind === 'curves') return undefined;
  host.dataset.keys = KEYS;
  const layer = svgElement('g', { transform: `translate(0,${layout.top})` });
  host.querySelector('svg')?.append(layer);
  const isDots = content.kind === 'traces' && content.traces.every(({ x }) => x.length === 1);
  const selectsByDrag = state.data.runs.length > 1 && (content.kind === 'lanes' || isDots);
  host.classList.toggle('draggable', selectsByDrag);
  return new ChartMarker(state, { host, layer, loadShapes: () => shapesOf(state, chart), selectsByDrag });
}

export function startFigures(state: PageState): void {
  linkVectors(state);
  const figures = [...document.querySelectorAll<HTMLElement>('[data-chart]')].map((host) => ({
    host,
    marker: makeInteractive(state, host, state.data.charts[Number(host.dataset.chart)]),
  }));
  // Hundreds of charts may be folded away. They are marked when they are opened.
  const mark = () => {
    for (const { host, marker } of figures) if (!host.closest('details:not([open])')) void marker?.markSelection();
  };
  state.watch(['selection'], mark);
  document.querySelector('main')?.addEventListener('toggle', mark, { capture: true });
}
