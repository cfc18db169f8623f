import { NotFoundError, UsageError } from '../../base/errors.js';
import { formatRanges } from '../../base/wording.js';
import { findColumn, getColumn, isNumeric, type Table } from '../../table/column.js';
import { rowsByEnsemble } from '../../analysis/samples.js';

/** The active cells of one layer in one ensemble. */
export interface Layer {
  readonly name: string;
  /** Four for each cell: the corners of its top face, in order around it. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly values: Float64Array;
  /** Set for a surface: `x` and `y` are then its own four corners, and `values` has rows of this length. */
  readonly columns?: number | undefined;
}

/** The table lists corners with `i` fastest, so the third and the fourth change places on the way around. */
const AROUND = [1, 2, 4, 3];

/** Layer `k` of each ensemble in a table from `getEclgrid`. */
export function toLayers(cells: Table, property: string, k: number): Layer[] {
  if (!findColumn(cells, 'x1')) {
    throw new UsageError(
      'bad-option',
      "layerMap needs the cells' corners: a frame from getEclgrid, with its default geometry.",
    );
  }
  const numbers = (name: string) => {
    const column = getColumn(cells, name, 'The table of cells');
    if (isNumeric(column)) return column.values;
    throw new UsageError('bad-option', `layerMap draws numbers, and ${name} is of the type ${column.type}.`);
  };
  const [values, layers] = [numbers(property), numbers('k')];
  const active = findColumn(cells, 'realizations_active')?.values;
  const isActive = (row: number) => active?.[row] !== 0;
  const found = [...rowsByEnsemble(cells)].flatMap(([name, all]) => {
    const rows = all.filter((row) => layers[row] === k && isActive(row));
    const corners = (axis: string) => {
      const columns = AROUND.map((corner) => numbers(axis + corner));
      return Float64Array.from({ length: 4 * rows.length }, (_, n) => columns[n % 4][rows[n >> 2]]);
    };
    return rows.length
      ? { name, x: corners('x'), y: corners('y'), values: Float64Array.from(rows, (row) => values[row]) }
      : [];
  });
  if (found.length) return found;
  const others = formatRanges(layers.filter((_, row) => isActive(row)));
  throw new NotFoundError(
    'no-data',
    `layerMap: no active cell has k = ${k}. Counted from 0, those that have some are: ${others || 'none'}.`,
  );
}
