import type { DataError } from '../base/errors.js';
import { describeValue } from '../base/options.js';
import { quote } from '../io/text/messages.js';
import { parsePlainNumber } from '../io/text/numbers.js';

/** Named values from users' or ERT's files: a mapping in YAML or JSON, a declaration in a config, or a row of a table. */
export class Fields {
  constructor(
    /** Undefined or null where there is no value. */
    readonly get: (key: string) => unknown,
    /** An error that says where the values stand, or one of them. `cause` follows the name of that place. */
    readonly fault: (cause: string, key?: string) => DataError,
  ) {}

  has(key: string): boolean {
    return (this.get(key) ?? undefined) !== undefined;
  }

  /** The error for a value that is not what is `needed`. */
  invalid(key: string, needed: string): DataError {
    const value = this.get(key);
    const shown = typeof value === 'string' ? quote(value) : describeValue(value);
    return this.fault(this.has(key) ? `has ${shown} as its ${key}, where ${needed} is needed` : `has no ${key}`, key);
  }

  text(key: string): string {
    const value = this.get(key);
    if (typeof value !== 'string' && typeof value !== 'number') throw this.invalid(key, 'text');
    return String(value);
  }

  optionalText(key: string): string | undefined {
    return this.has(key) ? this.text(key) : undefined;
  }

  number(key: string, needed = 'a finite number', isValid: (value: number) => boolean = () => true): number {
    const given = this.get(key);
    const value = typeof given === 'string' ? parsePlainNumber(given.trim()) : given;
    if (typeof value !== 'number' || !Number.isFinite(value) || !isValid(value)) throw this.invalid(key, needed);
    return value;
  }

  /** NaN if there is none. */
  optionalNumber(key: string): number {
    return this.has(key) ? this.number(key) : NaN;
  }

  positive(key: string): number {
    return this.number(key, 'a number above 0', (value) => value > 0);
  }

  count(key: string): number {
    return this.number(key, 'a whole number from 0', (value) => Number.isInteger(value) && value >= 0);
  }
}
