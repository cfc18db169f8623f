import { conversionFactor } from './names.js';

/** A quotient, which is missing where there is nothing to divide by. */
export const divide = (above: number, below: number) => (below === 0 ? NaN : above / below);

/** The oil or the gas of both fluid zones: its name, and its two terms. */
const TOTALS = [
  ['STOIIP_TOTAL', 'STOIIP', 'ASSOCIATEDOIL'],
  ['GIIP_TOTAL', 'GIIP', 'ASSOCIATEDGAS'],
];

/** Each ratio's name, what is above and below its line, and the only fluid zone in which it has a meaning. */
const RATIOS: readonly (readonly [name: string, above: string, below: string, only?: string])[] = [
  ['NTG', 'NET', 'BULK'],
  ['PORO', 'PORV', 'BULK'],
  ['PORO_NET', 'PORV', 'NET'],
  ['SW', 'HCPV', 'PORV'],
  ['BO', 'HCPV', 'STOIIP', 'oil'],
  ['BG', 'HCPV', 'GIIP', 'gas'],
];

export const RATIO_NAMES = [...RATIOS.map(([name]) => name), 'FACIES_FRACTION'];

/** Sums by quantity, with a value for each group. A quantity that does not apply to their fluid zones has null. */
export type VolumeSums = Map<string, Float64Array | null>;

/** Adds the totals and the ratios that follow from some sums. `fluid` is the fluid zone that they are over, if only one. */
export function derive(sums: VolumeSums, fluid: string | undefined, unitOf: (name: string) => string): void {
  for (const [name, free, associated] of TOTALS) {
    const [a, b] = [sums.get(free), sums.get(associated)];
    if (a === undefined || b === undefined || sums.has(name)) continue;
    const factor = conversionFactor(unitOf(associated), unitOf(free));
    sums.set(name, b?.map((value, group) => value * factor + (a ? a[group] : 0)) ?? a);
  }
  for (const [name, above, below, only = fluid] of RATIOS) {
    const [a, b] = [sums.get(above), sums.get(below)];
    if (a === undefined || b === undefined) continue;
    const factor = conversionFactor(unitOf(above), unitOf(below));
    const absent = name === 'SW' && fluid === 'water' ? 0 : NaN;
    const ratios = b?.map((value, group) => divide(a ? a[group] * factor : absent, value));
    sums.set(name, ratios && only === fluid ? ratios.map((ratio) => (name === 'SW' ? 1 - ratio : ratio)) : null);
  }
}
