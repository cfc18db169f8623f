// The wells and groups of a summary's layout.
import type { Catalog } from '../../../eclipse/summary/catalog.js';
import { behaviourOf, categoryOf } from '../../../eclipse/summary/mnemonics.js';
import type { VectorMeta } from '../../../table/column.js';

const CATEGORIES = {
  wells: ['well', 'completion', 'segment', 'localWell', 'localCompletion'],
  groups: ['group'],
};

/** The wells or the groups that have a vector in one layout. */
export function namesInCatalog(catalog: Catalog, of: keyof typeof CATEGORIES): Set<string> {
  const names = new Set<string>();
  for (const { keyword, wgname } of catalog.keys.map((key) => catalog.meta(key))) {
    if (wgname && CATEGORIES[of].includes(categoryOf(keyword))) names.add(wgname);
  }
  return names;
}

/**
 * A test of whether a vector is 0 in a layout that lacks it: a flow rate or a total of a well or a group that is not
 * there. A layout without any wells, or without any groups, does not tell which there are.
 */
export function zeroTest(catalog: Catalog): (meta: VectorMeta) => boolean {
  const names: Partial<Record<keyof typeof CATEGORIES, Set<string>>> = {};
  return (meta) => {
    const { keyword, wgname, isRate, isTotal } = meta;
    if (!wgname || !(isRate || isTotal) || behaviourOf(meta) === 'ratio') return false;
    const of = CATEGORIES.wells.includes(categoryOf(keyword)) ? 'wells' : 'groups';
    names[of] ??= namesInCatalog(catalog, of);
    return categoryOf(keyword) !== 'network' && names[of].size > 0 && !names[of].has(wgname);
  };
}
