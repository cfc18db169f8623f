// The kinds of flag, and the parsers of their values.
import { InvalidArgumentError, Option } from 'commander';
import { UsageError } from '../index.js';

/** One of commander's options, with the type of its value. */
export class Flag<Value> extends Option {
  /** Only the type checker sees this. */
  declare readonly value: Value;

  /** It takes no value. */
  static toggle(usage: string, description: string) {
    return new Flag<boolean | undefined>(usage, description);
  }

  static text<Word extends string = string>(usage: string, description: string) {
    return new Flag<Word | undefined>(usage, description);
  }

  static number(usage: string, description: string) {
    return new Flag<number | undefined>(usage, description).argParser(parseNumberFlag);
  }

  static choice<const Word extends string>(usage: string, description: string, words: readonly Word[]) {
    return Flag.text<Word>(usage, description).choices(words);
  }

  /** It may be given several times. */
  static repeated(usage: string, description: string) {
    return Flag.list(usage, description, (value) => [value]);
  }

  /** It may be given several times, or list its values with commas. */
  static list<Item = string>(usage: string, description: string, parse: (value: string) => unknown[] = splitList) {
    const add = (value: string, earlier: unknown[] = []) => [...earlier, ...parse(value)];
    return new Flag<Item[] | undefined>(usage, description).argParser(add);
  }

  /** The command is refused without it. */
  needed() {
    return this.makeOptionMandatory() as Flag<NonNullable<Value>>;
  }
}

/** Flags by the names of their values. One that sets an option of the library has its name, so that messages name the flag. */
export type Flags = Readonly<Record<string, Flag<unknown>>>;

export type ValuesOf<Own extends Flags> = { readonly [Name in keyof Own]: Own[Name]['value'] };

/** The commas in `BPR:5,6,2` do not separate. */
export function splitList(value: string): string[] {
  const items = value.includes(':') ? value.split(/,(?=\s*[A-Za-z])/) : value.split(',');
  return items.map((item) => item.trim()).filter(Boolean);
}

export function parseNumberFlag(value: string): number {
  if (!value.trim() || Number.isNaN(Number(value))) throw new InvalidArgumentError('It must be a number.');
  return Number(value);
}

/** The values of a flag such as `--kind KEY=rate`. A name may have one value only. */
export function toPairs(flag: string, pairs: readonly string[] = []): Record<string, string> {
  const values = new Map<string, string>();
  for (const pair of new Set(pairs)) {
    const at = pair.lastIndexOf('=');
    if (at < 1) throw new UsageError('bad-option', `${flag} takes NAME=VALUE, not "${pair}".`);
    const name = pair.slice(0, at);
    if (values.has(name)) throw new UsageError('bad-option', `${flag} gives ${name} two values.`);
    values.set(name, pair.slice(at + 1));
  }
  return Object.fromEntries(values);
}

/**
 * The values of a flag such as `--calculate`. The name ends at the first `=`, since an expression may have more. With
 * `mayLackName`, an expression alone is its own name.
 */
export function toDefinitions(
  flag: string,
  given: readonly string[] = [],
  mayLackName = false,
): Record<string, string> {
  const definitions = new Map<string, string>();
  for (const definition of given) {
    const parts = /^([^=<>!]+)=(?!=)(.*)$/s.exec(definition);
    if (!parts && !mayLackName)
      throw new UsageError('bad-option', `${flag} takes NAME=EXPRESSION, not "${definition}".`);
    const [name, text] = (parts?.slice(1) ?? [definition, definition]).map((part) => part.trim());
    if (definitions.has(name)) throw new UsageError('bad-option', `${flag} defines ${name} twice.`);
    definitions.set(name, text);
  }
  return Object.fromEntries(definitions);
}

/**
 * The values of `--where`, by column. Commas list values, as in `ZONE=Upper,Lower,FLUID=oil`; `\,` is a plain comma. With
 * `leavesLists`, a condition on one column stays whole, for the table to tell whether its commas are those of one cell.
 */
export function toWhere(conditions: readonly string[] = [], leavesLists = false): Record<string, string[]> {
  const values = new Map<string, string[]>();
  for (const condition of conditions) {
    if (leavesLists && /^[^=]+=[^=]*$/.test(condition) && !condition.includes('\\,')) {
      const [name, value] = condition.split('=').map((text) => text.trim());
      values.set(name, [...(values.get(name) ?? []), value]);
      continue;
    }
    let column: string | undefined;
    for (const item of condition.split(/(?<!\\),/).map((text) => text.replaceAll('\\,', ','))) {
      if (column !== undefined && !item.trim()) continue;
      const at = item.lastIndexOf('=');
      if (at > 0) column = item.slice(0, at).trim();
      if (column === undefined) throw new UsageError('bad-option', `--where takes COLUMN=VALUE, not "${condition}".`);
      values.set(column, [...(values.get(column) ?? []), item.slice(at + 1).trim()]);
    }
  }
  return Object.fromEntries(values);
}
