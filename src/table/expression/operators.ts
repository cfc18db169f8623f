// What each operator and function of an expression does to the values of one row. None of them is missing.
type Binary = (a: number, b: number) => number;

/** The functions of one value. */
export const UNARY_FUNCTIONS = {
  abs: Math.abs,
  sqrt: Math.sqrt,
  ln: (a: number) => (a > 0 ? Math.log(a) : NaN),
  log10: (a: number) => (a > 0 ? Math.log10(a) : NaN),
};
export const UNARY = { ...UNARY_FUNCTIONS, negate: (a: number) => 0 - a, '!': (a: number) => Number(a === 0) };

/** The remainder has the sign of the divisor, as in pandas. */
function remainder(a: number, b: number): number {
  const rest = a % b;
  if (rest === 0) return 0;
  return Math.sign(rest) === Math.sign(b) ? rest : rest + b;
}

export const COMPARISONS = {
  '==': (a, b) => Number(a === b),
  '!=': (a, b) => Number(a !== b),
  '<': (a, b) => Number(a < b),
  '<=': (a, b) => Number(a <= b),
  '>': (a, b) => Number(a > b),
  '>=': (a, b) => Number(a >= b),
} satisfies Record<string, Binary>;

export const BINARY = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => (b === 0 ? NaN : a / b),
  '%': remainder,
  '**': (a, b) => (a === 0 && b < 0 ? NaN : a ** b),
  '&&': (a, b) => Number(a !== 0 && b !== 0),
  '||': (a, b) => Number(a !== 0 || b !== 0),
  ...COMPARISONS,
} satisfies Record<string, Binary>;

/** The functions of several values, which a wildcard may stand for: how each takes in one more. A mean is a sum until its end. */
export const LIST_FUNCTIONS = { min: Math.min, max: Math.max, sum: BINARY['+'], mean: BINARY['+'] };
