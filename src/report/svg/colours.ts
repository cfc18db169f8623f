import { stemOf } from '../../base/names.js';

export const INK = '#1c2430';
export const MUTED = '#5b6573';

/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
export const BLUE = '#0072b2';
export const ORANGE = '#d55e00';
export const PALETTE = [BLUE, ORANGE, '#009e73', '#b8548d', '#b88400', '#3d9bd1', '#6b5bb5', '#6f7782'];

/** Shapes around the origin, which tell ensembles apart where colour cannot, as on paper. */
export const SYMBOLS = [
  'M-3.6,0a3.6,3.6 0 1,0 7.2,0a3.6,3.6 0 1,0 -7.2,0',
  'M-3.3,-3.3h6.6v6.6h-6.6Z',
  'M0,-4.8L4.5,3.4h-9Z',
  'M0,-4.8L4.4,0L0,4.8L-4.4,0Z',
  'M0,4.8L4.5,-3.4h-9Z',
];

export const BAND_OPACITY = 0.24;
/** From this many ensembles on, the bands are paler, and each mean has a symbol as well as a colour. */
export const CROWD = 3;
export const CROWD_OPACITY = 0.15;

/** The words for the range from the 10th to the 90th percentile. */
export const describeBand = (isOilConvention: boolean): string =>
  isOilConvention ? 'P90 (low) to P10 (high)' : 'P10 (low) to P90 (high)';

/**
 * The names that stand for all: of a numbered series such as `iter-0` … `iter-3`, the first and the last, which are the
 * prior and the posterior.
 */
export function endsOfSeries(names: readonly string[]): string[] {
  const stems = names.map(stemOf);
  return names.filter((_, n) => stems.indexOf(stems[n]) === n || stems.lastIndexOf(stems[n]) === n);
}

/** A colour for each ensemble, the same in every plot. The prior is blue and the posterior orange. */
export function coloursOf(names: readonly string[]): Map<string, string> {
  const ordered = [...new Set([...endsOfSeries(names), ...names])];
  return new Map(ordered.map((name, n) => [name, PALETTE[n % PALETTE.length]]));
}
