import type { Call, CallOptions } from '../../base/call.js';
import { NotFoundError, UsageError } from '../../base/errors.js';
import { checkValue, type OptionRules, toList } from '../../base/options.js';
import type { Dataset, NewDataset } from '../../model/dataset.js';
import { Entry, RowSource } from '../../model/entry.js';
import { FILES_KEY } from '../../model/keys.js';
import { rangeOf, rowsOf } from '../../model/rows.js';
import { findDataset, type EnsembleState, requireMembers, type ResultsState } from '../../model/state.js';
import { stackEnsembles } from '../../model/stack.js';
import type { Member } from '../../realization/member.js';
import { getColumn, intColumn, type Table, tableOf, textColumn } from '../../table/column.js';
import { concatTables } from '../../table/concat.js';
import { groupRows } from '../../table/group.js';
import { sortTable, takeRows } from '../../table/rows.js';
import { type FileColumnOptions as FindOptions, findFiles } from './collect/find-files.js';

/** The options of `findFiles`. */
export interface FindFilesOptions extends FindOptions, CallOptions {}

export const FIND_RULES: OptionRules<FindOptions> = { metadata: 'object', metaYaml: 'boolean' };

const NO_FILES = tableOf([
  intColumn('REAL', []),
  ...['FULLPATH', 'FILETYPE', 'LOCALPATH', 'BASENAME'].map((name) => textColumn(name, [])),
]);

/** The paths that `findFiles` has found for a member. */
export function foundFiles(ensemble: EnsembleState, { realization }: Member): string[] {
  const table = findDataset(ensemble, FILES_KEY)?.table;
  return table?.numRows ? (getColumn(table, 'FULLPATH').values.slice(...rangeOf(table, realization)) as string[]) : [];
}

export function filesTable(state: ResultsState, call: Call): Table {
  const tables = state.ensembles.map((ensemble) => {
    const dataset = findDataset(ensemble, FILES_KEY);
    return [ensemble, dataset?.table.numRows ? rowsOf(ensemble, dataset) : NO_FILES] as const;
  });
  return stackEnsembles(state, tables, call);
}

/** A file that is found again has the metadata of its latest finding. */
function withFound(earlier: Dataset | undefined, found: Table): NewDataset {
  const all = concatTables([NO_FILES, earlier?.table ?? NO_FILES, found]);
  const latest = groupRows(all, ['REAL', 'FULLPATH']).flatMap((rows) => rows.at(-1) ?? []);
  return { kind: 'table', table: sortTable(takeRows(all, latest), ['REAL']), diagnostics: [], asked: new Set() };
}

/** Finds files in each runpath, and adds them to those that are known. */
export async function findFilesTable(
  state: ResultsState,
  globs: string | readonly string[],
  options: FindFilesOptions,
  call: Call,
): Promise<Table> {
  checkValue('findFiles: the pattern', globs, 'strings');
  const patterns = toList(globs);
  if (!patterns.length)
    throw new UsageError('bad-option', 'findFiles needs a pattern, such as share/results/**/*.csv.');
  requireMembers(state, call);
  if (!state.ensembles.some(({ members }) => members.some(({ runpath }) => runpath))) {
    throw new NotFoundError('no-files', 'findFiles: there are no runpaths to look in.');
  }
  const search = (ensemble: EnsembleState, searching: Call) => {
    const runs = ensemble.members.flatMap(({ realization, iens, runpath }) =>
      runpath ? { ensemble: ensemble.name, realization, iens, path: runpath } : [],
    );
    return findFiles(runs, patterns, options, searching);
  };
  const tables: [EnsembleState, Table][] = [];
  for (const ensemble of state.ensembles) tables.push([ensemble, await search(ensemble, call)]);
  if (!tables.some(([, table]) => table.numRows))
    throw call.noData(`findFiles: no file matches ${patterns.join(' or ')}.`);
  for (const [ensemble, table] of tables) {
    const earlier = ensemble.store.get(FILES_KEY);
    const read = async (target: EnsembleState, again: Call) => {
      const renewed = earlier?.withSources(await earlier.renewSources(target, again));
      return withFound(renewed?.datasetFor(target), await search(target, again));
    };
    const source = new RowSource(ensemble.members, withFound(earlier?.datasetFor(ensemble), table), { read });
    // Members that were added during the search keep what they came with.
    ensemble.store.put(FILES_KEY, new Entry(earlier?.sources, source.recipe).withSources([source]));
  }
  return stackEnsembles(state, tables, call);
}
