import type { Call } from '../../../base/call.js';
import { calendarDay, parseIsoDate } from '../../../base/dates.js';
import type { DataError } from '../../../base/errors.js';
import { suggest } from '../../../base/wording.js';
import { pathFrom } from '../../../io/ert/config.js';
import { quote } from '../../../io/text/messages.js';
import { parsePlainNumber } from '../../../io/text/numbers.js';
import type { ErrorModel } from '../model.js';
import { faultAt, type Statement, warnAt } from './syntax.js';

/** The time of a date as ERT reads it: ISO without a zone, `DD/MM/YYYY` or `DD.MM.YYYY`. Otherwise NaN. */
export function parseErtDate(text: string): number {
  const old = /^(\d\d?)[/.](\d\d?)[/.](\d{4})$/.exec(text);
  if (old) return calendarDay(Number(old[3]), Number(old[2]), Number(old[1]));
  const iso = text.replace(/^(\d{4})(\d\d)(\d\d)(?=T|$)/, '$1-$2-$3').replace(/T(\d\d)$/, 'T$1:00');
  return /^[^:]*:.*[Z+-]/.test(iso) ? NaN : parseIsoDate(iso);
}

/** A number as Python prints it, which is how ERT has it in the name that it gives an observation without one. */
export function formatAsPython(value: number): string {
  return Number.isInteger(value) ? value.toFixed(1) : String(value);
}

export const unquote = (text: string) => text.replace(/^(["'])(.*)\1$/, '$2');

/** Blocks that may stand several times, each with a name. */
const REPEATED = ['SEGMENT', 'WELL'];

/** The named values of a declaration, or of a row of a table. */
export abstract class Fields {
  abstract has(key: string): boolean;
  /** It is an error if there is none. */
  abstract text(key: string): string;
  abstract fault(cause: string): DataError;
  /** The error for a value that is not what is `needed`. */
  abstract invalid(key: string, needed: string): DataError;

  number(key: string, needed = 'a number', isValid: (value: number) => boolean = () => true): number {
    const value = parsePlainNumber(this.text(key));
    if (Number.isNaN(value) || !isValid(value)) throw this.invalid(key, needed);
    return value;
  }

  positive(key: string): number {
    return this.number(key, 'a number above 0', (value) => value > 0);
  }

  date(key: string): number {
    const time = parseErtDate(this.text(key));
    if (Number.isNaN(time))
      throw this.invalid(key, 'a date such as 2024-07-01 or 2024-07-01T06:00:00, without a zone,');
    return time;
  }
}

/** The keys of one declaration. Its errors give the line and the column. */
export class DeclarationKeys extends Fields {
  readonly name: string | undefined;
  readonly #fields = new Map<string, Statement>();

  /** Of a key that is given twice the last counts, as it did up to ERT 14. */
  constructor(
    readonly statement: Statement,
    known: readonly string[],
    readonly call: Call,
  ) {
    super();
    this.name = statement.name?.text;
    for (const field of statement.body ?? []) {
      const { keyword, name, value } = field;
      if (!known.includes(keyword.text)) {
        const nearest = suggest(keyword.text, known);
        throw faultAt(keyword, `${statement.keyword.text} has no key ${quote(keyword.text)}.${nearest}`);
      }
      const id = REPEATED.includes(keyword.text) && !value ? `${keyword.text} ${name?.text}` : keyword.text;
      const earlier = this.#fields.get(id);
      if (earlier && (!value || earlier.value?.text !== value.text))
        warnAt(keyword, 'duplicate-key', `${id} is given twice, and the last is used`, call);
      this.#fields.set(id, field);
    }
  }

  /** An error at a key's value, or else at the declaration. `cause` follows the declaration's name. */
  fault(cause: string, key = ''): DataError {
    const { keyword } = this.statement;
    const title = [keyword.text, this.name ?? []].flat().join(' ');
    return faultAt(this.#fields.get(key)?.value ?? keyword, `${title} ${cause}`);
  }

  /** A diagnostic at a key, or else at the declaration. */
  warn(code: string, message: string, key = ''): void {
    warnAt((this.#fields.get(key) ?? this.statement).keyword, code, message, this.call);
  }

  has(key: string): boolean {
    return this.#fields.has(key);
  }

  /** Which of some keys that exclude each other it has. */
  oneOf(...keys: string[]): string | undefined {
    const [first, second] = keys.filter((key) => this.has(key));
    if (second) throw this.fault(`has both ${first} and ${second}`, second);
    return first;
  }

  blocks(keyword: string, known: readonly string[]): DeclarationKeys[] {
    return [...this.#fields.values()]
      .filter((field) => field.keyword.text === keyword)
      .map((field) => new DeclarationKeys(field, known, this.call));
  }

  text(key: string): string {
    const value = this.#fields.get(key)?.value;
    if (!value) throw this.fault(`has no ${key}`);
    return unquote(value.text);
  }

  path(key: string): string {
    return pathFrom((this.#fields.get(key) ?? this.statement).keyword.source.path, this.text(key));
  }

  invalid(key: string, needed: string): DataError {
    return this.fault(`has ${key} = ${quote(this.text(key))}, where ${needed} is needed`, key);
  }

  count(key: string): number {
    return this.number(key, 'a whole number from 0', (value) => Number.isInteger(value) && value >= 0);
  }

  /** Its `ERROR`, `ERROR_MODE` and `ERROR_MIN`. Without a default `error`, it must have one. */
  errorModel(mode: ErrorModel['mode'], error?: number): ErrorModel {
    const given = this.has('ERROR_MODE') ? this.text('ERROR_MODE') : mode;
    if (given !== 'ABS' && given !== 'REL' && given !== 'RELMIN')
      throw this.invalid('ERROR_MODE', 'ABS, REL or RELMIN');
    const fromZero = (key: string) => this.number(key, 'a number from 0', (value) => value >= 0);
    const min = this.has('ERROR_MIN') ? fromZero('ERROR_MIN') : 0.1;
    if (error !== undefined && !this.has('ERROR')) return { mode: given, error, min };
    // With a floor under it, an ERROR of 0 still gives an error that can be divided by.
    return { mode: given, error: given === 'RELMIN' && min > 0 ? fromZero('ERROR') : this.positive('ERROR'), min };
  }
}
