import type { Numbers } from '../../eclipse/grid/sections.js';
import { isPressure, type RftRecord } from '../../eclipse/rft/records.js';
import { type Column, dateColumn, intColumn, type Table, tableOf, textColumn } from '../../table/column.js';

/** A pressure of 0 is what a simulator writes where it has none, as for a shut well. */
export function isNoPressure(array: string, value: number): boolean {
  return value === 0 && isPressure(array);
}

function toColumn(name: string, given: Numbers, unit: string | undefined): Column {
  const values = given instanceof Int32Array ? given : given.map((value) => (isNoPressure(name, value) ? NaN : value));
  const kind = { isRate: false, isTotal: false, isHistorical: false };
  const head =
    unit === undefined ? { name } : { name, meta: { unit, ...kind, keyword: name, wgname: null, num: null } };
  if (values instanceof Int32Array) return { ...head, type: 'int32', values };
  return values instanceof Float32Array ? { ...head, type: 'float32', values } : { ...head, type: 'float64', values };
}

function toRows(record: RftRecord, length: number, columns: readonly Column[]): Table {
  const { date, well, elapsed, units } = record;
  const time = Number.isNaN(elapsed)
    ? []
    : [toColumn('TIME', new Float32Array(length).fill(elapsed), units.get('TIME'))];
  const labels = [
    dateColumn('DATE', new Float64Array(length).fill(date)),
    textColumn('WELL', new Array<string>(length).fill(well)),
  ];
  return tableOf([...labels, ...columns, ...time]);
}

/** A row for each connection. `CONMD`, the middle of a connection along the well, is there for webviz. */
export function connectionRows(record: RftRecord): Table {
  const { connections, hostGrids, units } = record;
  const columns = Array.from(connections, ([name, values]) => toColumn(name, values, units.get(name)));
  const [starts, ends] = [connections.get('CONLENST'), connections.get('CONLENEN')];
  if (starts && ends && !connections.has('CONMD')) {
    const middles = Float32Array.from(starts, (start, n) => (start + ends[n]) / 2);
    columns.push(toColumn('CONMD', middles, units.get('CONLENST')));
  }
  const localGrids = hostGrids.map((name) => name || null);
  if (hostGrids.some(Boolean)) columns.push(textColumn('HOSTGRID', localGrids));
  return toRows(record, hostGrids.length, columns);
}

/** A row for each segment. `SEGIDX` counts from 1, as `CONSEGNO` and `SEGNXT` do. */
export function segmentRows(record: RftRecord): Table {
  const columns = Array.from(record.segments, ([name, values]) => toColumn(name, values, record.units.get(name)));
  const length = columns.at(0)?.values.length ?? 0;
  const numbers = Int32Array.from({ length }, (_, n) => n + 1);
  return toRows(record, length, [intColumn('SEGIDX', numbers), ...columns]);
}
