import { noneHas } from '../../base/absence.js';
import type { Call } from '../../base/call.js';
import { NotFoundError } from '../../base/errors.js';
import { sideBySide } from '../../base/side-by-side.js';
import { findCase } from '../../realization/find-case.js';
import type { GridOptions, GridRun } from './index.js';
import { subjectOf } from '../../realization/member.js';
import type { Table } from '../../table/column.js';
import { foundFiles } from '../tables/files.js';
import { type Part, requireMembers, type Scope } from '../../model/scope.js';
import { forEachPart } from '../../model/stack.js';

async function findRuns(part: Part, call: Call): Promise<GridRun[]> {
  if (!part.members.some(({ runpath }) => runpath)) {
    const what = part.terms
      ? 'A combination has none: aggregate each side, and combine the tables'
      : 'It has no runpaths';
    throw new NotFoundError('no-files', `${call.name} reads the simulator's files. ${what}.`);
  }
  const found = await sideBySide(part.members, call, async (member, own) => {
    const subject = subjectOf(part.name, member);
    const find = () => {
      if (member.runpath === undefined) throw new NotFoundError('no-files', 'it has no runpath');
      return findCase(member, member.runpath, foundFiles(part, member), 'grid', own);
    };
    const simulated = await own.attempt(subject, find);
    return simulated ? [{ ...subject, ...simulated }] : [];
  });
  const runs = found.flat();
  if (!runs.length) throw call.noData(noneHas(call, 'grid files.'));
  return runs;
}

type Grids = typeof import('./index.js');

/** A table from each part's grid files. The grid code is loaded at its first use. */
async function fromGrids(
  scope: Scope,
  call: Call,
  read: (grids: Grids, runs: GridRun[]) => Promise<Table>,
): Promise<Table> {
  requireMembers(scope, call);
  const grids = await import('./index.js');
  return forEachPart(scope, call, async (part) => read(grids, await findRuns(part, call)));
}

export function eclgridTable(scope: Scope, options: GridOptions, call: Call): Promise<Table> {
  return fromGrids(scope, call, (grids, runs) => grids.gridTable(runs, options, call));
}

export function gridDatesTable(scope: Scope, call: Call): Promise<Table> {
  return fromGrids(scope, call, (grids, runs) => grids.reportDatesTable(runs, call));
}

export function gridNamesTable(scope: Scope, call: Call): Promise<Table> {
  return fromGrids(scope, call, (grids, runs) => grids.gridPropertiesTable(runs, call));
}
