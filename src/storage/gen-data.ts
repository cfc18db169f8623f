import { join } from 'node:path';
import type { Call } from '../base/call.js';
import { checkLimit } from '../base/limits.js';
import { workAhead } from '../base/side-by-side.js';
import { kindOfPathAsync } from '../io/folder.js';
import { withReal } from '../model/stack.js';
import { floatColumn, intColumn, type Table, tableOf } from '../table/column.js';
import { concatTables } from '../table/concat.js';
import { type JsonFields, loadStoredTable, storedNumbers, storedValues } from './fields.js';

const toKey = (name: unknown, step: unknown) => `gen_data/${String(name)}@${String(step)}`;

/** The keys of an experiment's GEN_DATA responses. One without report steps has step 0. */
export function genDataKeys(config: JsonFields): string[] {
  return config
    .objects('response_configuration')
    .filter((response) => response.text('type') === 'gen_data')
    .flatMap((response) => {
      const steps = response.list('report_steps_list');
      return response.list('keys').flatMap((name, n) => [steps[n] ?? 0].flat().map((step) => toKey(name, step)));
    });
}

function genDataTable(indices: ArrayLike<number>, values: ArrayLike<number>, realization: number): Table {
  return withReal(tableOf([intColumn('INDEX', indices), floatColumn('VALUE', values)]), realization);
}

async function loadResponses(path: string, realization: number, call: Call): Promise<[string, Table][]> {
  const table = await loadStoredTable(path, ['response_key', 'report_step', 'index', 'values'], call);
  const names = storedValues(table, 'response_key', 'text', path);
  const [steps, indices, values] = ['report_step', 'index', 'values'].map((name) => storedNumbers(table, name, path));
  const pieces: [string, Table][] = [];
  for (let from = 0, to = 1; to <= names.length; to++) {
    if (names[to] === names[from] && steps[to] === steps[from]) continue;
    const piece = genDataTable(indices.subarray(from, to), values.subarray(from, to), realization);
    pieces.push([toKey(names[from], steps[from]), piece]);
    from = to;
  }
  return pieces;
}

/** A table of `REAL`, `INDEX` and `VALUE` for each key. Masked values are missing. */
export async function loadGenData(
  folder: string,
  keys: readonly string[],
  realizations: readonly number[],
  ensemble: string,
  call: Call,
): Promise<Map<string, Table>> {
  const pieces = new Map(keys.map((key) => [key, [genDataTable([], [], 0)]]));
  let bytes = 0;
  const loadOne = (realization: number, own: Call) => {
    const path = join(folder, `realization-${realization}`, 'gen_data.parquet');
    const load = async () => ((await kindOfPathAsync(path, own)) ? loadResponses(path, realization, own) : []);
    return own.attempt({ ensemble, realization, path }, load);
  };
  for await (const responses of workAhead(keys.length ? realizations : [], call, loadOne)) {
    for (const [key, table] of responses ?? []) {
      bytes += 16 * table.numRows;
      checkLimit('resultBytes', bytes, `The size in bytes of the GEN_DATA of ${ensemble}`);
      pieces.get(key)?.push(table);
    }
  }
  return new Map(Array.from(pieces, ([key, tables]) => [key, concatTables(tables)]));
}
