import { listKeys, PARAMETERS_KEY } from '../../model/keys.js';
import { formatNumber, plural, shorten } from '../labels.js';
import { type Content, type Markup } from '../markup.js';
import { drawHistogram } from '../plots/histogram.js';
import { loadParameters, type Samples, statisticOf } from '../plots/samples.js';
import { endsOfSeries } from '../svg/colours.js';
import { drawWithin, folded, gallery, note, table } from './blocks.js';
import { type ReportContext, QUARTER } from './context.js';

const OPEN_CHARTS = 12;
const BUDGET = 1_600_000;
const MOST_ROWS = 2000;
/** The most values that are embedded for parameters that have no histogram. */
const MOST_VALUES = 150_000;

/** How a parameter moved from the prior to the posterior, in units of the prior's standard deviation. */
interface Update {
  readonly samples: Samples;
  readonly shift: number;
  readonly spread: number;
}

const valuesOf = ({ groups }: Samples) => groups.flatMap<string | number>(({ values }) => values);

function toUpdate(samples: Samples, ends: readonly string[]): Update {
  if (samples.kind === 'text' || ends.length < 2) return { samples, shift: NaN, spread: NaN };
  const [prior, posterior] = ends.map((end) => {
    const values = samples.groups.find(({ name }) => name === end)?.values ?? [];
    return samples.kind === 'log' ? values.map(Math.log10) : values;
  });
  const std = statisticOf('std', prior) || NaN;
  const shift = (statisticOf('mean', posterior) - statisticOf('mean', prior)) / std;
  return { samples, shift, spread: statisticOf('std', posterior) / std };
}

/** A parameter matters if its mean has moved or its spread has changed. */
const sizeOf = ({ shift, spread }: Update) => Math.hypot(shift, spread - 1) || 0;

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

export async function parametersSection({ scope, call, canvas, colours, embedder }: ReportContext): Promise<Content> {
  const parameters = listKeys(scope).includes(PARAMETERS_KEY) ? await loadParameters(scope, call) : undefined;
  if (!parameters?.columns.length) return note('No realization has parameters.');
  const [varying, constant]: [Update[], Samples[]] = [[], []];
  let ends: string[] | undefined;
  for (const column of parameters.columns) {
    const samples = parameters.samplesOf(column);
    ends ??= endsOfSeries(samples.groups.map(({ name }) => name)).slice(0, 2);
    if (new Set(valuesOf(samples)).size > 1) varying.push(toUpdate(samples, ends));
    else constant.push(samples);
  }
  varying.sort((a, b) => sizeOf(b) - sizeOf(a));
  const figures = await drawWithin(BUDGET, varying, call, ({ samples }) =>
    embedder.histogram(drawHistogram(canvas, samples, { colours, width: QUARTER }), samples, 'parameter'),
  );
  const embedded = Math.max(figures.length, Math.floor(MOST_VALUES / embedder.runs.length));
  for (const { samples } of varying.slice(figures.length, embedded)) {
    embedder.quantity(samples.name, 'parameter', samples.groups, samples.kind === 'log');
  }
  ends ??= [];
  const [prior, posterior] = ends;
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
