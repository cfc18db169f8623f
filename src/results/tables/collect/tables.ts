import type { Call, Subject } from '../../../base/call.js';
import { checkLimit } from '../../../base/limits.js';
import type { Pausable } from '../../../io/tables/steps.js';
import { warnAbout } from '../../../io/text/messages.js';
import { stackTables, withReal } from '../../../model/stack.js';
import { warnOfUnevenTables } from '../../../model/uneven.js';
import { checkChosenColumns, type ColumnOptions } from '../../../table/choose-columns.js';
import { intColumn, type Table, tableOf } from '../../../table/column.js';
import type { FileOwner, ReadFile } from './collector.js';

/** Arrow or Parquet files, one below the other. It is a `Collector` but that it reads by itself, with `loadLater`. */
export function collectTables(options: ColumnOptions, call: Call) {
  const pieces: { subject: Subject; table: Table }[] = [];
  const present = new Set<string>();
  let allBytes = 0;
  return {
    async loadLater({ ensemble, realization }: FileOwner, path: string, own: Call): Promise<ReadFile> {
      const { loadUserTable } = await import('../../../io/tables/load.js');
      const subject = { ensemble, realization, path };
      const { table, names } = await loadUserTable(subject, options, own);
      if (!table.numRows) warnAbout(subject, own)('empty-file', 'it has no rows');
      const bytes = 8 * table.numRows * table.columns.length;
      const takeIn = () => {
        for (const name of names) present.add(name);
        pieces.push({ subject, table: withReal(table, realization) });
        allBytes += bytes;
      };
      return { bytes, takeIn };
    },
    checkSize: () => checkLimit('resultBytes', allBytes, 'The size of the table in bytes'),
    *finish(): Pausable<Table> {
      if (!pieces.length) return tableOf([intColumn('REAL', [])]);
      checkChosenColumns([...present], options, pieces[0].subject, call);
      warnOfUnevenTables(pieces, call);
      yield;
      return stackTables(pieces, call);
    },
  };
}
