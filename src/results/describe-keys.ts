// Which vectors, wells, groups and parameters there are, and how many realizations have each.
import type { Call, CallOptions } from '../base/call.js';
import { NotFoundError } from '../base/errors.js';
import { compareNatural } from '../base/names.js';
import { type OptionRules, toList } from '../base/options.js';
import { formatList, suggest } from '../base/wording.js';
import { type Catalog, namesInCatalog } from '../eclipse/summary/catalog.js';
import { PARAMETERS_KEY } from '../model/keys.js';
import { ensembleScope, type Part, type Scope } from '../model/scope.js';
import { stackParts } from '../model/stack.js';
import { matchNames } from '../table/choose-columns.js';
import { isMissing, type Table } from '../table/column.js';
import { tableOfRows } from '../table/from-rows.js';
import { byPart, type OpenRun, openRuns } from './summary/open.js';
import { toRequest } from './summary/options.js';
import { kindOf } from './summary/run/summary.js';
import { findVectors } from './summary/vectors.js';
import { dataTable } from './tables/get.js';
import { preloadKey } from './tables/preload.js';

/** The options of `describeKeys`. */
export interface DescribeKeysOptions extends CallOptions {
  /** What to list. Default `vectors`. */
  of?: 'vectors' | 'wells' | 'groups' | 'parameters' | undefined;
  /** Only these names or wildcards. */
  names?: string | readonly string[] | undefined;
}

export const DESCRIBE_KEYS_RULES: OptionRules<Omit<DescribeKeysOptions, keyof CallOptions>> = {
  of: ['vectors', 'wells', 'groups', 'parameters'],
  names: 'strings',
};

/** How many realizations of one ensemble have each name. */
type NameCounts = ReadonlyMap<string, number>;

const NAME_COLUMNS = { wells: 'WELL', groups: 'GROUP', parameters: 'PARAMETER' };

/** The names are found once in each layout, however many runs share it. */
function countInRuns(runs: readonly OpenRun[], namesOf: (catalog: Catalog) => Iterable<string>): NameCounts {
  const layouts = new Map<Catalog, number>();
  for (const { summary } of runs) layouts.set(summary.catalog, (layouts.get(summary.catalog) ?? 0) + 1);
  const counts = new Map<string, number>();
  for (const [catalog, sharing] of layouts) {
    for (const name of namesOf(catalog)) counts.set(name, (counts.get(name) ?? 0) + sharing);
  }
  return counts;
}

async function vectorTables(scope: Scope, { names }: DescribeKeysOptions, call: Call): Promise<[Part, Table][]> {
  const request = toRequest({ columnKeys: names }, 'first');
  const runs = await openRuns(scope, request, call);
  const vectors = findVectors(runs, request, call);
  const keys = vectors.map(({ key }) => key);
  call.advance(runs.length);
  return Array.from(byPart(runs), ([part, group]) => {
    const counts = countInRuns(group, (catalog) => keys.filter((key) => catalog.columnOf(key) >= 0));
    const present = vectors.filter(({ key }) => counts.has(key));
    const table = tableOfRows(present, {
      KEY: ['text', ({ key }) => key],
      UNIT: ['text', ({ meta }) => meta.unit || null],
      KIND: ['text', ({ meta }) => kindOf(meta)],
      REALIZATIONS: ['int', ({ key }) => counts.get(key) ?? 0],
    });
    return [part, table];
  });
}

async function countWellsOrGroups(scope: Scope, of: 'wells' | 'groups', call: Call): Promise<[Part, NameCounts][]> {
  const runs = await openRuns(scope, toRequest({}, 'first'), call);
  call.advance(runs.length);
  return Array.from(byPart(runs), ([part, group]) => {
    const counts = countInRuns(group, (catalog) => namesInCatalog(catalog, of));
    return [part, new Map([...counts].sort(([a], [b]) => compareNatural(a, b)))];
  });
}

function countParameters(part: Part, call: Call): [Part, NameCounts] {
  const { columns, numRows } = dataTable(ensembleScope(part), PARAMETERS_KEY, {}, call);
  const rows = Array.from({ length: numRows }, (_, row) => row);
  const parameters = columns.filter(({ name }) => name !== 'REAL');
  const counts = parameters.map(
    (column) => [column.name, rows.filter((row) => !isMissing(column, row)).length] as const,
  );
  return [part, new Map(counts.filter(([, count]) => count))];
}

/** The names that match. A pattern that matches none is a diagnostic, and an error if that goes for all. */
function chooseNames(all: readonly string[], patterns: readonly string[], of: string, call: Call): Set<string> {
  if (!patterns.length) return new Set(all);
  const unmatched = patterns.filter((pattern) => !matchNames(pattern, all).length);
  const problem = `none of the ${of} matches ${formatList(unmatched)}`;
  if (unmatched.length === patterns.length) {
    throw new NotFoundError('unknown-key', `${call.name}: ${problem}.${suggest(unmatched[0], all)}`);
  }
  if (unmatched.length) call.warn({}, 'no-match', problem);
  return new Set(patterns.flatMap((pattern) => matchNames(pattern, all)));
}

export async function keysTable(scope: Scope, options: DescribeKeysOptions, call: Call): Promise<Table> {
  const { of = 'vectors', names } = options;
  if (of === 'vectors') return stackParts(scope, await vectorTables(scope, options, call), call);
  if (of === 'parameters') await preloadKey(scope, PARAMETERS_KEY, call);
  const counted =
    of === 'parameters'
      ? scope.parts.map((part) => countParameters(part, call))
      : await countWellsOrGroups(scope, of, call);
  const all = new Set(counted.flatMap(([, counts]) => [...counts.keys()]));
  const chosen = chooseNames([...all], toList(names), of, call);
  const tables = counted.map(([part, counts]): [Part, Table] => {
    const rows = [...counts].filter(([name]) => chosen.has(name));
    return [
      part,
      tableOfRows(rows, {
        [NAME_COLUMNS[of]]: ['text', ([name]) => name],
        REALIZATIONS: ['int', ([, count]) => count],
      }),
    ];
  });
  return stackParts(scope, tables, call);
}
