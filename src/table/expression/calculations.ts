// Named expressions that give numbers: calculated vectors and cell properties. `noun` is what errors call them.
import { UsageError } from '../../base/errors.js';
import { formatOption } from '../../base/command-names.js';
import { formatList } from '../../base/wording.js';
import { floatColumn } from '../column.js';
import { evaluateExpression } from './evaluate.js';
import { parseExpression } from './parse.js';
import { badExpression, type Expression, namesIn } from './tree.js';

/** In a list of them, each comes after those that it uses. */
export interface Calculation {
  readonly name: string;
  readonly expression: Expression;
}

export function parseNumeric(label: string, text: unknown, noun: string): Expression {
  const expression = parseExpression(label, text as string);
  // Every operand holds numbers, so a trial on no rows finds all faults of type.
  const trial = { numRows: 0, column: (operand: string) => floatColumn(operand, []), isFloat32: () => false };
  if (evaluateExpression(label, expression, trial).type !== 'text') return expression;
  throw badExpression(expression, 0, `quotes make text, but a ${noun} holds numbers. A name goes in backticks.`);
}

/** The calculations as they were given, except that each comes after those that it names. */
export function inOrderOfUse(calculations: readonly Calculation[], noun: string): Calculation[] {
  const waiting = new Map(calculations.map((calculation) => [calculation.name, calculation]));
  const isReady = ({ expression }: Calculation) => !namesIn(expression.root).some(({ name }) => waiting.has(name));
  const ordered: Calculation[] = [];
  while (waiting.size) {
    const next = [...waiting.values()].find(isReady);
    if (!next) {
      const problem = `a ${noun} cannot be calculated from itself, as in ${formatList([...waiting.keys()])}`;
      throw new UsageError(
        'bad-expression',
        `${formatOption('calculate')}: ${problem}. Give each result a name of its own.`,
      );
    }
    waiting.delete(next.name);
    ordered.push(next);
  }
  return ordered;
}
