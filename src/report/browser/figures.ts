// Brings the charts that were drawn as SVG into the selection, and gives each its CSV.
import { formatNumber } from '../shared/labels.js';
import { findBin, placeOfText, toPixel } from '../shared/layout.js';
import type { CellTable, CellValue, PageChart, PageData } from '../shared/page-data.js';
import { inMode, loadVectorValues, toFan } from './curves.js';
import { button, element, saveCsv, svgElement } from './dom.js';
import { createMarker, KEYS } from './marker.js';
import { defaultView, formatFragment, type PageState, type PageView } from './view.js';
import { type RunShape, vectorShapes } from './shapes.js';
import { contentTable, fanTable } from './tables.js';

const formatValue = (value: CellValue) => (typeof value === 'number' ? formatNumber(value, 6) : String(value));

/** The left and the right of the bin that holds a pixel. */
function binAround(pixel: number, [left, right]: readonly number[], bins: number): number[] {
  const bin = findBin(pixel, [left, right], bins);
  return [bin, bin + 1].map((edge) => left + ((right - left) * edge) / bins);
}

async function shapesOf(data: PageData, { layout, content }: PageChart): Promise<RunShape[]> {
  const { x, y, lanes = [], bins, categories } = layout;
  if (content.kind === 'fan') return [];
  if (content.kind === 'explored') {
    const fan = toFan(data, await loadVectorValues(data, content.key), content.ensembles);
    return vectorShapes(fan, (value, axis) => toPixel(layout[axis], value));
  }
  if (content.kind === 'traces') {
    const [across, up] = content.names;
    return content.traces.map((trace) => ({
      ...data.runs[trace.run],
      x: trace.x.map((value) => toPixel(x, value)),
      y: trace.y.map((value) => toPixel(y, value)),
      describe: (n) => `${across}: ${formatValue(trace.x[n])}, ${up}: ${formatValue(trace.y[n])}`,
    }));
  }
  return content.lanes.flatMap(({ quantity, runs }, n) => {
    const { name, values } = data.quantities[quantity];
    const lane = lanes[n].map((edge) => toPixel(y, edge));
    return runs.map((run) => {
      const left = toPixel(x, categories ? placeOfText(categories, String(values[run])) : Number(values[run]));
      const bin = bins ? binAround(left, x.range, bins) : undefined;
      const describe = () => `${name}: ${formatValue(values[run])}`;
      return { ...data.runs[run], x: [left], y: [(lane[0] + lane[1]) / 2], lane, bin, describe };
    });
  });
}

async function tableOfChart({ data, view }: PageState, { content }: PageChart): Promise<CellTable> {
  if (content.kind === 'fan') return fanTable(data, content.fan);
  if (content.kind !== 'explored') return contentTable(data, content);
  const fan = toFan(data, await loadVectorValues(data, content.key), content.ensembles);
  return fanTable(data, inMode(fan, 'fan', view.selection));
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

function makeInteractive(state: PageState, host: HTMLElement, chart: PageChart) {
  const { content, layout, title } = chart;
  const save = async () => saveCsv(title, await tableOfChart(state, chart));
  const tools = element(
    'div',
    { className: 'tools' },
    content.kind === 'explored' &&
      button('', 'Explore', () => explore(state, { vector: content.key, ensembles: content.ensembles })),
    button('', 'CSV', () => void save()),
  );
  host.append(tools);
  if (content.kind === 'fan' || (content.kind === 'lanes' && !content.lanes.length)) return undefined;
  host.dataset.keys = KEYS;
  const layer = svgElement('g', { transform: `translate(0,${layout.top})` });
  host.querySelector('svg')?.append(layer);
  const isDots = content.kind === 'traces' && content.traces.every(({ x }) => x.length === 1);
  const selectsByDrag = state.data.runs.length > 1 && (content.kind === 'lanes' || isDots);
  host.classList.toggle('draggable', selectsByDrag);
  return createMarker(state, { host, layer, selectsByDrag }, () => shapesOf(state.data, chart));
}

export function startFigures(state: PageState): void {
  linkVectors(state);
  const figures = [...document.querySelectorAll<HTMLElement>('[data-chart]')].map((host) => ({
    host,
    marker: makeInteractive(state, host, state.data.charts[Number(host.dataset.chart)]),
  }));
  // Hundreds of charts may be folded away. They are marked when they are opened.
  const mark = () => {
    for (const { host, marker } of figures) if (!host.closest('details:not([open])')) void marker?.mark();
  };
  state.watch(['selection'], mark);
  document.querySelector('main')?.addEventListener('toggle', mark, { capture: true });
}
