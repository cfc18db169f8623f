import type { Call } from '../../base/call.js';
import { UsageError } from '../../base/errors.js';
import { commonest } from '../../base/group.js';
import { isCommand, spell } from '../../base/spelling.js';
import { formatList } from '../../base/wording.js';
import type { Part } from '../../model/scope.js';
import { loadWhyUnfinished, subjectOf } from '../../realization/member.js';
import { fetchData, numbersOf } from '../../results/tables/fetch.js';
import type { LoaderName } from '../../results/tables/load.js';
import { toRowFilter } from '../../results/tables/where.js';
import { isRowNumber } from '../../results/volumes/layout.js';
import { datasetAt, readEachFile } from '../../results/volumes/load.js';
import { parseVolumeName, SOURCES } from '../../results/volumes/names.js';
import { namesStatistics, refuseUnlikeRows } from '../../results/volumes/sums.js';
import { findCountedRows, type LabelledRows, rowsUpTo, saysTotal } from '../../results/volumes/totals.js';
import { findColumn, getColumn } from '../../table/column.js';
import { fullParameterName } from '../../table/parameter-names.js';
import { sliceColumn, takeColumn } from '../../table/rows.js';
import type { DataResponse } from './options.js';
import type { ResponseValues } from './response.js';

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
    const counted = new Set(findCountedRows(file));
    return chosen.filter((row) => counted.has(row));
  }
  const labels = file.labels.map((column) => takeColumn(column, chosen));
  const numbers = file.numbers.map((values) => chosen.map((row) => values[row]));
  return findCountedRows({ labels, numbers }).map((n) => chosen[n]);
}

/** Each realization's value of a key, or its sum of a column. */
export async function dataResponse(part: Part, response: DataResponse, call: Call): Promise<ResponseValues> {
  const { data, key, column } = response;
  if (key !== undefined && column !== undefined)
    throw new UsageError('bad-option', `${call.name}: give the response a key or a column, not both.`);
  const table = await fetchData(part, data, loaderOf(response), call);
  const names = table.columns.slice(1).map(({ name }) => name);
  if ((key ?? column) === undefined && names.length !== 1)
    throw new UsageError(
      'bad-option',
      `${call.name}: say which key or column of ${data} is the response: ${formatList(names)}.`,
    );
  const name = key === undefined ? (column ?? names[0]) : fullParameterName(table, key);
  const label = (key ?? column) === undefined ? data : `${name} in ${data}`;
  const numbers = Float64Array.from(numbersOf(getColumn(table, name, data)));
  const { where = {} } = response;
  const passes = toRowFilter(table, where, data, call);
  // In fmu-dataio's table a volume is empty in the fluid zones that it does not apply to.
  const fluids = findColumn(table, 'FLUID')?.values ?? [];
  const applicable = new Set<unknown>([
    undefined,
    ...Array.from<unknown>(fluids).filter((_, row) => !Number.isNaN(numbers[row])),
  ]);
  const asksForTotals = Object.values(where)
    .flat()
    .some((value) => typeof value === 'string' && saysTotal(value));
  const others = table.columns
    .slice(1)
    .filter((own) => own.name !== name && !parseVolumeName(own.name) && !isRowNumber(own));
  // As in getVolumes, a total must add up in all the volumes.
  const volumes = table.columns
    .filter((own) => own.name !== name && parseVolumeName(own.name))
    .map((own) => Float64Array.from(numbersOf(own)));
  const isThinned = datasetAt(part, data)?.thinned;
  const files = await readEachFile(part, table, data, call, (from, to) => {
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
    const choice = isCommand() ? `${spell('where')} ${time}=…` : `where: { ${time} }`;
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
    values.set(
      member.realization,
      rows.reduce((sum, row) => sum + numbers[row], 0),
    );
    const count = `${label} is a sum of ${rows.length} rows here, but of ${usual} in others`;
    if (rows.length !== usual) call.warn(subjectOf(part.name, member), 'uneven-rows', count);
  }
  return { label, values };
}
