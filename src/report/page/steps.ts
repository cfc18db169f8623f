import { statisticOf } from '../../analysis/samples.js';
import { groupsOf } from '../../base/group.js';
import { listKeys } from '../../model/keys.js';
import { loadDataTable } from '../../results/tables/preload.js';
import { findColumn } from '../../table/column.js';
import { type Content, markup } from '../markup.js';
import { formatDuration, plural, shorten } from '../shared/labels.js';
import { folded, listRealizations, note, table, type Who } from './blocks.js';
import type { ReportContext } from './context.js';
import { histogramFigure } from './parameters.js';

interface Timing extends Who {
  readonly index: number;
  readonly step: string;
  readonly seconds: number;
}

const OPEN_STEPS = 10;
const UNITS = [
  { unit: 'hours', divisor: 3600 },
  { unit: 'minutes', divisor: 60 },
  { unit: 'seconds', divisor: 1 },
];

/** The steps that ran to their end. A failed one's time says when it failed, not what it takes. */
async function loadTimings({ state, call }: ReportContext): Promise<Timing[]> {
  if (!listKeys(state).includes('STATUS')) return [];
  const steps = await loadDataTable(state, 'STATUS', call);
  const names = ['ENSEMBLE', 'REAL', 'JOBINDEX', 'FORWARD_MODEL', 'DURATION', 'status'];
  const [ensembles, reals, indices, models, durations, statuses] = names.map((name) => findColumn(steps, name)?.values);
  return Array.from({ length: steps.numRows }, (_, row) => ({
    ensemble: (ensembles?.[row] as string | undefined) ?? state.ensembles[0].name,
    realization: reals?.[row] as number | undefined,
    index: Number(indices?.[row]),
    step: String(models?.[row] ?? ''),
    seconds: Number(durations?.[row] ?? NaN),
  })).filter(({ seconds }, row) => seconds >= 0 && (statuses?.[row] ?? 'Success') === 'Success');
}

const secondsOf = (timings: readonly Timing[]) => timings.map(({ seconds }) => seconds);
const totalOf = (timings: readonly Timing[]) => statisticOf('sum', secondsOf(timings));

export async function stepsSection(context: ReportContext): Promise<Content> {
  const timings = await loadTimings(context);
  if (!timings.length) return note('No finished step has a recorded time.');
  const steps = groupsOf(timings, ({ index, step }) => `${index} ${step}`).sort((a, b) => a[0].index - b[0].index);
  const total = totalOf(timings);
  const longest = steps
    .toSorted((a, b) => totalOf(b) - totalOf(a))
    .slice(0, OPEN_STEPS)
    .filter((own, n) => steps.length <= OPEN_STEPS || n === 0 || totalOf(own) > total / 100);
  const list = (shown: readonly Timing[][]) =>
    table(
      ['>#', 'Step', '>Runs', '>Fastest', '>Median', '>Slowest', 'Slowest in', 'Share of all time'],
      shown.map((own) => {
        const slowest = own.reduce((worst, one) => (one.seconds > worst.seconds ? one : worst));
        const times = (['min', 'median', 'max'] as const).map((statistic) => statisticOf(statistic, secondsOf(own)));
        const share = Math.round((100 * totalOf(own)) / (total || 1));
        return [
          own[0].index + 1,
          shorten(own[0].step, 60),
          own.length,
          ...times.map(formatDuration),
          times[2] > times[0] && listRealizations([slowest]),
          markup`<span class="bar" style="width:${share}px"></span>${share}%`,
        ];
      }),
    );
  const [top] = longest;
  const median = statisticOf('median', secondsOf(top));
  const { unit, divisor } = UNITS.find((own) => median > 2 * own.divisor) ?? UNITS[2];
  const groups = groupsOf(top, ({ ensemble = '' }) => ensemble).map((own) => ({
    name: own[0].ensemble ?? '',
    values: own.map(({ seconds }) => seconds / divisor),
    realizations: own.map(({ realization }) => realization ?? 0),
  }));
  const samples = { name: `Run time of ${top[0].step} (${unit})`, kind: 'linear', groups } as const;
  const style = { title: `Run time of ${top[0].step}`, unit, width: 340 };
  const figure = top.length > 1 && histogramFigure(context, samples, 'result', style);
  const all =
    steps.length > OPEN_STEPS && folded(`All ${plural(steps.length, 'step')}, the quick ones too`, list(steps));
  return [
    note('Wall-clock times of the steps that succeeded.'),
    markup`<div class="beside"><div>${list(steps.filter((own) => longest.includes(own)))}${all}</div>${figure}</div>`,
  ];
}
