// Reads the explorer's vectors, packs as many as its budget holds, and says what those are.
import { oneOfEachLayout } from '../../analysis/vectors.js';
import type { Call } from '../../base/call.js';
import { FmuError } from '../../base/errors.js';
import { groupByKey } from '../../base/group.js';
import { formatOption } from '../../base/command-names.js';
import { formatCount, formatList } from '../../base/wording.js';
import { keywordOf } from '../../eclipse/summary/keys.js';
import { perEnsemble, type OpenRun, openRuns } from '../../results/summary/open.js';
import { toRequest } from '../../results/summary/options.js';
import { type PlannedRun, planRows } from '../../results/summary/rows.js';
import type { Vector } from '../../results/summary/run/summary.js';
import { findVectors } from '../../results/summary/vectors.js';
import { loadCurves, longestHistory } from '../charts/curves.js';
import { pointsOf, toFanVector } from '../charts/fan-data.js';
import { type Content, type Markup, markup } from '../markup.js';
import { type ExplorerData, packFloats, ROUNDING, vectorId } from '../shared/page-data.js';
import { plural } from '../shared/labels.js';
import { folded, note, table } from './blocks.js';
import { chooseResolution, rankKeys, type Resolution } from './choose.js';
import type { ReportContext } from './context.js';
import { embedBytes } from './embedder.js';

interface PackedVectors {
  readonly data: ExplorerData;
  readonly resolution: Resolution;
  /** An element for each vector. */
  readonly elements: readonly Markup[];
  /** The characters that they take. */
  readonly size: number;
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
}

/** The most values that are read in one pass over the files. */
const BATCH_VALUES = 2 ** 24;
/** The characters of a vector's entry in the page's data, and of its element's tags. */
const OVERHEAD = 60;
/** How much worse the values may compress with more dates or digits. */
const MARGIN = 1.25;

const NO_ROOM = 'for lack of room';
const ALL_ZERO = 'as zero throughout';
const MIXED_UNITS = 'as the units differ';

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

/** Packs the vectors in their order, until one does not fit. */
async function packAt(context: ReportContext, list: PackingList, resolution: Resolution): Promise<PackedVectors> {
  const { state, call, embedder, budget, observations } = context;
  const { runs, layouts, keys, named } = list;
  const { times, isRounded } = resolution;
  const batchSize = Math.max(1, Math.floor(BATCH_VALUES / (2 * runs.length * times.length)));
  const leftOut: Record<string, string[]> = { [NO_ROOM]: [], [ALL_ZERO]: [], [MIXED_UNITS]: [] };
  const vectors: ExplorerData['vectors'][number][] = [];
  const elements: Markup[] = [];
  const lengths = embedder.runs.map(() => 0);
  const isCounted = embedder.runs.map(() => true);
  const data = { times: [...times], lengths, isCounted, isRounded, vectors, leftOut };
  let size = 0;
  for (let next = 0; next < keys.length; next += batchSize) {
    const wanted = toVectors(layouts, keys.slice(next, next + batchSize), call, leftOut[MIXED_UNITS]);
    const wantedKeys = wanted.map(({ key }) => key);
    const batch = [];
    for (const own of perEnsemble(runs).values()) batch.push(await loadCurves(own, wantedKeys, times, call));
    const curves = batch.flatMap(
      (own) => own?.curves.map((curve) => ({ ...curve, run: embedder.runOf(own.name, curve.realization) })) ?? [],
    );
    for (const curve of curves) [lengths[curve.run], isCounted[curve.run]] = [curve.length, curve.isCounted];
    for (const [n, vector] of wanted.entries()) {
      // A row for each run, and then one for the history if there is any.
      const history = longestHistory(batch.map((own) => own?.historyOf(vector)));
      const rows = new Float32Array((lengths.length + (history ? 1 : 0)) * times.length).fill(NaN);
      for (const { run, valuesOf } of curves) rows.set(valuesOf(vector.key), run * times.length);
      if (history) rows.set(history.values, lengths.length * times.length);
      if (!rows.some(Boolean) && !named.has(vector.key)) {
        leftOut[ALL_ZERO].push(vector.key);
        continue;
      }
      const element = await embedBytes(vectorId(vectors.length), packFloats(rows, isRounded));
      if (size + element.text.length + OVERHEAD > budget) {
        leftOut[NO_ROOM] = [...wantedKeys.slice(n), ...keys.slice(next + batchSize)];
        return { data, resolution, elements, size };
      }
      size += element.text.length + OVERHEAD;
      elements.push(element);
      const points = pointsOf(state, observations, vector.key);
      vectors.push({ ...toFanVector(vector, [rows], points), sharesDates: true, hasHistory: Boolean(history) });
    }
  }
  return { data, resolution, elements, size };
}

/** `first` are the keys that were named or are drawn elsewhere on the page. They get the room before all others. */
async function packVectors(context: ReportContext, first: string[]) {
  const { state, call, budget } = context;
  const request = toRequest({}, 'raw');
  const runs = await planRows(await openRuns(state, request, call), request, 'own', call);
  const layouts = oneOfEachLayout(runs);
  const keys = rankKeys(layouts, first);
  const named = new Set(first);
  const list = { runs, layouts, keys, named };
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

/** By keyword, since wells repeat them: `WTHP` of `OP_1, OP_2 and 40 more`. */
function listLeftOut(why: string, keys: readonly string[]): Content {
  const rows = [...groupByKey(keys, keywordOf)].map(([keyword, own]) => {
    const owners = own.map((key) => key.slice(keyword.length + 1));
    return [keyword, formatList(owners, 12)];
  });
  return keys.length > 0 && folded(`${plural(keys.length, 'vector')} left out ${why}`, table(['Vector', 'Of'], rows));
}

/** The place of the explorer, which the script fills, and what it holds. */
export async function explorerSection(context: ReportContext, first: string[]): Promise<Content> {
  const { call, budget, embedder } = context;
  const { data, resolution, elements } = await packVectors(context, first);
  if (elements.length) embedder.explorer = { data, elements };
  const { vectors, times, isRounded, leftOut } = data;
  const limit = `the budget of ${budget / 1e6} MB`;
  const crowdedOut = leftOut[NO_ROOM].length;
  if (crowdedOut) {
    const share = `${formatCount(vectors.length)} of ${plural(vectors.length + crowdedOut, 'vector')}`;
    const advice = `${formatOption('columnKeys')} puts others first, and ${formatOption('budget')} gives more room`;
    call.note({}, 'over-budget', `the explorer holds ${share} in ${limit}; ${advice}`);
  }
  const isThinned = resolution.description !== 'every step';
  const contents = [
    `${plural(vectors.length, 'vector')} at ${resolution.description} (${plural(times.length, 'date')}), within ${limit}.`,
    isThinned && ' A rate is that of the step at each date, so one that lasts less may not show.',
    isRounded ? markup` <b>Values are ${ROUNDING}.</b>` : ' Values have all their digits.',
    crowdedOut > 0 && ' The command puts vectors first with -k, and sets the budget with -b.',
  ];
  return [
    vectors.length > 0 &&
      markup`<div id="explorer-root">${note('The explorer needs scripts. Save the file, and open it in a browser.')}</div>`,
    note(contents),
    Object.entries(leftOut).map(([why, keys]) => listLeftOut(why, keys)),
  ];
}
