import type { Catalog } from '../../../eclipse/summary/catalog.js';
import { behaviourOf } from '../../../eclipse/summary/mnemonics.js';
import type { Behaviour, VectorKind } from '../../../series/resample.js';
import type { VectorMeta } from '../../../table/column.js';

export interface Vector {
  readonly key: string;
  readonly meta: VectorMeta;
  readonly behaviour: Behaviour;
}

/** `kind` is the user's choice, which overrides what the keyword says. */
export function toVector(key: string, meta: VectorMeta, kind?: VectorKind): Vector {
  if (!kind) return { key, meta, behaviour: behaviourOf(meta) };
  return { key, meta: { ...meta, isRate: kind === 'rate', isTotal: kind === 'total' }, behaviour: kind };
}

/** Where a selection's vectors are in one catalog. `places` and `missing` are indices into the selection. */
export interface Location {
  readonly columns: readonly number[];
  readonly places: readonly number[];
  readonly missing: readonly number[];
  /** The keys that the catalog has more than once. */
  readonly repeated: readonly string[];
  /** The indices into `columns` and `places`, by the kind of their vector. */
  readonly kinds: ReadonlyMap<Behaviour, readonly number[]>;
}

export function kindOf({ isRate, isTotal }: VectorMeta): VectorKind {
  if (isRate) return 'rate';
  return isTotal ? 'total' : 'linear';
}

/** The vectors of a result. They are looked up once in each catalog, however many realizations share it. */
export class Selection {
  readonly #locations = new WeakMap<Catalog, Location>();

  constructor(readonly vectors: readonly Vector[]) {}

  locate(catalog: Catalog): Location {
    const known = this.#locations.get(catalog);
    if (known) return known;
    const kinds = new Map<Behaviour, number[]>();
    const location = {
      columns: [] as number[],
      places: [] as number[],
      missing: [] as number[],
      repeated: [] as string[],
      kinds,
    };
    this.vectors.forEach(({ key, behaviour }, place) => {
      const column = catalog.columnOf(key);
      if (column < 0) {
        location.missing.push(place);
        return;
      }
      if (catalog.isRepeated(key)) location.repeated.push(key);
      if (!kinds.has(behaviour)) kinds.set(behaviour, []);
      kinds.get(behaviour)?.push(location.columns.length);
      location.columns.push(column);
      location.places.push(place);
    });
    this.#locations.set(catalog, location);
    return location;
  }
}
