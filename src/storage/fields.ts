import { DataError } from '../base/errors.js';
import { describeValue } from '../base/options.js';
import { isRecord, parseJson } from '../io/text/documents.js';
import { loadText } from '../io/text/load.js';

/** An object in one of the storage's JSON files. A field that is not as expected is a `DataError`. */
export class JsonFields {
  readonly values: Readonly<Record<string, unknown>>;

  constructor(
    values: unknown,
    readonly path: string,
    readonly where = 'it',
  ) {
    if (!isRecord(values)) throw new DataError('corrupt', `${where} is not a JSON object`, { path });
    this.values = values;
  }

  static load(path: string): JsonFields {
    return new JsonFields(parseJson(loadText(path), path), path);
  }

  has(name: string): boolean {
    return (this.values[name] ?? null) !== null;
  }

  fault(name: string, expected: string): DataError {
    const message = `${this.where} has ${describeValue(this.values[name])} as its ${name}, where ${expected} is needed`;
    return new DataError('corrupt', message, { path: this.path });
  }

  text(name: string): string {
    const value = this.values[name];
    if (typeof value !== 'string') throw this.fault(name, 'text');
    return value;
  }

  optionalText(name: string): string | null {
    return this.has(name) ? this.text(name) : null;
  }

  number(name: string): number {
    const value = this.values[name];
    if (typeof value !== 'number' || !Number.isFinite(value)) throw this.fault(name, 'a number');
    return value;
  }

  count(name: string): number {
    const value = this.number(name);
    if (!Number.isInteger(value) || value < 0) throw this.fault(name, 'a whole number from 0');
    return value;
  }

  object(name: string): JsonFields {
    return new JsonFields(this.values[name], this.path, name);
  }

  /** A list that is absent is empty. */
  list(name: string): unknown[] {
    const value = this.values[name] ?? [];
    if (!Array.isArray(value)) throw this.fault(name, 'a list');
    return value;
  }

  objects(name: string): JsonFields[] {
    return this.list(name).map((item, n) => new JsonFields(item, this.path, `${name}[${n}]`));
  }
}
