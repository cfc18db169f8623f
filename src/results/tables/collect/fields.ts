import { type Column, floatColumn, textColumn } from '../../../table/column.js';

type FieldValue = string | number | boolean | null;

/** It is numeric or boolean if all its values are, and text otherwise. */
function toFieldColumn(name: string, values: FieldValue[]): Column {
  const all = (type: string) => values.every((value) => value === null || typeof value === type);
  if (all('string')) return textColumn(name, values as (string | null)[]);
  if (all('boolean')) return { name, type: 'boolean', values: values as (boolean | null)[] };
  if (all('number')) return floatColumn(name, values.map((value) => value ?? NaN) as number[]);
  const texts = values.map((value) => (value === null ? null : String(value)));
  return textColumn(name, texts);
}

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

  toColumns(numRows: number): Column[] {
    return Array.from(this.#columns, ([name, values]) => {
      while (values.length < numRows) values.push(null);
      return toFieldColumn(name, values);
    });
  }
}
