import { extname } from 'node:path';
import type { Call } from '../../base/call.js';
import { DataError, UsageError } from '../../base/errors.js';
import { writeAtomically } from '../atomic.js';
import { encodeBinaryHeader, formatTextHeader, type IrapHeader, type IrapStart } from './header.js';
import { UNDEFINED } from './values.js';

const FORMS = new Map<string, IrapStart['form']>([
  ['.gri', 'binary'],
  ['.irap', 'text'],
  ['.fgr', 'text'],
]);

const VALUES_ON_A_LINE = 6;
/** Values that are written at a time. */
const PORTION = 2 ** 15;

/** RMS takes only one row to a record. */
function encodeRows(values: Float64Array, nx: number): Buffer {
  const bytes = Buffer.allocUnsafe(4 * values.length + 8 * (values.length / nx));
  let at = 0;
  for (let first = 0; first < values.length; first += nx) {
    at = bytes.writeInt32BE(4 * nx, at);
    for (const value of values.subarray(first, first + nx)) {
      at = bytes.writeFloatBE(Number.isNaN(value) ? UNDEFINED.binary : value, at);
    }
    at = bytes.writeInt32BE(4 * nx, at);
  }
  return bytes;
}

function formatRows(values: Float64Array): string {
  const lines: string[] = [];
  for (let first = 0; first < values.length; first += VALUES_ON_A_LINE) {
    const line = values.subarray(first, first + VALUES_ON_A_LINE);
    lines.push(
      Array.from(line, (value) => (Number.isNaN(value) ? UNDEFINED.text : Number(value.toPrecision(9)))).join(' '),
    );
  }
  return `${lines.join('\n')}\n`;
}

/** Writes an Irap surface, in the form that the path's extension stands for. NaN is an undefined node. */
export async function writeIrap(path: string, header: IrapHeader, values: Float64Array, call: Call): Promise<void> {
  const form = FORMS.get(extname(path).toLowerCase());
  if (!form) {
    const cause = 'the extension chooses the form, and must be .gri for binary, or .irap or .fgr for text';
    throw new UsageError('unknown-format', cause, { path });
  }
  if (values.some((value) => value >= UNDEFINED[form])) {
    const cause = `some values are ${UNDEFINED[form]} or more, which in Irap's ${form} form means undefined`;
    throw new DataError('out-of-range', `${cause}${form === 'text' ? '. Write a .gri file' : ''}`, { path });
  }
  const step = header.nx * Math.ceil(PORTION / header.nx);
  const produce = async (write: (bytes: Uint8Array | string) => Promise<void>) => {
    await write(form === 'binary' ? encodeBinaryHeader(header) : formatTextHeader(header));
    for (let first = 0; first < values.length; first += step) {
      const rows = values.subarray(first, first + step);
      await write(form === 'binary' ? encodeRows(rows, header.nx) : formatRows(rows));
    }
  };
  await writeAtomically(path, produce, call.options.signal);
}
