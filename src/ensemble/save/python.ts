import { join, relative } from 'node:path';
import type { Call } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import { sideBySide } from '../../base/side-by-side.js';
import { metaOfKey } from '../../eclipse/summary/keys.js';
import { kindOfPath } from '../../io/folder.js';
import { expandGlobAsync } from '../../io/glob.js';
import { openTableFile } from '../../io/tables/read.js';
import { parseCsvTable } from '../../io/text/csv.js';
import { loadTextAsync } from '../../io/text/load.js';
import { toEntry } from '../../model/entry.js';
import { FILES_KEY } from '../../model/keys.js';
import { indicesIn, rangeOf, realsOf } from '../../model/rows.js';
import { ensembleScope } from '../../model/scope.js';
import { Store } from '../../model/store.js';
import type { Member } from '../../realization/member.js';
import type { RunState } from '../../realization/status/index.js';
import { toDataset, withRealFirst } from '../../results/tables/add.js';
import { formatCell } from '../../table/cells.js';
import { type Column, findColumn, type Table, tableOf, type VectorMeta } from '../../table/column.js';
import { loadManifest } from '../open/parts.js';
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

/** A Parquet table. Columns of lists cannot be read: then it is undefined if there is a CSV copy, and lacks them if not. */
async function loadParquet(path: string, hasCopy: boolean, call: Call): Promise<Table | undefined> {
  const file = await openTableFile(path, call);
  try {
    return await file.read();
  } catch (error) {
    if (!(error instanceof DataError) || error.code !== 'unsupported') throw error;
  }
  if (hasCopy) return undefined;
  const columns: Column[] = [];
  for (const { name } of file.fields)
    columns.push(...((await call.attempt({ path }, () => file.read([name])))?.columns ?? []));
  return tableOf(columns);
}

/** The files of one of Python's tables. It has one or both. */
interface TableFiles {
  parquet?: string;
  csv?: string;
}

/** The files of each table, by its path in the folder less the extension. */
async function findTableFiles(folder: string, call: Call): Promise<Map<string, TableFiles>> {
  const found = new Map<string, TableFiles>();
  for (const path of await expandGlobAsync('**/*.{csv,parquet}', call, 'file', folder)) {
    const stem = relative(folder, path).replace(/\.\w+$/, '');
    if (stem.startsWith('__discoveredfiles/')) continue;
    found.set(stem, { ...found.get(stem), [path.endsWith('.csv') ? 'csv' : 'parquet']: path });
  }
  return found;
}

/** Parquet keeps the types, so it comes first. */
async function loadSavedTable({ parquet, csv }: TableFiles, call: Call): Promise<Table | undefined> {
  const typed = parquet === undefined ? undefined : await loadParquet(parquet, csv !== undefined, call);
  if (typed || csv === undefined) return typed;
  return parseCsvTable(await loadTextAsync(csv, call), csv, { delimiter: ',', decimal: '.' }, call);
}

async function loadTables(folder: string, call: Call): Promise<Map<string, { path: string; table: Table }>> {
  const found = [...(await findTableFiles(folder, call))];
  call.expect(found.length);
  const loadOne = async ([stem, files]: [string, TableFiles], own: Call) => {
    const path = files.parquet ?? files.csv ?? stem;
    const table = await own.attempt({ path }, () => loadSavedTable(files, own));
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
    return {
      ...nothing,
      state: reason ? 'failure' : 'running',
      step: cellOf(status, 'FORWARD_MODEL', row),
      stepIndex: row - from,
      reason,
    };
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
    const diagnostics = lacking.map((realization) => ({
      ensemble: name,
      realization,
      code: 'missing-file',
      message: `the save has no ${key} for it`,
    }));
    store.put(key, toEntry(members, toDataset(key, table, indices, diagnostics)));
  }
  const manifestPath = join(folder, '_manifest.yml');
  const manifest = await loadManifest(kindOfPath(manifestPath) ? manifestPath : undefined);
  return {
    shape: 'ensemble',
    name,
    scope: ensembleScope({ name, members, store, manifest, diagnostics: [...call.diagnostics] }),
  };
}
