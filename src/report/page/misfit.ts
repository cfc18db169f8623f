import { loadMisfits } from '../../analysis/compare/misfit.js';
import { findIterations } from '../../analysis/iteration.js';
import { statisticOf, toGroup } from '../../analysis/samples.js';
import { formatCount, formatRanges } from '../../base/wording.js';
import { loadFans } from '../charts/fan-data.js';
import { type Content, markup } from '../markup.js';
import { formatNumber, plural, shorten } from '../shared/labels.js';
import { chip, foldedGallery, foldedTable, note, table } from './blocks.js';
import { type Finding, isInOrder, type ReportContext, within } from './context.js';
import { histogramFigure } from './parameters.js';
import { drawFans } from './vectors.js';

const OPEN_KEYS = 12;
const MOST_KEYS = 1000;
const MOST_CHARTS = 30;
const BUDGET = 800_000;

/** One ensemble's misfits. */
interface EnsembleMisfit {
  readonly name: string;
  /** Each realization that has a misfit, with that misfit, the best first. */
  readonly ranked: readonly (readonly [number, number])[];
  readonly unranked: readonly number[];
  readonly median: number;
  /** The median for one observation. */
  readonly mean: number;
  /** An ensemble may leave keys out, so each has its own number. */
  readonly observations: number;
  readonly byKey: ReadonlyMap<string, { observations: number; median: number }>;
}

async function loadEnsembles({ state, call, observations }: ReportContext): Promise<EnsembleMisfit[]> {
  const { ensembles } = await loadMisfits(state, observations, {}, call);
  const populated = ensembles.filter(({ ensemble }) => ensemble.members.length);
  return populated.map(({ ensemble, total, groupBy }) => {
    const misfits = ensemble.members.map(({ realization }, n) => [realization, total.misfits[n]] as const);
    const median = statisticOf('median', total.misfits);
    const keys = groupBy('key').map(
      (key) => [key.label, { observations: key.size, median: statisticOf('median', key.misfits) }] as const,
    );
    return {
      name: ensemble.name ?? '',
      ranked: misfits.filter(([, misfit]) => misfit >= 0).sort((a, b) => a[1] - b[1]),
      unranked: misfits.flatMap(([realization, misfit]) => (misfit >= 0 || !state.byRealization ? [] : realization)),
      median,
      mean: median / total.size,
      observations: total.size,
      byKey: new Map(keys),
    };
  });
}

function judgeMatch(context: ReportContext, ensembles: readonly EnsembleMisfit[]): Finding {
  const names = findIterations(ensembles.map(({ name }) => name));
  const iterations = ensembles.filter(({ name, mean }) => names.includes(name) && mean >= 0);
  if (!iterations.length) return { tone: 'warn', text: 'No realization has a value for every observation' };
  const [prior, last] = [iterations[0], iterations[iterations.length - 1]];
  const [before, after] = [prior, last].map(({ name, mean }) => formatNumber(mean) + within(name));
  if (prior === last) return { tone: 'plain', text: `The median misfit per observation is ${after}` };
  if (!isInOrder(context, [prior.name, last.name]))
    return { tone: 'plain', text: `The median misfit per observation is ${before} and ${after}` };
  const figures = `the median misfit per observation went from ${before} to ${after}`;
  if (prior.observations !== last.observations)
    return { tone: 'warn', text: `Over different observations, ${figures}` };
  const percent = Math.trunc(100 * (last.mean / prior.mean - 1));
  if (!percent) return { tone: 'warn', text: `Unchanged: ${figures}` };
  const change = `${percent < 0 ? 'Improved' : 'Worse'} by ${formatNumber(Math.abs(percent))}%`;
  return { tone: percent < 0 ? 'good' : 'bad', text: `${change}: ${figures}` };
}

function describeEnsembles(context: ReportContext, ensembles: readonly EnsembleMisfit[]): Content {
  const list = (some: EnsembleMisfit['ranked']) =>
    some.map(([realization, misfit]) => markup`<div><b>${realization}</b> (${formatNumber(misfit)})</div>`);
  const rows = ensembles.map(({ name, ranked, unranked, median, mean }) => {
    const shown = Math.min(2, ranked.length >> 1);
    const [best, worst] = [list(ranked.slice(0, shown)), list(ranked.toReversed().slice(0, shown))];
    return [chip(name, context), formatNumber(median), formatNumber(mean), best, worst, formatRanges(unranked)];
  });
  const groups = ensembles.map(({ name, ranked }) => toGroup(name, ranked));
  const all = groups.flatMap(({ values }) => values);
  const samples = { name: 'Misfit', kind: all.every(Boolean) ? 'log' : 'linear', groups } as const;
  const headings = ['Ensemble', '>Median', '>Per observation', 'Best realizations', 'Worst', 'Not ranked'];
  const figure = all.length > 1 && histogramFigure(context, samples, 'misfit', { width: 380 });
  return markup`<div class="beside"><div>${table(headings, rows)}</div>${figure}</div>`;
}

export async function misfitSection(context: ReportContext): Promise<Content> {
  const list = context.observations;
  if (!list.length) return note('No observations were given. The command takes them with -O FILE.');
  const ensembles = await loadEnsembles(context);
  context.verdict.set('misfit', judgeMatch(context, ensembles));
  const counts = new Map(ensembles.flatMap(({ byKey }) => [...byKey]));
  const keys = [...counts]
    .map(([key, { observations }]) => {
      const medians = ensembles.map(({ byKey }) => byKey.get(key)?.median ?? NaN);
      return { key, observations, medians, latest: medians.findLast((median) => median >= 0) ?? Number.MAX_VALUE };
    })
    .sort((a, b) => b.latest - a.latest);
  const total = keys.reduce((sum, { observations }) => sum + observations, 0);
  const listKeys = (some: typeof keys) =>
    table(
      ['Observed', '>Observations', ...ensembles.map(({ name }) => `>${shorten(name, 30) || 'Misfit'}`)],
      some.map(({ key, observations, medians }) => [
        shorten(key, 80),
        formatCount(observations),
        ...medians.map((median) => formatNumber(median)),
      ]),
    );
  const isVector = new Set(list.flatMap(({ type, key }) => (type === 'smry' || type === 'smryh' ? key : [])));
  const vectors = keys
    .filter(({ key, latest }) => isVector.has(key) && latest < Number.MAX_VALUE)
    .map(({ key }) => key);
  const fans = vectors.length ? await loadFans(context, vectors.slice(0, MOST_CHARTS)) : [];
  const figures = await drawFans(context, fans, BUDGET);
  return [
    note(
      `Σ ((simulated − observed) / error)² over ${plural(total, 'observation')}. About 1 per observation is a match within the errors. A realization that lacks a value for any of them is not ranked.`,
    ),
    describeEnsembles(context, ensembles),
    markup`<h3>By key <small>median misfit, the largest in the last ensemble first</small></h3>`,
    listKeys(keys.slice(0, OPEN_KEYS)),
    keys.length > OPEN_KEYS && foldedTable('key', keys, MOST_KEYS, listKeys),
    foldedGallery('wide', figures, 'more observed vector'),
    figures.length < vectors.length &&
      note(`${vectors.length - figures.length} vectors with less misfit are not drawn.`),
  ];
}
