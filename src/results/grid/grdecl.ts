import type { Call, CallOptions } from '../../base/call.js';
import { DataError, UsageError } from '../../base/errors.js';
import { checkLimit } from '../../base/limits.js';
import type { OptionRules } from '../../base/options.js';
import { spell } from '../../base/spelling.js';
import { formatCount } from '../../base/wording.js';
import { cellCount, type Dimensions, formatDimensions } from '../../eclipse/grid/sections.js';
import { findColumn, isNumeric, type NumericColumn, type Table } from '../../table/column.js';
import { writeFloat32, writeFloat64 } from '../../table/digits.js';
import { gridSizes } from './cells.js';
import { toKeywords } from './keywords.js';

/** The options for writing a grid table as GRDECL. */
export interface GrdeclOptions extends CallOptions {
  /** The value of cells that have none, since the format cannot leave one out. Without it only inactive cells may lack one, and get 0. */
  fill?: number | undefined;
  /** Keywords for some columns, such as `{ PERMX_p10: 'PERMX' }`. By default a column's name, cut to 8 characters. */
  keywords?: Readonly<Record<string, string>> | undefined;
  /** The grid's `[nx, ny, nz]`, which a table no longer knows once it is filtered, sorted or read from a file. */
  dimensions?: readonly [number, number, number] | undefined;
}

export const GRDECL_RULES: OptionRules<Omit<GrdeclOptions, keyof CallOptions>> = {
  fill: 'number',
  keywords: 'object',
  dimensions: 'any',
};

const NOT_PROPERTIES = /^(REAL|[ijk]|active|[xyz][1-8]|cell_[xyz]|realizations_active)$/;
/** A line ends once it is this long. One more item then still leaves it within the 132 columns that simulators read. */
const LINE = 80;
const CHUNK_BYTES = 256 * 1024;

/** The size of the table's grid, and the cell of each row. */
function locateRows(table: Table, given: GrdeclOptions['dimensions']): { dimensions: Dimensions; cells: Int32Array } {
  const refuse = (why: string) =>
    new UsageError(
      'bad-table',
      `GRDECL needs the table of one ensemble from getEclgrid, with its rows as they came or the option dimensions: ${why}.`,
    );
  const [i, j, k] = ['i', 'j', 'k'].map((name) => {
    const column = findColumn(table, name);
    if (column && isNumeric(column)) return column.values;
    throw refuse(`this has no column "${name}" of numbers`);
  });
  const dimensions = given ?? gridSizes.get(i);
  if (!dimensions) throw refuse('this has been filtered, sorted or read from a file, and no longer knows its grid');
  const size = formatDimensions(dimensions);
  checkLimit('resultBytes', 8 * cellCount(dimensions), `The size in bytes of a property of ${size} cells`);
  const cells = new Int32Array(table.numRows);
  const isTaken = new Uint8Array(cellCount(dimensions));
  const isInside = (index: number, axis: number) => Number.isInteger(index) && index >= 0 && index < dimensions[axis];
  for (let row = 0; row < table.numRows; row++) {
    cells[row] = i[row] + dimensions[0] * (j[row] + dimensions[1] * k[row]);
    if (!isInside(i[row], 0) || !isInside(j[row], 1) || !isInside(k[row], 2) || isTaken[cells[row]]) {
      throw new UsageError(
        'bad-table',
        `Cell ${i[row]},${j[row]},${k[row]} is repeated, or outside a grid of ${size}.`,
      );
    }
    isTaken[cells[row]] = 1;
  }
  return { dimensions, cells };
}

/** Throws if a cell that is active, or that may be, has no value. A deck would take a 0 there for the real thing. */
function checkActiveCells(table: Table, columns: readonly NumericColumn[], dimensions: Dimensions): void {
  const refuse = (fault: string) =>
    new DataError(
      'missing-cells',
      `${fault}. GRDECL cannot leave a cell out: choose their value with ${spell('fill')}.`,
    );
  const known = gridSizes.get(findColumn(table, 'i')?.values ?? []);
  const leftOut = cellCount(dimensions) - table.numRows;
  if (leftOut && !known) throw refuse(`The table lacks ${formatCount(leftOut)} of the cells, which may be active`);
  const activeIn = findColumn(table, 'realizations_active')?.values;
  for (const { name, values } of columns) {
    let unknown = 0;
    for (let row = 0; row < values.length; row++) if (Number.isNaN(values[row]) && activeIn?.[row] !== 0) unknown++;
    const cells = activeIn ? 'the active cells' : 'the cells, and without realizations_active they may be active';
    if (unknown) throw refuse(`${name} has no value in ${formatCount(unknown)} of ${cells}`);
  }
}

/** Puts a column's values in their cells, and counts them. */
function spread({ name, values }: NumericColumn, cells: Int32Array, into: Float64Array): number {
  let count = 0;
  for (let row = 0; row < cells.length; row++) {
    const value = values[row];
    if (Number.isNaN(value)) continue;
    if (!Number.isFinite(value))
      throw new DataError('not-finite', `${name} is ${value} in row ${row}, which GRDECL cannot hold.`);
    into[cells[row]] = value;
    count++;
  }
  return count;
}

/** Whole lines of values, with repeats as `count*value`. Each chunk is valid until the next is asked for. */
function* encodeValues(values: Float64Array, isFloat32: boolean): Generator<Uint8Array> {
  const bytes = Buffer.allocUnsafe(CHUNK_BYTES + 4 * LINE);
  let at = 0;
  for (let cell = 0, lineStart = 0; cell < values.length;) {
    const value = values[cell];
    const first = cell;
    while (++cell < values.length && values[cell] === value);
    bytes[at++] = 32;
    if (cell - first > 1) at += bytes.write(`${cell - first}*`, at, 'latin1');
    at = isFloat32 && Math.fround(value) === value ? writeFloat32(bytes, at, value) : writeFloat64(bytes, at, value);
    if (at - lineStart < LINE && cell < values.length) continue;
    bytes[at++] = 10;
    if (at >= CHUNK_BYTES || cell === values.length) {
      yield bytes.subarray(0, at);
      at = 0;
    }
    lineStart = at;
  }
}

/** Writes the properties of a `gridTable` result as deck keywords with a value for every cell. Returns the keywords. */
export async function writeGrdeclTable(
  path: string,
  table: Table,
  options: GrdeclOptions,
  call: Call,
): Promise<string[]> {
  const { fill = 0 } = options;
  if (!Number.isFinite(fill))
    throw new UsageError('bad-option', `${call.name}: fill must be a finite number, not ${fill}.`);
  const given: unknown = options.dimensions;
  const isCount = (count: number) => Number.isInteger(count) && count > 0;
  if (given !== undefined && !(Array.isArray(given) && given.length === 3 && given.every(isCount)))
    throw new UsageError('bad-option', `${call.name}: dimensions must be three numbers of cells, [nx, ny, nz].`);
  const { dimensions, cells } = locateRows(table, options.dimensions);
  const columns = table.columns.filter(isNumeric).filter(({ name }) => !NOT_PROPERTIES.test(name));
  if (!columns.length)
    throw new UsageError(
      'bad-table',
      `GRDECL holds properties, and this table has none: name some with ${spell('props')}.`,
    );
  const keywords = toKeywords(
    columns.map(({ name }) => name),
    options.keywords,
  );
  if (options.fill === undefined) checkActiveCells(table, columns, dimensions);
  const values = new Float64Array(cellCount(dimensions));
  const { writeAtomically } = await import('../../io/atomic.js');

  call.expect(columns.length);
  const produce = async (write: (data: Uint8Array | string) => Promise<void>) => {
    await write(
      `-- Cell properties from fmu-frames, for a grid of ${formatDimensions(dimensions)} cells, i fastest.\n`,
    );
    for (const [n, column] of columns.entries()) {
      const missing = values.length - spread(column, cells, values.fill(fill));
      const name = column.name.replace(/[^ -~]/g, '?').slice(0, 40);
      await write(
        `\n-- Column ${name}. Cells without a value (${formatCount(missing)}) are written as ${fill}.\n${keywords[n]}\n`,
      );
      for (const chunk of encodeValues(values, column.type === 'float32')) await write(chunk);
      await write('/\n');
      call.advance();
    }
  };
  await writeAtomically(path, produce, call.options.signal);
  return keywords;
}
