import { UsageError } from '../base/errors.js';
import { formatList } from '../base/wording.js';
import { type Column, getColumn, type Table } from './column.js';

/** ERT writes `LOG10_GROUP:NAME` beside each parameter that it draws from a logarithmic distribution. */
export const LOG_PREFIX = 'LOG10_';

/**
 * The full name of a parameter, or of any key, that may be given without its group: `DESIGN_MATRIX:A` for `A`. A name
 * that is there as given wins. One that several groups have is an error, and one that none has is returned as it is.
 */
export function fullParameterName({ columns }: Pick<Table, 'columns'>, given: string): string {
  const names = new Set(columns.map(({ name }) => name));
  if (names.has(given)) return given;
  const isTwin = (name: string) => name.startsWith(LOG_PREFIX) && names.has(name.slice(LOG_PREFIX.length));
  const matches = [...names].filter((name) => name.endsWith(`:${given}`) && !isTwin(name));
  if (matches.length < 2) return matches.at(0) ?? given;
  throw new UsageError('ambiguous-key', `"${given}" may be any of ${formatList(matches)}. Give its group too.`);
}

/** As `getColumn`, for a parameter that may be given without its group. */
export function getParameter(table: Table, given: string, owner: string): Column {
  return getColumn(table, fullParameterName(table, given), owner);
}
