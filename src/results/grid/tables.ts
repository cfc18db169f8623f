// The grid calls, on each ensemble of a `ResultsState`.
import { type Call, noneHas } from '../../base/call.js';
import { NotFoundError } from '../../base/errors.js';
import { sideBySide } from '../../base/side-by-side.js';
import { weightedMembers } from '../../model/operands.js';
import { forEachEnsemble } from '../../model/stack.js';
import { type EnsembleState, requireMembers, type ResultsState } from '../../model/state.js';
import { findCase } from '../../realization/find-case.js';
import { subjectOf } from '../../realization/member.js';
import type { Table } from '../../table/column.js';
import { noteOfDesigns } from '../tables/design-note.js';
import { foundFiles } from '../tables/files.js';
import { gridTable } from './cells.js';
import { gridPropertiesTable, reportDatesTable } from './listings.js';
import type { GridRealization } from './models.js';
import { regionStatistics, regionSums } from './regions.js';

/** The realizations of an ensemble whose cases are found: in a combination, those of all its operands. */
export async function findRealizations(ensemble: EnsembleState, call: Call): Promise<GridRealization[]> {
  const sums = ensemble.members.map((member) => weightedMembers(ensemble, member));
  const operands = [...new Map(sums.flat().map((operand) => [operand.member, operand])).values()];
  if (!operands.some(({ member }) => member.runpath))
    throw new NotFoundError('no-files', `${call.name} reads the simulator's files. It has no runpaths.`);
  const found = await sideBySide(operands, call, async ({ ensemble: owner, member }, own) => {
    const subject = subjectOf(owner.name, member);
    const find = () => {
      if (member.runpath === undefined) throw new NotFoundError('no-files', 'it has no runpath');
      return findCase(member, member.runpath, foundFiles(owner, member), 'grid', own);
    };
    const simulated = await own.attempt(subject, find);
    return [member, simulated && { ...subject, ...simulated }] as const;
  });
  const runs = new Map(found);
  const realizations = sums.flatMap((sum, n) => {
    const terms = sum.flatMap(({ member, factor }) => {
      const run = runs.get(member);
      return run ? [{ run, factor }] : [];
    });
    return terms.length === sum.length ? [{ ...subjectOf(ensemble.name, ensemble.members[n]), terms }] : [];
  });
  if (!realizations.length) throw call.noData(noneHas(call, 'grid files.'));
  return realizations;
}

/** Turns a function of one ensemble's realizations into one of all ensembles. */
function overGrids<Rest extends unknown[]>(
  read: (found: GridRealization[], ...rest: Rest) => Promise<Table>,
  { isStatistic = false } = {},
) {
  return async (state: ResultsState, ...rest: Rest): Promise<Table> => {
    const call = rest.at(-1) as Call;
    if (isStatistic) await noteOfDesigns(state, call);
    requireMembers(state, call);
    return forEachEnsemble(state, call, async (ensemble) => read(await findRealizations(ensemble, call), ...rest));
  };
}

export const eclgridTable = overGrids(gridTable, { isStatistic: true });
export const regionsTable = overGrids(regionSums);
export const regionStatsTable = overGrids(regionStatistics, { isStatistic: true });
export const gridDatesTable = overGrids(reportDatesTable);
export const gridNamesTable = overGrids(gridPropertiesTable);
