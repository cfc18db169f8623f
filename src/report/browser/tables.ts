// What the charts show, as tables and as CSV.
import { formatTime } from '../../base/dates.js';
import { formatField } from '../../io/tables/csv-field.js';
import { type FanCurve, datesInView, type Fan, FAN_STATISTICS } from '../shared/fan.js';
import {
  type CellTable,
  type CellValue,
  type ChartContent,
  type PageData,
  ROUNDED_DIFFERENCE,
  ROUNDED_DIGITS,
  ROUNDING,
} from '../shared/page-data.js';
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

const labelsOf = ({ runs }: PageData, run: number) => [runs[run].ensemble, runs[run].realization];

/** A row for each run in a chart of lanes or traces. */
export function contentTable(data: PageData, content: ChartContent & { kind: 'lanes' | 'traces' }): CellTable {
  const { references = [] } = content;
  if (content.kind === 'traces') {
    const rows = content.traces.flatMap(({ run, x, y }) => x.map((own, n) => [...labelsOf(data, run), own, y[n]]));
    return { columns: ['ENSEMBLE', 'REAL', ...content.names], rows: [...rows, ...references] };
  }
  const rows = content.lanes.flatMap(({ quantity, runs }) => {
    const { name, values } = data.quantities[quantity];
    return runs.toSorted((a, b) => a - b).map((run) => [...labelsOf(data, run), name, values[run]]);
  });
  return content.table ?? { columns: ['ENSEMBLE', 'REAL', 'NAME', 'VALUE'], rows: [...rows, ...references] };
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
export function fanTable(
  { isOilConvention }: PageData,
  { vector, bands, lines, history, isRounded = false }: Fan & { isRounded?: boolean },
  { minus = '', zoom = [-Infinity, Infinity] }: Partial<PageView> = {},
): CellTable {
  const rounding = minus ? ROUNDED_DIFFERENCE : ROUNDING;
  const rows: CellValue[][] = [];
  function add(ensemble: CellValue, series: string, realization: CellValue, { times, values }: FanCurve): void {
    const isCount = series === 'count';
    const remarks = [isCount ? null : vector.unit];
    if (isRounded) remarks.push(isCount ? null : rounding);
    if (minus) remarks.push(minus);
    const [first, after] = datesInView(times, zoom, vector.isRate);
    for (let date = first; date < after; date++) {
      const value = values[date] ?? NaN;
      if (Number.isNaN(value) || (isCount && !value)) continue;
      const known = toKnownDigits(value, isRounded);
      rows.push([ensemble, series, realization, formatTime(times[date]), known, null, ...remarks]);
    }
  }
  const renamed: Record<string, string> = isOilConvention ? { p10: 'p90', p90: 'p10' } : {};
  for (const band of bands) {
    for (const series of FAN_STATISTICS)
      add(band.name, renamed[series] ?? series, null, { ...band, values: band[series] });
  }
  for (const line of lines) add(line.ensemble, 'realization', line.realization, line);
  if (history) add(null, 'history', null, history);
  for (const { time, value, error } of vector.observed) {
    if (time >= zoom[0] && time <= zoom[1])
      rows.push([null, 'observed', null, formatTime(time), value, error || null, vector.unit]);
  }
  const columns = ['ENSEMBLE', 'SERIES', 'REAL', 'DATE', vector.key, 'ERROR', 'UNIT'];
  if (isRounded) columns.push('PRECISION');
  if (minus) columns.push('DIFFERENCE_FROM');
  return { columns, rows };
}
