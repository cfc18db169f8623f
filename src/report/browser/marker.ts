import { groupByKey } from '../../base/group.js';
import { extentOf } from '../labels.js';
import { element, svgElement } from './dom.js';
import type { PageState } from './page-state.js';
import { findNearest, moveByKey, type RunShape, type ShapePoint, toPathData } from './shapes.js';

/** In pixels: how near the pointer must be to a line, and how far it must move to drag and not click. */
const REACH = 24;
const DRAG = 4;
export const KEYS = 'Keys: arrows; Page Up and Page Down for the highest and the lowest';
const HIGHLIGHT = '#ffd400';
/** More selected runs than these are marked more thinly. */
const FEW_MARKED = 12;

export interface MarkerSetup {
  /** The element that takes the pointer and the keys. It is positioned, and holds `layer`. */
  readonly host: HTMLElement;
  /** Where to draw, in the shapes' pixels. */
  readonly layer: SVGGraphicsElement;
  readonly loadShapes: () => Promise<readonly RunShape[]> | readonly RunShape[];
  /** Whether dragging selects the dots that it covers. */
  readonly selectsByDrag: boolean;
  /** Set if only the points between two x positions are in view. */
  readonly visibleRange?: () => readonly number[];
}

/** Lines in their own colours on a halo. The white between keeps a blue line on yellow from looking green. */
function drawShapes(shapes: readonly RunShape[], halo: string, width: number): SVGElement[] {
  const stroke = (some: readonly RunShape[], colour: string, extra: number) => {
    const size = some[0].x.length === 1 ? width + 4 : width;
    const d = some.map(toPathData).join('');
    return svgElement('path', { d, stroke: colour, 'stroke-width': size + extra });
  };
  if (!shapes.length) return [];
  // A forecast repeats the history of the run that it restarts from, and would hide it if it came last.
  const cores = [...groupByKey(shapes, ({ colour }) => colour)]
    .reverse()
    .map(([colour, own]) => stroke(own, colour, 0));
  return [stroke(shapes, halo, 2 * width + 2), stroke(shapes, '#fff', width), ...cores];
}

const overlaps = (a: readonly number[], b: readonly number[]) => a[0] <= b[1] && a[1] >= b[0];

/** The span between two ends, with the whole of the lanes or the bins that it touches. */
function widen(ends: readonly number[], shapes: readonly RunShape[], field: 'lane' | 'bin'): number[] {
  const span = extentOf([ends]);
  return extentOf([span, ...shapes.map(({ [field]: part }) => (part && overlaps(part, span) ? part : []))]);
}

/** Gives a chart its part in the page's selection: it marks what is selected, names what is pointed at, and selects. */
export class ChartMarker {
  readonly #state: PageState;
  readonly #setup: MarkerSetup;
  readonly #marked = svgElement('g', { class: 'marked' });
  readonly #pointed = svgElement('g');
  readonly #box = svgElement('rect', { class: 'brush' });
  readonly #tip = element('div', { className: 'tip', role: 'status' });
  #shapes: Promise<readonly RunShape[]> | undefined;
  #current: ShapePoint | undefined;
  #pressed: DOMPoint | undefined;

  constructor(state: PageState, setup: MarkerSetup) {
    this.#state = state;
    this.#setup = setup;
    const { host, layer } = setup;
    layer.classList.add('marks');
    layer.append(this.#marked, this.#pointed, this.#box);
    host.append(this.#tip);
    host.tabIndex = 0;
    host.addEventListener('pointerdown', (event) => this.#press(event));
    host.addEventListener('pointermove', (event) => void this.#hover(event));
    host.addEventListener('pointerup', (event) => void this.#release(event));
    host.addEventListener('keydown', (event) => void this.#useKey(event));
    for (const name of ['pointerleave', 'pointercancel', 'blur'])
      host.addEventListener(name, () => this.#point(undefined));
    host.addEventListener('pointercancel', () => this.#endDrag());
  }

  /** To call when the chart has been drawn anew. */
  async reset(): Promise<void> {
    this.#shapes = undefined;
    this.#point(undefined);
    await this.markSelection();
  }

  async markSelection(): Promise<void> {
    const shapes = this.#state.view.selection.length ? await this.#load() : [];
    const selection = new Set(this.#state.view.selection);
    const marked = shapes.filter(({ run }) => selection.has(this.#realizationOf(run)));
    this.#marked.replaceChildren(...drawShapes(marked, HIGHLIGHT, selection.size <= FEW_MARKED ? 2.2 : 1));
    if (this.#current) this.#point(this.#current);
  }

  #realizationOf(run: number): number {
    return this.#state.data.runs[run].realization;
  }

  #load(): Promise<readonly RunShape[]> {
    this.#shapes ??= Promise.resolve(this.#setup.loadShapes());
    return this.#shapes;
  }

  #placeOf({ clientX, clientY }: PointerEvent): DOMPoint {
    return new DOMPoint(clientX, clientY).matrixTransform(this.#setup.layer.getScreenCTM()?.inverse());
  }

  #isInView({ shape, point }: ShapePoint): boolean {
    const [from, to] = this.#setup.visibleRange?.() ?? [-Infinity, Infinity];
    const start = shape.isStepped && point ? shape.x[point - 1] + 2 : shape.x[point];
    return Number.isFinite(shape.y[point]) && shape.x[point] >= from - 1 && start <= to + 1;
  }

  /** Draws a run on top, and names it and its value. */
  #point(at: ShapePoint | undefined): void {
    this.#current = at;
    this.#tip.replaceChildren();
    this.#pointed.replaceChildren();
    if (!at) return;
    const { shape, point } = at;
    const [cx, cy] = [shape.x[point], shape.y[point]];
    const ring = svgElement('circle', { cx, cy, r: 4, fill: shape.colour, stroke: '#000' });
    const isSelected = this.#state.view.selection.includes(this.#realizationOf(shape.run));
    this.#pointed.append(...drawShapes([shape], isSelected ? HIGHLIGHT : '#fff', 2.4), ring);
    const [who, what] = shape.describe(point);
    this.#tip.append(element('b', {}, who), element('div', {}, what));
    const place = new DOMPoint(cx, cy).matrixTransform(this.#setup.layer.getScreenCTM() ?? undefined);
    const host = this.#setup.host.getBoundingClientRect();
    const { offsetWidth, offsetHeight } = this.#tip;
    const left = Math.min(place.x - host.left - offsetWidth / 2, host.width - offsetWidth);
    this.#tip.style.left = `${this.#setup.host.scrollLeft + Math.max(0, left)}px`;
    this.#tip.style.top = `${place.y - host.top - offsetHeight - 12}px`;
  }

  #press(event: PointerEvent): void {
    if (event.button !== 0 || (event.target as Element).closest('button, a[href]')) return;
    this.#pressed = this.#placeOf(event);
    if (this.#setup.selectsByDrag) this.#setup.host.setPointerCapture(event.pointerId);
  }

  /** The dots inside a dragged box. A box that touches a row covers its whole height, and one that touches a bar its whole width. */
  #cover(shapes: readonly RunShape[], from: DOMPoint, to: DOMPoint): RunShape[] {
    const [top, bottom] = widen([from.y, to.y], shapes, 'lane');
    const inRows = shapes.filter(({ y }) => y[0] >= top && y[0] <= bottom);
    const dragged = extentOf([[from.x, to.x]]);
    const [left, right] = widen(dragged, inRows, 'bin');
    for (const [name, value] of Object.entries({ x: left, y: top, width: right - left, height: bottom - top })) {
      this.#box.setAttribute(name, String(value));
    }
    return inRows.filter(({ x, bin }) => overlaps(bin ?? [x[0], x[0]], dragged));
  }

  #endDrag(): void {
    this.#pressed = undefined;
    this.#box.removeAttribute('width');
  }

  async #hover(event: PointerEvent): Promise<void> {
    const place = this.#placeOf(event);
    const shapes = await this.#load();
    if (!event.buttons) this.#endDrag();
    if (this.#pressed && this.#setup.selectsByDrag) this.#cover(shapes, this.#pressed, place);
    this.#point(this.#pressed ? undefined : findNearest(shapes, place.x, place.y, REACH));
  }

  async #release(event: PointerEvent): Promise<void> {
    const [from, to] = [this.#pressed, this.#placeOf(event)];
    if (!from) return;
    const shapes = await this.#load();
    const adds = event.shiftKey || event.ctrlKey || event.metaKey;
    if (Math.hypot(to.x - from.x, to.y - from.y) < DRAG) {
      this.#point(findNearest(shapes, to.x, to.y, REACH));
      this.#choose(adds);
    } else if (this.#setup.selectsByDrag) {
      const covered = this.#cover(shapes, from, to).map(({ run }) => this.#realizationOf(run));
      this.#state.select(adds ? [...this.#state.view.selection, ...covered] : covered);
    }
    this.#endDrag();
  }

  /** Selects the run that is pointed at, alone or with the others. One that is selected is let go. */
  #choose(adds: boolean): void {
    if (!this.#current) return;
    const chosen = this.#realizationOf(this.#current.shape.run);
    const { selection } = this.#state.view;
    const others = selection.filter((realization) => realization !== chosen);
    const wasSelected = others.length < selection.length;
    if (adds) this.#state.select(wasSelected ? others : [...others, chosen]);
    else this.#state.select(wasSelected && !others.length ? [] : [chosen]);
  }

  async #useKey(event: KeyboardEvent): Promise<void> {
    if (event.target !== this.#setup.host || event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === 'Enter') this.#choose(event.shiftKey);
    if (event.key === 'Escape') this.#state.select([]);
    if (!/^(Arrow|Page|Home|End)/.test(event.key)) return;
    event.preventDefault();
    const shapes = await this.#load();
    this.#point(moveByKey(shapes, this.#current, event.key, (at) => this.#isInView(at)));
  }
}
