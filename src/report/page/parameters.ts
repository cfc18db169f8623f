import { mostChangedFirst, toUpdate, type Update } from '../../analysis/checks/parameter-update.js';
import { findIterations } from '../../analysis/iteration.js';
import { loadParameters, rowsByEnsemble, type Samples, statisticOf } from '../../analysis/samples.js';
import { varies } from '../../analysis/sensitivity/coefficients.js';
import { formatCount, formatList } from '../../base/wording.js';
import { hasParameters } from '../charts/ensembles.js';
import { drawHistogram, type HistogramStyle } from '../charts/histogram.js';
import type { Content, Markup } from '../markup.js';
import { formatNumber, plural, shorten } from '../shared/labels.js';
import type { RunQuantity } from '../shared/page-data.js';
import { drawWithin, folded, foldedTable, gallery, note, table } from './blocks.js';
import { type Finding, isInOrder, QUARTER, type ReportContext, within } from './context.js';

const OPEN_CHARTS = 12;
const BUDGET = 1_600_000;
const MOST_ROWS = 2000;
/** The most values that are embedded for parameters that have no histogram. */
const MOST_VALUES = 150_000;
/** A parameter has collapsed if less than this is left of its spread. */
const COLLAPSED = 0.1;

const valuesOf = ({ groups }: Samples) => groups.flatMap<string | number>(({ values }) => values);

export function histogramFigure(
  context: ReportContext,
  samples: Samples,
  kind: RunQuantity['kind'],
  style: HistogramStyle,
): Markup {
  const lanes = context.embedder.lanes(samples.name, kind, samples.groups, samples.kind === 'log');
  return context.embedder.figure(drawHistogram(context, samples, style), { kind: 'lanes', lanes });
}

function summarize(samples: Samples, ensemble: string): string {
  if (samples.kind === 'text') {
    const values = new Set(samples.groups.find(({ name }) => name === ensemble)?.values);
    return values.size === 1 ? shorten([...values][0], 40) : plural(values.size, 'value');
  }
  const values = samples.groups.find(({ name }) => name === ensemble)?.values ?? [];
  const [mean, std] = [statisticOf('mean', values), statisticOf('std', values)];
  return std ? `${formatNumber(mean, 4)} ± ${formatNumber(std, 2)}` : formatNumber(mean, 4);
}

function listUpdates(updates: readonly Update[], ends: readonly string[], moved: boolean): Content {
  const round = (value: number) => formatNumber(Math.round(100 * value) / 100);
  const headings = ['Parameter', ...ends.map((name) => `>${shorten(name, 40)}: mean ± std`)];
  const rows = updates.map(({ samples, shift, spread }) => [
    shorten(samples.name, 100),
    ...ends.map((name) => summarize(samples, name)),
    ...(moved ? [round(shift), round(spread)] : []),
  ]);
  if (!moved) return table(headings, rows);
  const meaning = `Shift is the change of the mean, and spread left is the standard deviation of ${ends[1]}. Both are in standard deviations of ${ends[0]}, and of logarithms for a parameter on a log scale.`;
  return [note(meaning), table([...headings, '>Shift', '>Spread left'], rows)];
}

function listConstants(constants: readonly Samples[]): Markup {
  const rows = constants.map((own) => [shorten(own.name, 100), shorten(String(valuesOf(own)[0] ?? 'missing'), 100)]);
  return table(['Parameter', 'Value'], rows);
}

function judgeSpread(updates: readonly Update[], posterior: string): Finding {
  const narrow = updates.toSorted((a, b) => a.spread - b.spread);
  const names = narrow.map(({ samples, spread }) => `${shorten(samples.name, 40)} ${formatNumber(100 * spread, 2)}%`);
  const collapsed = names.filter((_, n) => narrow[n].spread < COLLAPSED);
  const count = `${collapsed.length || 'None'} of ${formatCount(updates.length)} collapsed${within(posterior)}`;
  return collapsed.length
    ? { tone: 'bad', text: `${count}. Spread left: ${formatList(collapsed, 3)}` }
    : { tone: 'good', text: `${count}. Least spread left: ${names[0]}` };
}

export async function parametersSection(context: ReportContext): Promise<Content> {
  const { state, call, embedder, verdict } = context;
  const parameters = hasParameters(state) ? await loadParameters(state, call) : undefined;
  if (!parameters?.columns.length) return note('No realization has parameters.');
  const [varying, constant]: [Update[], Samples[]] = [[], []];
  const iterations = findIterations([...rowsByEnsemble(parameters.table, state.ensembles[0].name).keys()]);
  const ends = iterations.filter((_, n) => n === 0 || n === iterations.length - 1);
  const isUpdate = isInOrder(context, ends);
  for (const column of parameters.columns) {
    const samples = parameters.samplesOf(column);
    if (varies(valuesOf(samples))) varying.push(toUpdate(samples, isUpdate ? ends : []));
    else constant.push(samples);
  }
  varying.sort(mostChangedFirst);
  const figures = await drawWithin(BUDGET, varying, call, ({ samples }) =>
    histogramFigure(context, samples, 'parameter', { width: QUARTER }),
  );
  const embedded = Math.max(figures.length, Math.floor(MOST_VALUES / embedder.runs.length));
  for (const { samples } of varying.slice(figures.length, embedded)) {
    embedder.lanes(samples.name, 'parameter', samples.groups, samples.kind === 'log');
  }
  const [prior, posterior] = ends;
  const updated = varying.filter(({ spread }) => spread >= 0);
  if (updated.length) verdict.set('parameters', judgeSpread(updated, posterior));
  const order = isUpdate ? `, the most changed from ${prior} to ${posterior} first` : '';
  const more = figures.slice(OPEN_CHARTS);
  const first = figures.length < varying.length ? `the first ${more.length} of ` : '';
  return [
    varying.length > 0 &&
      note(`${plural(varying.length, 'varying parameter')}${order}. Bars are shares of each ensemble.`),
    embedded < varying.length && note(`The first ${embedded} can colour lines and are listed with a selection.`),
    gallery('small', figures.slice(0, OPEN_CHARTS)),
    more.length > 0 &&
      folded(`Histograms of ${first}the other ${varying.length - OPEN_CHARTS}`, gallery('small', more)),
    foldedTable('varying parameter', varying, MOST_ROWS, (updates) => listUpdates(updates, ends, isUpdate)),
    foldedTable('constant parameter', constant, MOST_ROWS, listConstants),
  ];
}
