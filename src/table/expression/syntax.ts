// Text to a syntax tree, by jsep. It is taught our names and to keep places, and it evaluates nothing.
import { createRequire } from 'node:module';
import { FmuError, LimitError } from '../../base/errors.js';
import { badExpression, type ExpressionText, pointAt } from './tree.js';

/** How many operations may lie inside one another. It keeps every walk of a tree within the stack. */
const DEEPEST = 200;

/** jsep's nodes, as far as they are looked at, with our additions. */
export type SyntaxNode = { at?: number; isGrouped?: boolean } & (
  | { type: 'Identifier'; name: string; longer?: string[] }
  | { type: 'Literal'; value: number | string | boolean | null }
  | { type: 'UnaryExpression'; operator: string; argument: SyntaxNode }
  | { type: 'BinaryExpression'; operator: string; left: SyntaxNode; right: SyntaxNode }
  | { type: 'ConditionalExpression'; test: SyntaxNode; consequent: SyntaxNode; alternate: SyntaxNode }
  | { type: 'CallExpression'; callee: SyntaxNode; arguments: SyntaxNode[] }
  | { type: 'Compound'; body: SyntaxNode[] }
  | { type: 'SequenceExpression'; expressions: SyntaxNode[] }
  | { type: 'MemberExpression' | 'ArrayExpression' | 'ThisExpression' }
);

/** jsep's parser, which its own types leave out. Each `gobble` method reads on from `index`. */
interface JsepParser {
  index: number;
  parse(): SyntaxNode;
  gobbleSpaces(): void;
  gobbleExpression(): SyntaxNode | false;
  gobbleToken(): SyntaxNode | false;
  gobbleGroup(): SyntaxNode | false;
  /** Reads the call or the property that may follow a node. */
  gobbleTokenProperty(node: SyntaxNode): SyntaxNode;
}

const LITERAL = /(?:null|true|false)(?![\p{L}\d_])/uy;
/** `FOPT`, `WOPR:OP_1` or `BPR:5,6,2`, and `WOPR:*` where it is all of a function's argument. */
const BARE_NAME = /[\p{L}_][\p{L}\d_]*(?::(?:\d+,\d+,\d+|[\p{L}\d_]+))*(?::?\*(?= *[,)]))?/uy;
/** What may follow a bare name as more of a well's name, or as a subtraction. */
const DASHED_PARTS = /(?:-[\p{L}\d_:]+){1,4}/uy;

function matchAt(pattern: RegExp, text: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0];
}

/** The names that `name` and the dashed parts after it would make. */
function longerNames(name: string, text: string, end: number): string[] {
  const parts = (matchAt(DASHED_PARTS, text, end) ?? '').split('-').slice(1);
  return parts.map((_, last) => [name, ...parts.slice(0, last + 1)].join('-'));
}

export function checkExpressionDepth(source: ExpressionText, at: number, depth: number): void {
  if (depth <= DEEPEST) return;
  const problem = `it is over the limit of ${DEEPEST} operations deep. Split it, or write a long sum as sum(a, b, …).`;
  throw new LimitError('limit', pointAt(source, at, problem));
}

/** A subclass, since jsep's hooks and settings are shared with every other user of it in the process. */
function defineParser() {
  // `require` loads it at first use, also for a synchronous call.
  const library = createRequire(import.meta.url)('jsep') as { Jsep: new (text: string) => JsepParser };

  return class Parser extends library.Jsep {
    /** The places of the colons that were read as parts of names. */
    readonly nameColons: number[] = [];
    readonly #depths = { expression: 0, token: 0 };

    constructor(
      private readonly source: ExpressionText,
      private readonly choiceColons: ReadonlySet<number>,
    ) {
      super(source.text);
    }

    override gobbleExpression() {
      return this.#descend('expression', () => super.gobbleExpression());
    }

    override gobbleToken() {
      this.gobbleSpaces();
      const at = this.index;
      const name = this.#gobbleQuotedName() ?? this.#gobbleBareName();
      const node = this.#descend('token', () => (name ? this.gobbleTokenProperty(name) : super.gobbleToken()));
      if (node) node.at ??= at;
      return node;
    }

    override gobbleGroup() {
      const node = super.gobbleGroup();
      if (node) node.isGrouped = true;
      return node;
    }

    #descend(level: 'expression' | 'token', gobble: () => SyntaxNode | false) {
      checkExpressionDepth(this.source, this.index, this.#depths[level]);
      this.#depths[level]++;
      const node = gobble();
      this.#depths[level]--;
      return node;
    }

    #gobbleQuotedName(): SyntaxNode | undefined {
      const { source, index: at } = this;
      const { text } = source;
      if (text[at] !== '`') return undefined;
      const end = text.indexOf('`', at + 1);
      if (end < 0) throw badExpression(source, at, 'this backtick is never closed.');
      if (end === at + 1) throw badExpression(source, at, 'there is no name between these backticks.');
      this.index = end + 1;
      return { type: 'Identifier', at, name: text.slice(at + 1, end), longer: [] };
    }

    #gobbleBareName(): SyntaxNode | undefined {
      const at = this.index;
      const { text } = this.source;
      const whole = matchAt(LITERAL, text, at) ? undefined : matchAt(BARE_NAME, text, at);
      if (whole === undefined) return undefined;
      const colons = Array.from(whole.matchAll(/:/g), ({ index }) => at + index);
      const end = colons.find((place) => this.choiceColons.has(place)) ?? at + whole.length;
      this.nameColons.push(...colons.filter((place) => place < end));
      this.index = end;
      const name = text.slice(at, end);
      return { type: 'Identifier', at, name, longer: longerNames(name, text, end) };
    }
  };
}

let Parser: ReturnType<typeof defineParser> | undefined;

const BACKTICKS = 'A name with other signs than letters, digits, _ and : goes in backticks, as in `WOPR:A-1H`.';
/** A name with a colon, and then a star that no operand follows. */
const BARE_WILDCARD = /:\w*\*\s*(?:[<>=),]|$)/;

/** jsep's complaint, in words for someone who does not write JavaScript. */
function explain(description: string): string {
  if (description === 'Expected :') return 'a ? b : c lacks its colon. Put a space on each side of it.';
  if (description === 'Unexpected "="') return 'write == to compare.';
  if (description.startsWith('Variable names') || description.startsWith('Expected exponent')) {
    return `this is neither a number nor a name. ${BACKTICKS}`;
  }
  if (description === 'missing unaryOp argument') return 'a value must follow the sign.';
  if (description === 'Unclosed (' || description === 'Expected )') return 'a closing parenthesis is missing.';
  return `${description[0].toLowerCase()}${description.slice(1, 80).replace('expression', 'a value')}.`;
}

/**
 * The syntax tree of an expression. In `A>0?A:0` the colon is at first read as part of a name. Where that leaves a
 * choice without its colon, and only one colon can be it, the text is read again.
 */
export function parseSyntax(source: ExpressionText): SyntaxNode {
  const choiceColons = new Set<number>();
  Parser ??= defineParser();
  for (;;) {
    const parser = new Parser(source, choiceColons);
    try {
      return parser.parse();
    } catch (error) {
      const { description, index } = error as { description?: string; index: number };
      if (error instanceof FmuError || description === undefined) throw error;
      const question = source.text.lastIndexOf('?', index);
      const candidates = parser.nameColons.filter((place) => place > question);
      if (description !== 'Expected :' || candidates.length !== 1) {
        const advice = BARE_WILDCARD.test(source.text) ? ' A wildcard goes in backticks, as in `WWCT:*`.' : '';
        throw badExpression(source, Math.min(index, source.text.length), explain(description) + advice);
      }
      choiceColons.add(candidates[0]);
    }
  }
}
