// Calculated vectors, looked up in one layout of a summary: their operands, kinds, units and values.
import { UsageError } from '../../../base/errors.js';
import { hasWildcard } from '../../../base/names.js';
import { remember } from '../../../base/remember.js';
import { Catalog } from '../../../eclipse/summary/catalog.js';
import { keywordOf } from '../../../eclipse/summary/keys.js';
import type { EnsembleState } from '../../../model/state.js';
import type { VectorKind } from '../../../series/resample.js';
import { matchNames } from '../../../table/choose-columns.js';
import { type Column, floatColumn, type VectorMeta } from '../../../table/column.js';
import { bindExpression } from '../../../table/expression/bind.js';
import type { Calculation } from '../../../table/expression/calculations.js';
import { evaluateExpression } from '../../../table/expression/evaluate.js';
import { type Expression, type ExpressionNode, type NameNode, namesIn } from '../../../table/expression/tree.js';
import type { SmryRequest } from '../options.js';
import { holdsVector } from '../stored.js';
import { kindOf, Selection, type Summary, toVector, type Vector } from './summary.js';

/** A calculation in one layout, with its wildcards spelled out. */
export interface BoundCalculation extends Calculation {
  /** The stored vectors that it comes from, directly or through other calculations. */
  readonly operands: readonly Vector[];
  /** Set if the layout lacks an operand, and so this vector: where that operand is named. */
  readonly lacking?: { readonly expression: Expression; readonly node: NameNode } | undefined;
}

/** A layout with its calculated vectors. */
export interface CalculatedLayout {
  readonly catalog: Catalog;
  readonly calculations: readonly BoundCalculation[];
}

/** The keys and wildcards that are written in a calculation. */
export const operandNames = ({ expression }: Calculation) => namesIn(expression.root).map(({ name }) => name);

/** A sum of vectors of one of these kinds is resampled as they are. */
const LINEAR_IN = ['rate', 'total', 'linear'];

/** The names of the calculations whose results cannot be resampled in place of their operands, if there are any. */
export function nonlinearNames(
  calculations: readonly BoundCalculation[],
  stored: readonly string[] = [],
): string[] | undefined {
  const names = new Set(stored);
  for (const { name, expression, operands } of calculations.filter(({ lacking }) => !lacking)) {
    const isLikeOperands = LINEAR_IN.some((kind) => operands.every(({ behaviour }) => behaviour === kind));
    const usesNonlinear = namesIn(expression.root).some((node) => names.has(node.name));
    if (!isLikeOperands || usesNonlinear || !isSumOfMultiples(expression.root)) names.add(name);
  }
  return names.size ? [...names] : undefined;
}

/** Whether a vector in a file was calculated, and has a well or a number in its name but none in its metadata. */
export function isNamedLikeSimulated(key: string, { keyword, wgname, num }: VectorMeta): boolean {
  return key.includes(':') && wgname === null && num === null && !keyword.startsWith('LB');
}

export function nameIsTaken(name: string): UsageError {
  return new UsageError('column-clash', `calculate: there is a vector ${name} already. Choose another name.`);
}

/**
 * `kinds` are the user's overrides of how vectors are resampled. `isInternalized` tells whether a vector of that name in
 * the layout is the calculated one, from an earlier `loadSmry`.
 */
export function bindCalculations(
  calculations: readonly Calculation[],
  stored: Catalog,
  kinds: SmryRequest['kinds'],
  isInternalized: (name: string) => boolean,
): CalculatedLayout {
  const overrides = new Map(kinds.flatMap(([pattern, kind]) => stored.match(pattern).map((key) => [key, kind])));
  const bound = new Map<string, BoundCalculation>();
  const metas = new Map<string, VectorMeta>();
  const names = new Set(calculations.map(({ name }) => name));

  // A wildcard stands for the simulator's vectors alone, or `sum(WOPT:*)` would count a `WOPT:ALL` too.
  const isSimulated = (key: string) => !names.has(key) && !isNamedLikeSimulated(key, stored.meta(key));
  const match = (pattern: string) => {
    if (metas.has(pattern)) return [pattern];
    const keys = stored.match(pattern);
    return hasWildcard(pattern) && keys[0] !== pattern ? keys.filter(isSimulated) : keys;
  };
  const vectorOf = (key: string) => toVector(key, metas.get(key) ?? stored.meta(key), overrides.get(key));
  const metaOf = (key: string) => vectorOf(key).meta;

  function bind({ name, expression: written }: Calculation): BoundCalculation {
    const expression = bindExpression(written, match);
    const node = expression.lacking.at(0);
    if (node) return { name, expression, operands: [], lacking: bound.get(node.name)?.lacking ?? { expression, node } };
    const vectors = namesIn(expression.root).flatMap(({ name: key }) => bound.get(key)?.operands ?? vectorOf(key));
    return { name, expression, operands: [...new Map(vectors.map((vector) => [vector.key, vector])).values()] };
  }

  for (const calculation of calculations) {
    const { name } = calculation;
    const isStored = stored.columnOf(name) >= 0;
    if (isStored && !isInternalized(name)) throw nameIsTaken(name);
    const own = bind(calculation);
    // A table may hold only some of the vectors that a wildcard stood for when the values were stored.
    if (isStored && (own.lacking || operandNames(calculation).some(hasWildcard))) continue;
    bound.set(name, own);
    if (!own.lacking) metas.set(name, calculatedMeta(name, own.expression.root, metaOf));
  }

  const keys = [...new Set([...stored.keys, ...metas.keys()])];
  const catalog = new Catalog(keys, (column) => metas.get(keys[column]) ?? stored.meta(keys[column]), [stored]);
  return { catalog, calculations: [...bound.values()] };
}

/** The calculations that some keys or wildcards ask for, and those that they use, in order. */
export function neededFor<T extends Calculation>(calculations: readonly T[], patterns: readonly string[]): T[] {
  const names = calculations.map(({ name }) => name);
  const wanted = new Set(patterns.flatMap((pattern) => matchNames(pattern, names)));
  for (const calculation of calculations.toReversed()) {
    if (wanted.has(calculation.name)) for (const name of operandNames(calculation)) wanted.add(name);
  }
  return calculations.filter(({ name }) => wanted.has(name));
}

/** The request with the operands too, since it decides which internalized tables are opened. */
export function withOperands(calculations: readonly Calculation[], request: SmryRequest): SmryRequest {
  const operands = neededFor(calculations, request.patterns).flatMap(operandNames);
  return { ...request, patterns: [...request.patterns, ...operands] };
}

/** The columns of some calculations and of their operands, by name. Each is evaluated once, in float64. */
export function evaluateCalculations(
  calculations: readonly BoundCalculation[],
  operands: readonly Column[],
  numRows: number,
): Map<string, Column> {
  const columns = new Map(operands.map((column) => [column.name, column]));
  const stored = new Set(columns.keys());
  const inputs = {
    numRows,
    column: (name: string) => columns.get(name) as Column,
    isFloat32: (name: string) => stored.has(name),
  };
  for (const { name, expression } of calculations) columns.set(name, evaluateExpression(name, expression, inputs));
  return columns;
}

/** A summary with calculated vectors too. Their operands are resampled first, in one read with the other vectors. */
function withCalculatedVectors(inner: Summary, { catalog, calculations }: CalculatedLayout): Summary {
  const possible = calculations.filter(({ lacking }) => !lacking);
  return {
    ...inner,
    source: undefined,
    catalog,
    calculations: [...(inner.calculations ?? []), ...calculations],
    async sample(selection, sampling, sink, call) {
      const keys = selection.vectors.map(({ key }) => key);
      const needed = neededFor(possible, keys);
      if (!needed.length) return inner.sample(selection, sampling, sink, call);

      const rows = sampling.times.length;
      const targets = sink.arrays.map((array) => array.subarray(sink.at, sink.at + rows));
      const operands = new Map(needed.flatMap((one) => one.operands.map((vector) => [vector.key, vector])));
      const columns = Array.from(operands.keys(), (key) => floatColumn(key, new Float64Array(rows)));
      const inColumns = new Set([...operands.keys(), ...needed.map(({ name }) => name)]);
      const others = [...keys.keys()].filter((place) => !inColumns.has(keys[place]));
      const vectors = [...operands.values(), ...others.map((place) => selection.vectors[place])];
      const arrays = [...columns.map(({ values }) => values), ...others.map((place) => targets[place])];
      if (vectors.length) await inner.sample(new Selection(vectors), sampling, { arrays, at: 0 }, call);

      const results = evaluateCalculations(needed, columns, rows);
      for (const [place, key] of keys.entries()) {
        const column = results.get(key);
        if (column) targets[place].set(column.values as Float64Array);
      }
    },
  };
}

/** Returns a function that gives a summary an ensemble's calculated vectors. Those that share a layout go on sharing one. */
export function toCalculator(ensemble: EnsembleState, kinds: SmryRequest['kinds']): (summary: Summary) => Summary {
  const { calculations } = ensemble;
  if (!calculations) return (summary) => summary;
  const isInternalized = (name: string) => holdsVector(ensemble, name);
  const layoutOf = remember((catalog: Catalog) => bindCalculations(calculations, catalog, kinds, isInternalized));
  return (summary) => withCalculatedVectors(summary, layoutOf(summary.catalog));
}

/** What a part of an expression is. The unit is empty where it is not known. */
interface Nature {
  readonly kind: VectorKind | 'constant';
  readonly unit: string;
  /** Whether it is a vector times a number, or over one. */
  readonly isMultiple?: boolean;
}

const SUMS = ['+', '-', 'negate', 'sum', 'mean'];
/** These give one of their operands, or its size, so a constant among those does not change the unit. */
const CHOICES = ['min', 'max', 'abs', '?:'];

const varies = ({ kind }: Nature) => kind !== 'constant';

function isMultipleOfOne(operator: string, operands: readonly Nature[]): boolean {
  return operands.filter(varies).length === 1 && (operator === '*' || (operator === '/' && varies(operands[0])));
}

function kindOfOperation(operator: string, operands: readonly Nature[]): Nature['kind'] {
  const varying = operands.filter(varies);
  if (!varying.length) return 'constant';
  // Whatever is made of rates alone holds over a step as they do.
  if (varying.every(({ kind }) => kind === 'rate')) return 'rate';
  const isSum = SUMS.includes(operator) && varying.length === operands.length;
  const isMultiple = isMultipleOfOne(operator, operands);
  return (isSum || isMultiple) && varying.every(({ kind }) => kind === 'total') ? 'total' : 'linear';
}

/**
 * A factor or an added constant may well convert to another unit, so it leaves the unit unknown. In a sum, a factor can
 * only convert to the unit of the other terms: `FOPT + FGPT / 1000` has that of FOPT.
 */
function unitOfOperation(operator: string, operands: readonly Nature[]): string {
  let sources: readonly Nature[] = [];
  if (SUMS.includes(operator)) sources = operands.filter(({ isMultiple }) => !isMultiple);
  if (CHOICES.includes(operator)) sources = operands.slice(operator === '?:' ? 1 : 0).filter(varies);
  const units = [...new Set(sources.map(({ unit }) => unit))];
  return units.length === 1 ? units[0] : '';
}

function natureOf(node: ExpressionNode, metaOf: (key: string) => VectorMeta): Nature {
  if (node.kind === 'constant') return { kind: 'constant', unit: '' };
  if (node.kind === 'name') return { kind: kindOf(metaOf(node.name)), unit: metaOf(node.name).unit };
  const operands = node.operands.map((operand) => natureOf(operand, metaOf));
  return {
    kind: kindOfOperation(node.operator, operands),
    unit: unitOfOperation(node.operator, operands),
    isMultiple: isMultipleOfOne(node.operator, operands),
  };
}

/** Whether an expression only adds up multiples of its names. */
function isSumOfMultiples(node: ExpressionNode): boolean {
  if (node.kind === 'name' || node.kind === 'constant') return node.kind === 'name';
  const { operator, operands } = node;
  if (SUMS.includes(operator)) return operands.every(isSumOfMultiples);
  const isNumber = (operand: ExpressionNode) => !namesIn(operand).length;
  const [a, b] = operands;
  if (operator === '*' && isNumber(a)) return isSumOfMultiples(b);
  return (operator === '*' || operator === '/') && isNumber(b) && isSumOfMultiples(a);
}

/** The kind and the unit of a calculated vector, from those of its operands. */
function calculatedMeta(name: string, root: ExpressionNode, metaOf: (key: string) => VectorMeta): VectorMeta {
  const { kind, unit } = natureOf(root, metaOf);
  const traits = { isRate: kind === 'rate', isTotal: kind === 'total', isHistorical: false };
  return { unit, ...traits, keyword: keywordOf(name), wgname: null, num: null };
}
