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
  /** The value of cells that have none, since the format cannot leave one out. Default 0. */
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

const BLOCK_ROWS = 2 ** 18;

/** Visits every row, and lets the event loop turn now and then. */
async function forEachRow(count: number, call: Call, visit: (row: number) => void): Promise<void> {
  for (let from = 0; from < count; from += BLOCK_ROWS) {
    for (let row = from, to = Math.min(count, from + BLOCK_ROWS); row < to; row++) visit(row);
    await call.pace();
  }
}

/** The size of the table's grid, and the cell of each row. */
async function locateRows(
  table: Table,
  given: GrdeclOptions['dimensions'],
  call: Call,
): Promise<{ dimensions: Dimensions; cells: Int32Array }> {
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
  const known = given ?? gridSizes.get(i);
  if (!known) throw refuse('this has been filtered, sorted or read from a file, and no longer knows its grid');
  const dimensions: Dimensions = [...known];
  const size = formatDimensions(dimensions);
  checkLimit('resultBytes', 8 * cellCount(dimensions), `The size in bytes of a property of ${size} cells`);
  const cells = new Int32Array(table.numRows);
  const taken = given && new Uint8Array(cellCount(dimensions));
  const isInside = (index: number, axis: number) => Number.isInteger(index) && index >= 0 && index < dimensions[axis];
  await forEachRow(table.numRows, call, (row) => {
    cells[row] = i[row] + dimensions[0] * (j[row] + dimensions[1] * k[row]);
    if (!taken || (isInside(i[row], 0) && isInside(j[row], 1) && isInside(k[row], 2) && !taken[cells[row]]++)) return;
    throw new UsageError('bad-table', `Cell ${i[row]},${j[row]},${k[row]} is repeated, or outside a grid of ${size}.`);
  });
  return { dimensions, cells };
}

/** Puts a column's values in their cells. Counts those that it has, and the active cells for which it has none. */
async function spread(
  table: Table,
  { name, values }: NumericColumn,
  cells: Int32Array,
  into: Float64Array,
  call: Call,
): Promise<{ present: number; unknown: number }> {
  const activeIn = findColumn(table, 'realizations_active')?.values;
  const counts = { present: 0, unknown: 0 };
  await forEachRow(cells.length, call, (row) => {
    const value = values[row];
    if (Number.isFinite(value)) {
      into[cells[row]] = value;
      counts.present++;
    } else if (value === value) {
      throw new DataError('not-finite', `${name} is ${value} in row ${row}, which GRDECL cannot hold.`);
    } else if (activeIn?.[row]) counts.unknown++;
  });
  return counts;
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
  const { dimensions, cells } = await locateRows(table, options.dimensions, call);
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
  const values = new Float64Array(cellCount(dimensions));
  const { writeAtomically } = await import('../../io/atomic.js');

  call.expect(columns.length);
  const produce = async (write: (data: Uint8Array | string) => Promise<void>) => {
    await write(
      `-- Cell properties from fmu-frames, for a grid of ${formatDimensions(dimensions)} cells, i fastest.\n`,
    );
    for (const [n, column] of columns.entries()) {
      const { present, unknown } = await spread(table, column, cells, values.fill(fill), call);
      const missing = values.length - present;
      if (unknown && options.fill === undefined) {
        const fault = `${column.name} has no value in ${formatCount(unknown)} of the active cells, which are written as 0`;
        call.warn({ path }, 'filled-cells', `${path}: ${fault}; the option ${spell('fill')} chooses that value`);
      }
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
