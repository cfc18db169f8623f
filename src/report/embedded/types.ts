// What the report embeds for its script. This folder is shared: Node writes with it, and the browser reads with it.
import type { FigureLayout } from '../svg/layout.js';

/** The id of the element that holds `PageData`, as deflated JSON in base64. */
export const DATA_ID = 'page-data';

/** The id of the element that holds the nth vector's values, as `packFloats` and then deflate and base64 give them. */
export const vectorId = (n: number): string => `vector-${n}`;

export type CellValue = number | string | null;

export interface PageEnsemble {
  readonly name: string;
  readonly colour: string;
  /** Whether the explorer starts with it switched on. */
  readonly isShown: boolean;
}

/** One realization of one ensemble. Everything else names it by its place in `PageData.runs`. */
export interface PageRun {
  /** A place in `PageData.ensembles`. */
  readonly ensemble: number;
  readonly realization: number;
  readonly state: string;
}

/** Something that has one value in each run. */
export interface RunQuantity {
  readonly name: string;
  readonly kind: 'parameter' | 'misfit' | 'result';
  readonly isLog: boolean;
  /** By run. */
  readonly values: CellValue[];
}

export interface PageVector {
  readonly key: string;
  readonly unit: string;
  readonly isRate: boolean;
  readonly isTotal: boolean;
  readonly isStepped: boolean;
  /** If so, its values have one more row after those of the runs. */
  readonly hasHistory: boolean;
  readonly observed: readonly { readonly time: number; readonly value: number; readonly error: number | null }[];
}

export interface ExplorerData {
  /** The same for all the runs. A run has NaN where it has no value. */
  readonly times: readonly number[];
  /** By run: how many of the dates are within its own steps. */
  readonly lengths: readonly number[];
  /** The unfinished runs that statistics leave out. They still have their lines. */
  readonly uncounted: readonly number[];
  /** Whether the values have lost digits. */
  readonly isRounded: boolean;
  readonly vectors: readonly PageVector[];
  /** The keys that were left out, by why. */
  readonly leftOut: Readonly<Record<string, readonly string[]>>;
}

export interface CellTable {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly CellValue[])[];
}

/** A row of a chart in which each run of an ensemble has a place on the x axis. */
export interface ChartLane {
  /** A place in `PageData.quantities`. */
  readonly quantity: number;
  readonly ensemble: number;
  /** Set if it holds only some of the ensemble's realizations. */
  readonly realizations?: readonly number[] | undefined;
}

/** A run's line, or its dot, in a chart with two axes. */
export interface ChartTrace {
  readonly run: number;
  readonly x: readonly (number | string)[];
  readonly y: readonly number[];
}

/** A curve of a chart over time. `series` says which: a statistic, a realization or the history. */
export interface ChartCurve {
  readonly ensemble: string | null;
  readonly series: string;
  readonly realization?: number;
  readonly times: readonly number[];
  readonly values: ArrayLike<number | null>;
}

/** `p10` is the low value. */
export const FAN_STATISTICS = ['mean', 'p10', 'p90', 'min', 'max', 'count'] as const;

/** Where the runs are in a chart. `references` are rows for its CSV with what else it shows, such as measurements. */
export type ChartContent = { readonly references?: CellTable['rows'] } & (
  | { readonly kind: 'fan'; readonly key: string; readonly ensembles: readonly number[] }
  // A fan whose vector the explorer lacks. It has no runs, only what is drawn.
  | { readonly kind: 'curves'; readonly vector: PageVector; readonly curves: readonly ChartCurve[] }
  | { readonly kind: 'lanes'; readonly lanes: readonly ChartLane[] }
  // `names` are those of x and y, and of any more columns that the references have.
  | { readonly kind: 'traces'; readonly names: readonly string[]; readonly traces: readonly ChartTrace[] }
  | { readonly kind: 'none' }
);

/** A chart that was drawn as SVG. */
export interface PageChart {
  readonly title: string;
  readonly layout: FigureLayout;
  readonly content: ChartContent;
  /** Its CSV, if that is not made from its content. */
  readonly table?: CellTable | undefined;
}

export interface PageData {
  readonly ensembles: readonly PageEnsemble[];
  readonly runs: readonly PageRun[];
  readonly quantities: readonly RunQuantity[];
  /** An element with `data-chart="n"` holds the nth. */
  readonly charts: readonly PageChart[];
  readonly explorer: ExplorerData | undefined;
  /** Whether P10 is the high value. */
  readonly isOilConvention: boolean;
  /** Whether each ensemble is itself one less another. */
  readonly isDifference: boolean;
}
