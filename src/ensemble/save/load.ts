import { join, resolve } from 'node:path';
import { Call, type CallOptions } from '../../base/call.js';
import { DataError, NotFoundError, UsageError } from '../../base/errors.js';
import { checkValue } from '../../base/options.js';
import { kindOfPath } from '../../io/folder.js';
import { openTableFile } from '../../io/tables/read.js';
import type { NewDataset } from '../../model/dataset.js';
import { Entry } from '../../model/entry.js';
import { realsOf } from '../../model/rows.js';
import type { Scope } from '../../model/scope.js';
import { RowSource, toSourceMap } from '../../model/source.js';
import { Store } from '../../model/store.js';
import { parseCalculation } from '../../results/summary/calculate.js';
import { repairSavedSummary } from '../../results/summary/first-release.js';
import type { Table } from '../../table/column.js';
import { sortMembers } from '../open/discover.js';
import { INDEX_NAME, loadIndex, PYTHON_NAME, type SavedDataset, type Shape } from './index-file.js';
import { loadPythonSave } from './python.js';

/** What a saved folder holds. */
export interface Saved {
  readonly shape: Shape;
  readonly name: string | undefined;
  readonly scope: Scope;
}

const OPENERS: Record<Shape, string> = {
  realization: 'VirtualRealization',
  'realization-by-ensemble': 'VirtualRealization',
  ensemble: 'VirtualEnsemble',
  set: 'EnsembleSet',
};

function restoreDataset(saved: SavedDataset, table: Table, path: string): NewDataset {
  const { rows, kind, labels, asked, diagnostics, background, summary, thinned } = saved;
  const first = table.columns.at(0);
  const isWhole = first?.name === 'REAL' && first.type === 'int32' && table.numRows === rows;
  if (!isWhole || realsOf(table).some((real, row, reals) => real < reals[row - 1])) {
    throw new DataError('corrupt', 'it is not the table that was saved', { path });
  }
  return {
    kind,
    table,
    labels,
    diagnostics,
    background: background ?? [],
    thinned,
    derivation: saved.derivation,
    asked: new Set(asked),
    summary: summary ? { ...summary, extents: new Map(summary.extents) } : undefined,
  };
}

async function loadOwnSave(folder: string): Promise<Saved> {
  const { shape, name, tables, ensembles } = loadIndex(folder);
  const { openSavedTable } = await import('./saved-table.js');
  const parts = ensembles.map(({ datasets, members, ...part }) => {
    const kept = sortMembers(members.map(({ realization, state }) => ({ realization, state })));
    const store = new Store();
    for (const dataset of datasets) {
      const path = join(folder, tables, dataset.file);
      const restore = (table: Table) =>
        repairSavedSummary(restoreDataset(dataset, table, path), dataset.key, part.name, members);
      const readNow = () => {
        const table = openSavedTable(path);
        // Only a summary is wide enough for its columns to be put off one by one.
        return restore(dataset.summary ? table : { ...table, columns: table.columns.map((column) => ({ ...column })) });
      };
      const readLater = async (call: Call) => restore(await (await openTableFile(path, call)).read());
      const source = new RowSource(kept, readNow, undefined, undefined, readLater);
      store.put(dataset.key, new Entry(toSourceMap([source])));
    }
    const calculations = part.calculations?.map((saved) => parseCalculation(saved.name, saved.expression));
    return {
      name: part.name,
      manifest: part.manifest,
      diagnostics: part.diagnostics,
      members: kept,
      store,
      calculations,
    };
  });
  const byEnsemble = shape === 'set' || shape === 'realization-by-ensemble';
  return { shape, name, scope: { parts, byEnsemble, byRealization: !shape.startsWith('realization') } };
}

/** Opens what `toDisk` or Python fmu-ensemble's `to_disk` wrote. With an `opener`, it must be that class's to open. */
export async function loadSave(given: string, options: CallOptions, opener?: string): Promise<Saved> {
  const call = new Call(`${opener ?? 'VirtualEnsemble'}.fromDisk`, options);
  checkValue(`${call.name}: the folder`, given, 'string');
  const path = resolve(given);
  let saved: Saved;
  if (kindOfPath(join(path, INDEX_NAME))) saved = await loadOwnSave(path);
  else if (kindOfPath(join(path, PYTHON_NAME))) saved = await loadPythonSave(path, call);
  else {
    const problem =
      kindOfPath(path) === 'folder'
        ? `it is not a saved ensemble: it has neither ${INDEX_NAME} nor Python's _name`
        : 'no such folder';
    throw new NotFoundError('missing-file', problem, { path });
  }
  if (opener && opener !== OPENERS[saved.shape]) {
    throw new UsageError(
      'wrong-class',
      `it holds a saved ${saved.shape.split('-')[0]}. Open it with ${OPENERS[saved.shape]}.fromDisk`,
      { path },
    );
  }
  call.finish();
  return saved;
}
