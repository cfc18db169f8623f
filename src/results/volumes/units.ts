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
