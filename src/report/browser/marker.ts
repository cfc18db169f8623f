import { groupByKey } from '../../base/group.js';
import { extentOf } from '../shared/labels.js';
import { element, svgElement } from './dom.js';
import type { PageState } from './view.js';
import { findNearest, moveByKey, type RunShape, type ShapePoint, toPathData } from './shapes.js';

/** In pixels: how near the pointer must be to a line, and how far it must move to drag and not click. */
const REACH = 24;
const DRAG = 4;
export const KEYS = 'Keys: arrows; Page Up and Page Down for the highest and the lowest';
const HIGHLIGHT = '#ffd400';
/** More selected runs than these are marked more thinly. */
const FEW_MARKED = 12;

interface MarkerSetup {
  /** The element that takes the pointer and the keys. It is positioned, and holds `layer`. */
  readonly host: HTMLElement;
  /** Where to draw, in the shapes' pixels. */
  readonly layer: SVGGraphicsElement;
  /** Whether dragging selects the dots that it covers. */
  readonly selectsByDrag: boolean;
  /** Set if only the points within the layer's width are in view. */
  readonly isClipped?: boolean;
}

/** Shapes are worked out only when a chart is pointed at or has something to mark. */
type ShapeLoader = () => Promise<readonly RunShape[]> | readonly RunShape[];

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

/** The dots inside a dragged box. A box that touches a row covers its whole height, and one that touches a bar its whole width. */
function cover(box: SVGElement, shapes: readonly RunShape[], from: DOMPoint, to: DOMPoint): RunShape[] {
  const [top, bottom] = widen([from.y, to.y], shapes, 'lane');
  const inRows = shapes.filter(({ y }) => y[0] >= top && y[0] <= bottom);
  const dragged = extentOf([[from.x, to.x]]);
  const [left, right] = widen(dragged, inRows, 'bin');
  box.setAttribute('d', `M${left},${top}H${right}V${bottom}H${left}Z`);
  return inRows.filter(({ x, bin }) => overlaps(bin ?? [x[0], x[0]], dragged));
}

/** Selects a realization, alone or with the others. One that is selected is let go. */
function toggle(state: PageState, chosen: number, adds: boolean): void {
  const others = state.view.selection.filter((realization) => realization !== chosen);
  const wasSelected = others.length < state.view.selection.length;
  if (adds) state.select(wasSelected ? others : [...others, chosen]);
  else state.select(wasSelected && !others.length ? [] : [chosen]);
}

/**
 * Gives a chart its part in the page's selection: it marks what is selected, names what is pointed at, and selects.
 * Call `mark` when the selection changes, and `replace` when the chart has been drawn anew.
 */
export function createMarker(state: PageState, setup: MarkerSetup, loadShapes: ShapeLoader = () => []) {
  const { host, layer, selectsByDrag, isClipped } = setup;
  const [marked, pointed] = [svgElement('g', { class: 'marked' }), svgElement('g')];
  const box = svgElement('path', { class: 'brush' });
  const tip = element('div', { className: 'tip', role: 'status' });
  layer.classList.add('marks');
  layer.append(marked, pointed, box);
  host.append(tip);
  host.tabIndex = 0;

  let loaded: ReturnType<ShapeLoader> | undefined;
  let current: ShapePoint | undefined;
  let pressed: DOMPoint | undefined;

  async function load(): Promise<readonly RunShape[]> {
    loaded ??= loadShapes();
    return loaded;
  }

  const placeOf = ({ clientX, clientY }: PointerEvent) =>
    new DOMPoint(clientX, clientY).matrixTransform(layer.getScreenCTM()?.inverse());

  function isInView({ shape, point }: ShapePoint): boolean {
    const start = shape.isStepped && point ? shape.x[point - 1] + 2 : shape.x[point];
    return Number.isFinite(shape.y[point]) && (!isClipped || (shape.x[point] >= -1 && start <= layer.clientWidth + 1));
  }

  /** Draws a run on top, and names it and its value. */
  function pointAt(at: ShapePoint | undefined): void {
    current = at;
    tip.replaceChildren();
    pointed.replaceChildren();
    if (!at) return;
    const { shape, point } = at;
    const [cx, cy] = [shape.x[point], shape.y[point]];
    const ring = svgElement('circle', { cx, cy, r: 4, fill: shape.colour, stroke: '#000' });
    const isSelected = state.view.selection.includes(shape.realization);
    pointed.append(...drawShapes([shape], isSelected ? HIGHLIGHT : '#fff', 2.4), ring);
    const who = [shape.ensemble, `realization ${shape.realization}`].filter(Boolean).join(', ');
    tip.append(element('b', {}, who), element('div', {}, shape.describe(point)));
    const place = new DOMPoint(cx, cy).matrixTransform(layer.getScreenCTM() ?? undefined);
    const { left, top, width } = host.getBoundingClientRect();
    const inside = Math.min(place.x - left - tip.offsetWidth / 2, width - tip.offsetWidth);
    tip.style.left = `${host.scrollLeft + Math.max(0, inside)}px`;
    tip.style.top = `${place.y - top - tip.offsetHeight - 12}px`;
  }

  async function mark(): Promise<void> {
    const shapes = state.view.selection.length ? await load() : [];
    const selection = new Set(state.view.selection);
    const selected = shapes.filter(({ realization }) => selection.has(realization));
    marked.replaceChildren(...drawShapes(selected, HIGHLIGHT, selection.size <= FEW_MARKED ? 2.2 : 1));
    if (current) pointAt(current);
  }

  function replace(loadAnew: ShapeLoader): Promise<void> {
    [loadShapes, loaded] = [loadAnew, undefined];
    pointAt(undefined);
    return mark();
  }

  function endDrag(): void {
    pressed = undefined;
    box.removeAttribute('d');
  }

  host.onpointerdown = (event) => {
    if (event.button !== 0 || (event.target as Element).closest('button, a[href]')) return;
    pressed = placeOf(event);
    if (selectsByDrag) host.setPointerCapture(event.pointerId);
  };
  host.onpointermove = async (event) => {
    const place = placeOf(event);
    const shapes = await load();
    if (!event.buttons) endDrag();
    if (pressed && selectsByDrag) cover(box, shapes, pressed, place);
    pointAt(pressed ? undefined : findNearest(shapes, place.x, place.y, REACH));
  };
  host.onpointerup = async (event) => {
    const [from, to] = [pressed, placeOf(event)];
    if (!from) return;
    const shapes = await load();
    const adds = event.shiftKey || event.ctrlKey || event.metaKey;
    if (Math.hypot(to.x - from.x, to.y - from.y) < DRAG) {
      pointAt(findNearest(shapes, to.x, to.y, REACH));
      if (current) toggle(state, current.shape.realization, adds);
    } else if (selectsByDrag) {
      const covered = cover(box, shapes, from, to).map(({ realization }) => realization);
      state.select(adds ? [...state.view.selection, ...covered] : covered);
    }
    endDrag();
  };
  host.onpointercancel = endDrag;
  for (const name of ['pointerleave', 'pointercancel', 'blur']) host.addEventListener(name, () => pointAt(undefined));
  host.onkeydown = async (event) => {
    if (event.target !== host || event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === 'Enter' && current) toggle(state, current.shape.realization, event.shiftKey);
    if (event.key === 'Escape') state.select([]);
    if (!/^(Arrow|Page|Home|End)/.test(event.key)) return;
    event.preventDefault();
    pointAt(moveByKey(await load(), current, event.key, isInView));
  };
  return { mark, replace };
}
