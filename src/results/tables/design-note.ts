// A one-by-one design is no sample of the uncertainty, and its statistics say so.
import type { Call } from '../../base/call.js';
import { FmuError } from '../../base/errors.js';
import { lenientBranch } from '../../base/findings.js';
import { loadTextAsync } from '../../io/text/load.js';
import { PARAMETERS_KEY } from '../../model/keys.js';
import { realsOf } from '../../model/rows.js';
import { findDataset, findMember, leavesOf, type EnsembleState, type ResultsState } from '../../model/state.js';
import { formatCell } from '../../table/cells.js';
import { preloadEnsemble } from './preload.js';
import { parametersPath } from './standard.js';

/** Gives a note if an ensemble's realizations are from several cases of a design. It reads the parameters if it must. */
export function noteOfDesign(ensemble: EnsembleState, call: Call): void {
  const table = findDataset(leavesOf(ensemble)[0], PARAMETERS_KEY)?.table;
  const columns = table?.columns.filter(({ name }) => /(^|:)SENS(NAME|CASE)$/.test(name)) ?? [];
  if (!table || columns.length < 2) return;
  const rows = [...realsOf(table).entries()].filter(([, realization]) => findMember(ensemble, realization));
  const cases = new Set(rows.map(([row]) => columns.map((column) => formatCell(column, row)).join('\n')));
  if (cases.size < 2) return;
  const cause = `these statistics are over ${cases.size} cases of a one-by-one design`;
  const message = `${cause}, so their percentiles only show how many of each were run; choose one SENSNAME, or use tornado`;
  call.note({ ensemble: ensemble.name }, 'design-statistics', message);
}

/** As `noteOfDesign` for each ensemble. Where there is no design, that costs the reading of one small file. */
export async function noteOfDesigns({ ensembles }: ResultsState, call: Call): Promise<void> {
  for (const ensemble of ensembles.filter(({ members }) => members.length > 1)) {
    const [own] = leavesOf(ensemble);
    const { runpath } = own.members[0];
    const quiet = lenientBranch(call);
    try {
      const first = runpath && (await loadTextAsync(parametersPath({ ...own.members[0], runpath }), quiet));
      if (first !== undefined && !first.includes('SENSCASE')) continue;
      await preloadEnsemble(own, PARAMETERS_KEY, quiet);
      noteOfDesign(ensemble, call);
    } catch (error) {
      // The statistics do not need the parameters.
      if (!(error instanceof FmuError)) throw error;
    }
  }
}
