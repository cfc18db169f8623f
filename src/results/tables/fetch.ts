import type { Call } from '../../base/call.js';
import { lenientBranch } from '../../base/findings.js';
import { sideBySide } from '../../base/side-by-side.js';
import { parseNumber } from '../../io/text/numbers.js';
import { matchKey } from '../../model/keys.js';
import { asEnsemble, type EnsembleState, viewOf } from '../../model/state.js';
import { loadWhyUnfinished, type Member, subjectOf } from '../../realization/member.js';
import { type Column, isNumeric, type Table } from '../../table/column.js';
import { datasetOf } from './get.js';
import { type LoaderName, loadFiles } from './load.js';
import { preloadEnsemble } from './preload.js';

/** The key that a name stands for in an ensemble, if it is internalized. */
export function findKey(ensemble: EnsembleState, name: string): string | undefined {
  return matchKey(asEnsemble(ensemble), name);
}

/**
 * An ensemble's data, with `REAL` first: what is internalized under `name`, else that file from each runpath. That some
 * realizations lack columns is for the caller to tell, since it knows which ones it uses.
 */
export async function fetchData(ensemble: EnsembleState, name: string, loader: LoaderName, call: Call): Promise<Table> {
  const lenient = lenientBranch(call);
  const key = findKey(ensemble, name);
  if (key !== undefined) await preloadEnsemble(ensemble, key, lenient);
  const dataset = key === undefined ? undefined : datasetOf(ensemble, key, lenient);
  // A view keeps the file out of `keys()`. If no run has it, the error holds the reasons.
  const table = dataset?.table ?? (await loadFiles(asEnsemble(viewOf(ensemble)), loader, name, {}, lenient));
  call.adopt(lenient.diagnostics.filter(({ code }) => code !== 'missing-column'));
  call.adoptNotes(lenient.notes);
  return table;
}

/** A run that did not end well may have left a partial file, or an earlier run's. Its parameters came before it. */
export async function warnOfUnfinished(
  ensemble: EnsembleState,
  members: readonly Member[],
  data: string,
  call: Call,
): Promise<void> {
  if (/^parameters(\.txt|\.json)?$/.test(data)) return;
  await sideBySide(members, call, async (member, own) => {
    const why = await loadWhyUnfinished(member, own);
    if (why !== undefined)
      own.warn(subjectOf(ensemble.name, member), 'unfinished', `its ${data} counts, though it is unfinished (${why})`);
  });
}

/** A column's numbers. One realization's text makes a whole column text, and the others' numbers still count. */
export function numbersOf(column: Column): ArrayLike<number> {
  if (isNumeric(column)) return column.values;
  return Array.from<unknown, number>(column.values, (cell) => (typeof cell === 'string' ? parseNumber(cell) : NaN));
}
