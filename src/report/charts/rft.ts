import { dot, line, ruleY, text } from '@observablehq/plot';
import { evaluate } from '../../analysis/compare/evaluate.js';
import type { Observation, RftObservation } from '../../analysis/observations/model.js';
import { Observations } from '../../analysis/observations/observations.js';
import type { Call } from '../../base/call.js';
import { type DateLike, formatTime } from '../../base/dates.js';
import { DataError, FmuError, NotFoundError, UsageError } from '../../base/errors.js';
import { lenientBranch } from '../../base/findings.js';
import { checkValue } from '../../base/options.js';
import { adviseOn } from '../../base/command-names.js';
import { formatList, suggest } from '../../base/wording.js';
import type { RftRecord } from '../../eclipse/rft/records.js';
import type { Results } from '../../ensemble/results.js';
import { isNoPressure, loadRftRuns, type RftRuns } from '../../results/rft/table.js';
import { uniqueTimes } from '../../series/step-dates.js';
import { formatNumber, labelEnsemble, shorten } from '../shared/labels.js';
import { domainOf } from '../shared/layout.js';
import { INK, lineMark, symbolMark } from '../shared/style.js';
import { chart, type ChartOptions } from './chart.js';
import { type Drawing, endsOfSeries } from './ensembles.js';
import { drawFigure, type Picture } from './figure.js';
import { leftAxis, plot, WIDTH } from './plot.js';

/** The options of `rftChart`. */
export interface RftChartOptions extends ChartOptions {
  /** The day of the records. By default the first that is observed, or else the first. */
  date?: DateLike | undefined;
  /** The array to draw, such as `SWAT` or `CONORAT`. By default `PRESSURE`. */
  property?: string | undefined;
  /** Observations, or the path of their file. Those of the well and the day are drawn with their error bars. */
  observations?: Observations | string | undefined;
}

/** One realization's values along the well, in the order of its connections. */
interface DepthProfile {
  readonly ensemble: string;
  readonly realization: number;
  readonly depths: readonly number[];
  readonly values: readonly number[];
}

/** An observation, and what each realization has in its cell, which the misfit compares it with. */
interface ComparedPoint extends RftObservation {
  readonly simulated: readonly { readonly ensemble: string; readonly realization: number; readonly value: number }[];
}

/** A property of one well on one day. */
export interface WellProfiles {
  readonly well: string;
  readonly date: number;
  /** The well's other days, if none was asked for. */
  readonly otherDates?: readonly number[];
  readonly property: string;
  readonly unit: string;
  readonly depthUnit: string;
  readonly profiles: readonly DepthProfile[];
  readonly observed: readonly ComparedPoint[];
}

/** Up to so many lines are drawn with a dot at each connection. */
const FEW_PROFILES = 30;
/** Up to so many observations have their value and error written out. */
const FEW_POINTS = 12;

/** Flow is at the connection's own depth, and the rest at that of its cell. */
function depthArrayOf({ connections }: RftRecord, property: string): string | undefined {
  const names = property.startsWith('CON') ? ['CONDEPTH', 'DEPTH'] : ['DEPTH', 'CONDEPTH'];
  return names.find((name) => connections.has(name));
}

export function canBeDrawn(record: RftRecord, property: string): boolean {
  return record.connections.has(property) && depthArrayOf(record, property) !== undefined;
}

function unitOf(records: readonly RftRecord[], arrayOf: (record: RftRecord) => string | undefined, call: Call): string {
  const units = [...new Set(records.flatMap((record) => record.units.get(arrayOf(record) ?? '') ?? []))];
  if (units.length < 2) return units.at(0) ?? '';
  throw new DataError('unit-mismatch', `${call.name}: the realizations have different units (${formatList(units)}).`);
}

/** A point that cannot be compared is still drawn, and it is left to the misfit to say why. */
export async function comparePoints({ state, call }: Drawing, list: readonly Observation[]): Promise<ComparedPoint[]> {
  const points = list.filter((one) => one.type === 'rft');
  if (!points.length) return [];
  const comparison = await evaluate(state, points, lenientBranch(call)).catch((error: unknown) => {
    if (!(error instanceof FmuError)) throw error;
  });
  const runs = [...(comparison?.outcomes ?? [])].flatMap(([{ name = '' }, outcomes]) =>
    outcomes.map(({ member, simulated }) => ({ ensemble: name, realization: member.realization, simulated })),
  );
  return points.map((point, n) => {
    const all = runs.map(({ simulated, ...whose }) => ({ ...whose, value: simulated[n] }));
    return { ...point, simulated: all.filter(({ value }) => Number.isFinite(value)) };
  });
}

/** The profiles of one well on one day, among records that have been read. */
export function toWellProfiles(
  runs: RftRuns,
  { well, date, property }: Pick<WellProfiles, 'well' | 'date' | 'property'>,
  points: readonly ComparedPoint[],
  call: Call,
): WellProfiles {
  const observed = points.filter((one) => one.well === well && one.property === property && one.time === date);
  const drawn = [...runs].flatMap(([{ name = '' }, own]) =>
    own.flatMap(({ member, records }) => {
      const record = records.findLast((one) => one.well === well && one.date === date && canBeDrawn(one, property));
      return record ? { ensemble: name, realization: member.realization, record } : [];
    }),
  );
  const profiles = drawn.map(({ record, ...whose }): DepthProfile => {
    const valuesOf = (array = '') =>
      Array.from(record.connections.get(array) ?? [], (value) => (isNoPressure(array, value) ? NaN : value));
    return { ...whose, depths: valuesOf(depthArrayOf(record, property)), values: valuesOf(property) };
  });
  const records = drawn.map(({ record }) => record);
  const unit = unitOf(records, () => property, call);
  const depthUnit = unitOf(records, (record) => depthArrayOf(record, property), call);
  return { well, date, property, unit, depthUnit, profiles, observed };
}

/** A well's profiles. Without a date, it is the first day that is observed, or else the first. */
async function loadWellProfiles(drawing: Drawing, pattern: string, options: RftChartOptions): Promise<WellProfiles> {
  const { state, call } = drawing;
  const { date: given, property = 'PRESSURE' } = options;
  const { list: observations } = await Observations.fromOption(options.observations, call);
  const runs = await loadRftRuns(state, { wells: pattern, dates: given }, call);
  const all = [...runs.values()].flat().flatMap(({ records }) => records);
  const wells = [...new Set(all.map((record) => record.well))];
  if (wells.length > 1)
    throw new UsageError('ambiguous-key', `${call.name} draws one well, and ${pattern} matches ${formatList(wells)}.`);
  const [well] = wells;
  const dates = [...uniqueTimes([all.filter((record) => canBeDrawn(record, property)).map(({ date }) => date)])];
  if (!dates.length) {
    const arrays = all.flatMap(({ connections }) => [...connections.keys()]);
    const nearest = suggest(property, arrays);
    throw new NotFoundError('unknown-key', `${call.name}: ${pattern} has no ${property} with depths.${nearest}`);
  }
  const points = observations
    .filter((one) => one.type === 'rft')
    .filter((one) => one.well === well && one.property === property);
  const date = dates.find((day) => points.some(({ time }) => time === day)) ?? dates[0];
  const observed = points.filter(({ time }) => time === date);
  if (observations.length && !observed.length)
    call.warn({}, 'not-observed', `none of the observations is of ${property} in ${well} at ${formatTime(date)}`);
  const otherDates = dates.filter((day) => day !== date);
  const advice = adviseOn('date', (option) => `; ${option} chooses ${formatList(otherDates.map(formatTime), 4)}`);
  if (otherDates.length) call.note({}, 'other-dates', `${well} is drawn at ${formatTime(date)}${advice}`);
  const compared = await comparePoints(drawing, observed);
  return { ...toWellProfiles(runs, { well, date, property }, compared, call), otherDates };
}

const labelAxis = (name: string, unit: string) => shorten(unit ? `${name} (${unit})` : name, 40);

function describePoint({ value, error }: ComparedPoint): string {
  return `${formatNumber(value, 4)}${error > 0 ? ` ± ${formatNumber(error, 2)}` : ''}`;
}

/** A property against depth, with a line for each realization and the observed points with their errors. */
export function drawWellProfiles({ colourOf, drawsAll }: Drawing, data: WellProfiles, options: ChartOptions): Picture {
  const { well, date, otherDates = [], property, unit, depthUnit, observed } = data;
  const { width = WIDTH, height = Math.round(0.6 * width) } = options;
  const names = [...new Set(data.profiles.map(({ ensemble }) => ensemble))];
  const shown = drawsAll ? names : endsOfSeries(names);
  const isShown = ({ ensemble }: { ensemble: string }) => shown.includes(ensemble);
  const profiles = data.profiles.filter(isShown);
  const isFew = profiles.length <= FEW_PROFILES;

  const lines = profiles.map(({ ensemble, values: x, depths: y }) => [
    line(x, { x, y, stroke: colourOf(ensemble), strokeWidth: isFew ? 1.2 : 0.7, strokeOpacity: isFew ? 0.8 : 0.4 }),
    isFew || x.length === 1 ? dot(x, { x, y, fill: colourOf(ensemble), r: 2 }) : null,
  ]);
  const [x1, x2] = [-1, 1].map((side) => observed.map(({ value, error }) => value + side * (error > 0 ? error : 0)));
  const compared = observed.flatMap(({ simulated, tvd }) =>
    simulated.filter(isShown).map(({ ensemble, value }) => ({ value, tvd, colour: colourOf(ensemble) })),
  );
  const domain = domainOf([...profiles.map(({ values }) => values), x1, x2, compared.map(({ value }) => value)], 0.05);
  const at = { x: 'value', y: 'tvd' };
  const label = { ...at, text: describePoint, className: 'observed', dy: -11, fill: INK, stroke: '#fff' };
  const written = observed.length <= FEW_POINTS ? observed : [];
  const isLeft = ({ value }: ComparedPoint) => 2 * value < domain[0] + domain[1];
  const marks = [
    lines,
    ruleY(observed, { y: 'tvd', x1, x2, marker: 'tick' }),
    dot(observed, { ...at, fill: INK, stroke: '#fff', strokeWidth: 0.8, r: 3.5 }),
    dot(compared, { ...at, symbol: 'square', stroke: 'colour', strokeWidth: 1, r: 3.4 }),
    text(written, { ...label, filter: isLeft, textAnchor: 'start' }),
    text(written, { ...label, filter: (point: ComparedPoint) => !isLeft(point), textAnchor: 'end' }),
  ];
  const x = { domain, grid: true, ticks: Math.max(2, width / 110), label: labelAxis(property, unit) };
  const down = domainOf([...profiles.map(({ depths }) => depths), observed.map(({ tvd }) => tvd)], 0.05);
  const { y, marginLeft } = leftAxis(down, labelAxis('Depth', depthUnit), height);
  const plotted = plot({ width, height, marginLeft, x, y: { ...y, reverse: true }, marks });

  const legend = shown.map((name) => {
    const { length } = profiles.filter(({ ensemble }) => ensemble === name);
    return { label: labelEnsemble(name, [length]), colour: colourOf(name), marks: [lineMark(2)] };
  });
  if (observed.length) legend.push({ label: 'observed ± error', colour: INK, marks: [lineMark(2), symbolMark(0)] });
  if (compared.length)
    legend.push({ label: 'compared with it', colour: legend[0].colour, marks: [{ d: 'M0,-3h6v6h-6Z', fill: 'none' }] });
  const hidden = [...names.filter((name) => !shown.includes(name)), ...otherDates.map(formatTime)];
  const notes = hidden.length ? [`Not drawn: ${formatList(hidden, 6)}`] : [];
  const { title = `${property} in ${well} at ${formatTime(date)}` } = options;
  return drawFigure({ title, notes, legend }, plotted);
}

/**
 * Pressure against depth in a well, as SVG text: a line for each realization, from its RFT file. Of a set's numbered
 * ensembles the first and the last are drawn, unless `ensembles` names others.
 *
 * @example
 * const auk = await EnsembleSet.open('auk', 'test/data/auk');
 * await writePage('OP_2.svg', await rftChart(auk, 'OP_2', { observations: 'test/data/auk/auk.ert' }));
 */
export function rftChart(source: Results, well: string, options: RftChartOptions = {}): Promise<string> {
  const rules = { date: 'any', property: 'string', observations: 'any' } as const;
  return chart('rftChart', source, options, rules, async (drawing) => {
    checkValue('rftChart: the well', well, 'string');
    const data = await loadWellProfiles(drawing, well, options);
    if (!data.profiles.some(({ values }) => values.some(Number.isFinite)))
      throw drawing.call.noData(`rftChart: ${well} has no values of ${data.property}.`);
    return drawWellProfiles(drawing, data, options);
  });
}
