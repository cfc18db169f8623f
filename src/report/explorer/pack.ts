// Reads the explorer's vectors, and packs as many as its budget holds.
import { oneOfEachLayout } from '../../analysis/compare/vectors.js';
import type { Observation } from '../../analysis/observations/model.js';
import { statisticOf } from '../../analysis/samples.js';
import type { Call } from '../../base/call.js';
import { FmuError } from '../../base/errors.js';
import { isCombined, type Part } from '../../model/scope.js';
import { leftOutTest } from '../../results/summary/ends.js';
import { findHistoryKey, toHistory } from '../../results/summary/history.js';
import { loadLines, type RunLines } from '../../results/summary/lines.js';
import { byPart, type OpenRun, openRuns } from '../../results/summary/open.js';
import { toRequest } from '../../results/summary/options.js';
import { type PlannedRun, planRows } from '../../results/summary/rows.js';
import type { Vector } from '../../results/summary/run/summary.js';
import { findVectors, matchKeys } from '../../results/summary/vectors.js';
import { slackAt } from '../../series/step-dates.js';
import { countUpTo } from '../../series/time-index.js';
import { type ExplorerData, type PageVector, vectorId } from '../embedded/types.js';
import { packFloats } from '../embedded/values.js';
import type { Markup } from '../markup.js';
import type { ReportContext } from '../page/context.js';
import { describeForPage, embedBytes } from '../page/embedder.js';
import { drawnSpan } from '../plots/fan-data.js';
import { pointsOf } from '../plots/observed.js';
import { chooseResolution, type Resolution } from './choose-dates.js';
import { rankKeys } from './choose-keys.js';

export interface PackedVectors {
  readonly data: ExplorerData;
  readonly resolution: Resolution;
  /** An element for each vector. */
  readonly elements: readonly Markup[];
  /** The characters that they take. */
  readonly size: number;
}

/** A run's rows, and where they go among the page's runs and dates. */
interface PlacedLines extends RunLines {
  readonly part: Part;
  readonly run: number;
  readonly firstDate: number;
}

/** The most values that are read in one pass over the files. */
const BATCH_VALUES = 2 ** 24;
/** The characters of a vector's entry in the page's data, and of its element's tags. */
const OVERHEAD = 60;
/** How much worse the values may compress with more dates or digits. */
const MARGIN = 1.25;

export const NO_ROOM = 'for lack of room';
const ALL_ZERO = 'as zero throughout';
const MIXED_UNITS = 'as the units differ';

/** Each ensemble is read over its own span only, so that no row is padding. */
async function loadBatch(
  { embedder, call }: ReportContext,
  runs: readonly PlannedRun[],
  keys: readonly string[],
  times: Float64Array,
): Promise<PlacedLines[]> {
  const placed: PlacedLines[] = [];
  for (const [part, own] of byPart(runs)) {
    const columnKeys = keys.filter((key) => matchKeys(own, key).length);
    if (!columnKeys.length) continue;
    const { start, end } = drawnSpan(own);
    const timeIndex = [...times].filter((time) => time >= start && time <= end).map((time) => new Date(time));
    const read = await call.attempt({ ensemble: part.name }, () => loadLines(part, { columnKeys, timeIndex }, call));
    for (const lines of read ?? []) {
      const run = embedder.runOf(part.name ?? '', lines.realization);
      if (lines.times.length) placed.push({ ...lines, part, run, firstDate: countUpTo(times, lines.times[0]) - 1 });
    }
  }
  return placed;
}

/** As in the fan chart: the median of an ensemble's history vectors, in the ensemble where it goes on the longest. */
function historyOf(batch: readonly PlacedLines[], key: string, { meta }: Vector, times: Float64Array): Float64Array {
  const parts = new Set(batch.map(({ part }) => part).filter((part) => !isCombined(part)));
  let longest: Float64Array = new Float64Array();
  for (const part of parts) {
    const rows = batch.filter((own) => own.part === part).map((own) => ({ ...own, values: own.valuesOf(key) }));
    const valuesAt = (date: number) => rows.map(({ values, firstDate }) => values?.[date - firstDate] ?? NaN);
    const medians = times.map((_, date) => statisticOf('median', valuesAt(date)));
    const { values } = toHistory({ times, values: medians }, meta);
    if (values.length > longest.length) longest = values;
  }
  return longest;
}

/** A row for each run, and then one for the history if there is any. */
function toRows(batch: readonly PlacedLines[], key: string, history: Float64Array, runs: number, dates: number) {
  const rows = new Float32Array((runs + Number(history.length > 0)) * dates).fill(NaN);
  for (const { run, firstDate, valuesOf } of batch) rows.set(valuesOf(key) ?? [], run * dates + firstDate);
  if (history.length) rows.set(history, runs * dates);
  return rows;
}

/** The vectors of some keys, but for those whose units differ between the runs. */
function toVectors(runs: readonly OpenRun[], keys: readonly string[], call: Call, mixed: string[]): Vector[] {
  return keys.flatMap((key) => {
    try {
      return findVectors(runs, toRequest({ columnKeys: key }, 'raw'), call);
    } catch (error) {
      if (!(error instanceof FmuError) || error.code !== 'unit-mismatch') throw error;
      mixed.push(key);
      return [];
    }
  });
}

/** What is to be packed. */
interface PackingList {
  readonly runs: readonly PlannedRun[];
  /** One run for each layout of vectors, which is enough to look keys up in. */
  readonly layouts: readonly OpenRun[];
  /** The most wanted first. */
  readonly keys: readonly string[];
  /** Those that are kept even if they are zero throughout. */
  readonly named: ReadonlySet<string>;
  readonly observed: readonly Observation[];
}

/** Packs the vectors in their order, until one does not fit. */
async function packAt(context: ReportContext, list: PackingList, resolution: Resolution): Promise<PackedVectors> {
  const { call, embedder, budget } = context;
  const { runs, layouts, keys, named, observed } = list;
  const { times, isRounded } = resolution;
  const batchSize = Math.max(1, Math.floor(BATCH_VALUES / (2 * runs.length * times.length)));
  const leftOut: Record<string, string[]> = { [NO_ROOM]: [], [ALL_ZERO]: [], [MIXED_UNITS]: [] };
  const vectors: PageVector[] = [];
  const elements: Markup[] = [];
  const lengths = embedder.runs.map(() => 0);
  let size = 0;

  /** False if there is no room for it. */
  async function pack(batch: readonly PlacedLines[], vector: Vector): Promise<boolean> {
    const twin = findHistoryKey(layouts, vector.key);
    const history = twin ? historyOf(batch, twin, vector, times) : new Float64Array();
    const rows = toRows(batch, vector.key, history, embedder.runs.length, times.length);
    if (!rows.some(Boolean) && !named.has(vector.key)) {
      leftOut[ALL_ZERO].push(vector.key);
      return true;
    }
    const element = await embedBytes(vectorId(vectors.length), packFloats(rows, isRounded));
    if (size + element.text.length + OVERHEAD > budget) return false;
    size += element.text.length + OVERHEAD;
    elements.push(element);
    vectors.push(describeForPage(vector, [rows], history.length > 0, pointsOf(observed, vector.key)));
    return true;
  }

  let next = 0;
  while (next < keys.length && !leftOut[NO_ROOM].length) {
    const wanted = toVectors(layouts, keys.slice(next, next + batchSize), call, leftOut[MIXED_UNITS]);
    next += batchSize;
    const withHistories = wanted.flatMap(({ key }) => [key, findHistoryKey(layouts, key) ?? key]);
    const batch = await loadBatch(context, runs, [...new Set(withHistories)], times);
    for (const { run, end } of batch) lengths[run] = countUpTo(times, end + slackAt(end, times[0]));
    for (const vector of wanted) {
      if (leftOut[NO_ROOM].length || !(await pack(batch, vector))) leftOut[NO_ROOM].push(vector.key);
    }
  }
  const uncounted = [...byPart(runs)].flatMap(([{ name = '' }, own]) => {
    const summaries = own.map(({ summary }) => summary);
    const isLeftOut = leftOutTest(summaries, undefined);
    return own
      .filter(({ summary }) => isLeftOut(summary))
      .map(({ member }) => embedder.runOf(name, member.realization));
  });
  leftOut[NO_ROOM] = [...leftOut[NO_ROOM], ...keys.slice(next)];
  return { data: { times: [...times], lengths, uncounted, isRounded, vectors, leftOut }, resolution, elements, size };
}

/** `first` are the keys that were named or are drawn elsewhere on the page. They get the room before all others. */
export async function packVectors(
  context: ReportContext,
  first: readonly string[],
  observations: readonly Observation[],
): Promise<PackedVectors> {
  const { scope, call, budget } = context;
  const request = toRequest({}, 'raw');
  const runs = await planRows(await openRuns(scope, request, call), request, 'own', call);
  const layouts = oneOfEachLayout(runs);
  const keys = rankKeys(layouts, first);
  const named = new Set(first);
  const list = { runs, layouts, keys, named, observed: scope.parts.every(isCombined) ? [] : observations };
  const isWhole = ({ data }: PackedVectors) => !data.leftOut[NO_ROOM].length;
  const cautious = chooseResolution(runs, keys.length, named.size, budget);
  const packed = await packAt(context, list, cautious);
  if (!isWhole(packed)) return packed;

  // Real vectors are smooth, and many are zero. Where that has left room, more dates or digits may fit.
  const compression = (MARGIN * packed.size) / (keys.length * cautious.worstSize);
  const hopeful = chooseResolution(runs, keys.length, keys.length, budget / compression);
  if (!(hopeful.worstSize > cautious.worstSize)) return packed;
  const finer = await packAt(context, list, hopeful);
  return isWhole(finer) ? finer : packed;
}
