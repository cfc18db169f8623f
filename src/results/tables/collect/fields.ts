import { type Column, floatColumn, textColumn } from '../../../table/column.js';

type FieldValue = string | number | boolean | null;

/** Whether two values are the same, or lists of the same. */
function isSame(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (!Array.isArray(a) || !Array.isArray(b) || a.length !== b.length) return false;
  for (let n = 0; n < a.length; n++) if (a[n] !== b[n]) return false;
  return true;
}

/** A column that fills up from a field of parsed documents. It keeps one copy of each text. */
export class FieldColumn {
  readonly #values: FieldValue[] = [];
  readonly #texts = new Map<string, string>();
  readonly #types = new Set<string>();
  /** For each place, the value that was last given there, and the cell that was made of it. */
  readonly #latest: { value: unknown; cell: FieldValue }[] = [];

  constructor(readonly name: string) {}

  /**
   * Sets the cell of the last row so far, or of a later one. A list or a mapping is kept as JSON. `place` is the row's
   * position in its own realization: the one before mostly had the same value there, which saves making the cell again.
   */
  set(row: number, value: unknown, place = 0): void {
    let latest = this.#latest[place];
    if (!latest || !isSame(value, latest.value)) {
      latest = { value, cell: this.#toCell(value) };
      this.#latest[place] = latest;
    }
    while (this.#values.length < row) this.#values.push(null);
    this.#values[row] = latest.cell;
  }

  #toCell(value: unknown): FieldValue {
    if (typeof value === 'object' && value !== null) value = JSON.stringify(value);
    if (value === null || value === undefined) return null;
    this.#types.add(typeof value);
    if (typeof value !== 'string') return value as FieldValue;
    const known = this.#texts.get(value);
    if (known === undefined) this.#texts.set(value, value);
    return known ?? value;
  }

  /** It is numeric or boolean if all its values are, and text otherwise. */
  toColumn(numRows: number): Column {
    const { name } = this;
    const values = this.#values;
    while (values.length < numRows) values.push(null);
    const all = (type: string) => [...this.#types].every((own) => own === type);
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
  }
}

/** The columns of fields that differ from row to row, in the order in which they first appear. */
export class FieldColumns {
  readonly #columns = new Map<string, FieldColumn>();

  /** With `wanted`, the fields of other names are passed over. */
  constructor(private readonly wanted?: ReadonlySet<string>) {}

  /** As `FieldColumn.set`. */
  set(name: string, row: number, value: unknown, place?: number): void {
    let column = this.#columns.get(name);
    if (!column) {
      if (this.wanted && !this.wanted.has(name)) return;
      column = new FieldColumn(name);
      this.#columns.set(name, column);
    }
    column.set(row, value, place);
  }

  toColumns(numRows: number): Column[] {
    return Array.from(this.#columns.values(), (column) => column.toColumn(numRows));
  }
}
