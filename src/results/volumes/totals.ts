// Which rows of a file count in a sum. A row is a total when it is marked, by a word or an empty label, and finer rows
// add up to it. Volumes and responses share this rule.
import { DataError } from '../../base/errors.js';
import { groupsOf } from '../../base/group.js';
import { formatCell } from '../../table/cells.js';
import { type Column, isNumeric, textColumn } from '../../table/column.js';
import { labelRows } from '../../table/group.js';
import { standardName } from './names.js';

/** One realization's rows: the columns that may say where a row belongs, and the numbers that are to be summed. */
export interface LabelledRows {
  readonly labels: readonly Column[];
  readonly numbers: readonly ArrayLike<number>[];
  /** Set if the user has dropped rows, so that the rest may fall short of their totals. */
  readonly isThinned?: boolean | undefined;
}

/** The rows to sum, and whether some of them have the same labels and different numbers. */
interface CountedRows {
  readonly rows: number[];
  readonly hasRepeats?: boolean;
}

/** A label that may stand for all the others in its column. */
interface TotalMark {
  /** A `hint` is an ordinary label unless it adds up. A `claim` that does not is a fault, unless it is too small for a sum. */
  readonly strength: 'hint' | 'claim' | 'certain';
  /** In `Upper Total`: the one label that it stands for. */
  readonly of?: string;
}

const TOTAL = /(?<![a-z])((sub-?)?total[st]?|sum)(?![a-z])/i;
const WHOLE = /^((sub)?total[st]?|tot|sum|σ|field|felt|alle?|overall)$/;
const FILLER = /^(grand|sub|whole|entire|of|the|zones|regions)$/;

export const rowsUpTo = (length: number) => new Array<number>(length).fill(0).map((_, row) => row);

/** Whether a label says nothing but that it is a total, as `Totals`, `FIELD` and `Sum of zones` do. */
export function saysTotal(label: string): boolean {
  const words = label.split(/[\s\p{P}]+|(?<=[a-z])(?=[A-Z])/u).flatMap((word) => word.toLowerCase() || []);
  return words.some((word) => WHOLE.test(word)) && words.every((word) => WHOLE.test(word) || FILLER.test(word));
}

function markOf(label: unknown, column: string, others: ReadonlySet<unknown>): TotalMark | undefined {
  if (typeof label !== 'string') return label === null || Number.isNaN(label) ? { strength: 'hint' } : undefined;
  if (/^total$/i.test(label) && standardName(column) === 'LICENSE') return { strength: 'hint' };
  if (saysTotal(label)) return { strength: /totals|sub|grand/i.test(label) ? 'certain' : 'claim' };
  if (!TOTAL.test(label)) return /[\p{L}\p{N}]/u.test(label) ? undefined : { strength: 'hint' };
  const of = label.replace(TOTAL, '').replace(/^[\s_:-]+|[\s_:-]$/g, '');
  return others.has(of) ? { strength: 'claim', of } : { strength: 'hint' };
}

/** A column that tells rows apart, and those of its labels that are marks. */
interface KeyColumn {
  readonly column: Column;
  readonly marks: Map<unknown, TotalMark>;
}

/** The columns that have a word of marking, or are needed to tell rows apart. A count of cells or a remark is neither. */
function findKeys(labels: readonly Column[], numRows: number): { keys: KeyColumn[]; hasTwins: boolean } {
  const keys: KeyColumn[] = [];
  let distinctRows = 1;
  for (const column of labels.toSorted((a, b) => Number(isNumeric(a)) - Number(isNumeric(b)))) {
    const cells = new Set<unknown>(column.values);
    const marks = new Map<unknown, TotalMark>();
    for (const cell of cells) {
      const mark = markOf(cell, column.name, cells);
      if (mark) marks.set(cell, mark);
    }
    const count = distinctRows < numRows ? labelRows([...keys.map((key) => key.column), column], numRows).count : 0;
    if (count > distinctRows || [...marks.values()].some(({ strength }) => strength !== 'hint'))
      keys.push({ column, marks });
    distinctRows = Math.max(distinctRows, count);
  }
  return { keys, hasTwins: distinctRows < numRows };
}

/** Rows by their labels in some columns. The function gives those that are like a row. */
function rowsLike(columns: readonly Column[], rows: readonly number[], numRows: number): (row: number) => number[] {
  const { labels, count } = labelRows(columns, numRows);
  const groups = Array.from({ length: count }, (): number[] => []);
  for (const row of rows) groups[labels[row]].push(row);
  return (row) => groups[labels[row]];
}

/** The rows of a table that is written several times, once. Any other copy of a row is a fault. */
function withoutCopies({ labels, numbers }: LabelledRows, keys: readonly KeyColumn[], rows: number[]): CountedRows {
  const columns = keys.map(({ column }) => column);
  const twinsOf = rowsLike(columns, rows, numbers[0].length);
  const firsts = rows.filter((row) => twinsOf(row)[0] === row);
  if (firsts.length === rows.length || !labels.length) return { rows };
  const contentOf = (row: number) => numbers.map((values) => values[row] || '').join();
  const isCopied = (row: number) => twinsOf(row).every((twin) => contentOf(twin) === contentOf(row));
  const isWrittenAgain = firsts.every((row) => twinsOf(row).length === twinsOf(firsts[0]).length);
  if (isWrittenAgain && firsts.every(isCopied)) return { rows: firsts };
  if (isWrittenAgain && firsts.length > 1)
    throw new DataError('repeated-rows', 'its table is written more than once, with different numbers');
  // Each zone may end in a row that says only `Subtotal`.
  const isSubtotal = (row: number) => columns.some(({ values }) => /^sub-? ?total/i.test(String(values[row])));
  const repeated = firsts.filter((row) => twinsOf(row).length > 1 && !isSubtotal(row));
  const copy = repeated.find((row) => isCopied(row) && numbers.some((values) => values[row]));
  if (copy !== undefined)
    throw new DataError('repeated-rows', `it has the row ${describeRow(labels, copy)} more than once`);
  return { rows, hasRepeats: repeated.length > 0 };
}

function describeRow(labels: readonly Column[], row: number): string {
  return `"${labels.map((column) => formatCell(column, row) ?? '').join()}"`;
}

const sumOf = (values: ArrayLike<number>, rows: readonly number[]) =>
  rows.reduce((sum, row) => sum + (values[row] || 0), 0);

/** How far rounding can have taken a total from the sum of its terms: half of the last decimal of each, but at most 1%. */
function roundingSlack(values: ArrayLike<number>, rows: readonly number[], total: number): number {
  const isMultiple = (step: number) =>
    rows.every((row) => !values[row] || Number(values[row].toFixed(step)) === values[row]);
  const decimals = [0, 1, 2, 3, 4].find(isMultiple) ?? Infinity;
  return Math.min((rows.length * 10 ** -decimals) / 2, 0.01 * Math.abs(total));
}

/** Whether some rows add up to others in every column. Where a term is unknown, the rest need only not exceed the total. */
function addsUp({ numbers, isThinned }: LabelledRows, terms: readonly number[], totals: readonly number[]): boolean {
  return numbers.every((values) => {
    const isUnknown = (row: number) => Number.isNaN(values[row]);
    const total = sumOf(values, totals);
    const excess = sumOf(values, terms) - total;
    // RMS sums in single precision.
    if (Math.abs(excess) <= 1e-4 * Math.abs(total) || totals.some(isUnknown)) return true;
    if (excess < 0 && (isThinned || terms.some(isUnknown))) return true;
    return Math.abs(excess) <= roundingSlack(values, [...terms, ...totals], total);
  });
}

const markAt = ({ column, marks }: KeyColumn, row: number) => marks.get(column.values[row]);

/** The marked rows by the columns whose labels they all stand for, the finest first. Beside a mark, an empty label always does. */
function findLevels(keys: readonly KeyColumn[], marked: readonly number[]) {
  const spannedBy = (row: number) =>
    keys.filter((key) =>
      markAt(key, row) ? markAt(key, row)?.of === undefined : formatCell(key.column, row) === null,
    );
  const levels = groupsOf(marked, (row) => JSON.stringify(spannedBy(row).map(({ column }) => column.name)));
  return levels
    .map((rows) => ({ rows, spanned: spannedBy(rows[0]) }))
    .sort((a, b) => a.spanned.length - b.spanned.length);
}

/** A key's column, with `Upper` in place of `Upper Total`. */
function withPlainLabels(key: KeyColumn): Column {
  if (key.column.type !== 'text') return key.column;
  const plain = key.column.values.map((label, row) => markAt(key, row)?.of ?? label);
  return textColumn(key.column.name, plain);
}

/** Takes away the marks of rows that do not add up, where those can be ordinary labels. If none can, that is a fault. */
function unmark(
  file: LabelledRows,
  keys: readonly KeyColumn[],
  wrong: ReadonlyMap<number, number[]>,
  proven: ReadonlySet<unknown>,
): void {
  const ordinary = [...wrong].flatMap(([row, terms]) => {
    const strengths = keys.map((key) => markAt(key, row)?.strength);
    const isClaimed = strengths.includes('claim') || keys.every(({ column }) => formatCell(column, row) === null);
    const isTooSmall = file.numbers.some((values) => terms.some((term) => values[term] > values[row]));
    if (strengths.includes('certain') || (isClaimed && !isTooSmall)) return [];
    return keys.filter((key) => markAt(key, row) && !proven.has(markAt(key, row))).map((key) => ({ key, row }));
  });
  for (const { key, row } of ordinary) key.marks.delete(key.column.values[row]);
  if (ordinary.length) return;
  const [[row, terms]] = wrong;
  const values = file.numbers.find((own) => !addsUp({ ...file, numbers: [own] }, terms, [row])) ?? file.numbers[0];
  const sum = Number(sumOf(values, terms).toPrecision(12));
  const cause = `its row ${describeRow(file.labels, row)} has the total ${values[row]}, but the finer rows add up to ${sum}`;
  throw new DataError('totals-row', cause);
}

function withoutTotals(file: LabelledRows, keys: readonly KeyColumn[], rows: number[]): number[] {
  const withMarks = keys.filter(({ marks }) => marks.size);
  if (!withMarks.length) return rows;
  const marked = new Set(rows.filter((row) => withMarks.some((key) => markAt(key, row))));
  let counted = rows.filter((row) => !marked.has(row));
  /** The marks that some row shows to be a total's, by being the sum of several. */
  const proven = new Set<TotalMark | undefined>();
  for (const level of findLevels(keys, [...marked])) {
    const fixed = keys.filter((key) => !level.spanned.includes(key));
    const finerThan = rowsLike(fixed.map(withPlainLabels), counted, file.numbers[0].length);
    const wrong = new Map<number, number[]>();
    level.rows.forEach((row, n) => {
      const finer = finerThan(row);
      if (!finer.length) return;
      // A spreadsheet's subtotal may not name its zone, and is then of the rows since the one before.
      const above = finer.filter((term) => term < row && (n === 0 || term > level.rows[n - 1]));
      const terms = [finer, above].find((some) => some.length && addsUp(file, some, [row]));
      if (!terms) wrong.set(row, finer);
      else if (terms.filter((term) => file.numbers.some((values) => values[term])).length > 1)
        for (const key of withMarks) proven.add(markAt(key, row));
    });
    if (wrong.size) {
      unmark(file, keys, wrong, proven);
      return withoutTotals(file, keys, rows);
    }
    // A marked row without finer rows is all that there is of its zone, unless it gives the whole field again.
    const undivided = level.rows.filter((row) => !finerThan(row).length);
    const isAcross = level.spanned.includes(keys[0]) || fixed.some((key) => counted.every((row) => markAt(key, row)));
    const isAgain = file.isThinned
      ? counted.length > 0
      : isAcross && counted.length > 0 && addsUp(file, counted, undivided);
    if (!isAgain) counted = counted.concat(undivided);
  }
  return counted.sort((a, b) => a - b);
}

/** The rows to sum, so that nothing counts twice. It throws if the file contradicts itself. */
export function findCountedRows(file: LabelledRows): CountedRows {
  const { labels, numbers } = file;
  const numRows = numbers[0].length;
  // Blank rows, and the header of a table that is written again.
  const isFiller = (row: number) =>
    Number.isNaN(numbers[0][row]) &&
    numbers.every((values) => Number.isNaN(values[row])) &&
    labels.length > 0 &&
    labels.every((column) => [null, column.name].includes(formatCell(column, row)));
  const rows = rowsUpTo(numRows).filter((row) => !isFiller(row));
  const { keys, hasTwins } = findKeys(labels, numRows);
  const once = hasTwins ? withoutCopies(file, keys, rows) : { rows };
  return { ...once, rows: withoutTotals(file, keys, once.rows) };
}
