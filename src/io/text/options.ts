import { UsageError } from '../../base/errors.js';
import { checkValue, type OptionRules } from '../../base/options.js';
import { formatOption } from '../../base/command-names.js';
import type { ColumnOptions } from '../../table/choose-columns.js';

/** Settles what a text file leaves open. Each is worked out from the files when it is not given. */
export interface TextOptions {
  /** The encoding of files without a byte-order mark, such as `windows-1251`. Default: UTF-8, else Windows-1252. */
  encoding?: string | undefined;
  /** The one character between fields. A space stands for any run of spaces and tabs. */
  delimiter?: string | undefined;
  /** The decimal mark. The other one then separates thousands: it settles `1,234`. */
  decimal?: '.' | ',' | undefined;
  /** Whether the day or the month comes first: it settles `01/02/2020`. */
  dateOrder?: 'dmy' | 'mdy' | undefined;
}

export const TEXT_RULES: OptionRules<TextOptions> = {
  encoding: 'string',
  delimiter: 'string',
  decimal: ['.', ','],
  dateOrder: ['dmy', 'mdy'],
};

/** What a column can be declared to hold. */
export type DeclaredType = 'text' | 'number' | 'date';

/** The options of the calls that make typed columns from text. */
export interface TypedTextOptions extends TextOptions {
  /**
   * The types of some columns, by name or wildcard: `{ ID: 'text' }` keeps `007`. A cell that is not of its type is
   * missing, with a diagnostic. The other columns get their types from their values.
   */
  types?: Readonly<Record<string, 'text' | 'number' | 'date'>> | undefined;
}

/** The options of the calls that read delimited tables. */
export interface CsvReadOptions extends TypedTextOptions, ColumnOptions {}

export const TYPED_TEXT_RULES: OptionRules<TypedTextOptions> = { ...TEXT_RULES, types: 'object' };
export const CSV_READ_RULES: OptionRules<CsvReadOptions> = { ...TYPED_TEXT_RULES, columns: 'strings' };

/** Throws a `UsageError` unless each of `types` is one that there is. */
export function checkTypes({ types = {} }: TypedTextOptions): void {
  if (Array.isArray(types)) throw new UsageError('bad-option', "types must be an object, such as { ZONE: 'text' }.");
  for (const [name, type] of Object.entries(types)) checkValue(`The type of ${name}`, type, ['text', 'number', 'date']);
}

/** The delimiter option as one character. `\t` spelled out, as a shell passes it, is a tab. */
export function delimiterOf({ delimiter }: TextOptions): string | undefined {
  if (delimiter === '\\t') return '\t';
  if (delimiter === undefined || /^[^"\r\n]$/.test(delimiter)) return delimiter;
  const message = `${formatOption('delimiter')} must be one character, such as ";", not ${JSON.stringify(delimiter)}.`;
  throw new UsageError('bad-option', message);
}
