/** x, y and z. */
export type Position = readonly [number, number, number];

/** The x, y and z of each of a cell's corners: the four upper and then the four lower, i changing fastest. */
export type Hexahedron = Float64Array;

/**
 * How far outside a cell a point may lie and still be in it: 1.4 mm in a metric grid. ERT's tolerance of 1e-6 is on
 * half the square of this distance.
 */
export const CELL_SLACK = Math.sqrt(2e-6);

const MOST_ROUNDS = 50;

/** Four vectors stand end to end: how the cell's map changes along each axis of the unit cube, and its gap to the point. */
const GAP = 3;

function dot(vectors: Float64Array, a: number, b: number): number {
  return (
    vectors[3 * a] * vectors[3 * b] + vectors[3 * a + 1] * vectors[3 * b + 1] + vectors[3 * a + 2] * vectors[3 * b + 2]
  );
}

/** Sets the four vectors at a place in the unit cube. */
function linearize(corners: Hexahedron, point: Position, place: Float64Array, vectors: Float64Array): void {
  vectors.fill(0);
  for (let corner = 0; corner < 8; corner++) {
    // Each is 0 on the low side of an axis, and 1 on the high side.
    const iSide = corner & 1;
    const jSide = (corner >> 1) & 1;
    const kSide = corner >> 2;
    const iWeight = iSide ? place[0] : 1 - place[0];
    const jWeight = jSide ? place[1] : 1 - place[1];
    const kWeight = kSide ? place[2] : 1 - place[2];
    for (let axis = 0; axis < 3; axis++) {
      // Measured from the point, map coordinates of seven digits cost no precision.
      const offset = corners[3 * corner + axis] - point[axis];
      vectors[axis] += (2 * iSide - 1) * jWeight * kWeight * offset;
      vectors[3 + axis] += iWeight * (2 * jSide - 1) * kWeight * offset;
      vectors[6 + axis] += iWeight * jWeight * (2 * kSide - 1) * offset;
      vectors[3 * GAP + axis] += iWeight * jWeight * kWeight * offset;
    }
  }
}

/** Sets the steps along the three axes that come nearest to closing the gap. An axis of no length gets no step. */
function solve(vectors: Float64Array, steps: Float64Array): void {
  // The normal equations, a row of four numbers each, with just enough on the diagonal that a pinched cell has a solution.
  const rows = new Float64Array(12);
  for (let entry = 0; entry < 12; entry++) rows[entry] = dot(vectors, entry >> 2, entry & 3);
  for (let axis = 0; axis < 3; axis++) rows[5 * axis] = rows[5 * axis] * (1 + 1e-12) + 1e-18;
  for (let pivot = 0; pivot < 3; pivot++) {
    for (let row = 0; row < 3; row++) {
      const factor = row === pivot ? 0 : rows[4 * row + pivot] / rows[5 * pivot];
      for (let column = 0; column < 4; column++) rows[4 * row + column] -= factor * rows[4 * pivot + column];
    }
  }
  for (let axis = 0; axis < 3; axis++) steps[axis] = -rows[4 * axis + GAP] / rows[5 * axis];
}

/**
 * Whether a cell holds a point. Its faces need not be flat, so Newton's method looks for the place in the unit cube
 * that the cell's trilinear map takes there.
 */
export function holdsPoint(corners: Hexahedron, point: Position): boolean {
  const place = new Float64Array(3).fill(0.5);
  const steps = new Float64Array(3);
  const vectors = new Float64Array(12);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    linearize(corners, point, place, vectors);
    if (dot(vectors, GAP, GAP) < CELL_SLACK ** 2) return true;
    solve(vectors, steps);
    // At a face that the step would cross, the search goes on along that face.
    for (let axis = 0; axis < 3; axis++) {
      if (place[axis] === (steps[axis] < 0 ? 0 : 1)) vectors.fill(0, 3 * axis, 3 * axis + 3);
    }
    solve(vectors, steps);
    let moved = 0;
    for (let axis = 0; axis < 3; axis++) {
      const next = Math.min(1, Math.max(0, place[axis] + steps[axis]));
      moved += Math.abs(next - place[axis]);
      place[axis] = next;
    }
    if (!(moved > 1e-10)) return false;
  }
  return false;
}
