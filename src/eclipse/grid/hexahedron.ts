/** x, y and z. */
export type Position = readonly [number, number, number];

/**
 * How far outside a cell a point may lie and still be in it: 1.4 mm in a metric grid. ERT's tolerance of 1e-6 is on
 * half the square of this distance.
 */
export const CELL_SLACK = Math.sqrt(2e-6);

const MOST_ROUNDS = 50;

const dot = (a: Position, b: Position) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a: Position, b: Position): Position => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

/** The trilinear blend of eight corners. Along each axis, `weights` has those of the low side and the high side. */
function blend(corners: readonly Position[], weights: readonly (readonly number[])[]): Position {
  let [x, y, z] = [0, 0, 0];
  for (let n = 0; n < 8; n++) {
    const weight = weights[0][n & 1] * weights[1][(n >> 1) & 1] * weights[2][n >> 2];
    x += weight * corners[n][0];
    y += weight * corners[n][1];
    z += weight * corners[n][2];
  }
  return [x, y, z];
}

/** The steps along three directions whose sum comes nearest to `gap`. A direction of no length gets no step. */
function solve(directions: readonly Position[], gap: Position): Position {
  // The normal equations, with just enough on their diagonal that a pinched cell has a solution.
  const rows = directions.map((direction, row): Position => {
    const entry = (column: number) =>
      row === column ? dot(direction, direction) * (1 + 1e-12) + 1e-18 : dot(direction, directions[column]);
    return [entry(0), entry(1), entry(2)];
  });
  const right: Position = [dot(directions[0], gap), dot(directions[1], gap), dot(directions[2], gap)];
  const inverse = [cross(rows[1], rows[2]), cross(rows[2], rows[0]), cross(rows[0], rows[1])];
  const determinant = dot(rows[0], inverse[0]);
  return [
    dot(inverse[0], right) / determinant,
    dot(inverse[1], right) / determinant,
    dot(inverse[2], right) / determinant,
  ];
}

/**
 * Whether a cell holds a point. The corners are the four upper and then the four lower, i changing fastest. Its faces
 * need not be flat, so Newton's method looks for the place in the unit cube that the cell's trilinear map takes there.
 */
export function holdsPoint(corners: readonly Position[], point: Position): boolean {
  // Measured from the point, map coordinates of seven digits do not cost precision.
  const moved = corners.map(([x, y, z]): Position => [x - point[0], y - point[1], z - point[2]]);
  let place = [0.5, 0.5, 0.5];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const weights = place.map((share) => [1 - share, share]);
    const gap = blend(moved, weights);
    if (Math.hypot(...gap) < CELL_SLACK) return true;
    const directions = [0, 1, 2].map((axis) =>
      blend(
        moved,
        weights.map((pair, n) => (n === axis ? [-1, 1] : pair)),
      ),
    );
    // At a face that the step would cross, the search goes on along that face.
    const free = solve(directions, gap);
    const isHeld = (axis: number) => (place[axis] === 0 && free[axis] > 0) || (place[axis] === 1 && free[axis] < 0);
    const step = solve(
      directions.map((direction, axis): Position => (isHeld(axis) ? [0, 0, 0] : direction)),
      gap,
    );
    const next = place.map((share, axis) => Math.min(1, Math.max(0, share - step[axis])));
    if (!next.some((share, axis) => Math.abs(share - place[axis]) > 1e-10)) return false;
    place = next;
  }
  return false;
}
