// Evaluates an expression over whole columns, in float64.
import { parseIsoDate } from '../../base/dates.js';
import { type Column, dateColumn, floatColumn, textColumn } from '../column.js';
import { Numbering } from '../numbering.js';
import { BINARY, COMPARISONS, LIST_FUNCTIONS, UNARY } from './operators.js';
import { badExpression, type Expression, type ExpressionNode, namesIn } from './tree.js';

/** What the names of an expression stand for. */
export interface ExpressionInputs {
  readonly numRows: number;
  column(name: string): Column;
  /** Whether a column's values are known to a float32's digits only. */
  isFloat32(name: string): boolean;
  /** Memory for `numRows` intermediate values, from one who evaluates often and can use it again. */
  allocate?(): Float64Array;
}

/** The value of a node in each row, NaN where it is missing. A text is held as its number in a list of all the texts. */
interface Evaluated {
  /** The constant `null` goes with every other type. */
  readonly type: 'numbers' | 'dates' | 'text' | 'null';
  readonly values: Float64Array;
}

type NodeOf<Kind> = Extract<ExpressionNode, { kind: Kind }>;

function mapOne(a: Float64Array, apply: (a: number) => number): Evaluated {
  return { type: 'numbers', values: a.map((value) => (Number.isNaN(value) ? NaN : apply(value))) };
}

class Evaluator {
  readonly #textCodes = new Numbering<string>();

  constructor(
    readonly expression: Expression,
    readonly inputs: ExpressionInputs,
  ) {}

  toColumn(name: string): Column {
    const { type, values } = this.#evaluate(this.expression.root);
    if (type === 'dates') return dateColumn(name, values);
    if (type !== 'text') return floatColumn(name, values);
    const texts = this.#textCodes.values();
    const cells = Array.from(values, (code) => texts[code] ?? null);
    return textColumn(name, cells);
  }

  #evaluate(node: ExpressionNode): Evaluated {
    switch (node.kind) {
      case 'constant':
        if (node.value === null) return this.#fill('null', NaN);
        if (typeof node.value === 'number') return this.#fill('numbers', node.value);
        return this.#fill('text', this.#textCodes.numberOf(node.value));
      case 'name':
        return this.#read(this.inputs.column(node.name));
      case 'unary':
        return mapOne(this.#numbers(node.operands[0]), UNARY[node.operator]);
      case 'binary':
        if (node.operator in COMPARISONS) return this.#compare(node);
        return this.#mapTwo(this.#numbers(node.operands[0]), this.#numbers(node.operands[1]), BINARY[node.operator]);
      case 'list':
        return this.#accumulate(node);
      case 'choice':
        return this.#choose(node);
    }
  }

  #allocate(): Float64Array {
    return this.inputs.allocate?.() ?? new Float64Array(this.inputs.numRows);
  }

  #mapTwo(a: Float64Array, b: Float64Array, apply: (a: number, b: number) => number): Evaluated {
    const values = this.#allocate();
    for (let row = 0; row < values.length; row++) {
      // As one conditional expression, this would make V8 put each result on the heap.
      if (Number.isNaN(a[row]) || Number.isNaN(b[row])) values[row] = NaN;
      else values[row] = apply(a[row], b[row]);
    }
    return { type: 'numbers', values };
  }

  #fill(type: Evaluated['type'], value: number): Evaluated {
    return { type, values: this.#allocate().fill(value) };
  }

  #read(column: Column): Evaluated {
    switch (column.type) {
      case 'text':
        return {
          type: 'text',
          values: Float64Array.from(column.values, (text) => (text === null ? NaN : this.#textCodes.numberOf(text))),
        };
      case 'boolean':
        return { type: 'numbers', values: Float64Array.from(column.values, (flag) => Number(flag ?? NaN)) };
      case 'date':
        return { type: 'dates', values: column.values };
      case 'float64':
        return { type: 'numbers', values: column.values };
      default: {
        const values = this.#allocate();
        values.set(column.values);
        return { type: 'numbers', values };
      }
    }
  }

  #numbers(node: ExpressionNode): Float64Array {
    const { type, values } = this.#evaluate(node);
    if (type === 'numbers' || type === 'null') return values;
    const problem =
      node.kind === 'constant'
        ? 'quotes make text, but a number is needed. A name goes in backticks.'
        : `this holds ${type}, but numbers are needed.`;
    throw badExpression(this.expression, node.at, problem);
  }

  #accumulate({ operator, operands }: NodeOf<'list'>): Evaluated {
    let values = this.#numbers(operands[0]);
    for (const operand of operands.slice(1))
      values = this.#mapTwo(values, this.#numbers(operand), LIST_FUNCTIONS[operator]).values;
    return operator === 'mean' ? mapOne(values, (sum) => sum / operands.length) : { type: 'numbers', values };
  }

  /** Two nodes that must be of one type. Text in quotes is read as a date if the other one holds dates. */
  #pair(nodes: readonly ExpressionNode[]): { type: Evaluated['type']; a: Float64Array; b: Float64Array } {
    const sides = nodes.map((node) => this.#evaluate(node));
    const hasDates = sides.some(({ type }) => type === 'dates');
    const [a, b] = nodes.map((node, n) => {
      if (!hasDates || node.kind !== 'constant' || typeof node.value !== 'string') return sides[n];
      const time = parseIsoDate(node.value);
      if (Number.isNaN(time)) throw badExpression(this.expression, node.at, "write a date as in '2024-07-01'.");
      return this.#fill('dates', time);
    });
    if (a.type !== b.type && a.type !== 'null' && b.type !== 'null') {
      throw badExpression(this.expression, nodes[1].at, `${b.type} here cannot go with ${a.type} before it.`);
    }
    return { type: a.type === 'null' ? b.type : a.type, a: a.values, b: b.values };
  }

  #compare({ at, operator, operands }: NodeOf<'binary'>): Evaluated {
    const { type, a, b } = this.#pair(operands);
    const isEquality = operator === '==' || operator === '!=';
    const isNull = operands.map((node) => node.kind === 'constant' && node.value === null);
    if (isEquality && isNull.includes(true)) {
      const tested = isNull[0] ? b : a;
      return { type: 'numbers', values: tested.map((value) => Number(Number.isNaN(value) === (operator === '=='))) };
    }
    if (type === 'text' && !isEquality)
      throw badExpression(this.expression, at, 'text can only be compared by == and !=.');
    // 0.1 as it is printed from a float32 column is not the float64 0.1.
    const hasFloat32 = operands.some((node) => node.kind === 'name' && this.inputs.isFloat32(node.name));
    const rounds = hasFloat32 && operands.some((node) => !namesIn(node).length);
    const compare = BINARY[operator];
    return this.#mapTwo(a, b, rounds ? (left, right) => compare(Math.fround(left), Math.fround(right)) : compare);
  }

  #choose({ operands: [condition, ...branches] }: NodeOf<'choice'>): Evaluated {
    const tests = this.#numbers(condition);
    const { type, a, b } = this.#pair(branches);
    const values = tests.map((test, row) => {
      if (Number.isNaN(test)) return NaN;
      return test === 0 ? b[row] : a[row];
    });
    return { type, values };
  }
}

/** The column that a bound expression gives. It may share its values with an input. A condition gives 1 and 0. */
export function evaluateExpression(name: string, expression: Expression, inputs: ExpressionInputs): Column {
  return new Evaluator(expression, inputs).toColumn(name);
}
