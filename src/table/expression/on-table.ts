// Expressions whose names are the columns of a table.
import { NotFoundError } from '../../base/errors.js';
import { hasWildcard } from '../../base/names.js';
import { suggest } from '../../base/wording.js';
import { matchNames } from '../choose-columns.js';
import { type Column, findColumn, getColumn, type Table } from '../column.js';
import { bindExpression, type BoundExpression } from './bind.js';
import { evaluateExpression } from './evaluate.js';
import { type Expression, pointAt } from './tree.js';

const namesOf = ({ columns }: Table) => columns.map(({ name }) => name);

/** `fullName` gives the column that a name is short for. */
export function bindToTable(expression: Expression, table: Table, fullName = (name: string) => name): BoundExpression {
  return bindExpression(expression, (given) => {
    const name = fullName(given);
    if (findColumn(table, name)) return [name];
    return hasWildcard(name) ? matchNames(name, namesOf(table)) : [];
  });
}

/** The error for the first name that a table lacks. `owner` names the table. */
export function unknownName(expression: BoundExpression, table: Table, owner: string): NotFoundError {
  const [{ name, at }] = expression.lacking;
  const problem = `${owner} has no column "${name}".${suggest(name, namesOf(table))}`;
  return new NotFoundError('unknown-column', pointAt(expression, at, problem));
}

export function evaluateOnTable(name: string, expression: BoundExpression, table: Table): Column {
  const column = (operand: string) => getColumn(table, operand);
  const isFloat32 = (operand: string) => column(operand).type === 'float32';
  return evaluateExpression(name, expression, { numRows: table.numRows, column, isFloat32 });
}
