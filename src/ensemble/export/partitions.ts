import { join } from 'node:path';
import type { Call } from '../../base/call.js';
import { writeTables } from '../../io/tables/write.js';
import type { Scope } from '../../model/scope.js';
import { planSmry } from '../../results/summary/table.js';
import { streamPlan } from '../../results/tables/pieces.js';
import { type Column, intColumn, type Table, tableOf, textColumn } from '../../table/column.js';
import { concatTables } from '../../table/concat.js';
import { sliceColumn } from '../../table/rows.js';
import { writeDataset } from './dataset-folder.js';
import type { ExportOptions } from './index.js';

const percent = (byte: number) => `%${byte.toString(16).toUpperCase().padStart(2, '0')}`;

/** `NAME=value`, percent-encoded as Hive has it. A value that readers would take for a missing one is disguised. */
function toFolderName({ name, values }: Column): string {
  const unsafe = /^n(?=ull$)|^_(?=_HIVE_DEFAULT_PARTITION__$)|[^a-z0-9_.-]+/gi;
  return `${name}=${String(values[0]).replace(unsafe, (text) => Array.from(Buffer.from(text), percent).join(''))}`;
}

/** Writes the rows of `getSmry` as a Parquet file for each realization, one at a time, and lists the files. */
export async function exportPartitions(
  scope: Scope,
  folder: string,
  options: ExportOptions,
  call: Call,
): Promise<Table> {
  const depth = Number(scope.byEnsemble) + Number(scope.byRealization);
  const written: Table[] = [];
  async function fill(staged: string): Promise<string[]> {
    const files: string[] = [];
    const plan = await planSmry(scope, options, call);
    for await (const { columns, numRows } of streamPlan(scope, plan, options.parameters, call)) {
      if (!numRows) continue;
      const labels = columns.slice(0, depth).map((column) => sliceColumn(column, 0, 1));
      const file = [...labels.map(toFolderName), 'smry.parquet'].join('/');
      await writeTables(join(staged, file), [tableOf(columns.slice(depth))], {}, call);
      files.push(file);
      written.push(tableOf([...labels, intColumn('ROWS', [numRows])]));
    }
    if (!files.length) throw call.noData(`${call.name}: no realization has rows at those dates.`);
    return files;
  }
  const paths = await writeDataset(folder, options.overwrite, fill, call);
  const { columns } = concatTables(written);
  return tableOf([...columns.slice(0, depth), textColumn('PATH', paths), columns[depth]]);
}
