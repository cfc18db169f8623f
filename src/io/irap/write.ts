import { extname } from 'node:path';
import type { Call } from '../../base/call.js';
import { DataError, UsageError } from '../../base/errors.js';
import { writeAtomically } from '../atomic.js';
import { encodeHeader, type IrapHeader, UNDEFINED } from './header.js';

/** RMS takes only one row to a record. */
function encodeRow(values: Float64Array): Uint8Array {
  const view = new DataView(new ArrayBuffer(4 * values.length + 8));
  for (const at of [0, view.byteLength - 4]) view.setInt32(at, 4 * values.length);
  values.forEach((value, n) => view.setFloat32(4 + 4 * n, Number.isNaN(value) ? UNDEFINED.binary : value));
  return new Uint8Array(view.buffer);
}

/** Six values to a line. */
function formatRow(values: Float64Array): string {
  const numbers = Array.from(values, (value) => (Number.isNaN(value) ? UNDEFINED.text : Number(value.toPrecision(9))));
  return numbers.map((number, n) => `${number}${n % 6 === 5 || n === values.length - 1 ? '\n' : ' '}`).join('');
}

/** Writes an Irap surface, in the form that the path's extension stands for. NaN is an undefined node. */
export async function writeIrap(path: string, header: IrapHeader, values: Float64Array, call: Call): Promise<void> {
  const extension = extname(path).toLowerCase();
  if (!['.gri', '.irap', '.fgr'].includes(extension)) {
    const cause = 'the extension chooses the form, and must be .gri for binary, or .irap or .fgr for text';
    throw new UsageError('unknown-format', cause, { path });
  }
  const form = extension === '.gri' ? 'binary' : 'text';
  if (values.some((value) => value >= UNDEFINED[form])) {
    const cause = `some values are ${UNDEFINED[form]} or more, which in Irap's ${form} form means undefined`;
    throw new DataError('out-of-range', `${cause}${form === 'text' ? '. Write a .gri file' : ''}`, { path });
  }
  const toRow = form === 'binary' ? encodeRow : formatRow;
  function* encodeFile() {
    yield encodeHeader(header, form === 'binary');
    for (let first = 0; first < values.length; first += header.nx)
      yield toRow(values.subarray(first, first + header.nx));
  }
  await writeAtomically(path, encodeFile(), call.options.signal);
}
