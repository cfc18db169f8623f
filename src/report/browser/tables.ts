// What the charts show, as tables and as CSV.
import { formatTime } from '../../base/dates.js';
import { formatField } from '../../io/tables/csv-field.js';
import type { CellTable, CellValue, ChartContent, ChartLane, PageData } from '../embedded/types.js';
import { ROUNDED_DIFFERENCE, ROUNDED_DIGITS, ROUNDING } from '../embedded/values.js';
import { type EnsembleCurves, FAN_STATISTICS, type VectorValues } from './curves.js';
import type { PageView } from './view.js';

const FLOAT32_DIGITS = 9;

export function formatCellTable({ columns, rows }: CellTable): string {
  const format = (cell: CellValue) => {
    if (typeof cell === 'string') return formatField(cell, true);
    return cell === null || Number.isNaN(cell) ? '' : String(cell);
  };
  return [columns, ...rows].map((row) => `${row.map(format).join(',')}\n`).join('');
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

/**
 * A chart of a vector: a row for each curve and date in view. `SERIES` says which curve it is. A single realization is
 * there if lines are shown or it is selected.
 */
export function vectorChartTable(
  data: PageData,
  { explorer, vector, history }: VectorValues,
  ensembles: readonly EnsembleCurves[],
  { mode, minus, zoom, selection }: Pick<PageView, 'mode' | 'minus' | 'zoom' | 'selection'>,
): CellTable {
  const { times, isRounded } = explorer;
  const inView = (time: number) => !zoom || (time >= zoom[0] && time <= zoom[1]);
  const rounding = minus ? ROUNDED_DIFFERENCE : ROUNDING;
  const rows: CellValue[][] = [];
  function add(ensemble: string | null, series: string, realization: number | null, values: ArrayLike<number>): void {
    const isCount = series === 'count';
    times.forEach((time, date) => {
      if (!inView(time) || Number.isNaN(values[date]) || (isCount && !values[date])) return;
      const value = toKnownDigits(values[date], isRounded);
      const precision = isRounded && !isCount ? rounding : null;
      rows.push([
        ensemble,
        series,
        realization,
        formatTime(time),
        value,
        null,
        isCount ? null : vector.unit,
        precision,
      ]);
    });
  }
  const renamed: Record<string, string> = data.isOilConvention ? { p10: 'p90', p90: 'p10' } : {};
  for (const { name, fan, curves } of ensembles) {
    if (mode !== 'lines') for (const own of FAN_STATISTICS) add(name, renamed[own] ?? own, null, fan[own]);
    for (const { run, values } of curves) {
      const { realization } = data.runs[run];
      if (mode !== 'fan' || selection.includes(realization)) add(name, 'realization', realization, values);
    }
  }
  if (!minus) {
    if (history) add(null, 'history', null, history);
    for (const { time, value, error } of vector.observed.filter(({ time }) => inView(time))) {
      rows.push([null, 'observed', null, formatTime(time), value, error, vector.unit, null]);
    }
  }
  const columns = ['ENSEMBLE', 'SERIES', 'REAL', 'DATE', vector.key, 'ERROR', 'UNIT', 'PRECISION'];
  return isRounded ? { columns, rows } : { columns: columns.slice(0, -1), rows: rows.map((row) => row.slice(0, -1)) };
}
