import { misfitTable } from '../../analysis/compare/misfit.js';
import { findIterations } from '../../analysis/iteration.js';
import type { Observation } from '../../analysis/observations/model.js';
import { statisticOf } from '../../analysis/samples.js';
import { groupsOf } from '../../base/group.js';
import { formatCount, formatRanges } from '../../base/wording.js';
import { findColumn } from '../../table/column.js';
import { formatNumber, plural, shorten } from '../labels.js';
import { type Content, markup } from '../markup.js';
import { loadFans } from '../plots/fan-data.js';
import { drawHistogram } from '../plots/histogram.js';
import { chip, folded, gallery, note, table } from './blocks.js';
import type { ReportContext } from './context.js';
import { drawFans } from './vectors.js';
import { type Finding, within } from './verdict.js';

/** One realization's misfit to the observations of one key. */
interface KeyMisfit {
  readonly ensemble: string;
  readonly realization: number | undefined;
  readonly key: string;
  /** NaN if it misses any of them. */
  readonly misfit: number;
  readonly observations: number;
}

const OPEN_KEYS = 12;
const MOST_KEYS = 1000;
const OPEN_CHARTS = 6;
const MOST_CHARTS = 30;
const BUDGET = 800_000;

async function loadTerms({ scope, call }: ReportContext, list: readonly Observation[]): Promise<KeyMisfit[]> {
  const terms = await misfitTable(scope, list, { by: 'key' }, call);
  const names = ['ENSEMBLE', 'REAL', 'OBSKEY', 'MISFIT', 'COUNT', 'MISSING'];
  const [ensembles, reals, keys, misfits, counts, missing] = names.map((name) => findColumn(terms, name)?.values);
  return Array.from({ length: terms.numRows }, (_, row) => ({
    ensemble: String(ensembles?.[row] ?? scope.parts[0].name ?? ''),
    realization: reals?.[row] as number | undefined,
    key: String(keys?.[row]),
    misfit: Number(misfits?.[row]),
    observations: Number(counts?.[row]) + Number(missing?.[row]),
  }));
}

const misfitsOf = (terms: readonly { misfit: number }[]) => terms.map(({ misfit }) => misfit);

/** An ensemble's median misfit for one observation, and its number of observations. */
interface MeanMisfit {
  readonly name: string;
  readonly mean: number;
  readonly observations: number;
}

function judgeMatch(ensembles: readonly MeanMisfit[]): Finding {
  const names = findIterations(ensembles.map(({ name }) => name));
  const iterations = ensembles.filter(({ name, mean }) => names.includes(name) && mean >= 0);
  if (!iterations.length) return { tone: 'warn', text: 'No realization has a value for every observation' };
  const [prior, last] = [iterations[0], iterations[iterations.length - 1]];
  const [before, after] = [prior, last].map(({ name, mean }) => formatNumber(mean) + within(name));
  if (prior === last) return { tone: 'plain', text: `The median misfit per observation is ${after}` };
  const figures = `the median misfit per observation went from ${before} to ${after}`;
  if (prior.observations !== last.observations)
    return { tone: 'warn', text: `Over different observations, ${figures}` };
  const percent = Math.trunc(100 * (last.mean / prior.mean - 1));
  if (!percent) return { tone: 'warn', text: `Unchanged: ${figures}` };
  const change = `${percent < 0 ? 'Improved' : 'Worse'} by ${formatNumber(Math.abs(percent))}%`;
  return { tone: percent < 0 ? 'good' : 'bad', text: `${change}: ${figures}` };
}

/** Each ensemble's sums, the best realization first. */
function describeEnsembles(
  { canvas, colours, embedder, verdict }: ReportContext,
  terms: readonly KeyMisfit[],
): Content {
  const ensembles = groupsOf(terms, ({ ensemble }) => ensemble).map((own) => {
    const sums = groupsOf(own, ({ realization }) => String(realization)).map((parts) => ({
      realization: parts[0].realization,
      misfit: misfitsOf(parts).reduce((sum, misfit) => sum + misfit),
    }));
    const ranked = sums.filter(({ misfit }) => misfit >= 0).sort((a, b) => a.misfit - b.misfit);
    const unranked = sums.flatMap(({ misfit, realization }) => (misfit >= 0 ? [] : (realization ?? [])));
    // An ensemble may leave keys out, so each has its own number of observations.
    const observations = groupsOf(own, ({ key }) => key).reduce((sum, [first]) => sum + first.observations, 0);
    const median = statisticOf('median', misfitsOf(ranked));
    return { name: own[0].ensemble, ranked, unranked, observations, median, mean: median / observations };
  });
  verdict.set('misfit', judgeMatch(ensembles));
  const list = (some: (typeof ensembles)[number]['ranked']) =>
    some.map(({ realization, misfit }) => markup`<div><b>${realization}</b> (${formatNumber(misfit)})</div>`);
  const rows = ensembles.map(({ name, ranked, unranked, median, mean }) => {
    const shown = Math.min(2, ranked.length >> 1);
    const [best, worst] = [list(ranked.slice(0, shown)), list(ranked.toReversed().slice(0, shown))];
    return [chip(name, colours), formatNumber(median), formatNumber(mean), best, worst, formatRanges(unranked)];
  });
  const groups = ensembles.map(({ name, ranked }) => ({
    name,
    values: misfitsOf(ranked),
    realizations: ranked.map(({ realization }) => realization ?? 0),
  }));
  const all = groups.flatMap(({ values }) => values);
  const samples = { name: 'Misfit', kind: all.every(Boolean) ? 'log' : 'linear', groups } as const;
  const headings = ['Ensemble', '>Median', '>Per observation', 'Best realizations', 'Worst', 'Not ranked'];
  const figure =
    all.length > 1 && embedder.histogram(drawHistogram(canvas, samples, { colours, width: 380 }), samples, 'misfit');
  return markup`<div class="beside"><div>${table(headings, rows)}</div>${figure}</div>`;
}

export async function misfitSection(context: ReportContext, list: readonly Observation[]): Promise<Content> {
  if (!list.length) return note('No observations were given. The command takes them with -O FILE.');
  const terms = await loadTerms(context, list);
  const names = [...new Set(terms.map(({ ensemble }) => ensemble))];
  const keys = groupsOf(terms, ({ key }) => key)
    .map((own) => {
      const [{ key, observations }] = own;
      const medians = names.map((name) =>
        statisticOf('median', misfitsOf(own.filter(({ ensemble }) => ensemble === name))),
      );
      return { key, observations, medians, latest: medians.findLast((median) => median >= 0) ?? Number.MAX_VALUE };
    })
    .sort((a, b) => b.latest - a.latest);
  const total = keys.reduce((sum, { observations }) => sum + observations, 0);
  const listKeys = (some: typeof keys) =>
    table(
      ['Observed', '>Observations', ...names.map((name) => `>${shorten(name, 30) || 'Misfit'}`)],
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
  const fans = vectors.length ? await loadFans(context.scope, vectors.slice(0, MOST_CHARTS), {}, context.call) : [];
  const figures = await drawFans(context, fans, list, BUDGET);
  return [
    note(
      `Σ ((simulated − observed) / error)² over ${plural(total, 'observation')}. About 1 per observation is a match within the errors. A realization that lacks a value for any of them is not ranked.`,
    ),
    describeEnsembles(context, terms),
    markup`<h3>By key <small>median misfit, the largest in the last ensemble first</small></h3>`,
    listKeys(keys.slice(0, OPEN_KEYS)),
    keys.length > OPEN_KEYS &&
      folded(
        `The next ${Math.min(MOST_KEYS, keys.length) - OPEN_KEYS} of ${plural(keys.length, 'key')}`,
        listKeys(keys.slice(OPEN_KEYS, MOST_KEYS)),
      ),
    gallery('wide', figures.slice(0, OPEN_CHARTS)),
    figures.length > OPEN_CHARTS &&
      folded(plural(figures.length - OPEN_CHARTS, 'more observed vector'), gallery('wide', figures.slice(OPEN_CHARTS))),
    figures.length < vectors.length &&
      note(`${vectors.length - figures.length} vectors with less misfit are not drawn.`),
  ];
}
