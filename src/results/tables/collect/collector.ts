import type { Call, Subject } from '../../../base/call.js';
import type { Pausable } from '../../../io/tables/steps.js';
import type { PoolThread } from '../../../io/threads/pool.js';
import type { Table } from '../../../table/column.js';

/** The realization that a file belongs to. */
export type FileOwner = Subject & { realization: number };

/** A realization's file that has been read, and waits for its turn. */
export interface ReadFile {
  /** The memory that it holds meanwhile, if that can be much. */
  readonly bytes?: number;
  /** Has a thread parse it meanwhile. That only saves `takeIn` the work, so it need not be called, and never rejects. */
  parseIn?: ((thread: PoolThread) => Promise<void>) | undefined;
  /** Adds it to the collection. If this throws, nothing of the file is kept. */
  takeIn(): void;
}

/** Gathers one file from each realization, so that a column's type is decided over the whole ensemble. */
export interface Collector {
  /** Does all the reading for one file. It may run within `settle`, so it changes nothing, and warns through `own`. */
  load(owner: FileOwner, path: string, own: Call): ReadFile;
  /** Throws a `LimitError` if what has been taken in will not fit. */
  checkSize?(): void;
  /** All that was taken in, with `REAL` (int32) first. With nothing it has no rows. Called once. */
  finish(): Pausable<Table>;
}
