import { join, relative } from 'node:path';
import type { Call } from '../../base/call.js';
import { groupByKey } from '../../base/group.js';
import { sideBySide } from '../../base/side-by-side.js';
import { metaOfKey } from '../../eclipse/summary/keys.js';
import { kindOfPath } from '../../io/folder.js';
import { expandGlobAsync } from '../../io/glob.js';
import { openTableFile } from '../../io/tables/read.js';
import { type Refusals, warnOfLeftOut } from '../../io/tables/stored.js';
import { parseCsvTable } from '../../io/text/csv.js';
import { loadTextAsync } from '../../io/text/load.js';
import { toEntry } from '../../model/entry.js';
import { FILES_KEY } from '../../model/keys.js';
import { indicesIn, rangeOf, realsOf } from '../../model/rows.js';
import { asEnsemble } from '../../model/state.js';
import { Store } from '../../model/store.js';
import type { Member } from '../../realization/member.js';
import type { RunState } from '../../realization/status/index.js';
import { toDataset, withRealFirst } from '../../results/tables/add.js';
import { formatCell } from '../../table/cells.js';
import { findColumn, type Table, type VectorMeta } from '../../table/column.js';
import { loadManifest } from '../open/ensembles.js';
import { PYTHON_NAME } from './index-file.js';
import type { Saved } from './load.js';

const METADATA = '__smry_metadata';
/** Few, since a table's file may be large. */
const TABLES_AT_ONCE = 4;

/** Python trims `.csv` from a key before it adds the table's own extension, and leaves other keys as they are. */
function keyOfStem(stem: string): string {
  if (stem === '__files') return FILES_KEY;
  return /\.(txt|json|ya?ml)$|^(STATUS|OK|__\w+)$/.test(stem) ? stem : `${stem}.csv`;
}

/** One table, from its Parquet file, its CSV file or both. Parquet keeps the types, so it comes first. */
async function loadTable(paths: readonly string[], call: Call): Promise<Table> {
  const [csv, parquet] = ['.csv', '.parquet'].map((extension) => paths.find((path) => path.endsWith(extension)));
  if (parquet) {
    const refusals: Refusals = new Map();
    const table = await (await openTableFile(parquet, call)).read(undefined, call, refusals);
    // Columns of lists cannot be read from it, and are text in the CSV file.
    if (!csv) warnOfLeftOut(refusals, table.columns.length, { path: parquet }, call);
    if (!csv || !refusals.size) return table;
  }
  const path = csv as string;
  return parseCsvTable(await loadTextAsync(path, call), path, { delimiter: ',', decimal: '.' }, call);
}

/** The tables in the folder that can be read, by key. */
async function loadTables(folder: string, call: Call): Promise<Map<string, { path: string; table: Table }>> {
  const stemOf = (path: string) => relative(folder, path).replace(/\.\w+$/, '');
  const all = await expandGlobAsync('**/*.{csv,parquet}', call, 'file', folder);
  const found = [...groupByKey(all, stemOf)].filter(([stem]) => !stem.startsWith('__discoveredfiles/'));
  call.expect(found.length);
  const loadOne = async ([stem, paths]: [string, string[]], own: Call) => {
    const path = paths[paths.length - 1];
    const table = await own.attempt({ path }, () => loadTable(paths, own));
    call.advance();
    return table ? [[keyOfStem(stem), { path, table }] as const] : [];
  };
  return new Map((await sideBySide(found, call, loadOne, TABLES_AT_ONCE)).flat());
}

function cellOf(table: Table, name: string, row: number): string | null {
  const column = findColumn(table, name);
  return (column && formatCell(column, row)) || null;
}

function toMetas(table: Table | undefined): Map<string, VectorMeta> {
  const metas = new Map<string, VectorMeta>();
  for (let row = 0; table && row < table.numRows; row++) {
    const key = cellOf(table, 'SMRYCOLUMN', row) ?? '';
    metas.set(key, metaOfKey(key, cellOf(table, 'unit', row) ?? ''));
  }
  return metas;
}

/** How a run ended, as far as the saved OK and STATUS tables tell. */
function stateOf(realization: number, ok: Table | undefined, status: Table | undefined): RunState | undefined {
  const nothing = { step: null, stepIndex: null, stepCount: null, reason: null, stderr: null };
  if (ok && realsOf(ok).includes(realization)) return { ...nothing, state: 'success' };
  const [from, to] = status ? rangeOf(status, realization) : [0, 0];
  for (let row = from; status && row < to; row++) {
    const reason = cellOf(status, 'errorstring', row);
    if (!reason && cellOf(status, 'ENDTIME', row)) continue;
    const step = cellOf(status, 'FORWARD_MODEL', row);
    return { ...nothing, state: reason ? 'failure' : 'running', step, stepIndex: row - from, reason };
  }
  return undefined;
}

/** Opens a folder from Python fmu-ensemble's `VirtualEnsemble.to_disk`. Its values are taken as Python computed them. */
export async function loadPythonSave(folder: string, call: Call): Promise<Saved> {
  const name = (await loadTextAsync(join(folder, PYTHON_NAME), call)).trim();
  const files = await loadTables(folder, call);
  const metas = toMetas(files.get(METADATA)?.table);
  files.delete(METADATA);
  const tables = new Map<string, Table>();
  for (const [key, { path, table }] of files) {
    const columns = table.columns
      .filter((column) => !/^__index_level_\d+__$/.test(column.name))
      .map((column) =>
        key.includes('unsmry') && metas.has(column.name) ? { ...column, meta: metas.get(column.name) } : column,
      );
    const sorted = await call.attempt({ path }, () => withRealFirst({ ...table, columns }, path));
    if (sorted) tables.set(key, sorted);
  }
  if (!tables.size) throw call.noData(`${folder} holds no tables.`);
  const indices = indicesIn([...tables.values()]);
  const members = indices.map((realization): Member => ({
    realization,
    state: stateOf(realization, tables.get('OK'), tables.get('STATUS')),
  }));
  const store = new Store();
  for (const [key, table] of tables) {
    const present = new Set(realsOf(table));
    const lacking = indices.filter((realization) => !present.has(realization));
    const fault = { ensemble: name, code: 'missing-file', message: `the save has no ${key} for it` };
    const diagnostics = lacking.map((realization) => ({ ...fault, realization }));
    store.put(key, toEntry(members, toDataset(key, table, indices, diagnostics)));
  }
  const manifestPath = join(folder, '_manifest.yml');
  const manifest = await loadManifest(kindOfPath(manifestPath) ? manifestPath : undefined);
  const ensemble = { name, members, store, manifest, diagnostics: [...call.diagnostics] };
  return { shape: 'ensemble', name, state: asEnsemble(ensemble) };
}
