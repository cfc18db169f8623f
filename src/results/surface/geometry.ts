import { checkLimit } from '../../base/limits.js';
import type { SurfaceGeometry } from '../../io/irap/header.js';
import { floatColumn, intColumn, type Table, tableOf, textColumn, withUnit } from '../../table/column.js';
import { concatTables } from '../../table/concat.js';
import { keepsUnit } from '../../table/group.js';
import type { SurfaceData } from './nodes.js';

/** Just the geometry of a header or of a user's object. */
export function copyGeometry({ nx, ny, xori, yori, xinc, yinc, rotation }: SurfaceGeometry): SurfaceGeometry {
  return Object.freeze({ nx, ny, xori, yori, xinc, yinc, rotation });
}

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

/** A row for each node of each ensemble, `i` fastest. It shares no array with the surface. */
export function nodeTable({ header, measures, ensembles, namesStatistics, byEnsemble, unit }: SurfaceData): Table {
  const nodes = header.nx * header.ny;
  const bytes = nodes * ensembles.length * (36 + 8 * measures.length);
  checkLimit('resultBytes', bytes, "The size in bytes of a surface's table");
  const [i, j] = [new Int32Array(nodes), new Int32Array(nodes)];
  const [x, y] = [new Float64Array(nodes), new Float64Array(nodes)];
  const locate = nodeLocator(header);
  for (let node = 0; node < nodes; node++) {
    i[node] = node % header.nx;
    j[node] = Math.floor(node / header.nx);
    [x[node], y[node]] = locate(i[node], j[node]);
  }
  const places = [intColumn('i', i), intColumn('j', j), floatColumn('x', x), floatColumn('y', y)];
  const tables = ensembles.map(({ ensemble = null, counts, values }) =>
    tableOf([
      ...(byEnsemble ? [textColumn('ENSEMBLE', new Array<string | null>(nodes).fill(ensemble))] : []),
      ...places,
      intColumn('realizations', counts.slice()),
      ...measures.map(({ name, kind }, n) =>
        withUnit(
          floatColumn(namesStatistics ? `VALUE_${name}` : 'VALUE', values[n].slice()),
          keepsUnit(kind) ? unit : undefined,
        ),
      ),
    ]),
  );
  return concatTables(tables);
}
