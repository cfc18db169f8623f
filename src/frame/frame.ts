import type { Diagnostic } from '../base/diagnostics.js';
import { getColumn, type Table, valueAt, type Value, type VectorMeta } from '../table/column.js';

const tables = new WeakMap<Frame, Table>();

/** An immutable table over typed arrays. */
export class Frame {
  constructor(readonly diagnostics: readonly Diagnostic[]) {}

  /** The names of the columns. */
  get columns(): readonly string[] {
    return unwrapFrame(this).columns.map(({ name }) => name);
  }

  /** The number of rows. */
  get numRows(): number {
    return unwrapFrame(this).numRows;
  }

  /** The values of a column. */
  column(name: string): ArrayLike<Value> {
    const column = getColumn(unwrapFrame(this), name);
    return column.type === 'date' ? Array.from(column.values, (_, row) => valueAt(column, row)) : column.values;
  }

  /** A summary vector's unit and kind. */
  meta(name: string): VectorMeta | undefined {
    return getColumn(unwrapFrame(this), name).meta;
  }

  /** A plain object for each row. */
  toRows(): Record<string, Value>[] {
    const { columns, numRows } = unwrapFrame(this);
    return Array.from({ length: numRows }, (_, row) =>
      Object.fromEntries(columns.map((column) => [column.name, valueAt(column, row)])),
    );
  }
}

export function toFrame(table: Table, diagnostics: readonly Diagnostic[] = []): Frame {
  const frame = new Frame(diagnostics);
  tables.set(frame, table);
  return frame;
}

export function unwrapFrame(frame: Frame): Table {
  return tables.get(frame) as Table;
}
