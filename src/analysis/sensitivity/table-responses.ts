// The responses that come from tables: a file in the runpaths, in-place volumes, or a frame.
import { badOption, type Call } from '../../base/call.js';
import { utcDay } from '../../base/dates.js';
import { NotFoundError, UsageError } from '../../base/errors.js';
import { commonest } from '../../base/group.js';
import { isCommand, formatOption } from '../../base/command-names.js';
import { formatList } from '../../base/wording.js';
import { expectFrame, type Frame } from '../../frame/frame.js';
import { realsOf } from '../../model/rows.js';
import type { EnsembleState } from '../../model/state.js';
import { loadWhyUnfinished, subjectOf } from '../../realization/member.js';
import { fetchData, numbersOf } from '../../results/tables/fetch.js';
import type { LoaderName } from '../../results/tables/load.js';
import { toRowFilter, type Where } from '../../results/tables/where.js';
import { isRowNumber } from '../../results/volumes/layout.js';
import { datasetAt, readEachFile } from '../../results/volumes/load.js';
import { parseVolumeName, SOURCES } from '../../results/volumes/names.js';
import {
  describeGroup,
  groupNames,
  namesStatistics,
  refuseUnlikeRows,
  type VolumeChoice,
} from '../../results/volumes/sums.js';
import { ensembleVolumes } from '../../results/volumes/tables.js';
import { findCountedRows, type LabelledRows, rowsUpTo, saysTotal } from '../../results/volumes/totals.js';
import { type Column, findColumn, getColumn, type Table } from '../../table/column.js';
import { NEVER, toEvents } from '../../table/event-dates.js';
import { groupRows } from '../../table/group.js';
import { distinct } from '../../table/numbering.js';
import { fullParameterName } from '../../table/parameter-names.js';
import { filterRows, sliceColumn, takeColumn } from '../../table/rows.js';
import type { ResponseValues } from './response.js';

/** A scalar, an entry of a key-value file, or the sum of a table's column. */
export interface DataResponse {
  /** The key of internalized data, or a file in each runpath. */
  data: string;
  /** The entry of a key-value file. */
  key?: string | undefined;
  /** The column of a table. Rows marked `Totals` are not added to the rows that they sum up. */
  column?: string | undefined;
  /** The rows to sum: for each column a value, a list of values, or conditions such as `{ gt: 0 }`. */
  where?: Where | undefined;
}

/** An in-place volume or a ratio, as `getVolumes` gives it. With `by`, there is a response for each group. */
export interface VolumeResponse extends VolumeChoice {
  /** The file of volumes in each runpath, or its key if it is internalized. */
  volumes: string;
  /** A column of `getVolumes`, such as `STOIIP` or `PORO`. */
  column: string;
}

/** A column of a frame that has a row for each `REAL`, and in a set for each `ENSEMBLE`. */
export interface FrameResponse {
  /** The table, such as one from `getPresentValue` or `getEvents`. */
  frame: Frame;
  /** It may be left out if there is only one. A date counts as a year with decimals. */
  column?: string | undefined;
  /** Chooses each realization's row, as in `{ NAME: 'OP_1' }`. */
  where?: Where | undefined;
}

/** The columns that date a row. */
const TIMES = /^((REPORT|SIM)[_ ]?)?(DATE|DATETIME|TIME|TIME_?(STAMP|STEP)|DAY|MONTH|YEAR)S?$/i;

function loaderOf({ data, key, column }: DataResponse): LoaderName {
  if (/\.(arrow|parquet|xlsx)$/i.test(data)) return 'loadTable';
  if (/\.json$/i.test(data)) return 'loadJson';
  if (/\.[ct]sv$/i.test(data) || column !== undefined) return 'loadCsv';
  return key === undefined ? 'loadScalar' : 'loadTxt';
}

/** The rows of one file that are summed. Its totals are, only if `where` asks for them. */
function rowsToSum(file: LabelledRows, chosen: readonly number[], asksForTotals: boolean): readonly number[] {
  if (!asksForTotals) {
    const counted = new Set(findCountedRows(file).rows);
    return chosen.filter((row) => counted.has(row));
  }
  const labels = file.labels.map((column) => takeColumn(column, chosen));
  const numbers = file.numbers.map((values) => chosen.map((row) => values[row]));
  return findCountedRows({ labels, numbers }).rows.map((n) => chosen[n]);
}

/** Each realization's value of a key, or its sum of a column. */
export async function dataResponse(
  ensemble: EnsembleState,
  response: DataResponse,
  call: Call,
): Promise<ResponseValues> {
  const { data, key, column, where = {} } = response;
  if (key !== undefined && column !== undefined) throw badOption(call, 'give the response a key or a column, not both');
  const table = await fetchData(ensemble, data, loaderOf(response), call);
  const [, ...columns] = table.columns;
  const names = columns.map(({ name }) => name);
  if ((key ?? column) === undefined && names.length !== 1)
    throw badOption(call, `say which key or column of ${data} is the response: ${formatList(names)}`);
  const name = key === undefined ? (column ?? names[0]) : fullParameterName(table, key);
  const label = (key ?? column) === undefined ? data : `${name} in ${data}`;
  const numbers = Float64Array.from(numbersOf(getColumn(table, name, data)));
  const passes = toRowFilter(table, where, data, call);
  // In fmu-dataio's table a volume is empty in the fluid zones that it does not apply to.
  const fluids: ArrayLike<unknown> = findColumn(table, 'FLUID')?.values ?? [];
  const applicable = new Set([undefined, ...Array.from(fluids).filter((_, row) => !Number.isNaN(numbers[row]))]);
  const wanted = Object.values(where).flat();
  const asksForTotals = wanted.some((value) => typeof value === 'string' && saysTotal(value));
  const rest = columns.filter((own) => own.name !== name);
  const others = rest.filter((own) => !parseVolumeName(own.name) && !isRowNumber(own));
  // As in getVolumes, a total must add up in all the volumes.
  const volumes = rest.filter((own) => parseVolumeName(own.name)).map((own) => Float64Array.from(numbersOf(own)));
  const isThinned = datasetAt(ensemble, data)?.thinned;
  const files = await readEachFile(ensemble, table, data, call, (from, to) => {
    const chosen = rowsUpTo(to - from).filter((row) => passes(from + row) && applicable.has(fluids[from + row]));
    if (chosen.length < 2) return chosen.map((row) => from + row);
    const file = {
      labels: others.map((own) => sliceColumn(own, from, to)),
      numbers: [numbers, ...volumes].map((own) => own.subarray(from, to)),
      isThinned,
    };
    return rowsToSum(file, chosen, asksForTotals).map((row) => from + row);
  });
  for (const { name: time, values } of others.filter((own) => TIMES.test(own.name))) {
    if ([...files.values()].every((rows) => rows.every((row) => Object.is(values[row], values[rows[0]])))) continue;
    const choice = isCommand() ? `${formatOption('where')} ${time}=…` : `where: { ${time} }`;
    throw new UsageError('summed-dates', `${call.name}: ${label} has several dates. Choose one with ${choice}.`);
  }
  const unlike = parseVolumeName(name) ? others : others.filter(namesStatistics);
  for (const rows of files.values()) refuseUnlikeRows(unlike, rows, () => 0, data);
  // A zone that a finished run has no rows for has no volume.
  const isVolume = parseVolumeName(name) && !Object.keys(where).some((own) => SOURCES.includes(own));
  const usual = commonest(Array.from(files.values(), ({ length }) => length));
  const values = new Map<number, number>();
  for (const [member, rows] of files) {
    if (!rows.length && !(isVolume && (await loadWhyUnfinished(member, call)) === undefined)) continue;
    const total = rows.reduce((sum, row) => sum + numbers[row], 0);
    values.set(member.realization, total);
    const count = `${label} is a sum of ${rows.length} rows here, but of ${usual} in others`;
    if (rows.length !== usual) call.warn(subjectOf(ensemble.name, member), 'uneven-rows', count);
  }
  return { label, values };
}

/** One column of an ensemble's volumes, as a response for each group. */
export async function volumeResponses(
  ensemble: EnsembleState,
  response: VolumeResponse,
  call: Call,
): Promise<ResponseValues[]> {
  const { volumes: path, column } = response;
  const sums = await ensembleVolumes(ensemble, path, response, call);
  const [by, reals] = [groupNames(response), realsOf(sums)];
  const chosen = getColumn(sums, column.toUpperCase(), `The table of volumes from ${path}`);
  const numbers = numbersOf(chosen);
  return groupRows(sums, by).map((rows) => ({
    label: `${chosen.name} in ${path}${by.length ? ` (${describeGroup(sums, by, rows[0])})` : ''}`,
    values: new Map(Array.from(rows, (row) => [reals[row], numbers[row]])),
    group: by.map((name) => takeColumn(getColumn(sums, name), [rows[0]])),
  }));
}

/** A date as a year with decimals, which reads well both as a value and as a difference. */
function toYears(time: number): number {
  const year = new Date(time).getUTCFullYear();
  const [start, end] = [utcDay(year, 1, 1), utcDay(year + 1, 1, 1)];
  return year + (time - start) / (end - start);
}

/** The rows of an ensemble, or else of a difference that it is the first side of. */
function rowsOfEnsemble(table: Table, { name }: EnsembleState, call: Call): Table {
  const ensembles = findColumn(table, 'ENSEMBLE')?.values;
  if (!ensembles) return table;
  const names = distinct(Array.from<unknown, string>(ensembles, String));
  const own = names.find((one) => one === name) ?? names.find((one) => one.startsWith(`(${name} - `));
  if (own !== undefined) return filterRows(table, (row) => String(ensembles[row]) === own);
  throw new NotFoundError('no-data', `${call.name}: the frame's ENSEMBLE is ${formatList(names)}, and not ${name}.`);
}

function chooseColumn(table: Table, name: string | undefined, call: Call): Column {
  if (name !== undefined) return getColumn(table, name, 'The frame');
  const columns = table.columns.filter((column) => !['ENSEMBLE', 'REAL'].includes(column.name));
  if (columns.length === 1) return columns[0];
  const names = formatList(columns.map((column) => column.name));
  throw badOption(call, `say which column of the frame is the response: ${names}`);
}

/** Each realization's one value in a column of a frame. */
export function frameResponse(ensemble: EnsembleState, response: FrameResponse, call: Call): ResponseValues {
  const whole = rowsOfEnsemble(expectFrame(`${call.name}: the response`, response.frame), ensemble, call);
  const table = filterRows(whole, toRowFilter(whole, response.where ?? {}, 'the frame', call));
  const reals = numbersOf(getColumn(table, 'REAL', 'The frame'));
  const column = chooseColumn(table, response.column, call);
  const isDates = column.type === 'date';
  const numbers = isDates ? column.values.map(toYears) : numbersOf(column);
  const values = new Map<number, number>();
  for (let row = 0; row < table.numRows; row++) {
    if (values.has(reals[row])) {
      const fault = `the frame has several rows of realization ${reals[row]}`;
      throw new UsageError('repeated-rows', `${call.name}: ${fault}. Choose one with ${formatOption('where')}.`);
    }
    values.set(reals[row], numbers[row]);
  }
  const events = toEvents(table, column);
  const never = Array.from(reals).filter((_, row) => events?.[row].time === NEVER);
  return { label: isDates ? `${column.name} (year)` : column.name, values, never };
}
