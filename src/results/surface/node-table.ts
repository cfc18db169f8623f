import { checkLimit } from '../../base/limits.js';
import { floatColumn, intColumn, type Table, tableOf, textColumn, withUnit } from '../../table/column.js';
import { concatTables } from '../../table/concat.js';
import { keepsUnit } from '../../table/group.js';
import { nodeLocator } from './geometry.js';
import type { SurfaceData } from './surface.js';

/** A row for each node of each ensemble, `i` fastest. It shares no array with the surface. */
export function nodeTable({ header, measures, ensembles, namesStatistics, byEnsemble, unit }: SurfaceData): Table {
  const nodes = header.nx * header.ny;
  checkLimit(
    'resultBytes',
    nodes * ensembles.length * (36 + 8 * measures.length),
    "The size in bytes of a surface's table",
  );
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
