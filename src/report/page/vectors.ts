import { formatList } from '../../base/wording.js';
import { openRuns } from '../../results/summary/open.js';
import { toRequest } from '../../results/summary/options.js';
import { findVectors, matchKeys } from '../../results/summary/vectors.js';
import { loadFans, pointsOf } from '../charts/fan-data.js';
import { chooseBands, drawFan } from '../charts/fan.js';
import type { Content, Markup } from '../markup.js';
import type { Fan } from '../shared/fan.js';
import { drawWithin, gallery, note } from './blocks.js';
import { type ReportContext, HALF } from './context.js';

/** In pairs, as they stand on the page. */
const MAIN = ['FOPR', 'FOPT', 'FWPR', 'FWPT', 'FGPR', 'FGPT', 'FWCT', 'FGOR', 'FWIR', 'FGIR', 'FPR'];
const MOST_CHARTS = 24;
const BUDGET = 1_100_000;

/** The keys that were asked for; else the main field vectors; else the first there are. */
async function chooseKeys({ state, call, columnKeys }: ReportContext): Promise<string[]> {
  const request = toRequest({ columnKeys: columnKeys.length ? columnKeys : undefined }, 'raw');
  const runs = await openRuns(state, request, call);
  call.advance(runs.length);
  if (columnKeys.length) return findVectors(runs, request, call).map(({ key }) => key);
  const choices = [MAIN, ['F*'], ['*']].map((patterns) => patterns.flatMap((pattern) => matchKeys(runs, pattern)));
  return (choices.find(({ length }) => length) ?? []).filter((key) => !/^(YEARS?|MONTH|DAY)$/.test(key));
}

export interface Vectors {
  /** Those that were chosen. There may be more of them than there are fans. */
  readonly keys: readonly string[];
  readonly fans: readonly Fan[];
}

export async function loadVectors(context: ReportContext): Promise<Vectors> {
  const keys = await chooseKeys(context);
  return { keys, fans: keys.length ? await loadFans(context, keys.slice(0, MOST_CHARTS)) : [] };
}

export function drawFans(context: ReportContext, fans: readonly Fan[], budget: number): Promise<Markup[]> {
  const { state, call, observations, convention, embedder } = context;
  return drawWithin(budget, fans, call, (bare) => {
    const fan = {
      ...bare,
      lines: [],
      vector: { ...bare.vector, observed: pointsOf(state, observations, bare.vector.key) },
    };
    const picture = drawFan(context, fan, { convention, width: HALF });
    return embedder.figure(picture, { kind: 'fan', fan: { ...fan, bands: chooseBands(context, fan) } });
  });
}

const isEmpty = ({ bands, history }: Fan) =>
  !history && !bands.some(({ min, max }) => min.some(Boolean) || max.some(Boolean));

export async function vectorsSection(context: ReportContext, { keys, fans }: Vectors): Promise<Content> {
  const { state, observations } = context;
  if (!keys.length) return note('The summaries hold no vectors.');
  const empty = fans.filter((fan) => isEmpty(fan) && !pointsOf(state, observations, fan.vector.key).length);
  const others = fans.filter((fan) => !empty.includes(fan));
  const figures = await drawFans(context, others, BUDGET);
  const left = [...others.slice(figures.length).map(({ vector }) => vector.key), ...keys.slice(MOST_CHARTS)];
  return [
    note(
      'Rates are drawn as steps that hold backwards, as the simulator reports them. A run that stopped early is left out, unless none has finished.',
    ),
    gallery('wide', figures),
    empty.length > 0 && note(`Zero or missing throughout: ${empty.map(({ vector }) => vector.key).join(', ')}.`),
    left.length > 0 && note(`Not drawn, for lack of room: ${formatList(left)}.`),
  ];
}
