// Expressions whose names have been looked up among an ensemble's cell properties.
import { type Call, noneHas } from '../../base/call.js';
import { NotFoundError, UsageError } from '../../base/errors.js';
import { isCommand, spell } from '../../base/spelling.js';
import { suggest } from '../../base/wording.js';
import { matchNames } from '../../table/choose-columns.js';
import { bindExpression } from '../../table/expression/bind.js';
import type { Calculation } from '../../table/expression/calculations.js';
import { type Expression, type NameNode, namesIn, pointAt } from '../../table/expression/tree.js';
import type { ReportSurvey } from './reports.js';
import { type CellRequest, CENTRE, INDICES } from './request.js';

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

function unknownProperty(
  expression: Expression,
  { name, at }: NameNode,
  known: readonly string[],
  survey: ReportSurvey,
  call: Call,
): Error {
  if (survey.names.has(name)) {
    const choice = isCommand() ? `${spell('report')} or ${spell('date')}` : 'a report or a date';
    const message = `${name} changes with time, so ${call.name} needs ${choice}. ${survey.describe()}`;
    return new UsageError('bad-option', message);
  }
  const why = /^S(OIL|GAS|WAT)$/.test(name)
    ? ' It is derived only where the run has that phase and its reports hold all its other saturations.'
    : '';
  const what = `cell property "${name}".${why}${suggest(name, [...known, ...survey.names])}`;
  const message =
    expression.root.kind === 'name' ? noneHas(call, `a ${what}`) : pointAt(expression, at, `there is no ${what}`);
  return new NotFoundError('unknown-key', call.noData(message).message);
}

/** A formula for each expression of a request. It throws for a name that no realization has. */
export function toFormulas(request: CellRequest, statics: Set<string>, survey: ReportSurvey, call: Call): Formula[] {
  const stored = [...new Set([...statics, ...(request.choices ? survey.names : [])])];
  const names = [...stored, ...INDICES, ...CENTRE];
  const calculated = new Map<string, Formula>();

  function toFormula(written: Expression): Formula {
    const match = (pattern: string) => (calculated.has(pattern) ? [pattern] : matchNames(pattern, names));
    const expression = bindExpression(written, match);
    const [lacking] = expression.lacking;
    if (lacking) throw unknownProperty(expression, lacking, [...names, ...calculated.keys()], survey, call);
    const used = namesIn(expression.root).map(({ name }) => name);
    const calculations = [...new Set(used.flatMap((name) => calculated.get(name)?.calculations ?? []))];
    const operands = [...new Set(used.flatMap((name) => calculated.get(name)?.operands ?? name))];
    const isPlain = expression.root.kind === 'name' && !calculations.length;
    return { expression, calculations, operands, property: isPlain ? operands[0] : undefined };
  }

  for (const { name, expression } of request.calculations) {
    if (names.includes(name))
      throw new UsageError(
        'column-clash',
        `${spell('calculate')}: the cells have ${name} already. Choose another name.`,
      );
    const formula = toFormula(expression);
    const calculations = [...formula.calculations, { name, expression: formula.expression }];
    calculated.set(name, { ...formula, calculations });
  }
  return request.expressions.map(toFormula);
}
