import { DAY, utcDay } from '../../base/dates.js';
import { byPart } from '../../results/summary/open.js';
import type { PlannedRun } from '../../results/summary/rows.js';
import { countUpTo, uniqueTimes } from '../../series/time-index.js';
import { drawnSpan } from '../plots/fan-data.js';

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
/** Dates are thinned until this many vectors fit. */
const ENOUGH_VECTORS = 100;
/** Of base64, for a value that compresses badly. */
const CHARACTERS = { exact: 5.4, rounded: 2.8 };

function everyDays(days: number, start: number, end: number): number[] {
  const first = DAY * Math.ceil(start / DAY);
  const length = Math.min(MOST_DATES + 1, Math.floor((end - first) / (days * DAY)) + 1);
  return Array.from({ length }, (_, n) => first + n * days * DAY);
}

function everyMonths(months: number, start: number, end: number): number[] {
  const year = new Date(start).getUTCFullYear();
  const times = Array.from({ length: MOST_DATES + 13 }, (_, n) => utcDay(year, 1 + n * months, 1));
  return times.filter((time) => time >= start && time <= end);
}

/** The dates that could be used, the densest first. Each has the first and the last date of every ensemble. */
function listChoices(runs: readonly PlannedRun[]): DateChoice[] {
  const { start, end } = drawnSpan(runs);
  const edges = [...byPart(runs).values()].map(drawnSpan).flatMap((span) => [span.start, span.end]);
  const reportsOf = ({ steps }: PlannedRun) => steps?.times.filter((_, n) => steps.reports?.[n] ?? true) ?? [];
  const lists: [string, Iterable<number>[]][] = [
    ['every step', runs.map(({ sampling }) => sampling.times)],
    ['every report step', runs.map(reportsOf)],
    ['every day', [everyDays(1, start, end)]],
    ['every week', [everyDays(7, start, end)]],
    ['every month', [everyMonths(1, start, end)]],
    ...[2, 3, 6].map((months): [string, number[][]] => [`every ${months} months`, [everyMonths(months, start, end)]]),
    ['every year', [everyMonths(12, start, end)]],
  ];
  const [steps, reports, ...calendar] = lists.map(([description, own]) => ({
    description,
    times: uniqueTimes([edges, ...own]).filter((time) => time >= start && time <= end),
  }));
  const even = Array.from({ length: 4 * FEWEST_DATES }, (_, n) =>
    Math.round(start + ((end - start) * n) / (4 * FEWEST_DATES)),
  );
  const coarser = [reports, ...calendar].filter(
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
  const ensembles = [...byPart(runs).values()].map((own) => ({ size: own.length, ...drawnSpan(own) }));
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
