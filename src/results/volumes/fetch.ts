import type { Call } from '../../base/call.js';
import { onceInCall } from '../../io/disk/disk.js';
import type { Part } from '../../model/scope.js';
import { lenientBranch } from '../lenient.js';
import type { Table } from '../../table/column.js';
import { fetchData } from '../tables/fetch.js';

/** A part's file, and the branch that has the diagnostics of its reading. */
interface FetchedVolumes {
  readonly table: Table;
  readonly reading: Call;
}

/** A part's table of volumes. A report sums it in several ways, so a call reads it once. */
export async function fetchVolumes(part: Part, path: string, call: Call): Promise<Table> {
  const byPart = await onceInCall(call, 'volumes', path, () => Promise.resolve(new Map<Part, FetchedVolumes>()));
  const known = byPart.get(part);
  const reading = known?.reading ?? lenientBranch(call);
  try {
    const loader = /\.(arrow|feather|parquet)$/i.test(path) ? 'loadTable' : 'loadCsv';
    const table = known?.table ?? (await fetchData(part, path, loader, reading));
    byPart.set(part, { table, reading });
    return table;
  } finally {
    call.adopt(reading.diagnostics);
    call.adoptNotes(reading.notes);
  }
}
