// What a parsed expression is, and how an error points into its text.
import { UsageError } from '../../base/errors.js';
import type { BINARY, LIST_FUNCTIONS, UNARY } from './operators.js';

/** A column or a vector, or a wildcard for several. */
export interface NameNode {
  readonly kind: 'name';
  readonly at: number;
  readonly name: string;
  /** What else the writer of a bare name may have meant: `WOPR:A-1`, where this is `WOPR:A`. */
  readonly longer: readonly string[];
}

/** A part of an expression. `at` is where it begins in the text, counted from 0. */
export type ExpressionNode =
  | NameNode
  | { readonly kind: 'constant'; readonly at: number; readonly value: number | string | null }
  | Operation<'unary', keyof typeof UNARY>
  | Operation<'binary', keyof typeof BINARY>
  | Operation<'list', keyof typeof LIST_FUNCTIONS>
  | Operation<'choice', '?:'>;

interface Operation<Kind, Operator> {
  readonly kind: Kind;
  readonly at: number;
  readonly operator: Operator;
  readonly operands: readonly ExpressionNode[];
}

/** An expression as its user wrote it. `label` is what errors call it, such as `calculate: OE`. */
export interface ExpressionText {
  readonly label: string;
  readonly text: string;
}

export interface Expression extends ExpressionText {
  readonly root: ExpressionNode;
}

/** The names in a part of an expression, from left to right. */
export function namesIn(node: ExpressionNode): NameNode[] {
  if (node.kind === 'name') return [node];
  return node.kind === 'constant' ? [] : node.operands.flatMap(namesIn);
}

/** Characters that are shown on each side of a fault. */
const CONTEXT = 40;

/** A message about a place in an expression, with that part of the text and a mark under the place. */
export function pointAt({ label, text }: ExpressionText, at: number, problem: string): string {
  const from = Math.max(0, at - CONTEXT);
  const before = (from > 0 ? '…' : '') + text.slice(from, at);
  const after = text.slice(at, at + CONTEXT) + (at + CONTEXT < text.length ? '…' : '');
  const line = (before + after).replace(/\p{Cc}/gu, ' ');
  return `${label}, at character ${at + 1}: ${problem}\n  ${line}\n  ${' '.repeat(before.length)}^`;
}

export function badExpression(expression: ExpressionText, at: number, problem: string): UsageError {
  return new UsageError('bad-expression', pointAt(expression, at, problem));
}
