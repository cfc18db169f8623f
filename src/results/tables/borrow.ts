import type { Call } from '../../base/call.js';
import type { Diagnostic } from '../../base/diagnostics.js';
import type { Dataset } from '../../model/dataset.js';
import type { Entry } from '../../model/entry.js';
import { rowsOf } from '../../model/rows.js';
import { concerning, type Part } from '../../model/scope.js';
import { type Recipe, RowSource } from '../../model/source.js';
import { withoutColumns, withReal } from '../../model/stack.js';
import { hasFiles, type Member } from '../../realization/member.js';
import { sliceRows } from '../../table/rows.js';

/**
 * The source of a realization that joins an ensemble as `member`, with what it has under one key. `lender` has only that
 * realization. Its rows are read again its own way, and keep its own edits.
 */
export function borrowSource(lender: Part, entry: Entry, ensemble: string | undefined, member: Member): RowSource {
  const [original] = lender.members;
  const { realization } = member;
  const readdress = (diagnostics: readonly Diagnostic[]) =>
    concerning(lender, diagnostics).map((diagnostic) => ({ ...diagnostic, ensemble, realization }));

  const rowsFrom = (current: Entry): Dataset => {
    const dataset = current.datasetFor(lender);
    const { summary, background = [] } = dataset;
    const extent = summary?.extents.get(original.realization);
    const diagnostics = readdress(dataset.diagnostics);
    return {
      ...dataset,
      table: withReal(withoutColumns(rowsOf(lender, dataset), ['REAL']), realization),
      // What a statistic lacks is no concern of the other members.
      diagnostics: [...diagnostics, ...background.map((cause) => aboutSource(cause, ensemble, realization))],
      background: undefined,
      asked: new Set(dataset.asked.has(original.realization) ? [realization] : []),
      summary: summary && { ...summary, extents: new Map(extent && [[realization, extent]]) },
    };
  };

  const read = async (_: Part, call: Call): Promise<Dataset> => {
    const branch = call.branch();
    const renewed = await branch.attempt({ ensemble, realization: original.realization }, async () => {
      const fresh = entry.withSources(await entry.renewSources(lender, branch));
      await fresh.preload(lender, branch);
      return fresh;
    });
    let dataset = rowsFrom(renewed ?? entry);
    if (!renewed)
      dataset = { ...dataset, table: sliceRows(dataset.table, 0, 0), diagnostics: readdress(branch.diagnostics) };
    call.adopt(dataset.diagnostics);
    return dataset;
  };

  const own = hasFiles(original) ? entry.recipeOf(original) : undefined;
  const recipe: Recipe | undefined = own && {
    readNow: own.readNow && (() => rowsFrom(entry.withSources(entry.renewLazySources(lender)))),
    read: own.read && read,
  };
  const isPutOff = own?.readNow && !entry.sources.get(original)?.isRead;
  return new RowSource([member], isPutOff ? () => rowsFrom(entry) : rowsFrom(entry), recipe);
}

/** A diagnostic of what a realization was made from, as one of its own. */
function aboutSource(cause: Diagnostic, ensemble: string | undefined, realization: number): Diagnostic {
  const who =
    cause.realization === undefined ? '' : `it was made from realization ${cause.realization}, among others: `;
  return { ...cause, ensemble, realization, message: who + cause.message };
}
