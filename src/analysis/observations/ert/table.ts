import type { Call } from '../../../base/call.js';
import { DataError } from '../../../base/errors.js';
import { adviseOn } from '../../../base/spelling.js';
import { suggest } from '../../../base/wording.js';
import { csvLayoutFinder } from '../../../io/text/csv-layout.js';
import { parseCsv } from '../../../io/text/csv.js';
import { loadText } from '../../../io/text/load.js';
import { quote, warnAbout } from '../../../io/text/messages.js';
import { delimiterOf, type TextOptions } from '../../../io/text/options.js';
import { StringPool } from '../../../io/text/raw-cells.js';
import { stackCells } from '../../../io/text/stack-cells.js';
import { formatCell } from '../../../table/cells.js';
import type { Column } from '../../../table/column.js';
import { Fields } from './block.js';

/** The columns of a table of observations. Their case does not matter. */
interface ObservationColumns {
  readonly required: readonly string[];
  /** Those that hold names: a well called 007 is not the number 7. */
  readonly names: readonly string[];
}

/** One row of a table of observations. Its errors give the file and the row. */
class ObservationRow extends Fields {
  constructor(
    readonly columns: ReadonlyMap<string, Column>,
    /** From 0. */
    readonly index: number,
    readonly path: string,
  ) {
    super();
  }

  fault(cause: string): DataError {
    return new DataError('bad-observation', `row ${this.index + 1} ${cause}`, { path: this.path });
  }

  /** Undefined if it is empty, or there is no such column. */
  cell(name: string): string | undefined {
    const column = this.columns.get(name.toLowerCase());
    return (column && formatCell(column, this.index)?.trim()) || undefined;
  }

  text(name: string): string {
    const text = this.cell(name);
    if (text === undefined) throw this.fault(`has no ${name}`);
    return text;
  }

  has(name: string): boolean {
    return this.cell(name) !== undefined;
  }

  invalid(name: string, needed: string): DataError {
    return this.fault(`has the ${name} ${quote(this.text(name))}, where ${needed} is needed`);
  }
}

/** The rows of a CSV file of observations, and the names of its columns in lower case. */
export function loadObservationRows(
  path: string,
  { required, names }: ObservationColumns,
  options: TextOptions,
  call: Call,
): { rows: ObservationRow[]; columnNames: string[] } {
  const warn = warnAbout({ path }, call);
  const branch = call.branch();
  const text = loadText(path, options, warn);
  const cells = parseCsv(text, csvLayoutFinder(delimiterOf(options))(text), { path }, new StringPool(), options, warn);
  const named = cells.names.filter((name) => names.some((other) => other.toLowerCase() === name.toLowerCase()));
  const types = Object.fromEntries(named.map((name) => [name, 'text' as const]));
  const table = stackCells([cells], 'table', { ...options, types }, branch);
  for (const diagnostic of branch.diagnostics) {
    if (diagnostic.code !== 'ambiguous-date') call.adopt([diagnostic]);
    else
      warn(
        diagnostic.code,
        `dates such as 01/02/2024 are read with the day first, as in ERT${adviseOn('dateOrder', (option) => `; ${option} settles it`)}`,
      );
  }
  const columns = new Map(table.columns.map((column) => [column.name.toLowerCase(), column]));
  const absent = required.find((name) => !columns.has(name.toLowerCase()));
  if (absent !== undefined) {
    const cause = `it has no column "${absent}", and needs ${required.join(', ')}.${suggest(absent, cells.names)}`;
    throw new DataError('bad-observation', cause, { path });
  }
  const rows = Array.from({ length: table.numRows }, (_, row) => new ObservationRow(columns, row, path));
  return { rows, columnNames: [...columns.keys()] };
}
