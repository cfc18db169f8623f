import { parseHTML } from 'linkedom';

export const parsePage = (text) =>
  parseHTML(text.startsWith('<svg') ? `<html><body>${text}</body></html>` : text).document;
export const textsOf = (root, selector) => [...root.querySelectorAll(selector)].map(({ textContent }) => textContent);

const placeOf = (element) =>
  element
    .getAttribute('transform')
    .match(/[\d.-]+/g)
    .map(Number);

/** Turns pixels into values as a reader does: by the first and the last label of an axis. */
export function readAxis(root, axis, parse = (text) => Number(text.replaceAll(',', '').replace('−', '-'))) {
  const ticks = [...root.querySelector(`[aria-label="${axis}-axis tick label"]`).children];
  const [[p0, v0], [p1, v1]] = [ticks[0], ticks.at(-1)].map((tick) => [
    placeOf(tick)[+(axis === 'y')],
    parse(tick.textContent),
  ]);
  return (pixel) => v0 + ((v1 - v0) * (pixel - p0)) / (p1 - p0);
}

/** The corners of a path of straight lines, in pixels. */
export function cornersOf(path) {
  let [x, y] = [0, 0];
  return [...path.getAttribute('d').matchAll(/([MLHV])([\d.-]+)(?:,([\d.-]+))?/g)].map(([, verb, a, b]) => {
    [x, y] = verb === 'H' ? [+a, y] : verb === 'V' ? [x, +a] : [+a, +b];
    return [x, y];
  });
}

/** Where each bar starts and ends along the x axis. */
export function barsOf(root, colour) {
  const toX = readAxis(root, 'x');
  return [...root.querySelectorAll(`[aria-label="rect"][fill="${colour}"] rect`)].map((bar) => {
    const [x, width] = ['x', 'width'].map((name) => Number(bar.getAttribute(name)));
    return [toX(x), toX(x + width)];
  });
}

/** Equal to a list of numbers, each within a tolerance. */
export const isNear = (expected, tolerance) => (actual) =>
  actual.length === expected.length && actual.every((value, n) => Math.abs(value - expected[n]) <= tolerance);
