import type { Call } from '../../base/call.js';
import { NotFoundError } from '../../base/errors.js';
import { lenientBranch } from '../../base/findings.js';
import { sideBySide } from '../../base/side-by-side.js';
import { parseNumber } from '../../io/text/numbers.js';
import { resolveKey } from '../../model/keys.js';
import { ensembleScope, type Part, viewOf } from '../../model/scope.js';
import { loadWhyUnfinished, type Member, subjectOf } from '../../realization/member.js';
import { type Column, isNumeric, type Table } from '../../table/column.js';
import { datasetOf } from './get.js';
import { type LoaderName, loadFiles } from './load.js';
import { preloadPart } from './preload.js';

/** The key that a name stands for in a part, if it is internalized. */
export function findKey(part: Part, name: string): string | undefined {
  try {
    return resolveKey(ensembleScope(part), name);
  } catch (error) {
    if (error instanceof NotFoundError) return undefined;
    throw error;
  }
}

async function readData(part: Part, name: string, loader: LoaderName, call: Call): Promise<Table> {
  const key = findKey(part, name);
  if (key !== undefined) await preloadPart(part, key, call);
  const dataset = key === undefined ? undefined : datasetOf(part, key, call);
  if (dataset) return dataset.table;
  const { signal } = call.options;
  // A view keeps the file out of `keys()`.
  const [table, inner] = await loadFiles(ensembleScope(viewOf(part)), loader, name, { signal }, call);
  call.inherit(inner);
  return table;
}

/**
 * A part's data, with `REAL` first: what is internalized under `name`, else that file from each runpath. That some
 * realizations lack columns is for the caller to tell, since it knows which ones it uses.
 */
export async function fetchData(part: Part, name: string, loader: LoaderName, call: Call): Promise<Table> {
  const lenient = lenientBranch(call);
  try {
    return await readData(part, name, loader, lenient);
  } finally {
    call.adopt(lenient.diagnostics.filter(({ code }) => code !== 'missing-column'));
    call.adoptNotes(lenient.notes);
  }
}

/** A run that did not end well may have left a partial file, or an earlier run's. Its parameters came before it. */
export async function warnOfUnfinished(
  part: Part,
  members: readonly Member[],
  data: string,
  call: Call,
): Promise<void> {
  if (/^parameters(\.txt|\.json)?$/.test(data)) return;
  await sideBySide(members, call, async (member, own) => {
    const why = await loadWhyUnfinished(member, own);
    if (why !== undefined)
      own.warn(subjectOf(part.name, member), 'unfinished', `its ${data} counts, though it is unfinished (${why})`);
  });
}

/** A column's numbers. One realization's text makes a whole column text, and the others' numbers still count. */
export function numbersOf(column: Column): ArrayLike<number> {
  if (isNumeric(column)) return column.values;
  return Array.from<unknown, number>(column.values, (cell) => (typeof cell === 'string' ? parseNumber(cell) : NaN));
}
