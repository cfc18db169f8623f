import { LimitError, UsageError } from './errors.js';
import { checkOptions, type OptionRule } from './options.js';
import { isCommand, formatOption } from './command-names.js';
import { formatCount } from './wording.js';

/** Sizes above which a call refuses before it takes the memory, and the budget of the calls that work in slabs. */
export interface Limits {
  /** Bytes in one result. Default 8 GiB. */
  resultBytes: number;
  /** Dates in one time index. Default 1,000,000. */
  dates: number;
  /** Runs that one restart chain may descend from. Default 100. */
  restartDepth: number;
  /** Bytes in one text file. Default 512 MiB. */
  textBytes: number;
  /** Depth of a YAML or JSON document. Default 100. */
  nesting: number;
  /** Expansions of YAML aliases in one document. Default 100. */
  aliases: number;
  /** Bytes of working memory for statistics over realizations; larger jobs take several passes. Default 96 MiB. */
  slabBytes: number;
  /** Threads of Node's pool that read large files at once. With 1 the main thread reads them. Default 8. */
  threads: number;
}

export const limits: Limits = {
  resultBytes: 8 * 2 ** 30,
  dates: 1_000_000,
  restartDepth: 100,
  textBytes: 512 * 2 ** 20,
  nesting: 100,
  aliases: 100,
  slabBytes: 96 * 2 ** 20,
  threads: 8,
};

/** Changes limits for the whole process. Returns all the limits as they were, so that they can be put back. */
export function setLimits(changes: Partial<Limits>): Limits {
  checkOptions(
    'setLimits',
    changes,
    Object.fromEntries<OptionRule>(Object.keys(limits).map((name) => [name, 'number'])),
  );
  const given = Object.entries<number | undefined>(changes).filter(([, value]) => value !== undefined);
  for (const [name, value = 0] of given) {
    if (value <= 0) throw new UsageError('bad-option', `${limitsSetter()}: ${name} must be above 0, not ${value}.`);
  }
  if (changes.threads !== undefined && !Number.isInteger(changes.threads)) {
    throw new UsageError('bad-option', `${limitsSetter()}: threads must be a whole number, not ${changes.threads}.`);
  }
  const before = { ...limits };
  Object.assign(limits, Object.fromEntries(given));
  return before;
}

const limitsSetter = () => (isCommand() ? formatOption('limit') : 'setLimits');

/** A sentence that says how a limit is changed. */
export function describeLimit(limit: keyof Limits): string {
  return isCommand()
    ? `Change it with ${formatOption('limit')} ${limit}=NUMBER.`
    : `The limit is "${limit}" in setLimits.`;
}

/** Throws a `LimitError` if `amount` is over the limit. `what` completes "... is 123", and `advice` is a sentence. */
export function checkLimit(
  limit: keyof Limits,
  amount: number,
  what: string,
  { advice, path }: { advice?: string; path?: string | undefined } = {},
): void {
  if (amount <= limits[limit]) return;
  const over = `${what} is ${formatCount(amount)}, over the limit of ${formatCount(limits[limit])}.`;
  throw new LimitError('limit', `${over} ${advice ? `${advice} ` : ''}${describeLimit(limit)}`, { path });
}
