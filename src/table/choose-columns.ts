import type { Call, Subject } from '../base/call.js';
import { NotFoundError, UsageError } from '../base/errors.js';
import { hasWildcard, wildcardToRegExp } from '../base/names.js';
import { toList } from '../base/options.js';
import { indexOnce } from '../base/remember.js';
import { formatList, suggest } from '../base/wording.js';

/** The option of the calls that can read some of a table's columns. */
export interface ColumnOptions {
  /** The columns to read, as names or wildcards. The others are not decoded. Default: all. */
  columns?: string | readonly string[] | undefined;
}

const nameSet = indexOnce((names: readonly string[]) => new Set(names));

/**
 * The names that a pattern stands for. A name such as `STOIIP [Sm3]` stands for itself, though it looks like one.
 * Pass the same list for each pattern: only a wildcard then has to go through it.
 */
export function matchNames(pattern: string, names: readonly string[]): string[] {
  if (nameSet(names).has(pattern)) return [pattern];
  if (!hasWildcard(pattern)) return [];
  const form = wildcardToRegExp(pattern);
  return names.filter((name) => form.test(name));
}

/** The names that `columns` asks for, in the order of its patterns. */
export function chooseColumns(names: readonly string[], { columns }: ColumnOptions): readonly string[] {
  if (columns === undefined) return names;
  const patterns = toList(columns);
  if (!patterns.length) throw new UsageError('bad-option', 'columns needs a name or a wildcard; leave it out for all.');
  return [...new Set(patterns.flatMap((pattern) => matchNames(pattern, names)))];
}

/** Warns of each pattern in `columns` that none of `names` fits. If that goes for all of them, it throws. */
export function checkChosenColumns(names: readonly string[], options: ColumnOptions, file: Subject, call: Call): void {
  const patterns = toList(options.columns);
  // A result has these two anyway, so asking for them is no mistake.
  const own = patterns.filter((pattern) => pattern !== 'REAL' && pattern !== 'ENSEMBLE');
  const unmatched = own.filter((pattern) => !matchNames(pattern, names).length);
  const { ensemble, path } = file;
  for (const pattern of unmatched) {
    const cause = `it has no column "${pattern}".${suggest(pattern, names)}`;
    if (unmatched.length === own.length) throw new NotFoundError('unknown-column', cause, { path });
    call.warn({ ensemble, path }, 'unknown-column', `${path}: ${cause}`);
  }
}

/** The columns of one file, or of one ensemble. */
export interface ColumnHolder {
  readonly subject: Subject;
  readonly names: readonly string[];
}

/** Names each holder that lacks columns which others have, since a mean over two of three looks like any other. */
export function warnOfMissingColumns(holders: readonly ColumnHolder[], others: string, call: Call): void {
  const layouts = new Set(holders.map(({ names }) => names));
  const all = new Set([...layouts].flat());
  for (const { subject, names } of holders) {
    if (names.length === all.size) continue;
    const own = new Set(names);
    const lacking = [...all].filter((name) => !own.has(name));
    const cause = `it has no ${formatList(lacking)}, which other ${others} have, so those values are missing`;
    call.warn(subject, 'missing-column', subject.path === undefined ? cause : `${subject.path}: ${cause}`);
  }
}
