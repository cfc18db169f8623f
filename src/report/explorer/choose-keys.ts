import { sortNatural } from '../../base/names.js';
import { keywordOf } from '../../eclipse/summary/keys.js';
import { categoryOf } from '../../eclipse/summary/mnemonics.js';
import { findHistoryKey } from '../../results/summary/history.js';
import type { OpenRun } from '../../results/summary/open.js';
import { matchKeys } from '../../results/summary/vectors.js';

/** What is most often looked at, after the letter for field, group or well. */
const MAIN = 'OPR BHP WCT GOR WIR GIR GPR WPR OPT GPT WPT WIT GIT THP LPR PR'.split(' ');
const CATEGORIES = ['field', 'well', 'group'];

/** The main quantities of the field, the wells and the groups come before the others of any. */
function rankOf(key: string): number {
  const keyword = keywordOf(key);
  const category = CATEGORIES.indexOf(categoryOf(keyword));
  const main = MAIN.indexOf(keyword.slice(1));
  return main < 0 ? CATEGORIES.length * MAIN.length + category : category * MAIN.length + main;
}

/**
 * The vectors that the explorer would include, the most wanted first: `first`, and then those of the field, the wells
 * and the groups. A history vector is not among them if it is drawn with its simulated twin.
 */
export function rankKeys(runs: readonly OpenRun[], first: readonly string[]): string[] {
  const all = matchKeys(runs, '*');
  const usual = all.filter((key) => CATEGORIES.includes(categoryOf(keywordOf(key))));
  const histories = new Set(usual.map((key) => findHistoryKey(runs, key)));
  const ranked = sortNatural(usual.filter((key) => !histories.has(key))).sort((a, b) => rankOf(a) - rankOf(b));
  const present = new Set(all);
  return [...new Set([...first.filter((key) => present.has(key)), ...ranked])];
}
