import type { Call } from '../../base/call.js';
import { isDate } from '../../base/dates.js';
import { NotFoundError } from '../../base/errors.js';
import { checkOptions } from '../../base/options.js';
import { formatList } from '../../base/wording.js';
import { CONDITION_RULES, type Conditions, type Operand, toRowTest } from '../../frame/conditions.js';
import { isRecord } from '../../io/text/documents.js';
import { formatCell } from '../../table/cells.js';
import { type Column, getColumn, type Table } from '../../table/column.js';
import { distinct } from '../../table/numbering.js';

/** Rows of a table: for each column a value, a list of values, or conditions such as `{ gt: 0 }`. */
export type Where = Readonly<Record<string, Operand | readonly Operand[] | Conditions>>;

/**
 * What a value stands for if no cell is spelled like it: the values that it lists with commas, or as `1` the region `01`.
 * A command line can give nothing but text.
 */
function valuesIn(given: Operand, column: Column): Operand[] {
  if (typeof given !== 'string' || (column.type === 'text' && column.values.includes(given))) return [given];
  if (column.type === 'text' && /^(?:0|[1-9]\d{0,8})$/.test(given)) return [Number(given)];
  const parts = given.includes(',') ? given.split(',').flatMap((part) => part.trim() || []) : [];
  return parts.length ? parts.flatMap((part) => valuesIn(part, column)) : [given];
}

/** A test of the rows of the table under the key `data`. A value that no row has is an error, since it is likely mistyped. */
export function toRowFilter(table: Table, where: Where, data: string, call: Call): (row: number) => boolean {
  const tests = Object.entries(where).map(([name, given]) => {
    const column = getColumn(table, name, data);
    const isConditions = isRecord(given) && !isDate(given);
    const conditions = isConditions
      ? (given as Conditions)
      : { in: [given as Operand].flat().flatMap((value) => valuesIn(value, column)) };
    checkOptions(`where: ${name}`, conditions, CONDITION_RULES);
    const rows = [...column.values.keys()];
    const absent = conditions.in?.find((value) => !rows.some(toRowTest(column, { value })));
    if (absent === undefined) return toRowTest(column, conditions);
    const present = formatList(distinct(rows.flatMap((row) => formatCell(column, row) ?? [])));
    const wanted = isDate(absent) ? absent.toISOString() : String(absent);
    throw new NotFoundError('no-data', `${call.name}: no row of ${data} has ${name} = ${wanted}. It has ${present}.`);
  });
  return (row) => tests.every((test) => test(row));
}
