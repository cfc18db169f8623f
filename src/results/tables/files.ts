import type { Call, CallOptions } from '../../base/call.js';
import { NotFoundError, UsageError } from '../../base/errors.js';
import { checkValue, type OptionRules, toList } from '../../base/options.js';
import { findFiles, type FileColumnOptions as FindOptions } from './collect/find-files.js';
import { type Member } from '../../realization/member.js';
import { getColumn, intColumn, type Table, tableOf, textColumn } from '../../table/column.js';
import { concatTables } from '../../table/concat.js';
import { groupRows } from '../../table/group.js';
import { sortTable } from '../../table/order.js';
import { takeRows } from '../../table/rows.js';
import { findDataset, type Part, requireMembers, type Scope } from '../../model/scope.js';
import { stackParts } from '../../model/stack.js';
import type { Dataset, NewDataset } from '../../model/dataset.js';
import { toEntry } from '../../model/entry.js';
import { FILES_KEY } from '../../model/keys.js';
import { rangeOf, rowsOf } from '../../model/rows.js';

/** The options of `findFiles`. */
export interface FindFilesOptions extends FindOptions, CallOptions {}

export const FIND_RULES: OptionRules<FindOptions> = { metadata: 'object', metaYaml: 'boolean' };

const NO_FILES = tableOf([
  intColumn('REAL', []),
  ...['FULLPATH', 'FILETYPE', 'LOCALPATH', 'BASENAME'].map((name) => textColumn(name, [])),
]);

/** The paths that `findFiles` has found for a member. */
export function foundFiles(part: Part, { realization }: Member): string[] {
  const table = findDataset(part, FILES_KEY)?.table;
  return table?.numRows ? (getColumn(table, 'FULLPATH').values.slice(...rangeOf(table, realization)) as string[]) : [];
}

export function filesTable(scope: Scope, call: Call): Table {
  const filesOf = (part: Part) => {
    const dataset = findDataset(part, FILES_KEY);
    return dataset?.table.numRows ? rowsOf(part, dataset) : NO_FILES;
  };
  return stackParts(
    scope,
    scope.parts.map((part) => [part, filesOf(part)]),
    call,
  );
}

/** A file that is found again has the metadata of its latest finding. */
function withFound(earlier: Dataset | undefined, found: Table): NewDataset {
  const all = concatTables([NO_FILES, earlier?.table ?? NO_FILES, found]);
  const latest = groupRows(all, ['REAL', 'FULLPATH']).flatMap((rows) => rows.at(-1) ?? []);
  return { kind: 'table', table: sortTable(takeRows(all, latest), ['REAL']), diagnostics: [], asked: new Set() };
}

/** Finds files in each runpath, and adds them to those that are known. */
export async function findFilesTable(
  scope: Scope,
  globs: string | readonly string[],
  options: FindFilesOptions,
  call: Call,
): Promise<Table> {
  checkValue('findFiles: the pattern', globs, 'strings');
  const patterns = [...toList(globs)];
  if (!patterns.length)
    throw new UsageError('bad-option', 'findFiles needs a pattern, such as share/results/**/*.csv.');
  requireMembers(scope, call);
  if (!scope.parts.some(({ members }) => members.some(({ runpath }) => runpath))) {
    throw new NotFoundError('no-files', 'findFiles: there are no runpaths to look in.');
  }
  const search = (part: Part, searching: Call) => {
    const runs = part.members.flatMap(({ realization, iens, runpath }) =>
      runpath ? { ensemble: part.name, realization, iens, path: runpath } : [],
    );
    return findFiles(runs, patterns, options, searching);
  };
  const searched = scope.parts.map(({ members }) => members);
  const tables: [Part, Table][] = [];
  for (const [n, part] of scope.parts.entries())
    tables.push([part, await search({ ...part, members: searched[n] }, call)]);
  if (!tables.some(([, table]) => table.numRows))
    throw call.noData(`findFiles: no file matches ${patterns.join(' or ')}.`);
  for (const [n, [part, table]] of tables.entries()) {
    const earlier = part.store.get(FILES_KEY);
    const read = async (target: Part, again: Call) => {
      const renewed = earlier?.withSources(await earlier.renewSources(target, again));
      return withFound(renewed?.datasetFor(target), await search(target, again));
    };
    const found = withFound(earlier?.datasetFor({ name: part.name, members: searched[n] }), table);
    const entry = toEntry(searched[n], found, { read });
    // Members that were added during the search keep what they came with.
    const added = [...(earlier?.sources ?? [])].filter(([member]) => !entry.sources.has(member));
    part.store.put(FILES_KEY, entry.withSources(new Map(added)));
  }
  return stackParts(scope, tables, call);
}
