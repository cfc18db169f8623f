// Expressions whose names are columns.
import { NotFoundError } from '../../base/errors.js';
import { hasWildcard } from '../../base/names.js';
import { suggest } from '../../base/wording.js';
import { matchNames } from '../choose-columns.js';
import type { Column, ColumnsByName } from '../column.js';
import { bindExpression, type BoundExpression } from './bind.js';
import { evaluateExpression } from './evaluate.js';
import { type Expression, pointAt } from './tree.js';

/** `fullName` gives the column that a name is short for. */
export function bindToColumns(
  expression: Expression,
  columns: ColumnsByName,
  fullName = (name: string) => name,
): BoundExpression {
  return bindExpression(expression, (given) => {
    const name = fullName(given);
    if (columns.has(name)) return [name];
    return hasWildcard(name) ? matchNames(name, [...columns.keys()]) : [];
  });
}

/** The error for the first name that is lacking. `owner` names the table. */
export function unknownName(expression: BoundExpression, columns: ColumnsByName, owner: string): NotFoundError {
  const [{ name, at }] = expression.lacking;
  const problem = `${owner} has no column "${name}".${suggest(name, columns.keys())}`;
  return new NotFoundError('unknown-column', pointAt(expression, at, problem));
}

export function evaluateOnColumns(
  name: string,
  expression: BoundExpression,
  columns: ColumnsByName,
  numRows: number,
): Column {
  const column = (operand: string) => columns.get(operand) as Column;
  const isFloat32 = (operand: string) => column(operand).type === 'float32';
  return evaluateExpression(name, expression, { numRows, column, isFloat32 });
}
