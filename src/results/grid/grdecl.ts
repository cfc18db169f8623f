// Writes a grid's table as the keywords of a simulator's deck.
import { badOption, Call, type CallOptions } from '../../base/call.js';
import { formatOption } from '../../base/command-names.js';
import { DataError, NotFoundError, UsageError } from '../../base/errors.js';
import { checkLimit } from '../../base/limits.js';
import { checkValue, describeValue } from '../../base/options.js';
import { formatCount, suggest } from '../../base/wording.js';
import { cellCount, type Dimensions, formatDimensions } from '../../eclipse/grid/sections.js';
import { type Frame, isFrame, unwrapFrame } from '../../frame/frame.js';
import { writeAtomically } from '../../io/atomic.js';
import { findColumn, isNumeric, type NumericColumn, type Table } from '../../table/column.js';
import { putFloat32, putFloat64 } from '../../table/digits.js';

/** The size of the grid that each `i` column came from, which a table of the active cells alone does not show. */
export const gridSizes = new WeakMap<object, Dimensions>();

/** The options for writing a grid table as GRDECL. */
export interface GrdeclOptions extends CallOptions {
  /** The value of cells that have none, since the format cannot leave one out. Without it only inactive cells may lack one, and get 0. */
  fill?: number | undefined;
  /** Keywords for some columns, such as `{ PERMX_p10: 'PERMX' }`. By default a column's name, cut to 8 characters. */
  keywords?: Readonly<Record<string, string>> | undefined;
  /** The grid's `[nx, ny, nz]`, which a table no longer knows once it is filtered, sorted or read from a file. */
  dimensions?: readonly [number, number, number] | undefined;
}

const RULES = { fill: 'number', keywords: 'object', dimensions: 'any' } as const;

const NOT_PROPERTIES = /^(REAL|[ijk]|active|[xyz][1-8]|cell_[xyz]|realizations_active)$/;
/** A line ends once it is this long. One more item then still leaves it within the 132 columns that simulators read. */
const LINE = 80;
const CHUNK_BYTES = 256 * 1024;

const badTable = (message: string) => new UsageError('bad-table', message);

/** The size of the table's grid, and the cell of each row. */
function locateRows(table: Table, given: GrdeclOptions['dimensions']): { dimensions: Dimensions; cells: Int32Array } {
  const needed = 'the table of one ensemble from getEclgrid, with its rows as they came or the option dimensions';
  const refuse = (why: string) => badTable(`GRDECL needs ${needed}: ${why}.`);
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
    if (!isInside(i[row], 0) || !isInside(j[row], 1) || !isInside(k[row], 2) || isTaken[cells[row]])
      throw badTable(`Cell ${i[row]},${j[row]},${k[row]} is repeated, or outside a grid of ${size}.`);
    isTaken[cells[row]] = 1;
  }
  return { dimensions, cells };
}

/** Throws if a cell that is active, or that may be, has no value. A deck would take a 0 there for the real thing. */
function checkActiveCells(table: Table, columns: readonly NumericColumn[], dimensions: Dimensions): void {
  const advice = `GRDECL cannot leave a cell out: choose their value with ${formatOption('fill')}.`;
  const refuse = (fault: string) => new DataError('missing-cells', `${fault}. ${advice}`);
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
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = 0;
  for (let cell = 0, lineStart = 0; cell < values.length;) {
    const value = values[cell];
    const first = cell;
    while (++cell < values.length && values[cell] === value);
    bytes[at++] = 32;
    if (cell - first > 1) at += bytes.write(`${cell - first}*`, at, 'latin1');
    at = isFloat32 && Math.fround(value) === value ? putFloat32(view, at, value) : putFloat64(view, at, value);
    if (at - lineStart < LINE && cell < values.length) continue;
    bytes[at++] = 10;
    if (at >= CHUNK_BYTES || cell === values.length) {
      yield bytes.subarray(0, at);
      at = 0;
    }
    lineStart = at;
  }
}

const LEGAL = /^[A-Z][A-Z0-9_+-]{0,7}$/;
const SHORT = new Map([
  ['median', 'MED'],
  ['minimum', 'MIN'],
  ['maximum', 'MAX'],
  ['count', 'N'],
]);

/** In a keyword, two minus signs would start a comment. */
function isLegal(keyword: unknown): keyword is string {
  return typeof keyword === 'string' && LEGAL.test(keyword) && !keyword.includes('--');
}

/** A column's name as a stem that may be cut and an ending that may not: `PRESSURE_p10` gives PRESSURE and P10. */
function splitName(name: string): [string, string] {
  const [, property = name, statistic = ''] = /^(.+)_([a-z]+|[pP][\d.]+)$/.exec(name) ?? [];
  const clean = (text: string) =>
    text
      .toUpperCase()
      .replaceAll('.', '_')
      .replace(/[^A-Z0-9_+-]|-(?=-)/g, '');
  const stem = clean(property).replaceAll('--', '-');
  return [/^[A-Z]/.test(stem) ? stem : `X${stem}`, clean(SHORT.get(statistic) ?? statistic).slice(0, 5)];
}

/** PERMX and PERMY differ in their last letter, as do many pairs, so a stem loses its middle. */
function shorten(stem: string, length: number): string {
  if (stem.length <= length) return stem;
  const direction = /[XYZIJK][+-]?$/.exec(stem)?.[0] ?? '';
  return direction.length < length ? stem.slice(0, length - direction.length) + direction : stem.slice(0, length);
}

/** A distinct, legal deck keyword for each column. `chosen` maps some of them to keywords of the user's. */
export function toKeywords(names: readonly string[], chosen: Readonly<Record<string, unknown>> = {}): string[] {
  const keywords = new Map<string, string>();
  const isTaken = (keyword: string) => [...keywords.values()].includes(keyword);
  for (const [name, keyword] of Object.entries(chosen)) {
    if (!names.includes(name)) {
      throw new NotFoundError('unknown-column', `The table has no property "${name}".${suggest(name, names)}`);
    }
    if (!isLegal(keyword) || isTaken(keyword)) {
      const rule = 'Keywords are distinct, start with a letter, and have at most 8 capitals, digits or signs.';
      throw new UsageError('bad-option', `${describeValue(keyword)} cannot be the keyword of ${name}. ${rule}`);
    }
    keywords.set(name, keyword);
  }
  for (const name of names) if (!keywords.has(name) && isLegal(name) && !isTaken(name)) keywords.set(name, name);
  for (const name of names) {
    const [stem, ending] = splitName(name);
    for (let attempt = 1; !keywords.has(name); attempt++) {
      const suffix = (attempt === 1 ? ending : `${ending}_${attempt}`).slice(-7);
      const keyword = (shorten(stem, 8 - suffix.length) + suffix).replace(/-+/g, '-');
      if (!isTaken(keyword)) keywords.set(name, keyword);
    }
  }
  return names.map((name) => keywords.get(name) ?? name);
}

/**
 * Writes the properties of a frame from `getEclgrid` as deck keywords, with a value for every cell. Returns the keywords.
 *
 * @example
 * await writeGrdecl('permx.grdecl', await set.ensemble('iter-0').getEclgrid({ props: 'PERMX' }));
 */
export async function writeGrdecl(path: string, frame: Frame, options: GrdeclOptions = {}): Promise<string[]> {
  const call = new Call('writeGrdecl', options, RULES);
  checkValue('writeGrdecl: the path', path, 'string');
  if (!isFrame(frame)) throw new UsageError('bad-option', 'writeGrdecl takes a path and a frame from getEclgrid.');
  const table = unwrapFrame(frame);
  const { fill = 0 } = options;
  if (!Number.isFinite(fill)) throw badOption(call, `fill must be a finite number, not ${fill}`);
  const given: unknown = options.dimensions;
  const isCount = (count: number) => Number.isInteger(count) && count > 0;
  if (given !== undefined && !(Array.isArray(given) && given.length === 3 && given.every(isCount)))
    throw badOption(call, 'dimensions must be three numbers of cells, [nx, ny, nz]');
  const { dimensions, cells } = locateRows(table, options.dimensions);
  const columns = table.columns.filter(isNumeric).filter(({ name }) => !NOT_PROPERTIES.test(name));
  if (!columns.length)
    throw badTable(`GRDECL holds properties, and this table has none: name some with ${formatOption('props')}.`);
  const names = columns.map(({ name }) => name);
  const keywords = toKeywords(names, options.keywords);
  if (options.fill === undefined) checkActiveCells(table, columns, dimensions);
  const values = new Float64Array(cellCount(dimensions));

  call.expect(columns.length);
  function* encodeFile() {
    yield `-- Cell properties from fmu-frames, for a grid of ${formatDimensions(dimensions)} cells, i fastest.\n`;
    for (const [n, column] of columns.entries()) {
      const missing = values.length - spread(column, cells, values.fill(fill));
      const name = column.name.replace(/[^ -~]/g, '?').slice(0, 40);
      const remark = `Column ${name}. Cells without a value (${formatCount(missing)}) are written as ${fill}.`;
      yield `\n-- ${remark}\n${keywords[n]}\n`;
      yield* encodeValues(values, column.type === 'float32');
      yield '/\n';
      call.advance();
    }
  }
  await writeAtomically(path, encodeFile(), call.options.signal);
  call.finish();
  return keywords;
}
