// The table of yearly prices and costs, checked as far as a cash flow uses it.
import type { Call } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import { formatList } from '../../base/wording.js';
import { numbersOf } from '../../results/tables/fetch.js';
import { formatCell } from '../../table/cells.js';
import { type Column, findColumn, floatColumn, isMissing, type Table } from '../../table/column.js';

export const yearOf = (time: number) => new Date(time).getUTCFullYear();

export const isYear = (year: number) => Number.isInteger(year) && year >= 1000 && year <= 9999;

function describeCell(column: Column, row: number): string {
  return isMissing(column, row) ? 'an empty cell' : `"${formatCell(column, row)}"`;
}

export class Prices {
  /** The row of each year. */
  readonly #rows = new Map<number, number>();

  constructor(
    readonly table: Table,
    readonly call: Call,
  ) {
    const { columns, numRows } = table;
    const column = this.find('YEAR');
    if (!column) this.#refuse(`need a column YEAR, and have ${formatList(columns.map(({ name }) => name))}`);
    const years = column.type === 'date' ? column.values.map(yearOf) : numbersOf(column);
    for (let row = 0; row < numRows; row++) {
      if (columns.every((own) => isMissing(own, row))) continue;
      if (!isYear(years[row])) this.#refuse(`have ${describeCell(column, row)} for YEAR in row ${row + 1}`);
      if (this.#rows.has(years[row])) this.#refuse(`have several rows for ${years[row]}`);
      this.#rows.set(years[row], row);
    }
  }

  /** A column under the name that is asked for. A heading such as `Oil` serves for `OIL`, if no other does. */
  find(name: string): Column | undefined {
    const alike = this.table.columns.filter((column) => column.name.toUpperCase() === name.toUpperCase());
    return alike.length === 1 ? { ...alike[0], name } : findColumn(this.table, name);
  }

  get years(): number[] {
    return [...this.#rows.keys()].sort((a, b) => a - b);
  }

  /** One of its columns in some of its years. An empty cell may be 0 or be forgotten, so it is refused. */
  inYears(column: Column, years: readonly number[]): Column {
    const numbers = numbersOf(column);
    const values = years.map((year) => {
      const row = this.#rows.get(year) as number;
      if (Number.isFinite(numbers[row])) return numbers[row];
      return this.#refuse(`have ${describeCell(column, row)} for ${column.name} in ${year}. Write a number, if only 0`);
    });
    return floatColumn(column.name, values);
  }

  #refuse(fault: string): never {
    throw new DataError('bad-prices', `${this.call.name}: the prices ${fault}.`);
  }
}
