// Rows of ranges, as the wells, the volumes and the coverage have them.
import { rect, ruleX, ruleY } from '@observablehq/plot';
import { type Group, statisticOf } from '../../analysis/samples.js';
import type { Statistic } from '../../series/statistics.js';
import { valueAxis } from '../charts/plot.js';
import { drawRows, type ChartRow } from '../charts/rows.js';
import type { Markup } from '../markup.js';
import { shorten } from '../shared/labels.js';
import { domainOf } from '../shared/layout.js';
import { areaMark, describeBand, INK, type LegendEntry, lineMark, MUTED, symbolMark } from '../shared/style.js';
import { HALF, type ReportContext } from './context.js';

/** One thing's values in each ensemble. */
export interface RangeRow extends ChartRow {
  readonly groups: readonly Group<number>[];
  /** The name of its values, where a realization is pointed at or selected by them. */
  readonly quantity: string;
  /** What the values are set against. */
  readonly reference?: number;
}

interface RangeStyle {
  readonly title: string;
  readonly notes?: readonly string[];
  readonly unit: string;
  /** What the rows' references are, for the legend. */
  readonly reference?: string;
  /** Set to shade an error of this size to each side of 0. */
  readonly tolerance?: number;
}

const LANE = 11;
const BAR_OPACITY = 0.4;
const SHADE_OPACITY = 0.1;

function legendOf(context: ReportContext, names: string[], hasSpread: boolean, style: RangeStyle): LegendEntry[] {
  const entries = names.map((name, n): LegendEntry => {
    return { label: shorten(name, 28) || 'simulated', colour: context.colourOf(name), marks: [symbolMark(n)] };
  });
  if (hasSpread) {
    entries.push(
      { label: 'mean', colour: MUTED, marks: [symbolMark(0)], breaks: names.length > 1 },
      { label: describeBand(context.convention === 'oil'), colour: MUTED, marks: [areaMark(BAR_OPACITY)] },
      { label: 'min to max', colour: MUTED, marks: [lineMark(1)] },
    );
  }
  if (style.reference) entries.push({ label: style.reference, colour: INK, marks: [{ d: 'M2,-6h1v12h-1Z' }] });
  if (style.tolerance) entries.push({ label: '± error', colour: INK, marks: [areaMark(SHADE_OPACITY)] });
  return entries;
}

/** Each ensemble has a lane in each row, with its extremes, its percentiles and its mean. */
export function rangeFigure(context: ReportContext, rows: readonly RangeRow[], style: RangeStyle): Markup {
  const { colourOf, embedder } = context;
  const { tolerance = 0 } = style;
  const names = [...new Set(rows.flatMap(({ groups }) => groups.map(({ name }) => name)))];
  // A row is one unit high, and has room for one more lane as a gap.
  const lane = 1 / (names.length + 1);
  const ranges = rows.flatMap(({ groups }, row) =>
    groups.map(({ name, values }) => {
      const n = names.indexOf(name);
      return { values, colour: colourOf(name), mark: symbolMark(n), y: row - 0.5 + lane * (n + 1) };
    }),
  );
  const at = (statistic: Statistic) => ranges.map(({ values }) => statisticOf(statistic, values));
  const references = rows.map(({ reference = NaN }) => reference);
  const [y1, y2] = [-0.42, 0.42].map((side) => rows.map((_, row) => row + side));
  const marks = [
    rect(tolerance ? [0] : [], { x1: -tolerance, x2: tolerance, opacity: SHADE_OPACITY }),
    ruleY(ranges, { y: 'y', x1: at('min'), x2: at('max'), stroke: 'colour' }),
    ruleY(ranges, { y: 'y', x1: at('p10'), x2: at('p90'), stroke: 'colour', strokeWidth: 8, opacity: BAR_OPACITY }),
    ruleX(references, { y1, y2, strokeWidth: 2 }),
  ];
  const x = valueAxis(domainOf([at('min'), at('max'), references, [-tolerance, tolerance]], 0.03), style.unit);
  const hasSpread = ranges.some(({ values }) => values.length > 1);
  const figure = {
    title: style.title,
    notes: style.notes,
    legend: legendOf(context, names, hasSpread, style),
    symbols: ranges.flatMap((range) => (range.values.length ? { ...range, x: statisticOf('mean', range.values) } : [])),
    lanes: ranges.map(({ y }) => [y - lane / 2, y + lane / 2]),
  };
  // Where there are no realizations to choose between, the whole row is the link.
  const isWholeLink = rows.every(({ groups }) => groups.flatMap(({ values }) => values).length === 1);
  const labelled = rows.map((row) => ({ ...row, label: shorten(row.label, 26), isWholeLink }));
  const height = 50 + LANE * (names.length + 1) * rows.length;
  const picture = drawRows(figure, labelled, { width: HALF, height, x, marks });

  embedder.shownVectors.push(...rows.flatMap(({ vector }) => vector ?? []));
  return embedder.figure(picture, {
    kind: 'lanes',
    lanes: rows.flatMap(({ quantity, groups }) => embedder.lanes(quantity, 'result', groups)),
    references: rows.flatMap(({ quantity, reference }) =>
      reference ? [[null, null, `${quantity}, ${style.reference}`, reference]] : [],
    ),
  });
}
