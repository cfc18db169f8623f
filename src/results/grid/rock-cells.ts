import type { Call } from '../../base/call.js';
import { FmuError } from '../../base/errors.js';
import type { GridMember } from './plan.js';
import type { Slab, SlabReader } from './slab-reader.js';

/** Whether ACTNUM marks as many cells as have values, and among them every cell with pore volume. Without it, all are marked. */
async function fitsActnum(member: GridMember, slabs: readonly Slab[], reader: SlabReader): Promise<boolean> {
  let count = 0;
  for (const slab of slabs) {
    const isMarked = new Uint8Array(slab.to - slab.from);
    const marked = await reader.activeCells({ ...member, activeBy: 'ACTNUM' }, slab);
    for (const cell of marked) isMarked[cell] = 1;
    count += marked.length;
    const porous = await reader.activeCells(member, slab);
    if (!porous.every((cell) => isMarked[cell])) return false;
  }
  return count === member.activeCount;
}

/**
 * The members, with those that have active cells without pores placed by other means than PORV. A thermal model keeps
 * such cells, since rock conducts heat.
 */
export async function withRockCells(
  members: readonly GridMember[],
  slabs: readonly Slab[],
  reader: SlabReader,
  call: Call,
): Promise<GridMember[]> {
  const placed: GridMember[] = [];
  for (const member of members) {
    await call.pace();
    try {
      const fits = member.init !== undefined && (await fitsActnum(member, slabs, reader));
      placed.push(fits ? { ...member, activeBy: 'ACTNUM' } : member);
    } catch (error) {
      // Reading its values meets the same fault, and names it.
      if (!(error instanceof FmuError)) throw error;
      placed.push(member);
    }
  }
  return placed;
}
