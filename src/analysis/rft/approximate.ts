import type { Position } from '../../eclipse/grid/hexahedron.js';

/** A connection's value, at the centre of its cell. */
export interface PlacedValue {
  readonly centre: Position;
  readonly value: number;
}

/** How far along the line from `from` to `to` a point projects: 0 at the first, 1 at the second. NaN if they are one. */
function project(point: Position, from: Position, to: Position): number {
  let [along, squared] = [0, 0];
  for (let axis = 0; axis < 3; axis++) {
    along += (point[axis] - from[axis]) * (to[axis] - from[axis]);
    squared += (to[axis] - from[axis]) ** 2;
  }
  return along / squared;
}

/**
 * ERT's value for a cell without a connection. Of the pairs of connections, nearest first, it interpolates in the first
 * that the cell's centre projects between, and otherwise extrapolates from the nearest. NaN without two places.
 */
export function approximateValue(centre: Position, known: readonly PlacedValue[]): number {
  const distance = (one: PlacedValue) => Math.hypot(...one.centre.map((place, axis) => place - centre[axis]));
  const nearest = known.toSorted((a, b) => distance(a) - distance(b));
  let extrapolated = NaN;
  for (const [n, first] of nearest.entries()) {
    for (const second of nearest.slice(n + 1)) {
      const share = project(centre, first.centre, second.centre);
      const value = Math.fround(first.value + share * (second.value - first.value));
      if (share >= 0 && share <= 1) return value;
      if (Number.isNaN(extrapolated)) extrapolated = value;
    }
  }
  return extrapolated;
}
