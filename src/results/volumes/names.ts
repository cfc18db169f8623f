// What the columns of a file of in-place volumes mean, in each of the layouts that RMS, fmu-dataio and PRTVOL2CSV write.
import { basename } from 'node:path';

/** A fluid zone: a part of the reservoir, not a phase. Gas that is dissolved in oil is in the oil zone. */
export type Fluid = 'oil' | 'gas' | 'water';

export const FLUIDS: readonly Fluid[] = ['oil', 'gas', 'water'];

/** The volumes of rock and pores, which every fluid zone can have. */
export const RESERVOIR_QUANTITIES = ['BULK', 'NET', 'PORV', 'HCPV'];

/** The volumes that can be summed, in the order of the result's columns. */
export const QUANTITIES = ['BULK', 'NET', 'PORV', 'HCPV', 'STOIIP', 'GIIP', 'ASSOCIATEDGAS', 'ASSOCIATEDOIL'];

/** Volumes of whole regions that only the simulator gives. */
export const WATER_QUANTITIES = ['WATPV', 'WIIP'];

/** Index columns, whatever their cells look like. */
export const INDEX_NAMES = ['ZONE', 'REGION', 'FACIES', 'LICENSE', 'SEGMENT'];

/** Rows that differ in one of these describe the same oil again. */
export const SOURCES = ['SOURCE', 'GRID', 'DATE', 'REAL_ORIG', 'ENSEMBLE_ORIG', 'PROJ. REAL.', 'STATISTIC'];

/** Other programs' names, in upper case and without blanks and dots. */
const ALIASES = new Map([
  ['PORE', 'PORV'],
  ['ASSOCGAS', 'ASSOCIATEDGAS'],
  ['ASSOCOIL', 'ASSOCIATEDOIL'],
  ['ASSOCLIQUID', 'ASSOCIATEDOIL'],
  ['ASSOCIATEDLIQUID', 'ASSOCIATEDOIL'],
  ['WATER', 'WIIP'],
  ['REGIONINDEX', 'REGION'],
  ['LICENCE', 'LICENSE'],
  ['LICENSEBOUNDARIES', 'LICENSE'],
  ['FLUID_ZONE', 'FLUID'],
]);

/** The zone that a surface volume belongs to, whatever file it is in. */
export const HOME_ZONES = new Map<string, Fluid>([
  ['STOIIP', 'oil'],
  ['ASSOCIATEDGAS', 'oil'],
  ['GIIP', 'gas'],
  ['ASSOCIATEDOIL', 'gas'],
]);

/** A column of volumes. `total` is all the fluid zones together, and no zone means that its name does not tell. */
export interface VolumeName {
  readonly quantity: string;
  readonly zone: Fluid | 'total' | undefined;
  /** Empty if the heading has none. */
  readonly unit: string;
}

/** A column's name as fmu-dataio spells it. */
export function standardName(name: string): string {
  const upper = name.trim().toUpperCase();
  return ALIASES.get(upper.replace(/[\s.]/g, '')) ?? upper;
}

/** What a column holds, or undefined if it is no volume. */
export function parseVolumeName(heading: string): VolumeName | undefined {
  // A spreadsheet may add a unit, as in STOIIP_OIL [Sm3]. RMS itself writes BulkOil.
  const [name, unit = ''] = heading.split(/[[\]()]/).map((part) => part.trim());
  const isWholeName = QUANTITIES.includes(standardName(name));
  const suffix = isWholeName ? undefined : /[_ ]?(OIL|GAS|TOTAL)$/i.exec(name);
  const quantity = standardName(name.slice(0, suffix?.index));
  if (!QUANTITIES.includes(quantity) && !WATER_QUANTITIES.includes(quantity)) return undefined;
  return { quantity, zone: suffix?.[1].toLowerCase() as VolumeName['zone'], unit };
}

/**
 * The zone of a volume whose name has no suffix, in a table without `FLUID`. Beside RMS's `BulkOil`, plain `Bulk` is the
 * total. RMS writes one text report for each zone, so there the surface volumes beside it tell, or else the file's name.
 */
export function impliedZone(quantity: string, others: readonly VolumeName[], path: string): VolumeName['zone'] {
  const home = HOME_ZONES.get(quantity);
  if (home) return home;
  const isOfZone = ({ quantity, zone }: VolumeName) =>
    zone && zone !== 'total' && RESERVOIR_QUANTITIES.includes(quantity);
  if (others.some(isOfZone)) return 'total';
  const homes = new Set(others.flatMap((other) => HOME_ZONES.get(other.quantity) ?? []));
  if (homes.size) return homes.size === 1 ? [...homes][0] : undefined;
  return /(?<![a-z])(oil|gas|total)(?![a-z])/.exec(basename(path).toLowerCase())?.[1] as VolumeName['zone'];
}

// The units of volumes, as headings and Arrow files spell them.

const CUBIC_FOOT = 0.3048 ** 3;
const BARREL = 0.158987294928;

/** A unit's ending, its size in cubic metres, and what M before it means: a million in metric units, else a thousand. */
const UNITS: readonly [ending: RegExp, size: number, m: number][] = [
  [/[sr]?m\^?3$/, 1, 1e6],
  [/(stb|rb|bbls?)$/, BARREL, 1e3],
  [/[sr]?(cf|ft\^?3)$/, CUBIC_FOOT, 1e3],
  [/acre-?ft$/, 43560 * CUBIC_FOOT, 1e3],
];

const PREFIXES = new Map(Object.entries({ '': 1, k: 1e3, mm: 1e6, mill: 1e6, million: 1e6, g: 1e9, b: 1e9, t: 1e12 }));

/** A unit such as `1000 m3`, `MSm3` or `MMstb` in cubic metres, or NaN if it is not known. */
function sizeOf(unit: string): number {
  const text = unit
    .replace(/^10(?:\^|(?=[³⁶⁹]))/, '1e')
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s.]/g, '');
  // Neither is a volume with a prefix.
  if (/^[km]m\^?3$/.test(unit)) return NaN;
  const [ending, size, m] = UNITS.find(([one]) => one.test(text)) ?? [/$/, NaN, NaN];
  const prefix = text.replace(ending, '');
  if (prefix === 'm') return size * m;
  return size * (/^1(0{3})+$|^1e\d+$/.test(prefix) ? Number(prefix) : (PREFIXES.get(prefix) ?? NaN));
}

/** What turns a volume in one unit into another, or NaN if that is not known. No unit passes for cubic metres alone. */
export function conversionFactor(from: string, to: string): number {
  if (from.toLowerCase() === to.toLowerCase()) return 1;
  if (!from || !to) return sizeOf(from || to) === 1 ? 1 : NaN;
  return sizeOf(from) / sizeOf(to);
}
