import { Call } from '../../base/call.js';
import type { ThreadTask } from '../../io/threads/task.js';
import { type CellGeometry, loadGeometry } from './corners.js';
import type { Egrid } from './egrid.js';
import { everyCell } from './sections.js';

export interface GeometryOrder {
  readonly egrid: Egrid;
  readonly cellCount: number;
  readonly withCorners: boolean;
}

export interface PlacedCells extends CellGeometry {
  readonly warnings: [code: string, message: string][];
}

/** The places of all the cells of a grid. */
export const geometryTask: ThreadTask<GeometryOrder, PlacedCells> = {
  name: 'geometry',
  async run({ egrid, cellCount, withCorners }) {
    const cells = everyCell(cellCount);
    const warnings: PlacedCells['warnings'] = [];
    const warn = (code: string, message: string) => {
      warnings.push([code, message]);
    };
    return { ...(await loadGeometry(egrid, cells, withCorners, warn, new Call('geometry'))), warnings };
  },
  moves: ({ corners, centres }) => [...corners, centres].flat().map(({ buffer }) => buffer as ArrayBuffer),
};
