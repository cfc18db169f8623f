/**
 * Simulator output without an ensemble around it: any file as named arrays, or one case as tables.
 * @module fmu-frames/eclipse
 */
export { EclipseFile, type ReadArrayOptions } from './eclipse/arrays/eclipse-file.js';
export type { ArrayHeader, ArrayType, ArrayValues } from './eclipse/arrays/headers.js';
export { openCase } from './ensemble/realization.js';
