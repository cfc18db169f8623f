// What the charts show, as tables and as CSV.
import { formatTime } from '../../base/dates.js';
import { formatField } from '../../io/tables/csv-field.js';
import {
  type CellTable,
  type CellValue,
  type ChartContent,
  type ChartCurve,
  type ChartLane,
  FAN_STATISTICS,
  type PageData,
  type PageVector,
} from '../embedded/types.js';
import { ROUNDED_DIFFERENCE, ROUNDED_DIGITS, ROUNDING } from '../embedded/values.js';
import { datesInView, type EnsembleCurves, type VectorValues } from './curves.js';
import type { PageView } from './view.js';

const FLOAT32_DIGITS = 9;

export function formatCellTable({ columns, rows }: CellTable): string {
  const format = (cell: CellValue = null) => {
    if (typeof cell === 'string') return formatField(cell, true);
    return cell === null || Number.isNaN(cell) ? '' : String(cell);
  };
  return [columns, ...rows].map((row) => `${columns.map((_, n) => format(row[n])).join(',')}\n`).join('');
}

/** A vector's value with no more digits than are known: 0.1 for the float32 0.10000000149. */
export function toKnownDigits(value: number, isRounded: boolean): number {
  if (isRounded) return Number(value.toPrecision(ROUNDED_DIGITS + 1));
  for (let digits = 1; digits < FLOAT32_DIGITS; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === Math.fround(value)) return short;
  }
  return Number(value.toPrecision(FLOAT32_DIGITS));
}

/** The runs that have a value in a lane. */
export function runsInLane({ runs, quantities }: PageData, { quantity, ensemble, realizations }: ChartLane): number[] {
  return [...runs.keys()].filter(
    (run) =>
      runs[run].ensemble === ensemble &&
      quantities[quantity].values[run] !== null &&
      (realizations?.includes(runs[run].realization) ?? true),
  );
}

function labelsOf({ runs, ensembles }: PageData, run: number): CellValue[] {
  return [ensembles[runs[run].ensemble].name, runs[run].realization];
}

/** A row for each run in a chart of lanes or traces. */
export function contentTable(data: PageData, content: ChartContent): CellTable {
  const { references = [] } = content;
  if (content.kind === 'traces') {
    const rows = content.traces.flatMap(({ run, x, y }) => x.map((own, n) => [...labelsOf(data, run), own, y[n]]));
    return { columns: ['ENSEMBLE', 'REAL', ...content.names], rows: [...rows, ...references] };
  }
  const rows = (content.kind === 'lanes' ? content.lanes : []).flatMap((lane) => {
    const { name, values } = data.quantities[lane.quantity];
    return runsInLane(data, lane).map((run) => [...labelsOf(data, run), name, values[run]]);
  });
  return { columns: ['ENSEMBLE', 'REAL', 'NAME', 'VALUE'], rows: [...rows, ...references] };
}

/** A row for each run of some realizations, with its state, its misfit and its parameters. */
export function selectionTable(data: PageData, selection: readonly number[]): CellTable {
  const quantities = ['misfit', 'parameter'].flatMap((wanted) => data.quantities.filter(({ kind }) => kind === wanted));
  const rows = selection
    .flatMap((realization) => [...data.runs.keys()].filter((run) => data.runs[run].realization === realization))
    .map((run) => [...labelsOf(data, run), data.runs[run].state, ...quantities.map(({ values }) => values[run])]);
  return { columns: ['ENSEMBLE', 'REAL', 'STATE', ...quantities.map(({ name }) => name)], rows };
}

/** A row for each curve and date that is drawn. `SERIES` says which curve it is. */
export function curveTable(
  { isOilConvention }: PageData,
  vector: PageVector,
  curves: readonly ChartCurve[],
  {
    minus = '',
    zoom = [-Infinity, Infinity],
    isRounded = false,
  }: Partial<Pick<PageView, 'minus' | 'zoom'>> & { isRounded?: boolean } = {},
): CellTable {
  const renamed: Record<string, string> = isOilConvention ? { p10: 'p90', p90: 'p10' } : {};
  const rounding = minus ? ROUNDED_DIFFERENCE : ROUNDING;
  const rows: CellValue[][] = [];
  for (const { ensemble, series, realization = null, times, values } of curves) {
    const isCount = series === 'count';
    const whose = [ensemble, renamed[series] ?? series, realization];
    const remarks = [isCount ? null : vector.unit];
    if (isRounded) remarks.push(isCount ? null : rounding);
    if (minus) remarks.push(minus);
    const [first, after] = datesInView(times, zoom, vector.isRate);
    for (let date = first; date < after; date++) {
      const value = values[date] ?? NaN;
      if (Number.isNaN(value) || (isCount && !value)) continue;
      rows.push([...whose, formatTime(times[date]), toKnownDigits(value, isRounded), null, ...remarks]);
    }
  }
  for (const { time, value, error } of minus ? [] : vector.observed) {
    if (time >= zoom[0] && time <= zoom[1])
      rows.push([null, 'observed', null, formatTime(time), value, error, vector.unit]);
  }
  const columns = ['ENSEMBLE', 'SERIES', 'REAL', 'DATE', vector.key, 'ERROR', 'UNIT'];
  if (isRounded) columns.push('PRECISION');
  if (minus) columns.push('DIFFERENCE_FROM');
  return { columns, rows };
}

/** A chart of a vector that the explorer has. A single realization is there if lines are shown or it is selected. */
export function vectorChartTable(
  data: PageData,
  { explorer: { times, isRounded }, vector, history }: VectorValues,
  ensembles: readonly EnsembleCurves[],
  { mode, minus, zoom, selection }: Pick<PageView, 'mode' | 'minus' | 'zoom' | 'selection'>,
): CellTable {
  const drawn: ChartCurve[] = [];
  for (const { name: ensemble, fan, curves } of ensembles) {
    if (mode !== 'lines')
      drawn.push(...FAN_STATISTICS.map((series) => ({ ensemble, series, times, values: fan[series] })));
    for (const { run, values } of curves) {
      const { realization } = data.runs[run];
      if (mode !== 'fan' || selection.includes(realization))
        drawn.push({ ensemble, series: 'realization', realization, times, values });
    }
  }
  if (history && !minus) drawn.push({ ensemble: null, series: 'history', times, values: history });
  return curveTable(data, vector, drawn, { minus, zoom, isRounded });
}
