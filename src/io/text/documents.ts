export { parseJson } from './json.js';
export { parseYaml } from './yaml.js';

/** Whether a parsed value is a mapping. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The leaves of a parsed document, each under its keys and list positions joined by `separator`. */
export function flattenDocument(value: object, separator: string, lists: 'split' | 'whole'): [string, unknown][] {
  return Object.entries(value as Record<string, unknown>).flatMap(([key, item]): [string, unknown][] => {
    if (!isRecord(item) && !(lists === 'split' && Array.isArray(item))) return [[key, item]];
    const leaves = flattenDocument(item, separator, lists);
    return leaves.length ? leaves.map(([rest, leaf]) => [key + separator + rest, leaf]) : [[key, null]];
  });
}
