import type { Subject } from '../../base/call.js';
import type { Table } from '../../table/column.js';

/** Gathers one file from each realization, so that a column's type is decided over the whole ensemble. */
export interface Collector {
  /** Takes in a realization's file. If it throws, nothing of that file is kept. */
  add(subject: Subject & { realization: number }, path: string): void;
  /** All that was added, with `REAL` (int32) first. With nothing added it has no rows. Called once. */
  finish(): Table;
}
