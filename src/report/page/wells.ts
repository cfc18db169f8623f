import { FLOW_KEYWORDS, loadProduction, type WellFlow } from '../../analysis/checks/well-match.js';
import { findIterations } from '../../analysis/iteration.js';
import { statisticOf } from '../../analysis/samples.js';
import { formatTime } from '../../base/dates.js';
import { drawnState } from '../charts/ensembles.js';
import { type Content, type Markup, markup } from '../markup.js';
import { describeVector, formatNumber, shorten } from '../shared/labels.js';
import { foldedTable, gallery, note, table } from './blocks.js';
import { type Finding, type ReportContext, within } from './context.js';
import { rangeFigure } from './ranges.js';

const OPEN_WELLS = 10;
const MOST_ROWS = 1500;

/** The mean less the history, in one ensemble. */
function missOf({ groups, historical }: WellFlow, ensemble: string): number {
  return statisticOf('mean', groups.find(({ name }) => name === ensemble)?.values ?? []) - historical;
}

function describeMiss(flow: WellFlow, ensemble: string): string {
  const miss = missOf(flow, ensemble);
  if (Number.isNaN(miss)) return '–';
  if (!flow.historical) return miss ? 'no history' : '0%';
  const percent = Math.round((1000 * miss) / Math.abs(flow.historical)) / 10;
  return `${percent > 0 ? '+' : ''}${formatNumber(percent)}%`;
}

function flowFigure(context: ReportContext, flows: readonly WellFlow[], judged: string, date: string): Markup {
  const [{ keyword, unit }] = flows;
  const rows = flows.slice(0, OPEN_WELLS).map((flow) => ({
    label: flow.well,
    vector: flow.key,
    after: describeMiss(flow, judged),
    groups: flow.groups,
    reference: flow.historical,
    quantity: `${keyword}:${flow.well} at ${date}`,
  }));
  const notes = flows.length > OPEN_WELLS ? [`The worst ${OPEN_WELLS} of ${flows.length} wells`] : [];
  return rangeFigure(context, rows, { title: describeVector(keyword), notes, unit, reference: 'history' });
}

/** The largest misses. To set gas beside oil, each is taken as a share of what all the wells have in their history. */
function judgeWells(kinds: readonly WellFlow[][], judged: string): Finding {
  const misses = kinds.flatMap((flows) => {
    const total = flows.reduce((sum, { historical }) => sum + Math.abs(historical), 0);
    return flows.map((flow) => ({ flow, share: Math.abs(missOf(flow, judged)) / total }));
  });
  const worst = misses
    .filter(({ share }) => share >= 0)
    .sort((a, b) => b.share - a.share)
    .slice(0, 3)
    .map(({ flow }) => `${shorten(flow.well, 40)} ${flow.keyword} ${describeMiss(flow, judged)}`);
  return { tone: 'plain', text: `${worst.join(', ')} against the history${within(judged)}` };
}

/** Simulated against historical totals for each well, the worst first. */
export async function wellsSection(context: ReportContext): Promise<Content> {
  const production = await loadProduction(drawnState(context), context.call);
  if (!production) return false;
  const flowing = production.flows.filter(
    ({ historical, groups }) => historical || groups.some(({ values }) => values.some(Boolean)),
  );
  const names = [...new Set(flowing.flatMap(({ groups }) => groups.map(({ name }) => name)))];
  if (!names.length) return false;
  const judged = findIterations(names).at(-1) ?? names[0];
  const sizes = new Map(flowing.map((flow) => [flow, Math.abs(missOf(flow, judged))]));
  const sizeOf = (flow: WellFlow) => sizes.get(flow) || 0;
  const kinds = FLOW_KEYWORDS.map((wanted) => flowing.filter(({ keyword }) => keyword === wanted))
    .filter((flows) => flows.some(({ historical }) => historical))
    .map((flows) => flows.sort((a, b) => sizeOf(b) - sizeOf(a)));
  if (kinds.length) context.verdict.set('wells', judgeWells(kinds, judged));
  const date = formatTime(production.time).slice(0, 10);
  const rows = kinds
    .flat()
    .map((flow) => [
      markup`<a data-vector="${flow.key}">${shorten(flow.well, 40)}</a>`,
      flow.keyword,
      `${formatNumber(flow.historical, 4)} ${flow.unit}`,
      ...names.map((name) => describeMiss(flow, name)),
    ]);
  const headings = ['Well', 'Total', '>History', ...names.map((name) => `>${shorten(name, 30) || 'Simulated'}`)];
  const isShort = rows.length <= OPEN_WELLS;
  const figures = kinds.map((flows) => flowFigure(context, flows, judged, date));
  const whose = judged ? `the mean of ${judged}` : 'the simulation';
  return [
    note(
      `Simulated against historical totals on ${date}, where the history ends. The well where ${whose} misses by the largest volume comes first, with that miss in percent. Runs that stop earlier are left out.`,
    ),
    gallery('wide', [...figures, isShort && table(headings, rows)]),
    !isShort && foldedTable('total', rows, MOST_ROWS, (first) => table(headings, first)),
  ];
}
