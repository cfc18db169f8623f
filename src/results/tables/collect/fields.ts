import { type Column, textColumn } from '../../../table/column.js';
import { toText, toUniformColumn } from '../../../table/from-rows.js';

type FieldValue = string | number | boolean | null;

/** The columns of the fields of parsed documents, which differ from row to row, in the order in which they first appear. */
export class FieldColumns {
  readonly #columns = new Map<string, FieldValue[]>();

  /** Sets a cell of the last row so far, or of a later one. A list or a mapping is kept as JSON. */
  set(name: string, row: number, value: unknown): void {
    let values = this.#columns.get(name);
    if (!values) {
      values = [];
      this.#columns.set(name, values);
    }
    while (values.length < row) values.push(null);
    values[row] = typeof value === 'object' && value !== null ? JSON.stringify(value) : ((value ?? null) as FieldValue);
  }

  /** A column is numeric or boolean if all its values are, and text otherwise. */
  toColumns(numRows: number): Column[] {
    return Array.from(this.#columns, ([name, values]) => {
      while (values.length < numRows) values.push(null);
      const uniform = values.some((value) => value !== null) ? toUniformColumn(name, values) : undefined;
      return uniform ?? textColumn(name, values.map(toText));
    });
  }
}
