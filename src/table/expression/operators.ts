// What the operators and functions do to numbers. None is given a missing value, and NaN is a missing result.
import type { BinaryOperator, ListFunction, UnaryOperator } from './tree.js';

export const UNARY: Readonly<Record<UnaryOperator, (a: number) => number>> = {
  negate: (a) => 0 - a,
  '!': (a) => Number(a === 0),
  abs: Math.abs,
  sqrt: Math.sqrt,
  ln: (a) => (a > 0 ? Math.log(a) : NaN),
  log10: (a) => (a > 0 ? Math.log10(a) : NaN),
};

/** The remainder has the sign of the divisor, as in pandas. */
function remainder(a: number, b: number): number {
  const rest = a % b;
  if (rest === 0) return 0;
  return Math.sign(rest) === Math.sign(b) ? rest : rest + b;
}

export const BINARY: Readonly<Record<BinaryOperator, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => (b === 0 ? NaN : a / b),
  '%': remainder,
  '**': (a, b) => (a === 0 && b < 0 ? NaN : a ** b),
  '==': (a, b) => Number(a === b),
  '!=': (a, b) => Number(a !== b),
  '<': (a, b) => Number(a < b),
  '<=': (a, b) => Number(a <= b),
  '>': (a, b) => Number(a > b),
  '>=': (a, b) => Number(a >= b),
  '&&': (a, b) => Number(a !== 0 && b !== 0),
  '||': (a, b) => Number(a !== 0 || b !== 0),
};

/** How each list function takes in one more value. A mean is a sum until its end. */
export const ACCUMULATE: Readonly<Record<ListFunction, (sofar: number, next: number) => number>> = {
  min: Math.min,
  max: Math.max,
  sum: BINARY['+'],
  mean: BINARY['+'],
};
