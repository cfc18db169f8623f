import { UsageError } from '../base/errors.js';
import { checkLimit } from '../base/limits.js';
import { checkMachineRoom } from '../base/memory.js';
import { formatList } from '../base/wording.js';
import { isAllMissing } from './cells.js';
import { type Column, type ColumnsByName, getColumn, isNumeric, type Table, tableOf } from './column.js';
import { concatTables } from './concat.js';
import { labelRows, sortByLabel } from './group.js';
import { takeColumn } from './rows.js';

/** Which rows a join keeps: all on the left, those with a match, or all on both sides. */
export type JoinKind = 'left' | 'inner' | 'outer';

/** A key's values on the left, followed by those on the right. */
function stackKey(left: Table, right: Table, name: string): Column {
  const sides = [getColumn(left, name, 'The left table'), getColumn(right, name, 'The right table')];
  const [a, b] = sides.map((column) => (isNumeric(column) ? 'numbers' : `${column.type} values`));
  if (a !== b && !sides.some(isAllMissing)) {
    throw new UsageError('key-mismatch', `Cannot join on ${name}: it holds ${a} on the left and ${b} on the right.`);
  }
  return concatTables(sides.map((column) => tableOf([column]))).columns[0];
}

/** A stacked key as it is compared. If one side is float32 both are, since its 0.1 is not the float64 0.1. */
function toCompared(key: Column, sides: readonly Table[]): Column {
  const types = sides.map((side) => getColumn(side, key.name).type);
  const isMixed = key.type === 'float64' && types.includes('float32') && types.includes('float64');
  return isMixed ? { name: key.name, type: 'float32', values: new Float32Array(key.values) } : key;
}

/** The right side's columns other than the keys, under names that the left side does not have. */
function addedColumns(left: Table, right: Table, keys: ColumnsByName, suffix: string): Column[] {
  const taken = new Set(left.columns.map(({ name }) => name));
  const added = right.columns
    .filter(({ name }) => !keys.has(name))
    .map((column) => (taken.has(column.name) ? { ...column, name: column.name + suffix } : column));
  const clashes = added.map(({ name }) => name).filter((name) => taken.has(name) || !taken.add(name));
  if (!clashes.length) return added;
  const advice = suffix ? 'Choose another suffix' : 'Join on them too, leave them out of one side, or give a suffix';
  throw new UsageError('column-clash', `Both sides of the join have ${formatList(clashes)}. ${advice}.`);
}

/**
 * Pairs the rows whose keys are equal, in the left side's order; a missing key equals a missing key. An outer join ends
 * with the right side's unmatched rows. `suffix` is added to the right side's columns that the left has too.
 */
export function joinTables(left: Table, right: Table, on: readonly string[], how: JoinKind, suffix = ''): Table {
  const keys = new Map(on.map((name) => [name, stackKey(left, right, name)]));
  const added = addedColumns(left, right, keys, suffix);
  const compared = Array.from(keys.values(), (key) => toCompared(key, [left, right]));
  const { labels, count } = labelRows(compared, left.numRows + right.numRows);
  const { rows: matches, starts } = sortByLabel(labels.subarray(left.numRows), count);
  const matched = new Uint8Array(count);
  let size = 0;
  for (let row = 0; row < left.numRows; row++) {
    matched[labels[row]] = 1;
    size += Math.max(starts[labels[row] + 1] - starts[labels[row]], how === 'inner' ? 0 : 1);
  }
  const isLeftOver = (row: number) => how === 'outer' && !matched[labels[left.numRows + row]];
  for (let row = 0; row < right.numRows; row++) if (isLeftOver(row)) size++;
  // Unless its rows multiply, the left side takes no more than it did.
  const bytes = 8 * size * (added.length + (size > left.numRows + right.numRows ? left.columns.length : 0));
  checkLimit('resultBytes', bytes, 'The size of the join in bytes');
  checkMachineRoom(bytes, 'The join');

  const [leftRows, rightRows] = [new Int32Array(size), new Int32Array(size)];
  let filled = 0;
  const pair = (leftRow: number, rightRow: number) => {
    leftRows[filled] = leftRow;
    rightRows[filled] = rightRow;
    filled++;
  };
  for (let row = 0; row < left.numRows; row++) {
    const [from, to] = [starts[labels[row]], starts[labels[row] + 1]];
    for (let match = from; match < to; match++) pair(row, matches[match]);
    if (from === to && how !== 'inner') pair(row, -1);
  }
  for (let row = 0; row < right.numRows; row++) if (isLeftOver(row)) pair(-1, row);

  const unchanged = leftRows.length === left.numRows && leftRows.every((row, n) => row === n);
  const keyRows = leftRows.map((row, n) => (row < 0 ? left.numRows + rightRows[n] : row));
  const kept = left.columns.map((column) => {
    if (unchanged) return column;
    const key = how === 'outer' ? keys.get(column.name) : undefined;
    return key ? takeColumn(key, keyRows) : takeColumn(column, leftRows);
  });
  return { columns: [...kept, ...added.map((column) => takeColumn(column, rightRows))], numRows: leftRows.length };
}
