import type { Call } from '../../base/call.js';
import { CaseFiles } from '../../eclipse/case-files.js';
import type { Egrid } from '../../eclipse/grid/egrid.js';
import { geometryTask, type PlacedCells } from '../../eclipse/grid/geometry-task.js';
import { cellCount } from '../../eclipse/grid/sections.js';
import { statPath } from '../../io/folder.js';
import { Crew, hiring } from '../../io/threads/crew.js';
import { runInThread } from '../../io/threads/pool.js';
import type { GridRun } from './models.js';
import type { GridMember } from './plan.js';

/** What a cell costs, in milliseconds: its corners or its centre alone, and one property of one realization. */
const COST = { corners: 2e-4, centre: 1e-4, value: 5e-6 };
/** A cell's bytes in a binary grid file: its eight depths and its ACTNUM. */
const CELL_BYTES = 36;

/** A grid whose cells a thread is placing. If that fails it gives nothing, and the main thread meets the fault itself. */
export interface GeometryAhead {
  readonly egrid: Egrid;
  readonly placed: Promise<PlacedCells | undefined>;
}

/** Starts a thread if placing so many cells, and reading so many arrays of them, are both worth it. */
function hireThread(cells: number, arrays: number, withCorners: boolean): boolean {
  const overlap = cells * Math.min(COST[withCorners ? 'corners' : 'centre'], COST.value * arrays);
  return new Crew(Math.min(2 * overlap, 2 * hiring.millisecondsEach)).size > 0;
}

/** Starts the thread of `startGeometry` while the headers are read, if the size of the first grid file suggests it. */
export async function expectGeometry(
  runs: readonly GridRun[],
  properties: number,
  withCorners: boolean,
  call: Call,
): Promise<void> {
  const sizeOfGrid = async () => (await CaseFiles.list(runs[0], call)).all('egrid').map(statPath).at(0)?.size ?? 0;
  // Reading the file names any fault.
  const size = await sizeOfGrid().catch(() => 0);
  hireThread(size / CELL_BYTES, runs.length * properties, withCorners);
}

/** Has a thread place all the cells of the first grid while the properties are read, if both are worth it. */
export function startGeometry(members: readonly GridMember[], withCorners: boolean): GeometryAhead | undefined {
  const { egrid, dimensions, sources } = members.find((member) => member.egrid) ?? {};
  if (!egrid || !dimensions || !sources) return undefined;
  const count = cellCount(dimensions);
  if (!hireThread(count, members.length * sources.length, withCorners)) return undefined;
  return { egrid, placed: runInThread(geometryTask, { egrid, cellCount: count, withCorners }).catch(() => undefined) };
}
