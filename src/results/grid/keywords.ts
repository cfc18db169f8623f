import { NotFoundError, UsageError } from '../../base/errors.js';
import { describeValue } from '../../base/options.js';
import { suggest } from '../../base/wording.js';

const LEGAL = /^[A-Z][A-Z0-9_+-]{0,7}$/;
const SHORT = new Map([
  ['median', 'MED'],
  ['minimum', 'MIN'],
  ['maximum', 'MAX'],
  ['count', 'N'],
]);

/** In a keyword, two minus signs would start a comment. */
function isLegal(keyword: unknown): keyword is string {
  return typeof keyword === 'string' && LEGAL.test(keyword) && !keyword.includes('--');
}

/** A column's name as a stem that may be cut and an ending that may not: `PRESSURE_p10` gives PRESSURE and P10. */
function splitName(name: string): [string, string] {
  const [, property = name, statistic = ''] = /^(.+)_([a-z]+|[pP][\d.]+)$/.exec(name) ?? [];
  const clean = (text: string) =>
    text
      .toUpperCase()
      .replaceAll('.', '_')
      .replace(/[^A-Z0-9_+-]|-(?=-)/g, '');
  const stem = clean(property).replaceAll('--', '-');
  return [/^[A-Z]/.test(stem) ? stem : `X${stem}`, clean(SHORT.get(statistic) ?? statistic).slice(0, 5)];
}

/** PERMX and PERMY differ in their last letter, as do many pairs, so a stem loses its middle. */
function shorten(stem: string, length: number): string {
  if (stem.length <= length) return stem;
  const direction = /[XYZIJK][+-]?$/.exec(stem)?.[0] ?? '';
  return direction.length < length ? stem.slice(0, length - direction.length) + direction : stem.slice(0, length);
}

/** A distinct, legal deck keyword for each column. `chosen` maps some of them to keywords of the user's. */
export function toKeywords(names: readonly string[], chosen: Readonly<Record<string, unknown>> = {}): string[] {
  const keywords = new Map<string, string>();
  const isTaken = (keyword: string) => [...keywords.values()].includes(keyword);
  for (const [name, keyword] of Object.entries(chosen)) {
    if (!names.includes(name)) {
      throw new NotFoundError('unknown-column', `The table has no property "${name}".${suggest(name, names)}`);
    }
    if (!isLegal(keyword) || isTaken(keyword)) {
      const rule = 'Keywords are distinct, start with a letter, and have at most 8 capitals, digits or signs.';
      throw new UsageError('bad-option', `${describeValue(keyword)} cannot be the keyword of ${name}. ${rule}`);
    }
    keywords.set(name, keyword);
  }
  for (const name of names) if (!keywords.has(name) && isLegal(name) && !isTaken(name)) keywords.set(name, name);
  for (const name of names) {
    const [stem, ending] = splitName(name);
    for (let attempt = 1; !keywords.has(name); attempt++) {
      const suffix = (attempt === 1 ? ending : `${ending}_${attempt}`).slice(-7);
      const keyword = (shorten(stem, 8 - suffix.length) + suffix).replace(/-+/g, '-');
      if (!isTaken(keyword)) keywords.set(name, keyword);
    }
  }
  return names.map((name) => keywords.get(name) ?? name);
}
