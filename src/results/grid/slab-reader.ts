import type { Call } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import { formatCount } from '../../base/wording.js';
import { listPositive } from '../../eclipse/arrays/positive.js';
import { withArrays } from '../../eclipse/arrays/scanned-file.js';
import type { ArrayHeader, ArrayIndex } from '../../eclipse/arrays/types.js';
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
      const count = await withArrays(init.file, this.call, async (index, fetch) => {
        await fetch([{ header: init.porv, start: from, count: to - from }]);
        return index.listPositive(init.porv, from, to - from, this.#cells, this.#scratch);
      });
      return this.#cells.subarray(0, count);
    }
    const flags = new Int32Array(to - from).fill(1);
    const actnum = egrid?.actnum;
    if (actnum) {
      // With dual porosity, bit 0 is the matrix cell and bit 1 the fracture cell, which follows all the matrix cells.
      await withArrays(egrid.file, this.call, async (index, fetch) => {
        for (let cell = from; cell < to;) {
          const start = cell % actnum.count;
          const dualBit = cell < actnum.count ? 1 : 2;
          const bits = egrid.isDual ? dualBit : -1;
          const count = Math.min(to - cell, actnum.count - start);
          await fetch([{ header: actnum, start, count }]);
          const values = index.read(actnum, start, count, this.#scratch) as Numbers;
          for (const value of values) flags[cell++ - from] = value & bits;
        }
      });
    }
    return this.#cells.subarray(0, listPositive(flags, this.#cells));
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

    const stretchOf = (header: ArrayHeader) =>
      header.count === activeCount
        ? { header, start: before, count: cells.length }
        : { header, start: slab.from, count: slab.to - slab.from };
    const readArray = (index: ArrayIndex, header: ArrayHeader, into: ArrayBuffer) => {
      const { start, count } = stretchOf(header);
      const values = index.read(header, start, count, into) as Numbers;
      return header.count === activeCount ? values : keepCells(values, cells);
    };
    const readSource = (index: ArrayIndex, { arrays, isRemainder }: PropertySource, into: ArrayBuffer) => {
      if (!isRemainder) return readArray(index, arrays[0], into);
      const remainder = new Float64Array(into, 0, cells.length).fill(1);
      for (const header of arrays) subtract(remainder, readArray(index, header, this.#scratch));
      return remainder;
    };

    const values: (Numbers | undefined)[] = [];
    for (const [n, source] of sources.entries()) {
      this.#buffers[n] ??= new ArrayBuffer(this.#scratch.byteLength);
      const into = this.#buffers[n];
      const load = (from: PropertySource) =>
        withArrays(from.file, this.call, async (index, fetch) => {
          await fetch(from.arrays.map(stretchOf));
          return readSource(index, from, into);
        });
      values.push(source && (await load(source)));
      await this.call.pace();
    }
    return { cells, values };
  }
}
