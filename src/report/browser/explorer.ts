// The vector explorer: a picker, some switches, and a chart that follows the view.
import type uPlot from 'uplot';
import { DAY } from '../../base/dates.js';
import type { ExplorerData } from '../embedded/types.js';
import { describeVector, toVisible } from '../labels.js';
import { colourLines } from './colouring.js';
import { createControls } from './controls.js';
import { datesInView, toCurves, type VectorValues } from './curves.js';
import { button, element, saveCsv, svgElement } from './dom.js';
import { listLegend } from './legend.js';
import { loadVectorValues } from './load.js';
import { ChartMarker, KEYS } from './marker.js';
import type { PageState } from './page-state.js';
import { createPicker } from './picker.js';
import { type RunShape, vectorShapes } from './shapes.js';
import { formatCellTable, vectorChartTable } from './tables.js';
import { drawTimePlot, type TimeScene, wholeSpan } from './time-plot.js';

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
/**
 * The width of paper between its margins, in pixels. A canvas is not drawn anew for printing, so it is scaled to fit.
 */
const PAPER_WIDTH = 920;
/** The height of the window that the links at its top and the selection at its foot may take. */
const BARS_HEIGHT = 220;

function toScene(state: PageState, values: VectorValues): TimeScene & { colourKey?: HTMLElement } {
  const { data, view } = state;
  const placeOf = (name: string) => data.ensembles.findIndex((ensemble) => ensemble.name === name);
  const ensembles = toCurves(data, values, view.ensembles.map(placeOf), view.minus ? placeOf(view.minus) : -1);
  const quantity = data.quantities.find(({ name }) => name === view.colour);
  const runs = ensembles.flatMap(({ curves }) => curves.map(({ run }) => run));
  const colours = quantity && view.mode !== 'fan' ? colourLines(quantity, runs) : undefined;
  return {
    values,
    ensembles,
    view,
    colourOfEnsemble: (ensemble) => data.ensembles[ensemble].colour,
    colourOfRun: colours?.colourOf ?? ((run) => state.colourOfRun(run)),
    colourKey: colours?.legend,
  };
}

/** Nothing, if the chart has something to draw. */
function whyEmpty({ view, ensembles, values: { explorer, vector } }: TimeScene): string {
  if (ensembles.length) {
    const dates = datesInView(explorer.times, view.zoom ?? [-Infinity, Infinity], vector.isRate);
    const counts = ensembles.map(({ fan }) => fan.count.subarray(...dates));
    // A line needs a value at both its ends.
    const needed = vector.isRate ? 1 : Math.min(2, counts[0].length);
    const isDrawn = !view.zoom || counts.some((own) => own.filter(Boolean).length >= needed);
    return isDrawn ? '' : 'No ensemble that is switched on reaches these dates.';
  }
  if (!view.ensembles.some((name) => !view.minus || name !== view.minus)) return 'Switch on an ensemble to draw.';
  if (view.minus) return `No realization has this vector both in ${view.minus} and in another ensemble.`;
  return 'No ensemble that is switched on has this vector.';
}

export class Explorer {
  readonly #state: PageState;
  readonly #title = element('h3');
  readonly #legend = element('div', { className: 'legend' });
  readonly #empty = element('p', { className: 'empty', role: 'status' });
  readonly #canvas = element('div');
  readonly #layer = svgElement('svg');
  readonly #host = element('div', { id: 'time-plot', role: 'application', ariaLabel: `Chart. ${SELECTING} ${HELP}` });
  readonly #unzoom = button('unzoom', 'Show all dates', () => this.#state.change({ zoom: undefined }));
  readonly #marker: ChartMarker;
  #drawn: { scene: TimeScene; plot: uPlot } | undefined;
  #requests = 0;

  constructor(state: PageState, explorer: ExplorerData, root: HTMLElement) {
    this.#state = state;
    const host = this.#host;
    host.append(this.#canvas, this.#layer, this.#empty);
    this.#marker = new ChartMarker(state, {
      host,
      layer: this.#layer,
      loadShapes: () => this.#shapes(),
      selectsByDrag: false,
      visibleRange: () => [0, this.#layer.clientWidth],
    });
    const heading = element(
      'div',
      { className: 'heading' },
      this.#title,
      this.#unzoom,
      button('save', 'CSV', () => this.#save()),
    );
    const help = element('p', { className: 'note help' }, state.data.runs.length > 1 && `${SELECTING} `, HELP);
    const stage = element('div', { className: 'stage' }, createControls(state), heading, this.#legend, host, help);
    root.replaceChildren(createPicker(state, explorer), stage);
    root.className = 'explorer';

    host.addEventListener('keydown', (event) => this.#zoomByKey(event));
  }

  /** Follows the view from now on. It resolves when the first chart is drawn. */
  async start(): Promise<void> {
    const [state, host] = [this.#state, this.#host];
    state.watch(['selection'], () => void this.#marker.markSelection());
    state.watch(['vector', 'ensembles', 'mode', 'minus', 'colour', 'zoom'], () => void this.#draw());
    new ResizeObserver(() => {
      if (this.#drawn && this.#drawn.plot.width !== host.clientWidth) void this.#draw();
    }).observe(host);
    await this.#draw();
    addEventListener('resize', () => void this.#draw());
  }

  async #draw(): Promise<void> {
    const state = this.#state;
    const request = ++this.#requests;
    const shown = this.#drawn?.scene.values;
    const values =
      shown?.vector.key === state.view.vector ? shown : await loadVectorValues(state.data, state.view.vector);
    // A later request may have come while the values were unpacked.
    if (!values || request !== this.#requests) return;
    const scene = toScene(state, values);
    const { vector, zoom } = scene.view;
    this.#title.textContent = toVisible(this.#nameOf(describeVector(vector)));
    this.#unzoom.hidden = !zoom;
    this.#legend.replaceChildren(...listLegend(scene, state.data.isOilConvention), scene.colourKey ?? '');
    this.#empty.textContent = toVisible(whyEmpty(scene));
    const above = this.#host.offsetTop - (this.#host.closest('section')?.offsetTop ?? 0);
    const room = innerHeight - above - BARS_HEIGHT;
    const plot = await drawTimePlot(this.#canvas, scene, room, (from, to) => this.#zoom(from, to));
    this.#drawn?.plot.destroy();
    this.#drawn = { scene, plot };
    const { left, top, width, height } = plot.over.style;
    Object.assign(this.#layer.style, { left, top, width, height });
    this.#host.style.setProperty('--print-zoom', String(Math.min(1, PAPER_WIDTH / plot.width)));
    await this.#marker.reset();
    this.#host.dataset.vector = vector;
  }

  #nameOf(what: string): string {
    const { view, data } = this.#state;
    return view.minus || data.isDifference ? `Difference in ${what}` : what;
  }

  #shapes(): RunShape[] {
    if (!this.#drawn) return [];
    const { scene, plot } = this.#drawn;
    return vectorShapes(this.#state, scene.values, scene.ensembles, {
      x: (time) => plot.valToPos(time, 'x'),
      y: (value) => plot.valToPos(value, 'y'),
      colour: scene.colourOfRun,
    });
  }

  /** The ends are widened to whole days, or in a short view to seconds, which keeps the URL plain. */
  #zoom(from: number, to: number): void {
    if (!this.#drawn) return;
    const [first, last] = wholeSpan(this.#drawn.scene);
    const unit = to - from > 30 * DAY ? DAY : SECOND;
    const start = Math.max(first, unit * Math.floor(from / unit));
    const end = Math.min(last, unit * Math.ceil(to / unit));
    if (start < end) this.#state.change({ zoom: start === first && end === last ? undefined : [start, end] });
  }

  #zoomByKey({ key, ctrlKey, metaKey }: KeyboardEvent): void {
    if (!this.#drawn || ctrlKey || metaKey) return;
    if (key === '0') this.#state.change({ zoom: undefined });
    if (!(key in ZOOM_KEYS)) return;
    const [from, to] = this.#state.view.zoom ?? wholeSpan(this.#drawn.scene);
    const [first, last] = wholeSpan(this.#drawn.scene);
    const [early, late] = ZOOM_KEYS[key].map((share) => share * (to - from));
    // At an end of the time, the view keeps its length and moves back in.
    const back = Math.max(0, first - from - early) - Math.max(0, to + late - last);
    this.#zoom(from + early + back, to + late + back);
  }

  #save(): void {
    if (!this.#drawn) return;
    const { data, view } = this.#state;
    const { values, ensembles } = this.#drawn.scene;
    saveCsv(this.#nameOf(view.vector), formatCellTable(vectorChartTable(data, values, ensembles, view)));
  }
}
