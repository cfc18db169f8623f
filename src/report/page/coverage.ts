import { type Cover, loadCoverage } from '../../analysis/compare/coverage.js';
import { isFinished, type Outcomes } from '../../analysis/compare/evaluate.js';
import { findIterations } from '../../analysis/iteration.js';
import { describe, nameAll, type Observation } from '../../analysis/observations/model.js';
import { formatTime } from '../../base/dates.js';
import { formatCount } from '../../base/wording.js';
import { drawnState } from '../charts/ensembles.js';
import { type Content, type Markup, markup } from '../markup.js';
import { formatNumber, plural, shorten } from '../shared/labels.js';
import { chip, foldedTable, note, table } from './blocks.js';
import { type Finding, type ReportContext, within } from './context.js';
import { rangeFigure, type RangeRow } from './ranges.js';

interface CoveredObservation {
  /** Its place in the list. */
  readonly place: number;
  readonly observation: Observation;
  readonly covers: readonly Cover[];
}

const OPEN_ROWS = 10;
const MOST_ROWS = 500;
const RULES =
  "The statuses are ERT's, and its update uses only the active. An outlier is further from the mean than 3 times the sum of its error and the standard deviation. Collapsed means that the runs do not differ, and missing that one of them has no value.";
const STATUSES = ['outlier', 'collapsed', 'missing', 'active'];

const isOutlier = ({ covers }: CoveredObservation) => covers.some(({ status }) => status === 'outlier');
/** From the mean, in the sum of the error and the spread. ERT calls it an outlier from 3. */
const distanceOf = ({ covers }: CoveredObservation) =>
  Math.max(-1, ...covers.map(({ observed, mean, error, std }) => Math.abs(observed - mean) / (error + std) || 0));

function countStatuses(context: ReportContext, ensembles: readonly Cover[][]): Markup {
  const rows = ensembles.map((covers) => [
    chip(covers[0].ensemble, context),
    ...STATUSES.map((wanted) => {
      const { length } = covers.filter(({ status }) => status === wanted);
      return length && wanted === 'outlier' ? markup`<b class="bad">${formatCount(length)}</b>` : formatCount(length);
    }),
    formatCount(covers.filter(({ isCovered }) => isCovered === false).length),
  ]);
  return table(['Ensemble', '>Outliers', '>Collapsed', '>Missing', '>Active', '>Outside min to max'], rows);
}

function listObservations(rows: readonly CoveredObservation[]): Markup {
  const describeCover = ({ min, max, status }: Cover) => {
    const range = min < max ? `${formatNumber(min, 4)} to ${formatNumber(max, 4)}` : formatNumber(min, 4);
    if (status === 'active') return range;
    return markup`${status === 'outlier' ? markup`<b class="bad">outlier</b>` : markup`<small>${status}</small>`} ${range}`;
  };
  return table(
    ['Observation', '>Observed', ...rows[0].covers.map(({ ensemble }) => `>${shorten(ensemble, 30) || 'Simulated'}`)],
    rows.map(({ observation, covers }) => [
      shorten(describe(observation), 100),
      `${formatNumber(observation.value, 4)} ± ${formatNumber(covers[0].error, 2)}`,
      ...covers.map(describeCover),
    ]),
  );
}

function shortName(observation: Observation): string {
  if (observation.type !== 'rft') return describe(observation).replace(' at ', ' ');
  return `${observation.well} ${formatTime(observation.time)}, ${observation.tvd.toFixed(1)}`;
}

function toRange(row: CoveredObservation, outcomes: Outcomes): RangeRow {
  const { place, observation, covers } = row;
  const groups = [...outcomes].map(([{ name = '' }, all]) => {
    const own = all.filter((outcome) => isFinished(outcome) && Number.isFinite(outcome.simulated[place]));
    return {
      name,
      values: own.map(({ simulated }) => (simulated[place] - observation.value) / covers[0].error),
      realizations: own.map(({ member }) => member.realization),
    };
  });
  const label = describe(observation);
  const quantity = `Errors above the observed ${formatNumber(observation.value, 6)} of ${label}`;
  return { label: shortName(observation), after: isOutlier(row) ? 'outlier' : '', groups, reference: 0, quantity };
}

function judgeOutliers(ensembles: readonly Cover[][], list: readonly Observation[]): Finding {
  const judged = findIterations(ensembles.map(([{ ensemble }]) => ensemble)).at(-1);
  const covers = ensembles.find(([{ ensemble }]) => ensemble === judged) ?? [];
  const having = (wanted: string) => list.filter((_, n) => covers[n].status === wanted);
  const [outliers, missing, collapsed] = ['outlier', 'missing', 'collapsed'].map(having);
  const text = [
    `${formatCount(outliers.length)} of ${plural(list.length, 'observation')}${within(judged)}`,
    outliers.length > 0 && `: ${shorten(nameAll(outliers, 2), 120)}`,
    missing.length > 0 && `. ${formatCount(missing.length)} missing`,
    collapsed.length > 0 && `. ${formatCount(collapsed.length)} where the runs do not differ`,
  ];
  if (outliers.length) return { tone: 'warn', text };
  return { tone: missing.length || collapsed.length ? 'plain' : 'good', text };
}

/** Whether the ensembles reach the observations, the outliers first. */
export async function coverageSection(context: ReportContext): Promise<Content> {
  const { call, observations } = context;
  const state = drawnState(context);
  const valued = observations.filter(({ type }) => type !== 'smryh');
  if (!valued.length) return false;
  const { list, outcomes, covers: perEnsemble } = await loadCoverage(state, valued, {}, call);
  const ensembles = [...perEnsemble.values()];
  context.verdict.set('coverage', judgeOutliers(ensembles, list));
  const rows = list
    .map((observation, place) => ({ place, observation, covers: ensembles.map((covers) => covers[place]) }))
    .sort((a, b) => Number(isOutlier(b)) - Number(isOutlier(a)) || distanceOf(b) - distanceOf(a));
  const ranges = rows.slice(0, OPEN_ROWS).map((row) => toRange(row, outcomes));
  const figure = rangeFigure(context, ranges, {
    title: 'The observations that are least covered',
    unit: '(simulated − observed) / error',
    reference: 'observed',
    tolerance: 1,
  });
  const outliers = rows.filter(isOutlier).slice(0, OPEN_ROWS);
  return [
    note('Whether the finished runs reach the observations. Outliers come first, and then the furthest.'),
    markup`<div class="gallery wide">${figure}<div>${countStatuses(context, ensembles)}${note(RULES)}</div></div>`,
    outliers.length > 0 && listObservations(outliers),
    foldedTable('observation', rows, MOST_ROWS, listObservations),
  ];
}
