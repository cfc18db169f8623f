import type { Call } from '../../base/call.js';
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
  propertyArrays,
  readRunHead,
  requireNumbers,
  type RunHead,
} from './sections.js';

/** The main grid's part of an INIT file. */
export interface Init extends ScannedFile {
  readonly head: RunHead;
  /** With the fracture layers of a dual-porosity model. */
  readonly dimensions: Dimensions;
  /** Has a value for every cell, above 0 in the active ones. */
  readonly porv: ArrayHeader;
  readonly properties: Arrays;
}

/** Reads the headers of an INIT file. One that is damaged after PORV gives the arrays that are whole. */
export async function loadInit(path: string, call: Call): Promise<Init> {
  const { file, index } = await scanFile(new InputFile(path), call, ['INTEHEAD']);
  const arrays = mainGridArrays(index.headers);
  const head = readRunHead(index, arrays);
  const porv = requireNumbers(index, arrays, 'PORV', 1);
  const [nx, ny, nz] = head.dimensions;
  const copies = porv.count / cellCount(head.dimensions);
  if (copies !== 1 && copies !== 2) {
    const fault = `PORV has ${formatCount(porv.count)} values for ${formatDimensions(head.dimensions)} cells`;
    throw new DataError('inconsistent', fault, { path });
  }
  return { file, index, head, dimensions: [nx, ny, copies * nz], porv, properties: propertyArrays(arrays) };
}
