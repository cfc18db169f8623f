import { type Column, findColumn, floatColumn, type Table } from '../../table/column.js';

/** A quotient, which is missing where there is nothing to divide by. */
export const divide = (above: number, below: number) => (below === 0 ? NaN : above / below);

/** A sum in which a missing term is 0, unless both are. */
const addKnown = (a: number, b: number) => (Number.isNaN(a) && Number.isNaN(b) ? NaN : (a || 0) + (b || 0));

type Formula = readonly [name: string, first: string, second: string, compute: (a: number, b: number) => number];

const TOTALS: readonly Formula[] = [
  ['STOIIP_TOTAL', 'STOIIP', 'ASSOCIATEDOIL', addKnown],
  ['GIIP_TOTAL', 'GIIP', 'ASSOCIATEDGAS', addKnown],
];

const RATIOS: readonly Formula[] = [
  ['NTG', 'NET', 'BULK', divide],
  ['PORO', 'PORV', 'BULK', divide],
  ['PORO_NET', 'PORV', 'NET', divide],
  ['SW', 'HCPV', 'PORV', (hydrocarbons, pores) => 1 - divide(hydrocarbons, pores)],
  ['BO', 'HCPV', 'STOIIP', divide],
  ['BG', 'HCPV', 'GIIP', divide],
];

/** A formation volume factor has a meaning only in its own fluid zone. */
const ONLY_IN: Readonly<Record<string, string>> = { BO: 'oil', BG: 'gas' };

/**
 * The columns that follow from sums of volumes. `fluids` has the one fluid zone that each row is summed over, or null
 * if there are several.
 */
export function deriveColumns(sums: Table, fluids: readonly (string | null)[]): Column[] {
  return [...TOTALS, ...RATIOS].flatMap(([name, first, second, compute]) => {
    const [a, b] = [first, second].map((operand) => findColumn(sums, operand)?.values as Float64Array | undefined);
    if (!a || !b || findColumn(sums, name)) return [];
    const inWater = (row: number) => fluids[row] === 'water';
    const valueOf = (value: number, row: number) => {
      if (name in ONLY_IN && fluids[row] !== ONLY_IN[name]) return NaN;
      return compute(name === 'SW' && inWater(row) ? 0 : value, b[row]);
    };
    return floatColumn(name, a.map(valueOf));
  });
}
