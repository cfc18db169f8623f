import type { SurfaceGeometry } from '../../io/irap/header.js';

/** A geometry in words. Equal text means the same nodes: the numbers are rounded as the binary form rounds them. */
export function describeGeometry({ nx, ny, xori, yori, xinc, yinc, rotation }: SurfaceGeometry): string {
  const round = (value: number) => Number(Math.fround(value).toPrecision(9));
  const turn = round(rotation < 0 ? rotation + 360 : rotation);
  const origin = `(${round(xori)}, ${round(yori)})`;
  return `${nx} by ${ny} nodes, ${round(xinc)} by ${round(yinc)} apart, from ${origin}, rotated ${turn}°`;
}

/** A function that gives the easting and the northing at `i` and `j`, which count from 0 and need not be whole. */
export function nodeLocator(geometry: SurfaceGeometry): (i: number, j: number) => [x: number, y: number] {
  const { xori, yori, xinc, yinc, rotation } = geometry;
  const [cos, sin] = [Math.cos((rotation * Math.PI) / 180), Math.sin((rotation * Math.PI) / 180)];
  return (i, j) => [xori + i * xinc * cos - j * yinc * sin, yori + i * xinc * sin + j * yinc * cos];
}
