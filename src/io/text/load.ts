import { constants } from 'node:buffer';
import { LimitError } from '../../base/errors.js';
import { checkLimit } from '../../base/limits.js';
import { loadBytes, loadPart } from '../small-files.js';
import { decodeLog, decodeText } from './decode.js';
import type { WarnOfFile } from './messages.js';
import type { TextOptions } from './options.js';

function loadTextBytes(path: string): Buffer {
  return loadBytes(path, (size) => {
    checkLimit('textBytes', size, 'its size in bytes', { path });
    if (size > constants.MAX_STRING_LENGTH) {
      throw new LimitError('limit', 'it is longer than any text that Node can hold; split it', { path });
    }
  });
}

/** A text file in any common encoding, with `\n` for every line end. `warn` hears if the encoding is in doubt. */
export function loadText(path: string, options: TextOptions = {}, warn?: WarnOfFile): string {
  return decodeText(loadTextBytes(path), path, options.encoding, warn);
}

/** A whole log, whatever bytes it holds. */
export function loadLog(path: string): string {
  return decodeLog(loadTextBytes(path));
}

/** At most `length` bytes from one end of a log. The last ones start at a whole line, if they hold one. */
export function loadLogEnd(path: string, end: 'first' | 'last', length: number): string {
  const { bytes, position } = loadPart(path, `${end} ${length}`, (size) => {
    const taken = Math.min(length, size);
    return { position: end === 'first' ? 0 : size - taken, length: taken };
  });
  const text = decodeLog(bytes);
  return position > 0 ? text.replace(/^.*\n(?=\s*\S)/, '') : text;
}
