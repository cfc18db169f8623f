// Looks up the names of an expression among some columns or vectors.
import { NotFoundError } from '../../base/errors.js';
import { hasWildcard } from '../../base/names.js';
import { suggest } from '../../base/wording.js';
import { matchNames } from '../choose-columns.js';
import type { Column, ColumnsByName } from '../column.js';
import { evaluateExpression } from './evaluate.js';
import { badExpression, type Expression, type ExpressionNode, type NameNode, pointAt } from './tree.js';

/** The names that a name or a wildcard stands for, if any. A name that exists stands for itself alone. */
export type NameMatcher = (pattern: string) => readonly string[];

/** An expression whose wildcards are replaced by their names. It can be evaluated if nothing is `lacking`. */
export interface BoundExpression extends Expression {
  readonly lacking: readonly NameNode[];
}

export function bindExpression(expression: Expression, match: NameMatcher): BoundExpression {
  const lacking: NameNode[] = [];

  function bindName(node: NameNode, inList: boolean): NameNode[] {
    const longer = node.longer.findLast((name) => match(name).length);
    if (longer !== undefined) {
      const advice = `Write \`${longer}\` in backticks, or a subtraction with spaces around the sign.`;
      throw badExpression(expression, node.at, `${longer} is a name, but reads as a subtraction. ${advice}`);
    }
    const names = match(node.name);
    if (!names.length) {
      lacking.push(node);
      return [node];
    }
    if (!inList && names[0] !== node.name && hasWildcard(node.name)) {
      throw badExpression(expression, node.at, 'a wildcard can only be an argument of sum, mean, min or max.');
    }
    return names.map((name) => ({ ...node, name }));
  }

  function bind(node: ExpressionNode, inList: boolean): ExpressionNode[] {
    if (node.kind === 'constant') return [node];
    if (node.kind === 'name') return bindName(node, inList);
    return [{ ...node, operands: node.operands.flatMap((operand) => bind(operand, node.kind === 'list')) }];
  }

  const [root] = bind(expression.root, false);
  return { ...expression, root, lacking };
}

// Expressions whose names are columns.

/** `fullName` gives the column that a name is short for. */
export function bindToColumns(
  expression: Expression,
  columns: ColumnsByName,
  fullName = (name: string) => name,
): BoundExpression {
  return bindExpression(expression, (given) => {
    const name = fullName(given);
    if (columns.has(name)) return [name];
    return hasWildcard(name) ? matchNames(name, [...columns.keys()]) : [];
  });
}

/** The error for the first name that is lacking. `owner` names the table. */
export function unknownName(expression: BoundExpression, columns: ColumnsByName, owner: string): NotFoundError {
  const [{ name, at }] = expression.lacking;
  const problem = `${owner} has no column "${name}".${suggest(name, columns.keys())}`;
  return new NotFoundError('unknown-column', pointAt(expression, at, problem));
}

export function evaluateOnColumns(
  name: string,
  expression: BoundExpression,
  columns: ColumnsByName,
  numRows: number,
): Column {
  const column = (operand: string) => columns.get(operand) as Column;
  const isFloat32 = (operand: string) => column(operand).type === 'float32';
  return evaluateExpression(name, expression, { numRows, column, isFloat32 });
}
