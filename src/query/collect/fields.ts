import { type Column, floatColumn, textColumn } from '../../table/column.js';

type FieldValue = string | number | boolean | null;

/** Columns that fill up from the fields of parsed documents, which differ from row to row. */
export class FieldColumns {
  readonly #columns = new Map<string, FieldValue[]>();
  readonly #texts = new Map<string, string>();

  /** Sets a cell of the last row so far, or of a later one. A list or a mapping is kept as JSON. */
  set(name: string, row: number, value: unknown): void {
    let values = this.#columns.get(name);
    if (!values) {
      values = [];
      this.#columns.set(name, values);
    }
    while (values.length < row) values.push(null);
    if (typeof value === 'object' && value !== null) value = JSON.stringify(value);
    values[row] = typeof value === 'string' ? this.share(value) : ((value ?? null) as FieldValue);
  }

  /** A column is numeric or boolean if all its values are, and text otherwise. */
  toColumns(numRows: number): Column[] {
    return [...this.#columns].map(([name, values]) => {
      while (values.length < numRows) values.push(null);
      const all = (type: string) => values.every((value) => value === null || typeof value === type);
      if (all('string')) return textColumn(name, values as (string | null)[]);
      if (all('number'))
        return floatColumn(
          name,
          Float64Array.from(values, (value) => (value ?? NaN) as number),
        );
      if (all('boolean')) return { name, type: 'boolean', values: values as (boolean | null)[] };
      return textColumn(
        name,
        values.map((value) => (value === null ? null : String(value))),
      );
    });
  }

  /** The one copy that is kept of a text. */
  share(text: string | null): string | null {
    if (text === null) return null;
    const known = this.#texts.get(text);
    if (known === undefined) this.#texts.set(text, text);
    return known ?? text;
  }
}
