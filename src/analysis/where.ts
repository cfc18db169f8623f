import type { Call } from '../base/call.js';
import { isDate } from '../base/dates.js';
import { NotFoundError } from '../base/errors.js';
import { checkOptions } from '../base/options.js';
import { formatList } from '../base/wording.js';
import { type Conditions, type Operand, toRowTest } from '../frame/conditions.js';
import { isRecord } from '../io/text/documents.js';
import { formatCell } from '../table/cells.js';
import { getColumn, type Table } from '../table/column.js';

/** Rows of a table: for each column a value, a list of values, or conditions such as `{ gt: 0 }`. */
export type Where = Readonly<Record<string, Operand | readonly Operand[] | Conditions>>;

/** A test of the rows of the table under the key `data`. A value that no row has is an error, since it is likely mistyped. */
export function toRowFilter(table: Table, where: Where, data: string, call: Call): (row: number) => boolean {
  const tests = Object.entries(where).map(([name, given]) => {
    const isConditions = isRecord(given) && !isDate(given);
    const conditions = isConditions ? (given as Conditions) : { in: [given as Operand].flat() };
    const any = 'any';
    checkOptions(`where: ${name}`, conditions, { value: any, in: any, not: any, lt: any, lte: any, gt: any, gte: any });
    const column = getColumn(table, name, data);
    const rows = [...column.values.keys()];
    const absent = conditions.in?.find((value) => !rows.some(toRowTest(column, { value })));
    if (absent === undefined) return toRowTest(column, conditions);
    const present = formatList([...new Set(rows.flatMap((row) => formatCell(column, row) ?? []))]);
    const wanted = isDate(absent) ? absent.toISOString() : String(absent);
    throw new NotFoundError('no-data', `${call.name}: no row of ${data} has ${name} = ${wanted}. It has ${present}.`);
  });
  return (row) => tests.every((test) => test(row));
}
