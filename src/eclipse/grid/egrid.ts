import type { Call, Subject } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import { formatCount } from '../../base/wording.js';
import { InputFile } from '../../io/input-file.js';
import { scanFile, type ScannedFile } from '../arrays/array-file.js';
import type { ArrayHeader } from '../arrays/headers.js';
import {
  type Arrays,
  cellCount,
  type Dimensions,
  formatDimensions,
  mainGridArrays,
  readNumbers,
  requireNumbers,
  toDimensions,
} from './sections.js';

/** The places of the items that are used, from 0. NY and NZ follow NX. */
const GRIDHEAD = { NX: 1, RESERVOIRS: 24, IS_RADIAL: 26 } as const;
const FILEHEAD = { DUAL_POROSITY: 5 } as const;
/** The arrays that say how to read the large ones. */
const SMALL_ARRAYS = ['FILEHEAD', 'GRIDHEAD', 'GRIDUNIT', 'MAPAXES', 'MAPUNITS', 'COORDSYS'];

/** The main grid's part of an EGRID file. */
export interface Egrid extends ScannedFile {
  /** Whose it is, for diagnostics. */
  readonly subject: Subject;
  /** Without the fracture layers of a dual-porosity model. */
  readonly dimensions: Dimensions;
  /** What the file claims. It is sometimes wrong, so an INIT file has the last word. */
  readonly isDual: boolean;
  /** Pillars are given as radius and angle. */
  readonly isRadial: boolean;
  /** How many sets of pillars COORD holds. */
  readonly reservoirs: number;
  readonly coord: ArrayHeader;
  readonly zcorn: ArrayHeader;
  /** Absent when every cell is active. */
  readonly actnum: ArrayHeader | undefined;
  readonly arrays: Arrays;
}

/** Reads the headers of an EGRID file, and checks that its arrays fit its dimensions. */
export async function loadEgrid(path: string, subject: Subject, call: Call): Promise<Egrid> {
  const { file, index } = await scanFile(new InputFile(path), call, SMALL_ARRAYS);
  const arrays = mainGridArrays(index.headers);
  const head = readNumbers(index, arrays, 'GRIDHEAD', 4);
  const dimensions = toDimensions(index, head, GRIDHEAD.NX);
  const reservoirs = Math.max(1, head[GRIDHEAD.RESERVOIRS] ?? 1);
  const sized = (name: string, count: number) => {
    const header = requireNumbers(index, arrays, name, 0);
    if (header.count === count) return header;
    const needed = `a grid of ${formatDimensions(dimensions)} cells needs ${formatCount(count)}`;
    throw new DataError('inconsistent', `${name} has ${formatCount(header.count)} values, but ${needed}`, { path });
  };
  const coord = sized('COORD', 6 * (dimensions[0] + 1) * (dimensions[1] + 1) * reservoirs);
  const zcorn = sized('ZCORN', 8 * cellCount(dimensions));
  // Only a grid that goes on to ENDGRID shows that its ACTNUM was left out and not cut off.
  const hasNoActnum = !arrays.has('ACTNUM') && arrays.has('ENDGRID');
  const actnum = hasNoActnum ? undefined : sized('ACTNUM', cellCount(dimensions));
  const isDual = arrays.has('FILEHEAD') && readNumbers(index, arrays, 'FILEHEAD', 0)[FILEHEAD.DUAL_POROSITY] > 0;
  const isRadial = head[GRIDHEAD.IS_RADIAL] > 0;
  return { subject, file, index, dimensions, isDual, isRadial, reservoirs, coord, zcorn, actnum, arrays };
}
