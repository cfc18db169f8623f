import type { Call, Subject } from '../../../base/call.js';
import { checkLimit } from '../../../base/limits.js';
import { warnAbout } from '../../../io/text/messages.js';
import { stackRealizations, withReal } from '../../../model/stack.js';
import { checkChosenColumns, type ColumnOptions } from '../../../table/choose-columns.js';
import type { Table } from '../../../table/column.js';
import type { Collector } from './gather.js';

/** Arrow or Parquet files, one below the other. */
export function collectTables(options: ColumnOptions, call: Call): Collector<{ table: Table; names: string[] }> {
  const pieces: { subject: Subject; table: Table }[] = [];
  const present = new Set<string>();
  let allBytes = 0;
  return {
    async load(file, own) {
      const { loadUserTable } = await import('../../../io/tables/read.js');
      return loadUserTable(file, options, own);
    },
    add(file, { table, names }) {
      if (!table.numRows) warnAbout(file, call)('empty-file', 'it has no rows');
      for (const name of names) present.add(name);
      pieces.push({ subject: file, table: withReal(table, file.realization) });
      allBytes += 8 * table.numRows * table.columns.length;
    },
    checkSize: () => checkLimit('resultBytes', allBytes, 'The size of the table in bytes'),
    finish() {
      if (pieces.length) checkChosenColumns([...present], options, pieces[0].subject, call);
      return stackRealizations(pieces, call);
    },
  };
}
