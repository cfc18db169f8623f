// What the report embeds for its script.
import type { Fan, FanVector } from './fan.js';
import type { FigureLayout } from './layout.js';

/** The id of the element that holds `PageData`, as deflated JSON in base64. */
export const DATA_ID = 'page-data';

/** The id of the element that holds the nth vector's values, as `packFloats` and then deflate and base64 give them. */
export const vectorId = (n: number): string => `vector-${n}`;

export type CellValue = number | string | null;

export interface CellTable {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly CellValue[])[];
}

/** One realization of one ensemble. Everything else names it by its place in `PageData.runs`. */
export interface PageRun {
  readonly ensemble: string;
  readonly realization: number;
  readonly colour: string;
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

export interface ExplorerData {
  /** The same for all the runs. A run has NaN where it has no value. */
  readonly times: readonly number[];
  /** By run: how many of the dates are within its own steps. */
  readonly lengths: readonly number[];
  /** By run: whether statistics count it. An unfinished one that they leave out still has its line. */
  readonly isCounted: readonly boolean[];
  /** Whether the values have lost digits. */
  readonly isRounded: boolean;
  /** The values of each have a row for each run, and then one for its history if it has any. */
  readonly vectors: readonly (FanVector & { readonly hasHistory: boolean })[];
  /** The keys that were left out, by why. */
  readonly leftOut: Readonly<Record<string, readonly string[]>>;
}

/** A row of a chart in which some runs have a place on the x axis. */
export interface ChartLane {
  /** A place in `PageData.quantities`. */
  readonly quantity: number;
  readonly runs: readonly number[];
}

/** A run's line, or its dot, in a chart with two axes. */
export interface ChartTrace {
  readonly run: number;
  readonly x: readonly number[];
  readonly y: readonly number[];
}

/** Where the runs are in a chart. `references` are rows for its CSV with what else it shows, such as measurements. */
export type ChartContent = { readonly references?: CellTable['rows'] } & (
  | { readonly kind: 'explored'; readonly key: string; readonly ensembles: readonly string[] }
  // A fan whose vector the explorer lacks. It has no runs, only what is drawn, with null for NaN.
  | { readonly kind: 'fan'; readonly fan: Fan }
  // `table` is its CSV, if that is not a row for each run.
  | { readonly kind: 'lanes'; readonly lanes: readonly ChartLane[]; readonly table?: CellTable }
  // `names` are those of x and y, and of any more columns that the references have.
  | { readonly kind: 'traces'; readonly names: readonly string[]; readonly traces: readonly ChartTrace[] }
);

/** A chart that was drawn as SVG. */
export interface PageChart {
  readonly title: string;
  readonly layout: FigureLayout;
  readonly content: ChartContent;
}

export interface PageData {
  /** The explorer starts with those that are shown. */
  readonly ensembles: readonly { readonly name: string; readonly colour: string; readonly isShown: boolean }[];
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

// A vector's float32 values are in a form that deflates well: each as its change from the one before, with like bytes together.

/** Rounding keeps 12 of a float32's 23 bits of fraction, so a value moves by at most 2⁻¹³ of itself. */
const DROPPED_BITS = 11;
export const ROUNDED_DIGITS = 4;
/** The bound covers the five digits of a CSV too. */
export const ROUNDING = 'rounded to about 4 digits (within 0.02%)';
/** A small difference of large values has fewer digits than they have. */
export const ROUNDED_DIFFERENCE = `a difference of values that are ${ROUNDING}`;

const BYTES = 4;
const NAN_BITS = 0x7fc00000;

export function packFloats(values: Float32Array, isRounded: boolean): Uint8Array {
  const { length } = values;
  const bits = new Uint32Array(values.buffer, values.byteOffset, length);
  const bytes = new Uint8Array(BYTES * length);
  let previous = 0;
  for (let n = 0; n < length; n++) {
    const whole = Number.isNaN(values[n]) ? NAN_BITS : bits[n];
    const kept = isRounded ? (whole + (1 << (DROPPED_BITS - 1))) >>> DROPPED_BITS : whole;
    const change = (kept - previous) | 0;
    // The sign goes to the lowest bit, so that a small fall has zeros in its upper bytes, as a small rise has.
    const folded = (change << 1) ^ (change >> 31);
    for (let byte = 0; byte < BYTES; byte++) bytes[byte * length + n] = folded >>> (8 * byte);
    previous = kept;
  }
  return bytes;
}

export function unpackFloats(bytes: Uint8Array, isRounded: boolean): Float32Array {
  const length = bytes.length / BYTES;
  const bits = new Uint32Array(length);
  let kept = 0;
  for (let n = 0; n < length; n++) {
    let folded = 0;
    for (let byte = 0; byte < BYTES; byte++) folded |= bytes[byte * length + n] << (8 * byte);
    kept = (kept + ((folded >>> 1) ^ -(folded & 1))) | 0;
    bits[n] = isRounded ? kept << DROPPED_BITS : kept;
  }
  return new Float32Array(bits.buffer);
}
