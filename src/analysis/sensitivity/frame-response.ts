import type { Call } from '../../base/call.js';
import { utcDay } from '../../base/dates.js';
import { NotFoundError, UsageError } from '../../base/errors.js';
import { spell } from '../../base/spelling.js';
import { formatList } from '../../base/wording.js';
import { expectFrame, isFrame } from '../../frame/frame.js';
import type { Part, Scope } from '../../model/scope.js';
import { numbersOf } from '../../results/tables/fetch.js';
import { toRowFilter } from '../../results/tables/where.js';
import { type Column, findColumn, getColumn, type Table } from '../../table/column.js';
import { NEVER, toEvents } from '../../table/event-dates.js';
import { distinct } from '../../table/numbering.js';
import { filterRows } from '../../table/rows.js';
import type { FrameResponse, ResponseSource } from './options.js';
import type { ResponseValues } from './response.js';

const OWNER = 'The frame';

/** A date as a year with decimals, which reads well both as a value and as a difference. */
function toYears(time: number): number {
  const year = new Date(time).getUTCFullYear();
  const [start, end] = [utcDay(year, 1, 1), utcDay(year + 1, 1, 1)];
  return year + (time - start) / (end - start);
}

/** Throws for a frame that does not say which of several ensembles its rows belong to. */
export function checkFrameFits({ parts }: Scope, source: ResponseSource, call: Call): void {
  const frame = (source as Partial<FrameResponse> | null)?.frame;
  if (parts.length < 2 || !isFrame(frame) || frame.columns.includes('ENSEMBLE')) return;
  const names = formatList(parts.map(({ name = '' }) => name));
  throw new UsageError('bad-option', `${call.name}: the frame has no column ENSEMBLE, so choose one of ${names}.`);
}

/** The rows of an ensemble, or else of a difference that it is the first side of. */
function rowsOfEnsemble(table: Table, { name }: Part, call: Call): Table {
  const ensembles = findColumn(table, 'ENSEMBLE')?.values;
  if (!ensembles) return table;
  const names = distinct(Array.from<unknown, string>(ensembles, String));
  const own = names.find((one) => one === name) ?? names.find((one) => one.startsWith(`(${name} - `));
  if (own !== undefined) return filterRows(table, (row) => String(ensembles[row]) === own);
  throw new NotFoundError('no-data', `${call.name}: the frame's ENSEMBLE is ${formatList(names)}, and not ${name}.`);
}

function chooseColumn(table: Table, name: string | undefined, call: Call): Column {
  if (name !== undefined) return getColumn(table, name, OWNER);
  const columns = table.columns.filter((column) => !['ENSEMBLE', 'REAL'].includes(column.name));
  if (columns.length === 1) return columns[0];
  const names = formatList(columns.map((column) => column.name));
  throw new UsageError('bad-option', `${call.name}: say which column of the frame is the response: ${names}.`);
}

/** Each realization's one value in a column of a frame. */
export function frameResponse(part: Part, response: FrameResponse, call: Call): ResponseValues {
  const whole = rowsOfEnsemble(expectFrame(`${call.name}: the response`, response.frame), part, call);
  const table = filterRows(whole, toRowFilter(whole, response.where ?? {}, 'the frame', call));
  const reals = numbersOf(getColumn(table, 'REAL', OWNER));
  const column = chooseColumn(table, response.column, call);
  const isDates = column.type === 'date';
  const numbers = isDates ? column.values.map(toYears) : numbersOf(column);
  const values = new Map<number, number>();
  for (let row = 0; row < table.numRows; row++) {
    if (values.has(reals[row])) {
      const fault = `the frame has several rows of realization ${reals[row]}`;
      throw new UsageError('repeated-rows', `${call.name}: ${fault}. Choose one with ${spell('where')}.`);
    }
    values.set(reals[row], numbers[row]);
  }
  const events = toEvents(table, column);
  const never = Array.from(reals).filter((_, row) => events?.[row].time === NEVER);
  return { label: isDates ? `${column.name} (year)` : column.name, values, never };
}

/** Throws if an event never comes in one of a part's runs: a mean or a percentile of the others would be too early. */
export function refuseNever({ members }: Part, { label, never = [] }: ResponseValues, call: Call): void {
  const reals = members.map(({ realization }) => realization).filter((real) => never.includes(real));
  if (!reals.length) return;
  const fault = `the event never comes in realization ${formatList(reals)}, so ${label} would look too early`;
  throw new UsageError('never', `${call.name}: ${fault}. Use DAYS, or leave those out.`);
}
