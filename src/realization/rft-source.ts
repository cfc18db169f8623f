import type { Position } from '../eclipse/grid/hexahedron.js';
import type { CellIndex } from '../eclipse/grid/stacks.js';
import type { RftData, Survey } from '../eclipse/rft/records.js';

/** The zones of each layer, by its k from 1. */
export type ZoneMap = ReadonlyMap<number, readonly string[]>;

/** One realization's RFT data, and what it takes to hold measured points against it: a runpath's, or ERT's storage's. */
export interface RftSource {
  loadRecords(isWanted: (survey: Survey) => boolean): Promise<RftData>;
  /** The cell that holds each point on the map, whose coordinates are float32. Undefined outside the grid, null if unknown. */
  findCells(points: readonly Position[]): Promise<(CellIndex | undefined | null)[]>;
  /** The centres of cells on the map, rounded as ERT rounds them. */
  loadCentres(cells: readonly CellIndex[]): Promise<(Position | undefined)[]>;
  /** `file` is ERT's `ZONEMAP`, if there is one. Undefined if the layers have no zones. */
  loadZones(file: string | undefined): Promise<ZoneMap | undefined>;
}
