import { UsageError } from '../base/errors.js';
import { indexOnce } from '../base/remember.js';
import { formatList } from '../base/wording.js';
import { type Column, findColumn, getColumn, type Table } from './column.js';

/** ERT writes `LOG10_GROUP:NAME` beside each parameter that it draws from a logarithmic distribution. */
export const LOG_PREFIX = 'LOG10_';

/** The full names that each name without a group may stand for. A logarithmic twin is not among them. */
const fullNamesByShort = indexOnce((columns: readonly Column[]) => {
  const fullNames = new Map<string, string[]>();
  for (const { name } of columns) {
    if (name.startsWith(LOG_PREFIX) && findColumn({ columns }, name.slice(LOG_PREFIX.length))) continue;
    for (const colon of name.matchAll(/:/g)) {
      const short = name.slice(colon.index + 1);
      const names = fullNames.get(short) ?? [];
      names.push(name);
      fullNames.set(short, names);
    }
  }
  return fullNames;
});

/**
 * The full name of a parameter, or of any key, that may be given without its group: `DESIGN_MATRIX:A` for `A`. A name
 * that is there as given wins. One that several groups have is an error, and one that none has is returned as it is.
 */
export function fullParameterName({ columns }: Pick<Table, 'columns'>, given: string): string {
  if (findColumn({ columns }, given)) return given;
  const matches = fullNamesByShort(columns).get(given) ?? [];
  if (matches.length < 2) return matches.at(0) ?? given;
  throw new UsageError('ambiguous-key', `"${given}" may be any of ${formatList(matches)}. Give its group too.`);
}

/** As `getColumn`, for a parameter that may be given without its group. */
export function getParameter(table: Table, given: string, owner: string): Column {
  return getColumn(table, fullParameterName(table, given), owner);
}
