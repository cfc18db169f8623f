import type { Call, Subject } from '../base/call.js';
import { warnOfMissingColumns } from '../table/choose-columns.js';
import type { Table } from '../table/column.js';
import type { Dataset } from './dataset.js';

/**
 * Whether all the realizations are expected to have the same columns. Summaries have their own diagnostic for a missing
 * vector, and a list of steps or of files has whichever fields each one has.
 */
export function mustBeEven({ summary, table }: Dataset): boolean {
  return !summary && !table.columns.some(({ name }) => name === 'JOBINDEX' || name === 'FULLPATH');
}

/**
 * Names the realizations that lack columns which others have, before their tables are stacked. Each table has `REAL`
 * first, and may hold several realizations.
 */
export function warnOfUnevenTables(pieces: readonly { subject: Subject; table: Table }[], call: Call): void {
  if (pieces.length < 2) return;
  const holders = pieces.flatMap(({ subject, table }) => {
    const names = table.columns.map(({ name }) => name);
    const realizations = new Set(table.columns[0].values as Int32Array);
    return Array.from(realizations, (realization) => ({ subject: { ...subject, realization }, names }));
  });
  warnOfMissingColumns(holders, 'realizations', call);
}
