// Calculated vectors, looked up in one layout of a summary.
import { UsageError } from '../../../base/errors.js';
import { hasWildcard } from '../../../base/names.js';
import { Catalog } from '../../../eclipse/summary/catalog.js';
import type { VectorKind } from '../../../series/resample.js';
import { type Column, floatColumn, type VectorMeta } from '../../../table/column.js';
import { bindExpression } from '../../../table/expression/bind.js';
import type { Calculation } from '../../../table/expression/calculations.js';
import { evaluateExpression } from '../../../table/expression/evaluate.js';
import { type Expression, type NameNode, namesIn } from '../../../table/expression/tree.js';
import { calculatedMeta, isSumOfMultiples } from './calculated-meta.js';
import { combineExtents } from './combined.js';
import { Selection, type Summary, toVector, type Vector } from './summary.js';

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

export interface BindOptions {
  /** The user's overrides of how vectors are resampled, by key or wildcard. */
  readonly kinds: readonly (readonly [pattern: string, kind: VectorKind])[];
  /** Whether a vector of this name in the layout is the calculated one, from an earlier `loadSmry`. */
  readonly isInternalized: (name: string) => boolean;
}

function usesWildcard({ expression }: Calculation): boolean {
  return namesIn(expression.root).some(({ name }) => hasWildcard(name));
}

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

export function bindCalculations(
  calculations: readonly Calculation[],
  stored: Catalog,
  { kinds, isInternalized }: BindOptions,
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
    if (isStored && (own.lacking || usesWildcard(calculation))) continue;
    bound.set(name, own);
    if (!own.lacking) metas.set(name, calculatedMeta(name, own.expression.root, metaOf));
  }

  const keys = [...new Set([...stored.keys, ...metas.keys()])];
  const catalog = new Catalog(keys, (column) => metas.get(keys[column]) ?? stored.meta(keys[column]), [stored]);
  return { catalog, calculations: [...bound.values()] };
}

/** The calculations of these names and those that they use, in order. */
export function neededFor<T extends Calculation>(calculations: readonly T[], names: Iterable<string>): T[] {
  const wanted = new Set(names);
  for (const { name, expression } of calculations.toReversed()) {
    if (wanted.has(name)) for (const node of namesIn(expression.root)) wanted.add(node.name);
  }
  return calculations.filter(({ name }) => wanted.has(name));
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
export function withCalculatedVectors(inner: Summary, { catalog, calculations }: CalculatedLayout): Summary {
  const possible = calculations.filter(({ lacking }) => !lacking);
  return {
    ...combineExtents([inner]),
    operandEnds: inner.operandEnds,
    path: inner.path,
    catalog,
    calculations: [...(inner.calculations ?? []), ...calculations],
    steps: (call) => inner.steps(call),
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
      // The operands come first, since the first array decides the precision of the resampling.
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
