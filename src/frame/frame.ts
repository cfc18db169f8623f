import type { Table as ArrowTable } from 'apache-arrow';
import { Call, type CallOptions } from '../base/call.js';
import { type Diagnostic, distinctNotes, formatNote, type Note } from '../base/diagnostics.js';
import { UsageError } from '../base/errors.js';
import { checkOptions, checkValue, describeValue } from '../base/options.js';
import { printable } from '../base/wording.js';
import { formatCsv } from '../io/tables/text.js';
import { writeTables } from '../io/tables/write.js';
import { CSV_READ_RULES } from '../io/text/options.js';
import {
  type Column,
  getColumn,
  isNumeric,
  type Table,
  type Value,
  valueAt,
  type VectorMeta,
} from '../table/column.js';
import { concatTables } from '../table/concat.js';
import { sliceRows } from '../table/rows.js';
import { toArrow } from './arrow.js';
import { filterTable, type RowConditions } from './conditions.js';
import { type DanfoFrame, toDanfo } from './danfo.js';
import { type FrameSource, toTable } from './from.js';
import { formatHtmlTable, formatTable, type HtmlOptions, type PrintOptions } from './print.js';
import { type FrameReadOptions, loadFrameTable } from './read.js';
import { type MeltOptions, meltTable, type PivotOptions, pivotTable } from './reshape.js';
import { type ColumnValues, type Row, shortCells, toRows } from './rows.js';
import { aggregateGroups, type ConventionOptions, describeTable, type Statistics } from './statistics.js';
import {
  assignColumns,
  checkCount,
  dropColumns,
  joinOn,
  type JoinOptions,
  type NewColumns,
  renameColumns,
  selectColumns,
  sortBy,
  type SortOptions,
  toNames,
  uniqueValues,
} from './verbs.js';

/** The rows of a frame in groups, from `Frame.groupBy`. */
export interface FrameGroups {
  /**
   * A row for each group, sorted by its keys. Missing values are skipped.
   *
   * @param statistics For the named columns, as in `{ FOPT: ['p10', 'p90'] }`, or else for all numbers and dates but `REAL` and `DATE`.
   */
  agg(statistics: Statistics | Readonly<Record<string, Statistics>>, options?: ConventionOptions): Frame;
}

/** The options of `Frame.toCsv`. */
export interface CsvOptions {
  /** In CSV, put an apostrophe before text that a spreadsheet would run as a formula. Default `true`. */
  escapeFormulas?: boolean | undefined;
}

/** The options of `Frame.write`. */
export interface FrameWriteOptions extends CsvOptions, CallOptions {}

/** A registered symbol, so that the ES module and CommonJS builds know each other's frames. */
const TABLE = Symbol.for('fmu-frames.table');
const KEY = Symbol('internal');

let construct: (table: Table, diagnostics: readonly Diagnostic[], notes: readonly Note[]) => Frame;

/** An immutable table over typed arrays. Its verbs return a new frame, which keeps the diagnostics and the notes. */
export class Frame {
  /** The names of the columns. */
  readonly columns: readonly string[];
  /** The number of rows. */
  readonly numRows: number;
  /** What was left out, cut short or assumed on the way to this frame. */
  readonly diagnostics: readonly Diagnostic[];
  /** Remarks on values that are right but easily misread, such as a row that lies past the last simulated step. */
  readonly notes: readonly Note[];
  readonly #copies = new Map<string, ColumnValues>();

  static {
    construct = (table, diagnostics, notes) => new Frame(KEY, table, diagnostics, notes);
    Object.defineProperty(this.prototype, Symbol.for('nodejs.util.inspect.custom'), {
      value(this: Frame) {
        return this.toString({ width: process.stdout.columns || 100 });
      },
    });
  }

  private constructor(key: symbol, table: Table, diagnostics: readonly Diagnostic[], notes: readonly Note[]) {
    if (key !== KEY) throw new UsageError('bad-frame', 'A Frame is made with Frame.from(rows), not with new.');
    this.columns = Object.freeze(table.columns.map(({ name }) => name));
    this.numRows = table.numRows;
    // A saved column is read at the first use of its values, and a frame must not depend on a file.
    for (const column of table.columns) void column.values;
    this.diagnostics = Object.freeze(diagnostics.map((diagnostic) => Object.freeze(diagnostic)));
    this.notes = Object.freeze([...notes]);
    Object.freeze(Object.assign(this, { [TABLE]: table }));
  }

  /**
   * A frame from a list of row objects, an object of columns, an apache-arrow `Table` or a danfo `DataFrame`. The values
   * are copied. `undefined`, `null` and NaN are missing, and a column of mixed types becomes text. An Arrow column of a type that
   * a frame cannot hold is left out, with a diagnostic.
   *
   * @example
   * const volumes = Frame.from({ ZONE: ['Upper', 'Lower'], STOIIP: [4e6, 2e6] });
   */
  static from(source: FrameSource): Frame {
    if (isFrame(source)) return deriveFrame(unwrapFrame(source), [source]);
    const call = new Call('Frame.from');
    return finishFrame(toTable(source, call), call);
  }

  /**
   * Reads any file that `write` makes or `loadCsv` reads.
   *
   * @example
   * const points = await Frame.read('test/data/auk/rft.csv');
   */
  static async read(path: string, options: FrameReadOptions = {}): Promise<Frame> {
    const call = new Call('Frame.read', options, CSV_READ_RULES);
    checkValue('Frame.read: the path', path, 'string');
    call.expect(1);
    const table = await loadFrameTable(path, options, call);
    call.advance();
    return finishFrame(table, call);
  }

  /** The rows of all the frames. A column that one lacks is missing there; units that differ are an error. */
  static concat(frames: readonly Frame[]): Frame {
    if (!Array.isArray(frames)) throw new UsageError('bad-option', 'Frame.concat takes a list: Frame.concat([a, b]).');
    return deriveFrame(concatTables(Array.from(frames, (frame) => expectFrame('Frame.concat', frame))), frames);
  }

  /** A column's values. Numbers are the frame's own typed array, not a copy: do not write to it. */
  column(name: string): ColumnValues {
    const column = this.#column(name);
    if (column.type === 'date') return Array.from(column.values, (_, row) => valueAt(column, row) as Date | null);
    if (!isNumeric(column)) return Object.freeze(column.values);
    if (!column.shared) return column.values;
    // An ensemble holds this array too, and must not see what is done to it.
    const copy = this.#copies.get(name) ?? column.values.slice();
    this.#copies.set(name, copy);
    return copy;
  }

  /** A copy of a numeric column as float64, with NaN where a value is missing. Any other column is an error. */
  numbers(name: string): Float64Array {
    const column = this.#column(name);
    if (isNumeric(column)) return new Float64Array(column.values);
    throw new UsageError('not-numeric', `${name} holds ${column.type} values, not numbers. Use column("${name}").`);
  }

  /**
   * A column's distinct values, in order of appearance. If any is missing, one of them is `null`.
   *
   * @typeParam T The type that you know them to have. It is not checked.
   */
  unique<T extends Value = Value>(name: string): T[] {
    return uniqueValues(this.#column(name)) as T[];
  }

  /** A summary vector's unit and kind, or `undefined` for another column. */
  meta(name: string): VectorMeta | undefined {
    const { meta } = this.#column(name);
    return meta && { ...meta };
  }

  /**
   * A plain object for each row. Dates are `Date`s, and missing values, NaN too, are `null`.
   *
   * @typeParam R The shape that you know the rows to have. It is not checked.
   */
  toRows<R extends object = Row>(): R[] {
    return toRows(unwrapFrame(this)) as R[];
  }

  /** The columns with these names or wildcards, in the order given. */
  select(...columns: (string | readonly string[])[]): Frame {
    return this.#with(selectColumns(unwrapFrame(this), toNames('select', columns)));
  }

  /** The frame without the columns that have these names or wildcards. */
  drop(...columns: (string | readonly string[])[]): Frame {
    return this.#with(dropColumns(unwrapFrame(this), toNames('drop', columns)));
  }

  /** The frame with new names for some columns, as in `{ OLD: 'NEW' }`. */
  rename(names: Readonly<Record<string, string>>): Frame {
    return this.#with(renameColumns(unwrapFrame(this), names));
  }

  /**
   * Adds or replaces columns. Each can use those before it. A function sees a missing number as NaN, so that its
   * arithmetic gives a missing value too.
   *
   * @example
   * const smry = await ens.getSmry({ columnKeys: ['FOPT', 'FGPT'], timeIndex: 'yearly' });
   * console.log(smry.assign({ OE: 'FOPT + FGPT / 1000', YEAR: (row) => row.DATE.getUTCFullYear() }));
   */
  assign(columns: NewColumns): Frame;
  /**
   * Adds or replaces columns, with functions of typed rows.
   *
   * @typeParam R The shape that you know the rows to have. It is not checked.
   */
  assign<R extends object>(columns: NewColumns<R>): Frame;
  assign(columns: NewColumns): Frame {
    return this.#with(assignColumns(unwrapFrame(this), columns));
  }

  /**
   * The rows that meet conditions, as in `{ REAL: [0, 1], DATE: { gte: '2030-01-01' } }`, or that a function accepts.
   * A function sees a missing number as NaN, which passes no comparison.
   *
   * @typeParam R The shape that you know the rows to have. It is not checked.
   * @example
   * console.log(ens.parameters.filter({ 'ROCK:KVKH': { gt: 0.1 } }));
   */
  filter<R extends object = Row>(test: RowConditions | ((row: R, index: number) => unknown)): Frame {
    return this.#with(filterTable(unwrapFrame(this), test as Parameters<typeof filterTable>[1]));
  }

  /** The rows in order of one or more columns. It is stable, missing values go last, and `OP2` comes before `OP10`. */
  sort(by: string | readonly string[], options: SortOptions = {}): Frame {
    return this.#with(sortBy(unwrapFrame(this), toNames('sort', by), options));
  }

  /** The first rows. */
  head(count = 5): Frame {
    checkCount('head: the number of rows', count);
    return this.#with(sliceRows(unwrapFrame(this), 0, count));
  }

  /** The last rows. */
  tail(count = 5): Frame {
    checkCount('tail: the number of rows', count);
    return this.#with(sliceRows(unwrapFrame(this), this.numRows - count, this.numRows));
  }

  /**
   * `count`, `mean`, `std`, `min`, `p10`, `p50`, `p90` and `max` of the numbers and the dates: a row for each `STATISTIC`.
   * A column of dates cannot hold its `count` and `std`, so those are missing.
   */
  describe(options: ConventionOptions = {}): Frame {
    return this.#with(describeTable(unwrapFrame(this), options));
  }

  /**
   * Long from wide: the kept columns, then `KEY` with each other column's name and `VALUE` with its values.
   *
   * @example
   * const smry = await ens.getSmry({ columnKeys: 'WOPT:*', timeIndex: 'yearly' });
   * console.log(smry.melt({ keep: ['REAL', 'DATE'] }));
   */
  melt(options: MeltOptions = {}): Frame {
    return this.#with(meltTable(unwrapFrame(this), options));
  }

  /**
   * Wide from long: a row for each `index`, in order, and a column for each value of `columns`.
   *
   * @example
   * const smry = await ens.getSmry({ columnKeys: ['FOPT', 'FGPT'], timeIndex: 'yearly' });
   * console.log(smry.pivot({ index: 'DATE', columns: 'REAL', values: 'FOPT' }));
   */
  pivot(options: PivotOptions): Frame {
    return this.#with(pivotTable(unwrapFrame(this), options));
  }

  /**
   * Adds the columns of `other`, pairing the rows whose keys are equal.
   *
   * @example
   * const smry = await ens.getSmry({ columnKeys: ['FOPT', 'FGPT'], timeIndex: 'yearly' });
   * console.log(smry.join(ens.parameters));
   */
  join(other: Frame, options: JoinOptions = {}): Frame {
    return deriveFrame(joinOn(unwrapFrame(this), expectFrame('join', other), options), [this, other]);
  }

  /**
   * The rows in groups that are equal in these columns, for `agg`. Missing is a value of its own.
   *
   * @example
   * const smry = await ens.getSmry({ columnKeys: ['FOPT', 'FGPT'], timeIndex: 'yearly' });
   * console.log(smry.groupBy('DATE').agg({ FOPT: ['mean', 'p90'] }));
   */
  groupBy(...columns: (string | readonly string[])[]): FrameGroups {
    const by = toNames('groupBy', columns).map((name) => this.#column(name).name);
    return { agg: (statistics, options) => this.#with(aggregateGroups(unwrapFrame(this), by, statistics, options)) };
  }

  /** CSV with a header: ISO dates, and for each number the shortest text that reads back to it. */
  toCsv(options: CsvOptions = {}): string {
    checkOptions('toCsv', options, { escapeFormulas: 'boolean' });
    return formatCsv(unwrapFrame(this), options.escapeFormulas ?? true);
  }

  /**
   * Writes a `.csv`, `.json`, `.arrow` (or `.feather`), `.parquet` or `.xlsx` file. It appears whole or not at all.
   *
   * @example
   * await ens.parameters.write('parameters.csv');
   */
  async write(path: string, options: FrameWriteOptions = {}): Promise<void> {
    const call = new Call('write', options, { escapeFormulas: 'boolean' });
    checkValue('write: the path', path, 'string');
    call.expect(1);
    await writeTables(path, [unwrapFrame(this)], { escapeFormulas: options.escapeFormulas, remarks: this }, call);
    call.advance();
  }

  /** An apache-arrow `Table` with the types, nulls and metadata that `write` gives an Arrow file. */
  async toArrow(options: CallOptions = {}): Promise<ArrowTable> {
    return toArrow(unwrapFrame(this), new Call('toArrow', options));
  }

  /**
   * A `DataFrame` of danfojs-node, which you install yourself. Dates become ISO text, which `Frame.from` turns back.
   *
   * @typeParam T danfo's `DataFrame` type, if you import it.
   */
  async toDanfo<T = DanfoFrame>(options: CallOptions = {}): Promise<T> {
    return (await toDanfo(unwrapFrame(this), new Call('toDanfo', options))) as T;
  }

  /** The rows, for `JSON.stringify`. A float32 is given as its shortest decimal. */
  toJSON(): Row[] {
    return toRows(unwrapFrame(this), shortCells);
  }

  /** The first and last rows as an HTML table with its text escaped: in tslab, `display.html(frame.toHtml())`. */
  toHtml(options: HtmlOptions = {}): string {
    return formatHtmlTable(unwrapFrame(this), options);
  }

  /** The short aligned table that `console.log` prints. */
  toString(options: PrintOptions = {}): string {
    const text = formatTable(unwrapFrame(this), options);
    return options.remarks === false ? text : text + formatRemarks(this);
  }

  #column(name: string): Column {
    checkValue('A column name', name, 'string');
    return getColumn(unwrapFrame(this), name, 'The frame');
  }

  #with(table: Table): Frame {
    return toFrame({ convention: unwrapFrame(this).convention, ...table }, this.diagnostics, this.notes);
  }
}

/** What follows a printed frame: the number of its diagnostics, and its notes. */
function formatRemarks({ diagnostics: { length }, notes }: Frame): string {
  const warnings = length ? `, ${length} warning${length > 1 ? 's' : ''} in .diagnostics` : '';
  return [warnings, ...notes.map((note) => `Note: ${printable(formatNote(note))}`)].join('\n');
}

/** A frame of a table that was made from some frames, with the diagnostics and the notes of them all. */
function deriveFrame(table: Table, origins: readonly Frame[]): Frame {
  const diagnostics = new Set(origins.flatMap((origin) => origin.diagnostics));
  const [convention, other] = new Set(origins.flatMap((origin) => unwrapFrame(origin).convention ?? []));
  return toFrame(
    { ...table, convention: other ? undefined : convention },
    [...diagnostics],
    distinctNotes(origins.flatMap((origin) => origin.notes)),
  );
}

export function expectFrame(call: string, value: unknown): Table {
  if (isFrame(value)) return unwrapFrame(value);
  throw new UsageError(
    'bad-option',
    `${call} needs a Frame, not ${describeValue(value)}. Await it, or make one with Frame.from.`,
  );
}

/** Wraps a table that is known to be valid, without a copy. */
export function toFrame(table: Table, diagnostics: readonly Diagnostic[] = [], notes: readonly Note[] = []): Frame {
  return construct(table, diagnostics, notes);
}

/** Ends a call, and gives its table as a frame with its diagnostics and its notes. */
export function finishFrame(table: Table, call: Call): Frame {
  return toFrame(table, call.finish(), call.notes);
}

export function unwrapFrame(frame: Frame): Table {
  return (frame as unknown as { [TABLE]: Table })[TABLE];
}

export function isFrame(value: unknown): value is Frame {
  return typeof value === 'object' && value !== null && TABLE in value;
}
