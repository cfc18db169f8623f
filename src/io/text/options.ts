import { UsageError } from '../../base/errors.js';
import type { OptionRules } from '../../base/options.js';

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

/** The delimiter option as one character. `\t` spelled out, as a shell passes it, is a tab. */
export function delimiterOf({ delimiter }: TextOptions): string | undefined {
  if (delimiter === '\\t') return '\t';
  if (delimiter === undefined || /^[^"\r\n]$/.test(delimiter)) return delimiter;
  throw new UsageError('bad-option', `delimiter must be one character, such as ";", not ${JSON.stringify(delimiter)}.`);
}
