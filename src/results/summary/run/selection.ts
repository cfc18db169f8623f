import { remember } from '../../../base/remember.js';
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
}

export function kindOf({ isRate, isTotal }: VectorMeta): VectorKind {
  if (isRate) return 'rate';
  return isTotal ? 'total' : 'linear';
}

/** The vectors of a result. They are looked up once in each catalog, however many realizations share it. */
export class Selection {
  constructor(readonly vectors: readonly Vector[]) {}

  readonly locate = remember((catalog: Catalog): Location => {
    const { vectors } = this;
    const found = vectors.map(({ key }) => catalog.columnOf(key));
    const places = [...found.keys()].filter((place) => found[place] >= 0);
    return {
      columns: places.map((place) => found[place]),
      places,
      missing: [...found.keys()].filter((place) => found[place] < 0),
      repeated: places.map((place) => vectors[place].key).filter((key) => catalog.isRepeated(key)),
    };
  });
}
