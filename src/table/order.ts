import { compareNatural } from '../base/names.js';
import { strided } from '../series/resample.js';
import { type Column, getColumn, type Table } from './column.js';
import { Numbering } from './numbering.js';
import { takeRows } from './rows.js';

/** Numbers that order as the column's values do, with NaN for the missing ones. */
function toSortKeys(column: Column): ArrayLike<number> {
  if (column.type === 'boolean') return Float64Array.from(column.values, (value) => (value === null ? NaN : +value));
  if (column.type !== 'text') return column.values;
  const numbering = new Numbering<string>();
  const keys = Float64Array.from(column.values, (value) => (value === null ? NaN : numbering.numberOf(value)));
  const texts = numbering.values();
  const order = Array.from(texts.keys()).sort((a, b) => compareNatural(texts[a], texts[b]));
  const ranks = new Int32Array(order.length);
  for (let rank = 0; rank < order.length; rank++) ranks[order[rank]] = rank;
  return keys.map((number) => (Number.isNaN(number) ? NaN : ranks[number]));
}

/** A stable sort. Missing values go last in either direction, and text is in natural order. */
export function sortTable(
  table: Table,
  by: readonly string[],
  descending: boolean | readonly boolean[] = false,
): Table {
  const keys = by.map((name) => toSortKeys(getColumn(table, name)));
  const signs = by.map((_, n) => ((typeof descending === 'boolean' ? descending : descending[n]) ? -1 : 1));
  const compare = (left: number, right: number): number => {
    for (let n = 0; n < keys.length; n++) {
      const a = keys[n][left];
      const b = keys[n][right];
      if (a < b) return -signs[n];
      if (a > b) return signs[n];
      const missing = +(a !== a) - +(b !== b);
      if (missing) return missing;
    }
    return 0;
  };
  let inOrder = 1;
  while (inOrder < table.numRows && compare(inOrder - 1, inOrder) <= 0) inOrder++;
  if (inOrder >= table.numRows) return table;
  return takeRows(table, Int32Array.from(Array.from(strided(table.numRows, 1)).sort(compare)));
}
