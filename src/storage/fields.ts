// The fields of the storage's JSON files, and the columns of its Parquet files. What is not as expected is a `DataError`.
import { Fields } from '../analysis/fields.js';
import type { Call } from '../base/call.js';
import { DataError } from '../base/errors.js';
import { openTableFile } from '../io/tables/read.js';
import { isRecord, parseJson } from '../io/text/documents.js';
import { loadText } from '../io/text/load.js';
import { type Column, findColumn, isNumeric, type Table } from '../table/column.js';

/** An object in one of the storage's JSON files. */
export class JsonFields extends Fields {
  readonly values: Readonly<Record<string, unknown>>;

  constructor(
    values: unknown,
    readonly path: string,
    where = 'it',
  ) {
    const fault = (cause: string) => new DataError('corrupt', `${where} ${cause}`, { path });
    if (!isRecord(values)) throw fault('is not a JSON object');
    super((name) => values[name], fault);
    this.values = values;
  }

  static load(path: string): JsonFields {
    return new JsonFields(parseJson(loadText(path), path), path);
  }

  object(name: string): JsonFields {
    return new JsonFields(this.values[name], this.path, name);
  }

  /** A list that is absent is empty. */
  list(name: string): unknown[] {
    const value = this.values[name] ?? [];
    if (!Array.isArray(value)) throw this.invalid(name, 'a list');
    return value;
  }

  objects(name: string): JsonFields[] {
    return this.list(name).map((item, n) => new JsonFields(item, this.path, `${name}[${n}]`));
  }
}

/** Some columns of one of the storage's Parquet files, or all. */
export async function loadStoredTable(path: string, columns: string[] | undefined, call: Call): Promise<Table> {
  return (await openTableFile(path, call)).read(columns, call);
}

/** The values of a column that one of the storage's Parquet files must have. */
export function storedNumbers(table: Table, name: string, path: string): Float32Array | Float64Array | Int32Array {
  const column = findColumn(table, name);
  if (column && isNumeric(column)) return column.values;
  throw new DataError('corrupt', `it has no column "${name}" of numbers`, { path });
}

/** As `storedNumbers`, for texts or dates. */
export function storedValues<Type extends 'text' | 'date'>(table: Table, name: string, type: Type, path: string) {
  const column = findColumn(table, name);
  if (column?.type === type) return column.values as Column<Type>['values'];
  throw new DataError('corrupt', `it has no column "${name}" of ${type}s`, { path });
}
