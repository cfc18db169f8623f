import type { Egrid } from '../../eclipse/grid/egrid.js';
import { geometryTask, type PlacedCells } from '../../eclipse/grid/geometry-task.js';
import { cellCount } from '../../eclipse/grid/sections.js';
import { Crew, hiring } from '../../io/threads/crew.js';
import { freeThread, startThreads } from '../../io/threads/pool.js';
import type { GridMember } from './plan.js';

/** What a cell costs, in milliseconds: its corners or its centre alone, and one property of one realization. */
const COST = { corners: 2e-4, centre: 1e-4, value: 5e-6 };

/** A grid whose cells a thread is placing. If that fails it gives nothing, and the main thread meets the fault itself. */
export interface GeometryAhead {
  readonly egrid: Egrid;
  readonly placed: Promise<PlacedCells | undefined>;
}

/** Has a thread place all the cells of the first grid while the properties are read, if both are worth it. */
export function startGeometry(members: readonly GridMember[], withCorners: boolean): GeometryAhead | undefined {
  const { egrid, dimensions, sources } = members.find((member) => member.egrid) ?? {};
  if (!egrid || !dimensions || !sources) return undefined;
  const count = cellCount(dimensions);
  const overlap =
    count * Math.min(COST[withCorners ? 'corners' : 'centre'], COST.value * members.length * sources.length);
  if (!new Crew(Math.min(2 * overlap, 2 * hiring.millisecondsEach)).size) return undefined;
  const place = async () => {
    // A thread that is starting does not keep the process alive, and the call may have nothing else to wait for.
    const alive = setInterval(() => undefined, 1000);
    await startThreads(1).finally(() => clearInterval(alive));
    return freeThread(1)?.run(geometryTask, { egrid, cellCount: count, withCorners });
  };
  return { egrid, placed: place().catch(() => undefined) };
}
