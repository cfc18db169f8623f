// The conditions that the expression of an event stands for: one for each well, if it has a wildcard.
import { NotFoundError } from '../../base/errors.js';
import { hasWildcard } from '../../base/names.js';
import { remember } from '../../base/remember.js';
import { formatList } from '../../base/wording.js';
import type { Call } from '../../base/call.js';
import type { OpenRun } from '../../results/summary/open.js';
import { unknownVector } from '../../results/summary/vectors.js';
import { bindExpression } from '../../table/expression/bind.js';
import { badExpression, type Expression, type ExpressionNode, namesIn } from '../../table/expression/tree.js';
import { matchVectors } from './operands.js';

export interface Condition {
  /** The well, or whatever else the wildcards stand for. Null if there are none. */
  readonly name: string | null;
  readonly expression: Expression;
  /** The vectors in it. */
  readonly keys: readonly string[];
}

/** A part of an expression with other names, except in `sum`, `mean`, `min` and `max`, where a wildcard is a list. */
function rename(node: ExpressionNode, toName: (name: string) => string): ExpressionNode {
  if (node.kind === 'name') return { ...node, name: toName(node.name) };
  if (node.kind === 'constant' || node.kind === 'list') return node;
  return { ...node, operands: node.operands.map((operand) => rename(operand, toName)) };
}

function wildcardsIn(node: ExpressionNode): string[] {
  if (node.kind === 'name') return hasWildcard(node.name) ? [node.name] : [];
  return node.kind === 'constant' || node.kind === 'list' ? [] : node.operands.flatMap(wildcardsIn);
}

/** The keys of a wildcard by their names: `OP_1` for `WWCT:OP_1`, or the whole key where the keyword varies too. */
function keysByName(wildcard: string, keys: readonly string[]): Map<string, string> {
  const [keyword] = wildcard.split(':');
  return new Map(keys.map((key) => [hasWildcard(keyword) ? key : key.slice(keyword.length + 1), key]));
}

/** Several wildcards are paired by name, and there is a condition for each name that they all match. */
export function toConditions(written: Expression, runs: readonly OpenRun[], call: Call): Condition[] {
  const match = remember((name: string) => matchVectors(runs, name));
  const toCondition = (name: string | null, root: ExpressionNode): Condition => {
    const expression = bindExpression({ ...written, root }, match);
    if (expression.lacking.length) throw unknownVector(runs, expression.lacking[0].name, call);
    const keys = namesIn(expression.root).map((node) => node.name);
    if (!keys.length) throw badExpression(written, 0, 'an event needs a vector, as in WWCT:OP_1 > 0.5.');
    return { name, expression, keys };
  };
  const wildcards = wildcardsIn(written.root);
  if (!wildcards.length) return [toCondition(null, written.root)];

  const unmatched = wildcards.find((wildcard) => !match(wildcard).length);
  if (unmatched !== undefined) throw unknownVector(runs, unmatched, call);
  const matches = new Map(wildcards.map((wildcard) => [wildcard, keysByName(wildcard, match(wildcard))]));
  const [first, ...others] = matches.values();
  const names = [...first.keys()].filter((name) => others.every((keys) => keys.has(name)));
  if (!names.length)
    throw new NotFoundError('unknown-key', `${call.name}: no name is matched by all of ${formatList(wildcards)}.`);
  return names.map((name) => {
    const root = rename(written.root, (given) => matches.get(given)?.get(name) ?? given);
    return toCondition(name, root);
  });
}
