// Which vectors the explorer holds, at which dates and with how many digits.
import { utcInterval } from '@observablehq/plot';
import { reportTimes } from '../../analysis/vectors.js';
import { DAY } from '../../base/dates.js';
import { sortNatural } from '../../base/names.js';
import { keywordOf } from '../../eclipse/summary/keys.js';
import { categoryOf } from '../../eclipse/summary/mnemonics.js';
import { findHistoryKey } from '../../results/summary/history.js';
import { perEnsemble, type OpenRun } from '../../results/summary/open.js';
import type { PlannedRun } from '../../results/summary/rows.js';
import { matchKeys } from '../../results/summary/vectors.js';
import { countUpTo, uniqueTimes } from '../../series/time-index.js';
import { drawnSpan } from '../charts/curves.js';

/** The explorer's dates and precision. */
export interface Resolution {
  readonly times: Float64Array;
  /** The dates in words: `every step`. */
  readonly description: string;
  readonly isRounded: boolean;
  /** The characters that a vector takes if its values are like noise. Real ones take fewer. */
  readonly worstSize: number;
}

type DateChoice = Pick<Resolution, 'times' | 'description'>;

/** The most dates of a curve: about one for every other pixel. */
const MOST_DATES = 500;
/** With fewer dates than these a curve says too little, and vectors are left out instead. */
const FEWEST_DATES = 20;
/** The dates of a run whose steps are too many, and too close for the calendar. */
const EVEN_DATES = 80;
/** Dates are thinned until this many vectors fit. */
const ENOUGH_VECTORS = 100;
/** Of base64, for a value that compresses badly. */
const CHARACTERS = { exact: 5.4, rounded: 2.8 };

/** The calendar's choices, with about how many days each is. */
const INTERVALS = { day: 1, week: 7, month: 31, '2 months': 62, '3 months': 92, '6 months': 184, year: 366 };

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

/** The dates that could be used, the densest first. Each has the first and the last date of every ensemble. */
function listChoices(runs: readonly PlannedRun[]): DateChoice[] {
  const { start, end } = drawnSpan(runs);
  const edges = [...perEnsemble(runs).values()].map(drawnSpan).flatMap((span) => [span.start, span.end]);
  const reportsOf = ({ steps }: PlannedRun) => (steps ? reportTimes(steps) : []);
  const choose = (description: string, lists: Iterable<number>[]): DateChoice => ({
    description: `every ${description}`,
    times: uniqueTimes([edges, ...lists]).filter((time) => time >= start && time <= end),
  });
  const everyStep = runs.map(({ sampling }) => sampling.times);
  const steps = choose('step', everyStep);
  const datesOf = (name: string) => utcInterval(name as 'day').range(new Date(start), new Date(end));
  const calendar = Object.entries(INTERVALS)
    .filter(([, days]) => end - start <= MOST_DATES * days * DAY)
    .map(([name]) => choose(name, [datesOf(name).map(Number)]));
  const even = Array.from({ length: EVEN_DATES }, (_, n) => Math.round(start + ((end - start) * n) / EVEN_DATES));
  const coarser = [choose('report step', runs.map(reportsOf)), ...calendar].filter(
    ({ times }) => times.length >= FEWEST_DATES && times.length < steps.times.length,
  );
  const usable = [steps, ...coarser].filter(({ times }) => times.length <= MOST_DATES);
  if (!usable.length) return [{ description: 'even intervals', times: uniqueTimes([edges, even]) }];
  return usable.toSorted((a, b) => b.times.length - a.times.length);
}

/**
 * Values are exact if all the wanted vectors then fit in `budget` characters. Otherwise they are rounded, and the dates
 * are thinned until a hundred vectors fit, or the `named` if they are more.
 */
export function chooseResolution(
  runs: readonly PlannedRun[],
  wanted: number,
  named: number,
  budget: number,
): Resolution {
  const ensembles = [...perEnsemble(runs).values()].map((own) => ({ size: own.length, ...drawnSpan(own) }));
  const countValues = ({ times }: DateChoice) =>
    ensembles.reduce(
      (sum, { size, start, end }) => sum + size * (countUpTo(times, end) - countUpTo(times, start - 1)),
      0,
    );
  const choices = listChoices(runs);
  const exactSize = CHARACTERS.exact * countValues(choices[0]);
  if (wanted * exactSize <= budget) return { ...choices[0], isRounded: false, worstSize: exactSize };
  const enough = Math.max(named, Math.min(wanted, ENOUGH_VECTORS));
  const rounded = choices.map((choice) => ({
    ...choice,
    isRounded: true,
    worstSize: CHARACTERS.rounded * countValues(choice),
  }));
  return rounded.find(({ worstSize }) => enough * worstSize <= budget) ?? rounded[rounded.length - 1];
}
