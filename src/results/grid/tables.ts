// The grid calls, on each ensemble of a scope. The code that reads grids is loaded at its first use.
import { type Call, noneHas } from '../../base/call.js';
import { NotFoundError } from '../../base/errors.js';
import { sideBySide } from '../../base/side-by-side.js';
import { weightedMembers } from '../../model/operands.js';
import { type Part, requireMembers, type Scope } from '../../model/scope.js';
import { forEachPart } from '../../model/stack.js';
import { findCase } from '../../realization/find-case.js';
import { subjectOf } from '../../realization/member.js';
import type { Table } from '../../table/column.js';
import { foundFiles } from '../tables/files.js';
import type { GridRealization } from './models.js';
import type { GridOptions, RegionOptions, RegionStatsOptions } from './options.js';

/** The realizations of a part whose cases are found: in a combination, those of all its operands. */
export async function findRealizations(part: Part, call: Call): Promise<GridRealization[]> {
  const sums = part.members.map((member) => weightedMembers(part, member));
  const operands = [...new Map(sums.flat().map((operand) => [operand.member, operand])).values()];
  if (!operands.some(({ member }) => member.runpath))
    throw new NotFoundError('no-files', `${call.name} reads the simulator's files. It has no runpaths.`);
  const found = await sideBySide(operands, call, async ({ part: owner, member }, own) => {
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
    return terms.length === sum.length ? [{ ...subjectOf(part.name, part.members[n]), terms }] : [];
  });
  if (!realizations.length) throw call.noData(noneHas(call, 'grid files.'));
  return realizations;
}

function fromGrids(scope: Scope, call: Call, read: (found: GridRealization[]) => Promise<Table>): Promise<Table> {
  requireMembers(scope, call);
  return forEachPart(scope, call, async (part) => read(await findRealizations(part, call)));
}

export async function eclgridTable(scope: Scope, options: GridOptions, call: Call): Promise<Table> {
  const { gridTable } = await import('./index.js');
  return fromGrids(scope, call, (found) => gridTable(found, options, call));
}

export async function gridDatesTable(scope: Scope, call: Call): Promise<Table> {
  const { reportDatesTable } = await import('./index.js');
  return fromGrids(scope, call, (found) => reportDatesTable(found, call));
}

export async function gridNamesTable(scope: Scope, call: Call): Promise<Table> {
  const { gridPropertiesTable } = await import('./index.js');
  return fromGrids(scope, call, (found) => gridPropertiesTable(found, call));
}

export async function regionsTable(scope: Scope, options: RegionOptions, call: Call): Promise<Table> {
  const { regionSums } = await import('./regions.js');
  return fromGrids(scope, call, (found) => regionSums(found, options, call));
}

export async function regionStatsTable(scope: Scope, options: RegionStatsOptions, call: Call): Promise<Table> {
  const { regionStatistics } = await import('./regions.js');
  return fromGrids(scope, call, (found) => regionStatistics(found, options, call));
}
