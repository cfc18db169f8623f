import type { Call } from '../../base/call.js';
import { UsageError } from '../../base/errors.js';
import { isCommand, spell } from '../../base/spelling.js';
import { formatList } from '../../base/wording.js';
import type { LoaderName } from '../../results/tables/load.js';
import { rangeOf } from '../../model/rows.js';
import type { Part } from '../../model/scope.js';
import { subjectOf } from '../../realization/member.js';
import { getColumn, type Table } from '../../table/column.js';
import { fullParameterName } from '../../table/parameter-names.js';
import { commonest } from '../../results/commonest.js';
import { fetchData, numbersOf, warnOfUnfinished } from '../../results/tables/fetch.js';
import { isTotalLabel } from '../../results/volumes/totals.js';
import { toRowFilter } from '../../results/tables/where.js';
import type { DataResponse } from './options.js';
import type { ResponseValues } from './response.js';

/** The columns that date a row. */
const TIMES = /^(DATES?|TIME|DAYS|YEARS?)$/i;

function loaderOf({ data, key, column }: DataResponse): LoaderName {
  if (/\.(arrow|parquet)$/i.test(data)) return 'loadTable';
  if (/\.json$/i.test(data)) return 'loadJson';
  if (/\.[ct]sv$/i.test(data) || column !== undefined) return 'loadCsv';
  return key === undefined ? 'loadScalar' : 'loadTxt';
}

/** The rows at the finest level of detail: those with `Totals` in the same, fewest, columns. */
function withoutTotals(table: Table, rows: readonly number[]): number[] {
  const texts = table.columns.filter((column) => column.type === 'text');
  const marks = rows.map((row) => texts.filter(({ values }) => isTotalLabel(values[row])));
  const finest = marks.reduce((best, mark) => (mark.length < best.length ? mark : best), marks[0]);
  return rows.filter(
    (_, n) => marks[n].length === finest.length && marks[n].every((column) => finest.includes(column)),
  );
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
  const numbers = numbersOf(getColumn(table, name, data));
  const passes = toRowFilter(table, response.where ?? {}, data, call);
  const times = table.columns.filter((own) => TIMES.test(own.name) && own.name !== name);
  const warn = (code: string, message: string) => call.warn({ ensemble: part.name }, code, message);
  const sums = [];
  for (const member of part.members) {
    const [from, to] = rangeOf(table, member.realization);
    const matching = Array.from({ length: to - from }, (_, n) => from + n).filter(passes);
    const rows = withoutTotals(table, matching);
    if (rows.length < matching.length)
      warn('totals-row', `the Totals rows of ${data} are left out of the sum, so that nothing counts twice`);
    const time = times.find(({ values }) => rows.some((row) => !Object.is(values[row], values[rows[0]])));
    if (time) {
      const choice = isCommand() ? `${spell('where')} ${time.name}=…` : `where: { ${time.name} }`;
      throw new UsageError('summed-dates', `${call.name}: ${label} has several dates. Choose one with ${choice}.`);
    }
    const terms = rows.map((row) => numbers[row]).filter((value) => !Number.isNaN(value));
    if (terms.length) sums.push({ member, count: terms.length, rows: rows.length, sum: terms.reduce((a, b) => a + b) });
    await call.pace();
  }
  await warnOfUnfinished(
    part,
    sums.map(({ member }) => member),
    data,
    call,
  );
  const usual = commonest(sums.map(({ count }) => count));
  // A sum without a number that the others have would pass for a low one.
  const whole = sums.filter(({ count, rows }) => count === rows || count >= (usual ?? 0));
  for (const { member, count } of whole.filter(({ count }) => count !== usual))
    call.warn(
      subjectOf(part.name, member),
      'uneven-rows',
      `${label} is a sum of ${count} rows here, but of ${usual} in others`,
    );
  return { label, values: new Map(whole.map(({ member, sum }) => [member.realization, sum])) };
}
