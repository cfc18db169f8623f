// The colours, symbols and marks of legends that all the charts share.

export const INK = '#1c2430';
export const MUTED = '#5b6573';

/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
export const BLUE = '#0072b2';
export const ORANGE = '#d55e00';
export const PALETTE = [BLUE, ORANGE, '#009e73', '#b8548d', '#b88400', '#3d9bd1', '#6b5bb5', '#6f7782'];

const SYMBOLS = [
  'M-3.6,0a3.6,3.6 0 1,0 7.2,0a3.6,3.6 0 1,0 -7.2,0',
  'M-3.3,-3.3h6.6v6.6h-6.6Z',
  'M0,-4.8L4.5,3.4h-9Z',
  'M0,-4.8L4.4,0L0,4.8L-4.4,0Z',
  'M0,4.8L4.5,-3.4h-9Z',
];

/** The attributes of an SVG path around the origin. */
export type Mark = { readonly d: string } & Readonly<Record<string, string | number>>;

/** The nth ensemble's shape, which tells it apart where colour cannot, as on paper. */
export const symbolMark = (n: number): Mark => ({ d: SYMBOLS[n % SYMBOLS.length], stroke: '#fff' });
export const lineMark = (width: number, dashes = 'none'): Mark => ({
  d: 'M-9,0h18',
  'stroke-width': width,
  'stroke-dasharray': dashes,
});
export const areaMark = (opacity: number): Mark => ({ ...lineMark(10), opacity });

/** A symbol in a chart, at some values of its axes. */
export interface PlacedSymbol {
  readonly x: number;
  readonly y: number;
  readonly mark: Mark;
  readonly colour: string;
}

export interface LegendEntry {
  readonly label: string;
  readonly colour: string;
  /** They are drawn on top of each other, 18 pixels wide. */
  readonly marks: readonly Mark[];
  /** Set if it starts a new row. */
  readonly breaks?: boolean;
}

/** The words for the range from the 10th to the 90th percentile. */
export const describeBand = (isOilConvention: boolean): string =>
  isOilConvention ? 'P90 (low) to P10 (high)' : 'P10 (low) to P90 (high)';
