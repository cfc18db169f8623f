// The vector explorer: a picker, some switches, and a chart that follows the view.
import type uPlot from 'uplot';
import { DAY } from '../../base/dates.js';
import { groupsOf } from '../../base/group.js';
import { datesInView, legendOf } from '../shared/fan.js';
import { type ExplorerData, ROUNDED_DIFFERENCE } from '../shared/page-data.js';
import { describeVector, labelEnsemble, toVisible } from '../shared/labels.js';
import { type LegendEntry, lineMark } from '../shared/style.js';
import { colourLines } from './colouring.js';
import { createControls, createPicker } from './controls.js';
import { type ExploredFan, inMode, loadVectorValues, toFan, type VectorValues } from './curves.js';
import { button, element, saveCsv, svgElement } from './dom.js';
import { createMarker, KEYS } from './marker.js';
import type { PageState, PageView } from './view.js';
import { vectorShapes } from './shapes.js';
import { fanTable } from './tables.js';
import { drawTimePlot, wholeSpan } from './time-plot.js';

const SELECTING = 'Click a line or press Enter to select it, with Shift to add.';
const HELP = `Drag to zoom. ${KEYS}; + − 0 zoom; < > pan.`;

/** How a key moves the first and the last time in view, as shares of the time between them. */
const ZOOM_KEYS: Record<string, readonly number[]> = {
  '+': [0.25, -0.25],
  '=': [0.25, -0.25],
  '-': [-0.5, 0.5],
  '<': [-0.25, -0.25],
  '>': [0.25, 0.25],
};
const SECOND = 1000;
/** The width of paper between its margins, in pixels. A canvas is not drawn anew for printing, so it is scaled to fit. */
const PAPER_WIDTH = 920;
/** The height of the window that the links at its top and the selection at its foot may take. */
const BARS_HEIGHT = 220;

function showLegendEntry({ label, colour, marks }: LegendEntry): HTMLElement {
  const mark = svgElement('svg', { viewBox: '-9 -6 18 12', width: 18, height: 12, stroke: colour, fill: colour });
  mark.append(...marks.map((attributes) => svgElement('path', attributes)));
  return element('span', {}, marks.length > 0 && mark, label);
}

function showLegend({ data, view }: PageState, fan: ExploredFan): HTMLElement[] {
  const lines = groupsOf(view.mode === 'lines' ? fan.lines : [], ({ ensemble }) => ensemble).map((own) => {
    const [{ ensemble, colour }] = own;
    return { label: labelEnsemble(ensemble, [own.length]), colour, marks: view.colour ? [] : [lineMark(2)] };
  });
  const shown = [...lines, ...legendOf(inMode(fan, view.mode), data.isOilConvention)].map(showLegendEntry);
  if (view.minus && fan.isRounded) shown.push(element('span', { className: 'note' }, ROUNDED_DIFFERENCE));
  return shown;
}

/** Nothing, if the chart has something to draw. */
function whyEmpty(view: PageView, { bands, times, vector }: ExploredFan): string {
  if (bands.length) {
    const dates = datesInView(times, view.zoom ?? [-Infinity, Infinity], vector.isRate);
    const counts = bands.map(({ count }) => count.subarray(...dates));
    // A line needs a value at both its ends.
    const needed = vector.isRate ? 1 : Math.min(2, counts[0].length);
    const isDrawn = !view.zoom || counts.some((own) => own.filter(Boolean).length >= needed);
    return isDrawn ? '' : 'No ensemble that is switched on reaches these dates.';
  }
  if (!view.ensembles.some((name) => !view.minus || name !== view.minus)) return 'Switch on an ensemble to draw.';
  if (view.minus) return `No realization has this vector both in ${view.minus} and in another ensemble.`;
  return 'No ensemble that is switched on has this vector.';
}

/** The ends are widened to whole days, or in a short view to seconds, which keeps the URL plain. */
function zoomTo(state: PageState, fan: ExploredFan, from: number, to: number): void {
  const [first, last] = wholeSpan(fan);
  const unit = to - from > 30 * DAY ? DAY : SECOND;
  const start = Math.max(first, unit * Math.floor(from / unit));
  const end = Math.min(last, unit * Math.ceil(to / unit));
  if (start < end) state.change({ zoom: start === first && end === last ? undefined : [start, end] });
}

function zoomByKey(state: PageState, fan: ExploredFan, { key, ctrlKey, metaKey }: KeyboardEvent): void {
  if (ctrlKey || metaKey) return;
  if (key === '0') state.change({ zoom: undefined });
  if (!(key in ZOOM_KEYS)) return;
  const [first, last] = wholeSpan(fan);
  const [from, to] = state.view.zoom ?? [first, last];
  const [early, late] = ZOOM_KEYS[key].map((share) => share * (to - from));
  // At an end of the time, the view keeps its length and moves back in.
  const back = Math.max(0, first - from - early) - Math.max(0, to + late - last);
  zoomTo(state, fan, from + early + back, to + late + back);
}

/** Fills `root`, and follows the view from then on. It resolves when the first chart is drawn. */
export async function startExplorer(state: PageState, explorer: ExplorerData, root: HTMLElement): Promise<void> {
  const { data } = state;
  const [title, canvas, layer] = [element('h3'), element('div'), svgElement('svg')];
  const legend = element('div', { className: 'legend' });
  const empty = element('p', { className: 'empty', role: 'status' });
  const host = element('div', { id: 'time-plot', role: 'application', ariaLabel: `Chart. ${SELECTING} ${HELP}` });
  const unzoom = button('unzoom', 'Show all dates', () => state.change({ zoom: undefined }));
  const save = element('button', { id: 'save' }, 'CSV');
  const heading = element('div', { className: 'heading' }, title, unzoom, save);
  const help = element('p', { className: 'note help' }, data.runs.length > 1 && `${SELECTING} `, HELP);
  const stage = element('div', { className: 'stage' }, createControls(state), heading, legend, host, help);
  host.append(canvas, layer, empty);
  root.replaceChildren(createPicker(state, explorer), stage);
  root.className = 'explorer';
  const marker = createMarker(state, { host, layer, selectsByDrag: false, isClipped: true });

  let values: VectorValues | undefined;
  let shown: ExploredFan | undefined;
  let drawn: uPlot | undefined;
  let requests = 0;

  async function draw(): Promise<void> {
    const request = ++requests;
    const loaded = values?.vector.key === state.view.vector ? values : await loadVectorValues(data, state.view.vector);
    // A later request may have come while the values were unpacked.
    if (request !== requests) return;
    values = loaded;
    const { view } = state;
    const quantity = data.quantities.find(({ name }) => name === view.colour && view.mode !== 'fan');
    const { fan, key } = colourLines(toFan(data, values, view.ensembles, view.minus), quantity);
    const prefix = view.minus || data.isDifference ? 'Difference in ' : '';
    title.textContent = toVisible(prefix + describeVector(view.vector));
    unzoom.hidden = !view.zoom;
    legend.replaceChildren(...showLegend(state, fan), key ?? '');
    empty.textContent = toVisible(whyEmpty(view, fan));
    save.onclick = () =>
      saveCsv(prefix + view.vector, fanTable(data, inMode(fan, view.mode, state.view.selection), view));
    shown = fan;

    const room = innerHeight - BARS_HEIGHT - (host.offsetTop - (host.closest('section')?.offsetTop ?? 0));
    const plot = await drawTimePlot(canvas, fan, view, room, (from, to) => zoomTo(state, fan, from, to));
    drawn?.destroy();
    drawn = plot;
    const { left, top, width, height } = plot.over.style;
    Object.assign(layer.style, { left, top, width, height });
    host.style.setProperty('--print-zoom', String(Math.min(1, PAPER_WIDTH / plot.width)));
    await marker.replace(() => vectorShapes(fan, (value, axis) => plot.valToPos(value, axis)));
    host.dataset.vector = view.vector;
  }

  host.addEventListener('keydown', (event) => shown && zoomByKey(state, shown, event));
  state.watch(['selection'], () => void marker.mark());
  state.watch(['vector', 'ensembles', 'mode', 'minus', 'colour', 'zoom'], () => void draw());
  new ResizeObserver(() => {
    if (drawn && drawn.width !== host.clientWidth) void draw();
  }).observe(host);
  await draw();
  addEventListener('resize', () => void draw());
}
