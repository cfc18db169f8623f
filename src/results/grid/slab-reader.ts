import type { Call } from '../../base/call.js';
import { DataError, FmuError } from '../../base/errors.js';
import { formatCount } from '../../base/wording.js';
import type { OpenArrays } from '../../eclipse/arrays/array-file.js';
import type { ArrayHeader } from '../../eclipse/arrays/headers.js';
import { cellCount, type Numbers } from '../../eclipse/grid/sections.js';
import type { GridMember, PropertySource } from './plan.js';

/** The cells from `from` up to `to`, counted with i fastest. */
export interface Slab {
  readonly from: number;
  readonly to: number;
}

/** One realization's active cells in a slab, counted from the slab's start, and each property's values in them. */
export interface SlabValues {
  readonly cells: Int32Array;
  readonly values: readonly (Numbers | undefined)[];
}

/** The cells that are marked as active are not as many as those that have values. */
export class MiscountedCells extends DataError {}

/** The places of the values above 0, at the start of `into`. */
export function listPositive(values: Numbers, into: Int32Array): Int32Array {
  let count = 0;
  // No branch on the data, since active cells can be scattered at random.
  for (let place = 0; place < values.length; place++) {
    into[count] = place;
    count += +(values[place] > 0);
  }
  return into.subarray(0, count);
}

function keepCells(values: Numbers, cells: Int32Array): Numbers {
  for (let n = 0; n < cells.length; n++) values[n] = values[cells[n]];
  return values.subarray(0, cells.length);
}

function subtract(from: Float64Array, values: Numbers): void {
  for (let n = 0; n < from.length; n++) from[n] -= values[n];
}

/** Reads slabs into buffers that it reuses: what it returns is valid until it reads again. */
export class SlabReader {
  readonly #cells: Int32Array;
  readonly #scratch: ArrayBuffer;
  readonly #buffers: ArrayBuffer[] = [];

  constructor(
    slabCells: number,
    private readonly call: Call,
  ) {
    this.#cells = new Int32Array(slabCells);
    this.#scratch = new ArrayBuffer(8 * slabCells);
  }

  /** The active cells of a slab: those with pore volume, or without an INIT file those that ACTNUM marks. */
  async activeCells({ init, egrid, activeBy }: GridMember, { from, to }: Slab): Promise<Int32Array> {
    if (init && activeBy !== 'ACTNUM') {
      const porv = await init.file.open(this.call, (arrays) => arrays.read(init.porv, from, to - from, this.#scratch));
      return listPositive(porv as Numbers, this.#cells);
    }
    const flags = new Int32Array(to - from).fill(1);
    const actnum = egrid?.actnum;
    if (actnum) {
      // With dual porosity, bit 0 is the matrix cell and bit 1 the fracture cell, which follows all the matrix cells.
      await egrid.file.open(this.call, async (arrays) => {
        for (let cell = from; cell < to;) {
          const start = cell % actnum.count;
          const dualBit = cell < actnum.count ? 1 : 2;
          const bits = egrid.isDual ? dualBit : -1;
          const count = Math.min(to - cell, actnum.count - start);
          const values = (await arrays.read(actnum, start, count, this.#scratch)) as Numbers;
          for (const value of values) flags[cell++ - from] = value & bits;
        }
      });
    }
    return listPositive(flags, this.#cells);
  }

  /** All of a realization's values in a slab, or an error. It has `before` active cells ahead of the slab. */
  async read(member: GridMember, slab: Slab, before: number): Promise<SlabValues> {
    const cells = await this.activeCells(member, slab);
    const { activeCount, init, egrid, dimensions, sources } = member;
    const reached = before + cells.length;
    if (
      activeCount !== undefined &&
      (slab.to === cellCount(dimensions) ? reached !== activeCount : reached > activeCount)
    ) {
      const marked = `${init ? 'PORV' : 'ACTNUM'} marks ${reached > activeCount ? 'more' : 'fewer'} cells as active`;
      const fault = `${marked} than the ${formatCount(activeCount)} that have values, so these cannot be placed`;
      throw new MiscountedCells('inconsistent', fault, { path: (init ?? egrid)?.file.path });
    }

    const readArray = async (file: OpenArrays, header: ArrayHeader, into: ArrayBuffer) =>
      header.count === activeCount
        ? ((await file.read(header, before, cells.length, into)) as Numbers)
        : keepCells((await file.read(header, slab.from, slab.to - slab.from, into)) as Numbers, cells);
    const readSource = async (file: OpenArrays, { arrays, isRemainder }: PropertySource, into: ArrayBuffer) => {
      if (!isRemainder) return readArray(file, arrays[0], into);
      const remainder = new Float64Array(into, 0, cells.length).fill(1);
      for (const header of arrays) subtract(remainder, await readArray(file, header, this.#scratch));
      return remainder;
    };

    const values: (Numbers | undefined)[] = [];
    for (const [n, source] of sources.entries()) {
      this.#buffers[n] ??= new ArrayBuffer(this.#scratch.byteLength);
      values.push(source && (await source.file.open(this.call, (file) => readSource(file, source, this.#buffers[n]))));
    }
    return { cells, values };
  }
}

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
): Promise<GridMember[]> {
  const placed: GridMember[] = [];
  for (const member of members) {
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
