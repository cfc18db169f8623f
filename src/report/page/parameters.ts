import { mostChangedFirst, toUpdate, type Update } from '../../analysis/checks/parameter-update.js';
import { findIterations } from '../../analysis/iteration.js';
import { loadParameters, rowsByEnsemble, type Samples, statisticOf } from '../../analysis/samples.js';
import { varies } from '../../analysis/sensitivity/coefficients.js';
import { formatCount, formatList } from '../../base/wording.js';
import { listKeys, PARAMETERS_KEY } from '../../model/keys.js';
import { formatNumber, plural, shorten } from '../labels.js';
import type { Content, Markup } from '../markup.js';
import { drawHistogram } from '../plots/histogram.js';
import { drawWithin, folded, gallery, note, table } from './blocks.js';
import { QUARTER, type ReportContext } from './context.js';
import { type Finding, within } from './verdict.js';

const OPEN_CHARTS = 12;
const BUDGET = 1_600_000;
const MOST_ROWS = 2000;
/** The most values that are embedded for parameters that have no histogram. */
const MOST_VALUES = 150_000;
/** A parameter has collapsed if less than this is left of its spread. */
const COLLAPSED = 0.1;

const valuesOf = ({ groups }: Samples) => groups.flatMap<string | number>(({ values }) => values);

function summarize(samples: Samples, ensemble: string): string {
  if (samples.kind === 'text') {
    const values = new Set(samples.groups.find(({ name }) => name === ensemble)?.values);
    return values.size === 1 ? shorten([...values][0], 40) : plural(values.size, 'value');
  }
  const values = samples.groups.find(({ name }) => name === ensemble)?.values ?? [];
  const [mean, std] = [statisticOf('mean', values), statisticOf('std', values)];
  return std ? `${formatNumber(mean, 4)} ± ${formatNumber(std, 2)}` : formatNumber(mean, 4);
}

function listUpdates(updates: readonly Update[], ends: readonly string[]): Markup {
  const moved = ends.length > 1;
  const round = (value: number) => formatNumber(Math.round(100 * value) / 100);
  return table(
    [
      'Parameter',
      ...ends.map((name) => `>${shorten(name, 40)}: mean ± std`),
      ...(moved ? ['>Shift', '>Spread left'] : []),
    ],
    updates
      .slice(0, MOST_ROWS)
      .map(({ samples, shift, spread }) => [
        shorten(samples.name, 100),
        ...ends.map((name) => summarize(samples, name)),
        ...(moved ? [round(shift), round(spread)] : []),
      ]),
  );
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
  const { scope, call, plotter, colours, embedder, verdict } = context;
  const parameters = listKeys(scope).includes(PARAMETERS_KEY) ? await loadParameters(scope, call) : undefined;
  if (!parameters?.columns.length) return note('No realization has parameters.');
  const [varying, constant]: [Update[], Samples[]] = [[], []];
  const iterations = findIterations([...rowsByEnsemble(parameters.table, scope.parts[0].name).keys()]);
  const ends = iterations.filter((_, n) => n === 0 || n === iterations.length - 1);
  for (const column of parameters.columns) {
    const samples = parameters.samplesOf(column);
    if (varies(valuesOf(samples))) varying.push(toUpdate(samples, ends));
    else constant.push(samples);
  }
  varying.sort(mostChangedFirst);
  const figures = await drawWithin(BUDGET, varying, call, ({ samples }) =>
    embedder.histogram(drawHistogram(plotter, samples, { colours, width: QUARTER }), samples, 'parameter'),
  );
  const embedded = Math.max(figures.length, Math.floor(MOST_VALUES / embedder.runs.length));
  for (const { samples } of varying.slice(figures.length, embedded)) {
    embedder.quantity(samples.name, 'parameter', samples.groups, samples.kind === 'log');
  }
  const [prior, posterior] = ends;
  const updated = varying.filter(({ spread }) => spread >= 0);
  if (updated.length) verdict.set('parameters', judgeSpread(updated, posterior));
  const first = (shown: number, all: number) => (shown < all ? `the first ${shown} of ` : '');
  const order = posterior === undefined ? '' : `, the most changed from ${prior} to ${posterior} first`;
  const fixed = constant
    .slice(0, MOST_ROWS)
    .map((samples) => [shorten(samples.name, 100), shorten(String(valuesOf(samples)[0] ?? 'missing'), 100)]);
  const others = varying.length - OPEN_CHARTS;
  return [
    varying.length > 0 && [
      note(`${plural(varying.length, 'varying parameter')}${order}. Bars are shares of each ensemble.`),
      embedded < varying.length && note(`The first ${embedded} can colour lines and are listed with a selection.`),
      gallery('small', figures.slice(0, OPEN_CHARTS)),
      others > 0 &&
        folded(
          `Histograms of ${first(figures.length - OPEN_CHARTS, others)}the other ${others}`,
          gallery('small', figures.slice(OPEN_CHARTS)),
        ),
      folded(`Table of ${first(MOST_ROWS, varying.length)}${plural(varying.length, 'varying parameter')}`, [
        posterior !== undefined &&
          note(
            `Shift is the change of the mean, and spread left is the standard deviation of ${posterior}. Both are in standard deviations of ${prior}, and of logarithms for a parameter on a log scale.`,
          ),
        listUpdates(varying, ends),
      ]),
    ],
    constant.length > 0 &&
      folded(
        `Table of ${first(MOST_ROWS, constant.length)}${plural(constant.length, 'parameter')} with one value`,
        table(['Parameter', 'Value'], fixed),
      ),
  ];
}
