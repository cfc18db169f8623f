import { join, resolve } from 'node:path';
import { Call, type CallOptions } from '../../base/call.js';
import { DataError, NotFoundError, UsageError } from '../../base/errors.js';
import { checkValue } from '../../base/options.js';
import { kindOfPath } from '../../io/folder.js';
import { openTableFile } from '../../io/tables/read.js';
import type { NewDataset } from '../../model/dataset.js';
import { toEntry } from '../../model/entry.js';
import { realsOf } from '../../model/rows.js';
import type { ResultsState } from '../../model/state.js';
import { Store } from '../../model/store.js';
import { parseCalculation } from '../../results/summary/calculate.js';
import { repairSavedSummary } from '../../results/summary/first-release.js';
import type { Table } from '../../table/column.js';
import { sortMembers } from '../open/discover.js';
import { INDEX_NAME, loadIndex, PYTHON_NAME, type SavedDataset, type Shape } from './index-file.js';
import { loadPythonSave } from './python.js';
import { openSavedTable } from './saved-table.js';

/** What a saved folder holds. */
export interface Saved {
  readonly shape: Shape;
  readonly name: string | undefined;
  readonly state: ResultsState;
}

const OPENERS: Record<Shape, string> = {
  realization: 'VirtualRealization',
  'realization-by-ensemble': 'VirtualRealization',
  ensemble: 'VirtualEnsemble',
  set: 'EnsembleSet',
};

function restoreDataset(saved: SavedDataset, table: Table, path: string): NewDataset {
  const first = table.columns.at(0);
  const isWhole = first?.name === 'REAL' && first.type === 'int32' && table.numRows === saved.rows;
  if (!isWhole || realsOf(table).some((real, row, reals) => real < reals[row - 1])) {
    throw new DataError('corrupt', 'it is not the table that was saved', { path });
  }
  const { kind, labels, diagnostics, background, thinned, derivation } = saved;
  const summary = saved.summary && { ...saved.summary, extents: new Map(saved.summary.extents) };
  return { kind, table, labels, diagnostics, background, thinned, derivation, summary, asked: new Set(saved.asked) };
}

function loadOwnSave(folder: string): Saved {
  const { shape, name, tables, ensembles: indexed } = loadIndex(folder);
  const ensembles = indexed.map(({ datasets, members, manifest, diagnostics, ...own }) => {
    const kept = sortMembers(members.map(({ realization, state }) => ({ realization, state })));
    const store = new Store();
    for (const dataset of datasets) {
      const path = join(folder, tables, dataset.file);
      const restore = (table: Table) =>
        repairSavedSummary(restoreDataset(dataset, table, path), dataset.key, own.name, members);
      const now = () => {
        const table = openSavedTable(path);
        // Only a summary is wide enough for its columns to be put off one by one.
        return restore(dataset.summary ? table : { ...table, columns: table.columns.map((column) => ({ ...column })) });
      };
      const later = async (call: Call) => restore(await (await openTableFile(path, call)).read());
      store.put(dataset.key, toEntry(kept, { now, later }));
    }
    const calculations = own.calculations?.map((saved) => parseCalculation(saved.name, saved.expression));
    return { name: own.name, manifest, diagnostics, members: kept, store, calculations };
  });
  const byEnsemble = shape === 'set' || shape === 'realization-by-ensemble';
  return { shape, name, state: { ensembles, byEnsemble, byRealization: !shape.startsWith('realization') } };
}

async function loadAnySave(path: string, call: Call): Promise<Saved> {
  if (kindOfPath(join(path, INDEX_NAME))) return loadOwnSave(path);
  if (kindOfPath(join(path, PYTHON_NAME))) return loadPythonSave(path, call);
  const problem = `it is not a saved ensemble: it has neither ${INDEX_NAME} nor Python's _name`;
  throw new NotFoundError('missing-file', kindOfPath(path) === 'folder' ? problem : 'no such folder', { path });
}

/** Opens what `toDisk` or Python fmu-ensemble's `to_disk` wrote. With an `opener`, it must be that class's to open. */
export async function loadSave(given: string, options: CallOptions, opener?: string): Promise<Saved> {
  const call = new Call(`${opener ?? 'VirtualEnsemble'}.fromDisk`, options);
  checkValue(`${call.name}: the folder`, given, 'string');
  const path = resolve(given);
  const saved = await loadAnySave(path, call);
  if (opener && opener !== OPENERS[saved.shape]) {
    const problem = `it holds a saved ${saved.shape.split('-')[0]}. Open it with ${OPENERS[saved.shape]}.fromDisk`;
    throw new UsageError('wrong-class', problem, { path });
  }
  call.finish();
  return saved;
}
