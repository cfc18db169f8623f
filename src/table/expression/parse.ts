// From a syntax tree to an expression. Only what is listed here gets through: no property, and no call but our functions.
import { LimitError } from '../../base/errors.js';
import { hasWildcard } from '../../base/names.js';
import { checkValue } from '../../base/options.js';
import { formatCount } from '../../base/wording.js';
import { BINARY, COMPARISONS, LIST_FUNCTIONS, UNARY_FUNCTIONS } from './operators.js';
import { checkExpressionDepth, parseSyntax, type SyntaxNode } from './syntax.js';
import { badExpression, type Expression, type ExpressionNode, type ExpressionText } from './tree.js';

const LONGEST = 10_000;
const SIGNS = { '-': 'negate', '!': '!' } as const;

/** What to write for the operators of other languages. */
const OPERATOR_ADVICE = new Map([
  ['^', 'Write ** for a power.'],
  ['&', 'Write &&.'],
  ['|', 'Write ||.'],
  ['===', 'Write ==.'],
  ['!==', 'Write !=.'],
  ['~', 'Write !.'],
  ['??', 'Write a == null ? b : a.'],
]);

type SyntaxOf<Type> = Extract<SyntaxNode, { type: Type }>;

const isOneOf = <T extends object>(table: T, key: PropertyKey): key is keyof T => Object.hasOwn(table, key);

function unknownOperator(source: ExpressionText, from: number, operator: string): Error {
  const advice = OPERATOR_ADVICE.get(operator) ?? `There are ${Object.keys(BINARY).join(' ')} and !.`;
  return badExpression(source, source.text.indexOf(operator, from), `there is no operator ${operator}. ${advice}`);
}

/** Refuses the comparisons that Python and JavaScript read in different ways. */
function checkComparison(source: ExpressionText, at: number, { left, right }: SyntaxOf<'BinaryExpression'>): void {
  for (const side of [left, right]) {
    if (side.type === 'BinaryExpression' && !side.isGrouped && isOneOf(COMPARISONS, side.operator)) {
      throw badExpression(source, at, 'comparisons cannot be chained. Write a < b && b < c.');
    }
  }
  if (left.type === 'UnaryExpression' && left.operator === '!' && !left.isGrouped) {
    throw badExpression(source, at, 'say with parentheses what ! turns around, as in !(a > b).');
  }
}

function fromBinary(source: ExpressionText, syntax: SyntaxOf<'BinaryExpression'>, depth: number): ExpressionNode {
  const { operator, left, right } = syntax;
  // jsep reads -a ** 2 as (-a) ** 2. In mathematics and in Python the power comes first.
  if (operator === '**' && left.type === 'UnaryExpression' && !left.isGrouped) {
    return toNode(source, { ...left, argument: { ...syntax, left: left.argument } }, depth);
  }
  const operands = [left, right].map((side) => toNode(source, side, depth + 1));
  const [{ at }] = operands;
  if (!isOneOf(BINARY, operator)) throw unknownOperator(source, at, operator);
  if (isOneOf(COMPARISONS, operator)) checkComparison(source, at, syntax);
  return { kind: 'binary', at, operator, operands };
}

function fromCall(source: ExpressionText, syntax: SyntaxOf<'CallExpression'>, depth: number): ExpressionNode {
  const { at = 0 } = syntax;
  const operator = syntax.callee.type === 'Identifier' ? syntax.callee.name : '';
  const operands = syntax.arguments.map((argument) => toNode(source, argument, depth + 1));
  // jsep takes a space for a comma.
  const unseparated = operands.slice(1).find((operand) => !/,[\s(]*$/.test(source.text.slice(0, operand.at)));
  if (unseparated) throw badExpression(source, unseparated.at, 'a comma or an operator is missing before this.');
  if (isOneOf(UNARY_FUNCTIONS, operator)) {
    if (operands.length !== 1) throw badExpression(source, at, `${operator} takes one value.`);
    return { kind: 'unary', at, operator, operands };
  }
  if (isOneOf(LIST_FUNCTIONS, operator)) {
    const [first] = operands;
    if (operands.length > 1 || (first?.kind === 'name' && hasWildcard(first.name))) {
      return { kind: 'list', at, operator, operands };
    }
    const examples = `${operator}(a, b) or ${operator}(\`WOPR:*\`)`;
    throw badExpression(source, at, `${operator} works across several names in each row, as in ${examples}.`);
  }
  const functions = Object.keys({ ...UNARY_FUNCTIONS, ...LIST_FUNCTIONS }).join(', ');
  throw badExpression(source, at, `there is no such function. There are ${functions}.`);
}

function notOneValue(source: ExpressionText, parts: readonly SyntaxNode[]): Error {
  if (parts.length < 2) return badExpression(source, 0, 'the expression is empty.');
  const [, second] = parts;
  const isWord = second.type === 'Identifier' && ['and', 'or', 'not', 'if'].includes(second.name);
  const advice = isWord ? 'Write &&, ||, ! and a ? b : c.' : 'The decimal mark is a point.';
  return badExpression(
    source,
    second.at ?? toNode(source, second, 0).at,
    `an operator is missing before this. ${advice}`,
  );
}

function toNode(source: ExpressionText, syntax: SyntaxNode, depth: number): ExpressionNode {
  // jsep gives no place to an operation between values. It begins where the first of them does.
  const { at = 0 } = syntax;
  checkExpressionDepth(source, at, depth);
  const convert = (...parts: SyntaxNode[]) => parts.map((part) => toNode(source, part, depth + 1));
  switch (syntax.type) {
    case 'Identifier':
      return { kind: 'name', at, name: syntax.name, longer: syntax.longer ?? [] };
    case 'Literal':
      return { kind: 'constant', at, value: typeof syntax.value === 'boolean' ? Number(syntax.value) : syntax.value };
    case 'UnaryExpression':
      if (syntax.operator === '+') return { ...convert(syntax.argument)[0], at };
      if (!isOneOf(SIGNS, syntax.operator)) throw unknownOperator(source, at, syntax.operator);
      return { kind: 'unary', at, operator: SIGNS[syntax.operator], operands: convert(syntax.argument) };
    case 'BinaryExpression':
      return fromBinary(source, syntax, depth);
    case 'ConditionalExpression': {
      const operands = convert(syntax.test, syntax.consequent, syntax.alternate);
      return { kind: 'choice', at: syntax.at ?? operands[0].at, operator: '?:', operands };
    }
    case 'CallExpression':
      return fromCall(source, syntax, depth);
    case 'Compound':
      throw notOneValue(source, syntax.body);
    case 'SequenceExpression':
      throw notOneValue(source, syntax.expressions);
    default:
      throw badExpression(source, at, 'this is not arithmetic. A name with a point or a bracket goes in backticks.');
  }
}

/** Parses and checks an expression, without looking up its names. `label` is what errors call it. */
export function parseExpression(label: string, text: string): Expression {
  checkValue(label, text, 'string');
  if (text.length > LONGEST) {
    const size = `${formatCount(text.length)} characters, over the limit of ${formatCount(LONGEST)}`;
    throw new LimitError('limit', `${label} has ${size}. Split it, or use a wildcard.`);
  }
  const source = { label, text };
  return { ...source, root: toNode(source, parseSyntax(source), 0) };
}
