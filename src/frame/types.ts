import type { CallOptions } from '../base/call.js';
import type { CsvReadOptions } from '../io/text/options.js';
import type { Convention, Statistic } from '../series/statistics.js';
import type { Value } from '../table/column.js';
import type { Conditions } from './conditions.js';
import type { Frame } from './frame.js';

/** One row: a value for each column's name. */
export type Row = Record<string, Value>;

/** A column's values. Numbers are a typed array with NaN where one is missing; the other types have `null`. */
export type ColumnValues =
  | Float32Array
  | Float64Array
  | Int32Array
  | readonly (string | null)[]
  | readonly (boolean | null)[]
  | readonly (Date | null)[];

/**
 * For each column's name: the value that a row must have, a list of which it must have one, or conditions such as
 * `{ gt: 9 }`. Dates may be ISO text.
 */
export type RowConditions = Readonly<Record<string, Value | readonly Value[] | ColumnValues | Conditions>>;

/** What `Frame.assign` takes. For each column's name: an expression, its values, or a function of a row. */
export type NewColumns<R extends object = Row> = Readonly<
  Record<
    string,
    | string
    | ArrayLike<Value | undefined>
    // As a method, it accepts a function that gives its row a narrower type.
    | {
        /** The value in one row. */
        compute(row: R, index: number): Value | undefined;
      }['compute']
  >
>;

/** The options of `Frame.pivot`. */
export interface PivotOptions {
  /** The columns that tell the new rows apart. */
  index: string | readonly string[];
  /** The column whose values name the new columns. */
  columns: string;
  /** The column that fills them. With a list, they are named as in `FOPT_p10`. */
  values: string | readonly string[];
}

/** The options of `Frame.melt`. */
export interface MeltOptions {
  /** The columns that stay, as names or wildcards. By default those of `ENSEMBLE`, `REAL`, `DATE` and `STATISTIC` that there are. */
  keep?: string | readonly string[] | undefined;
}

/** The options of `Frame.describe`, and of `agg` on groups. */
export interface ConventionOptions {
  /** With `oil`, `p10` is the high value. */
  convention?: Convention | undefined;
}

/** The options of `Frame.read`. Those for text do nothing to an Arrow or Parquet file, and `types` is for CSV alone. */
export interface FrameReadOptions extends CsvReadOptions, CallOptions {}

/** The options of `Frame.sort`. */
export interface SortOptions {
  /** Largest first: for all the columns, or a flag for each. */
  descending?: boolean | readonly boolean[] | undefined;
}

/** The options of `Frame.join`. */
export interface JoinOptions {
  /** The columns that must be equal. By default those of `ENSEMBLE`, `REAL` and `DATE` that both frames have. */
  on?: string | readonly string[] | undefined;
  /** Keep all rows of this frame (`left`, the default), only those that match (`inner`), or all of both (`outer`). */
  how?: 'left' | 'inner' | 'outer' | undefined;
  /** Added to the other frame's column names that this one has too. Without it such a name is an error. */
  suffix?: string | undefined;
}

/** One statistic, or a list of them. With a list, the result's columns are named as in `FOPT_p10`. */
export type Statistics = Statistic | readonly Statistic[];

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

/** The options of `Frame.toHtml`. */
export interface HtmlOptions {
  /** The most rows to show, half from each end. Default 20. */
  maxRows?: number | undefined;
  /** The most columns to show. Default 30. */
  maxColumns?: number | undefined;
}

/** What this package knows of a danfo `DataFrame`. For all of it, call `toDanfo<DataFrame>()` with danfo's own type. */
export interface DanfoFrame {
  /** The names of the columns. */
  readonly columns: string[];
  /** The numbers of rows and of columns. */
  readonly shape: number[];
  /** The rows, each a list of cells. */
  readonly values: unknown[];
  /** Prints it as a table. */
  print(): void;
}

/** What `Frame.from` takes: a list of row objects, an object of columns, an Arrow `Table`, a danfo `DataFrame` or a `Frame`. */
export type FrameSource = readonly object[] | object;

/** The options of `toString`. */
export interface PrintOptions {
  /** The most rows to show. Of a longer table, the first and the last are shown. */
  maxRows?: number | undefined;
  /** The most characters in a line. Default 100. */
  width?: number | undefined;
  /** The columns to show first of all if the width is too small for every one. Those that it lacks are passed over. */
  keep?: readonly string[] | undefined;
  /** `false` leaves out the notes and the count of diagnostics. */
  remarks?: boolean | undefined;
}
