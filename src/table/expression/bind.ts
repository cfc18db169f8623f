// Looks up the names of an expression among some columns or vectors.
import { hasWildcard } from '../../base/names.js';
import { badExpression, type Expression, type ExpressionNode, type NameNode } from './tree.js';

/** The names that a name or a wildcard stands for, if any. A name that exists stands for itself alone. */
export type NameMatcher = (pattern: string) => readonly string[];

/** An expression whose wildcards are spelled out. It can be evaluated if nothing is `lacking`. */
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
