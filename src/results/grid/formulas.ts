// What a call asks of each cell and at which reports: first as it is written, then with its names looked up.
import { badOption, type Call, noneHas } from '../../base/call.js';
import { toTime } from '../../base/dates.js';
import { NotFoundError, UsageError } from '../../base/errors.js';
import { describeValue, toList } from '../../base/options.js';
import { isCommand, formatOption } from '../../base/command-names.js';
import { suggest } from '../../base/wording.js';
import { entriesOf } from '../../frame/verbs.js';
import { matchNames } from '../../table/choose-columns.js';
import { bindExpression } from '../../table/expression/bind.js';
import { type Calculation, inOrderOfUse, parseNumeric } from '../../table/expression/calculations.js';
import { type Expression, type NameNode, namesIn, pointAt } from '../../table/expression/tree.js';
import type { RegionOptions } from './options.js';
import type { ReportSurvey } from './reports.js';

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

/** A property as an expression. Its name may have signs, as `MULTX-` has. */
export function propertyExpression(name: string): Expression {
  return { label: name, text: name, root: { kind: 'name', at: 0, name, longer: [] } };
}

export function parseOption(option: string, text: unknown, call: Call): Expression {
  return parseNumeric(`${call.name}: ${formatOption(option)}`, text, 'property');
}

const reportOrDate = () =>
  isCommand() ? `${formatOption('report')} or ${formatOption('date')}` : 'a report or a date';

function byDate(option: string, date: unknown, call: Call): ReportChoice {
  if (date === 'first' || date === 'last') return { index: date === 'first' ? 0 : -1 };
  return { time: toTime(`${call.name}: ${formatOption(option)}`, date) };
}

function toChoices({ report, date }: RegionOptions, call: Call): CellRequest['choices'] {
  if (report === undefined && date === undefined) return undefined;
  if (report !== undefined && date !== undefined)
    throw badOption(call, `give either ${formatOption('report')} or ${formatOption('date')}, not both`);
  if (report === 'all' || date === 'all') return 'all';
  const byIndex = toList(report).map((index) => {
    if (Number.isInteger(index)) return { index };
    throw badOption(call, `${formatOption('report')} must be a whole number, not ${describeValue(index)}`);
  });
  const choices = [...byIndex, ...toList(date).map((one) => byDate('date', one, call))];
  if (!choices.length) throw badOption(call, 'the list of reports is empty');
  return choices;
}

/** The request of a call that takes any number of reports. */
export function toCellRequest(expressions: readonly Expression[], options: RegionOptions, call: Call): CellRequest {
  const choices = toChoices(options, call);
  if (options.since !== undefined && !choices)
    throw badOption(call, `${formatOption('since')} needs ${reportOrDate()} to end at, such as last`);
  const calculations = entriesOf(formatOption('calculate'), options.calculate ?? {}, "{ HC: 'DZ * PORO * SOIL' }").map(
    ([name, text]) => ({ name, expression: parseNumeric(`${formatOption('calculate')}: ${name}`, text, 'property') }),
  );
  const since = options.since === undefined ? undefined : byDate('since', options.since, call);
  return { expressions, calculations: inOrderOfUse(calculations, 'property'), choices, since };
}

/** The request of a call that takes one report at most. */
export function toSingleRequest(expressions: readonly Expression[], options: RegionOptions, call: Call): CellRequest {
  if (options.date === 'all' || Array.isArray(options.date))
    throw badOption(call, `${formatOption('date')} takes one report`);
  return toCellRequest(expressions, options, call);
}

/** An expression that can be evaluated in a realization that has all its `operands`. */
export interface Formula {
  readonly expression: Expression;
  /** The calculated properties that it uses, each after those that it uses itself. */
  readonly calculations: readonly Calculation[];
  /** The stored properties, indices and coordinates that all these are made of. */
  readonly operands: readonly string[];
  /** Set if it is just one of those. */
  readonly property: string | undefined;
}

/** The names in a request that are neither calculated, nor indices, nor coordinates. */
export function namedProperties({ expressions, calculations }: CellRequest): string[] {
  const own = [...INDICES, ...CENTRE, ...calculations.map(({ name }) => name)];
  return [...expressions, ...calculations.map(({ expression }) => expression)]
    .flatMap(({ root }) => namesIn(root).map(({ name }) => name))
    .filter((name) => !own.includes(name));
}

/** A formula for each expression of a request. It throws for a name that no realization has. */
export function toFormulas(request: CellRequest, statics: Set<string>, survey: ReportSurvey, call: Call): Formula[] {
  const stored = [...new Set([...statics, ...(request.choices ? survey.names : [])])];
  const names = [...stored, ...INDICES, ...CENTRE];
  const calculated = new Map<string, Formula>();

  function unknownProperty(expression: Expression, { name, at }: NameNode): Error {
    if (survey.names.has(name)) {
      const message = `${name} changes with time, so ${call.name} needs ${reportOrDate()}. ${survey.describe()}`;
      return new UsageError('bad-option', message);
    }
    const why = /^S(OIL|GAS|WAT)$/.test(name)
      ? ' It is derived only where the run has that phase and its reports hold all its other saturations.'
      : '';
    const what = `cell property "${name}".${why}${suggest(name, [...names, ...calculated.keys(), ...survey.names])}`;
    const message =
      expression.root.kind === 'name' ? noneHas(call, `a ${what}`) : pointAt(expression, at, `there is no ${what}`);
    return new NotFoundError('unknown-key', call.noData(message).message);
  }

  function toFormula(written: Expression): Formula {
    const match = (pattern: string) => (calculated.has(pattern) ? [pattern] : matchNames(pattern, names));
    const expression = bindExpression(written, match);
    if (expression.lacking.length) throw unknownProperty(expression, expression.lacking[0]);
    const used = namesIn(expression.root).map(({ name }) => name);
    const calculations = [...new Set(used.flatMap((name) => calculated.get(name)?.calculations ?? []))];
    const operands = [...new Set(used.flatMap((name) => calculated.get(name)?.operands ?? name))];
    const isPlain = expression.root.kind === 'name' && !calculations.length;
    return { expression, calculations, operands, property: isPlain ? operands[0] : undefined };
  }

  for (const { name, expression } of request.calculations) {
    if (names.includes(name))
      throw new UsageError('column-clash', `${formatOption('calculate')}: the cells have ${name} already. Rename it.`);
    const formula = toFormula(expression);
    const calculations = [...formula.calculations, { name, expression: formula.expression }];
    calculated.set(name, { ...formula, calculations });
  }
  return request.expressions.map(toFormula);
}
