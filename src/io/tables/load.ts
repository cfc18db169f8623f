import type { Call, Subject } from '../../base/call.js';
import type { FmuError } from '../../base/errors.js';
import { chooseColumns, type ColumnOptions } from '../../table/choose-columns.js';
import type { Table } from '../../table/column.js';
import { warnAbout } from '../text/messages.js';
import { openTableFile } from './read.js';
import { warnOfLeftOut } from './stored.js';

/**
 * A user's Arrow, Parquet or Excel file: the columns that `columns` asks for, and the names of all that it has. A column that
 * cannot be read is left out with a diagnostic, unless that leaves none.
 */
export async function loadUserTable(
  subject: Subject & { path: string },
  options: ColumnOptions,
  call: Call,
): Promise<{ table: Table; names: string[] }> {
  if (/\.xlsx$/i.test(subject.path))
    return (await import('./workbook/read.js')).loadWorkbookTable(subject, options, call);
  const file = await openTableFile(subject.path, call);
  const names = file.fields.map(({ name }) => name);
  const refusals = new Map<string, FmuError>();
  const table = await file.read(chooseColumns(names, options), call, (name, error) => refusals.set(name, error));
  warnOfLeftOut(refusals, table.columns.length, subject, call);
  if (file.doubt) warnAbout(subject, call)('truncated', file.doubt);
  return { table, names };
}
