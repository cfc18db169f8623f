// The points of the job `rft`: ten slanted wells with five each, so that all fifty are in different stacks of cells.

/** The grid's origin on the map, and how far its axes are turned. */
export const MAP = { east: 456_000, north: 5_930_000, angle: 0.5 };

export function toMap(x, y) {
  const [cos, sin] = [Math.cos(MAP.angle), Math.sin(MAP.angle)];
  return [MAP.east + x * cos - y * sin, MAP.north + x * sin + y * cos];
}

export const POINTS = Array.from({ length: 50 }, (_, n) => {
  const [well, step] = [Math.floor(n / 5), n % 5];
  const [x, y] = [313 + 430 * well + 60 * step, 217 + ((1870 * well) % 4200) + 70 * step];
  const [east, north] = toMap(x, y);
  return { well: `OP_${well + 1}`, x, y, east, north, tvd: 2020.3 + 0.01 * x + 15 * step };
});
