import type { Call } from '../base/call.js';
import { messageOf, NotFoundError } from '../base/errors.js';
import { findTimeDetail, formatTimeTo } from '../table/cells.js';
import { type Column, isMissing, type Table } from '../table/column.js';

/** What this package knows of a danfo `DataFrame`. For all of it, call `toDanfo<DataFrame>()` with danfo's own type. */
export interface DanfoFrame {
  /** The names of the columns. */
  readonly columns: string[];
  /** The numbers of rows and of columns. */
  readonly shape: number[];
  /** The rows, each a list of cells. */
  readonly values: unknown[];
  /** Prints it as a table. */
  print(): void;
}

interface Danfo {
  DataFrame: new (rows: unknown[][], options: { columns: string[]; dtypes: string[] }) => DanfoFrame;
}

const DTYPES = {
  float32: 'float32',
  float64: 'float32',
  int32: 'int32',
  date: 'string',
  text: 'string',
  boolean: 'boolean',
};

/** Not a literal in the import, so that neither a bundler nor the compiler looks for this optional package. */
const PACKAGE = 'danfojs-node' as string;

async function loadDanfo(): Promise<Danfo> {
  try {
    const loaded = (await import(PACKAGE)) as Danfo & { default?: Danfo };
    return loaded.default ?? loaded;
  } catch (error) {
    const advice = `Install it with "npm install ${PACKAGE}", or "npm install ${PACKAGE}@npm:danfojs@1.1.2" where only a registry can be reached.`;
    const message = `toDanfo needs the optional package ${PACKAGE}, which did not load. ${advice}\n${messageOf(error)}`;
    throw new NotFoundError('missing-package', message, { cause: error });
  }
}

/** Dates are ISO text, which danfo can compare, sort and group by. Missing numbers are NaN. */
function toCells(column: Column): ArrayLike<unknown> {
  if (column.type !== 'date') return column.values;
  const detail = findTimeDetail(column.values);
  return Array.from(column.values, (time, row) => (isMissing(column, row) ? null : formatTimeTo(time, detail)));
}

export async function toDanfo({ columns, numRows }: Table, call: Call): Promise<DanfoFrame> {
  const { DataFrame } = await loadDanfo();
  const cells = columns.map(toCells);
  await call.pace();
  const rows = Array.from({ length: numRows }, (_, row) => cells.map((values) => values[row]));
  // danfo guesses types from the first rows, and takes text such as "007" for numbers. Its float32 holds any number.
  return new DataFrame(rows, {
    columns: columns.map(({ name }) => name),
    dtypes: columns.map(({ type }) => DTYPES[type]),
  });
}

export function isDanfoFrame(value: unknown): value is DanfoFrame {
  const { columns, values, iloc } = (value ?? {}) as Record<string, unknown>;
  return typeof iloc === 'function' && Array.isArray(columns) && Array.isArray(values);
}

/** Each column's name and values. A Series is one column. */
export function danfoColumns({ columns, values }: DanfoFrame): [string, unknown[]][] {
  return columns.map((name, n) => [name, values.map((row): unknown => (Array.isArray(row) ? row[n] : row))]);
}
