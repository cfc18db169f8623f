// What a call asks of each cell, and at which reports.
import type { Call } from '../../base/call.js';
import { toTime } from '../../base/dates.js';
import { UsageError } from '../../base/errors.js';
import { describeValue, toList } from '../../base/options.js';
import { spell } from '../../base/spelling.js';
import { entriesOf } from '../../frame/verbs.js';
import { type Measure, parseStatistic } from '../../series/statistics.js';
import { type Calculation, inOrderOfUse, parseNumeric } from '../../table/expression/calculations.js';
import type { Expression } from '../../table/expression/tree.js';
import type { GridOptions, RegionOptions } from './options.js';

export const INDICES = ['i', 'j', 'k'];
export const CENTRE = ['cell_x', 'cell_y', 'cell_z'];

/** A report, by its place among the ensemble's report dates or by its time. A negative place counts from the end. */
export type ReportChoice = { readonly index: number } | { readonly time: number };

export interface CellRequest {
  /** What is evaluated in each cell. */
  readonly expressions: readonly Expression[];
  /** Each comes after those that it uses. */
  readonly calculations: readonly Calculation[];
  /** Undefined if only static properties are meant. */
  readonly choices: readonly ReportChoice[] | 'all' | undefined;
  readonly since: ReportChoice | undefined;
}

export function badOption(call: Call, problem: string): UsageError {
  return new UsageError('bad-option', `${call.name}: ${problem}.`);
}

/** A property as an expression. Its name may have signs, as `MULTX-` has. */
export function propertyExpression(name: string): Expression {
  return { label: name, text: name, root: { kind: 'name', at: 0, name, longer: [] } };
}

export function parseOption(option: string, text: unknown, call: Call): Expression {
  return parseNumeric(`${call.name}: ${spell(option)}`, text, 'property');
}

function byDate(option: string, date: unknown, call: Call): ReportChoice {
  if (date === 'first' || date === 'last') return { index: date === 'first' ? 0 : -1 };
  return { time: toTime(`${call.name}: ${spell(option)}`, date) };
}

function toChoices({ report, date }: RegionOptions, call: Call): CellRequest['choices'] {
  if (report === undefined && date === undefined) return undefined;
  if (report !== undefined && date !== undefined)
    throw badOption(call, `give either ${spell('report')} or ${spell('date')}, not both`);
  if (report === 'all' || date === 'all') return 'all';
  const byIndex = toList(report).map((index) => {
    if (Number.isInteger(index)) return { index };
    throw badOption(call, `${spell('report')} must be a whole number, not ${describeValue(index)}`);
  });
  const choices = [...byIndex, ...toList(date).map((one) => byDate('date', one, call))];
  if (!choices.length) throw badOption(call, 'the list of reports is empty');
  return choices;
}

/** The request of a call that takes any number of reports. */
export function toCellRequest(expressions: readonly Expression[], options: RegionOptions, call: Call): CellRequest {
  const choices = toChoices(options, call);
  if (options.since !== undefined && !choices)
    throw badOption(call, `${spell('since')} needs a ${spell('report')} or a ${spell('date')} to end at, such as last`);
  const calculations = entriesOf(spell('calculate'), options.calculate ?? {}, "{ HC: 'DZ * PORO * SOIL' }").map(
    ([name, text]) => ({
      name,
      expression: parseNumeric(`${spell('calculate')}: ${name}`, text, 'property'),
    }),
  );
  const since = options.since === undefined ? undefined : byDate('since', options.since, call);
  return { expressions, calculations: inOrderOfUse(calculations, 'property'), choices, since };
}

/** The request of a call that takes one report at most. */
export function toSingleRequest(expressions: readonly Expression[], options: RegionOptions, call: Call): CellRequest {
  if (options.date === 'all' || Array.isArray(options.date)) throw badOption(call, `${spell('date')} takes one report`);
  return toCellRequest(expressions, options, call);
}

export function toAggMeasures({ agg = 'mean', convention }: GridOptions, call: Call): Measure[] {
  const measures = [...new Set(toList(agg))].map((name) => parseStatistic(name, convention));
  if (!measures.length) throw badOption(call, `${spell('agg')} must name at least one statistic`);
  return measures;
}
