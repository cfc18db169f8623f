import type { Call, Subject } from '../../base/call.js';
import { warnAbout } from '../../io/text/messages.js';
import { stackTables, withReal } from '../../model/stack.js';
import { warnOfUnevenTables } from '../../model/uneven.js';
import { checkChosenColumns, type ColumnOptions } from '../../table/choose-columns.js';
import { intColumn, type Table, tableOf } from '../../table/column.js';

/** Arrow or Parquet files, one below the other. It is a `Collector` but that its `add` must be awaited. */
export function collectTables(options: ColumnOptions, call: Call) {
  const pieces: { subject: Subject; table: Table }[] = [];
  const present = new Set<string>();
  return {
    async add({ ensemble, realization }: Subject & { realization: number }, path: string): Promise<void> {
      const { loadUserTable } = await import('../../io/tables/load.js');
      const subject = { ensemble, realization, path };
      const { table, names } = await loadUserTable(subject, options, call);
      for (const name of names) present.add(name);
      if (!table.numRows) warnAbout(subject, call)('empty-file', 'it has no rows');
      pieces.push({ subject, table: withReal(table, realization) });
    },
    finish(): Table {
      if (!pieces.length) return tableOf([intColumn('REAL', [])]);
      checkChosenColumns([...present], options, pieces[0].subject, call);
      warnOfUnevenTables(pieces, call);
      return stackTables(pieces, call);
    },
  };
}
