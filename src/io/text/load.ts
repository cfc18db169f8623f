import { constants } from 'node:buffer';
import { LimitError } from '../../base/errors.js';
import { checkLimit } from '../../base/limits.js';
import { loadPart, type PartChoice } from '../small-files.js';
import { decodeLog, decodeText } from './decode.js';
import type { WarnOfFile } from './messages.js';
import type { TextOptions } from './options.js';

const WHOLE_TEXT: PartChoice = {
  name: 'all',
  isFleeting: true,
  choose(size, path) {
    checkLimit('textBytes', size, 'its size in bytes', { path });
    if (size > constants.MAX_STRING_LENGTH) {
      throw new LimitError('limit', 'it is longer than any text that Node can hold; split it', { path });
    }
    return { position: 0, length: size };
  },
};

/** A text file in any common encoding, with `\n` for every line end. `warn` hears if the encoding is in doubt. */
export function loadText(path: string, options: TextOptions = {}, warn?: WarnOfFile): string {
  return decodeText(loadPart(path, WHOLE_TEXT).bytes, path, options.encoding, warn);
}

/** A whole log, whatever bytes it holds. */
export function loadLog(path: string): string {
  return decodeLog(loadPart(path, WHOLE_TEXT).bytes);
}

/** At most `length` bytes from one end of a log. The last ones start at a whole line, if they hold one. */
export function loadLogEnd(path: string, end: 'first' | 'last', length: number): string {
  const choose = (size: number) => {
    const taken = Math.min(length, size);
    return { position: end === 'first' ? 0 : size - taken, length: taken };
  };
  const { bytes, position } = loadPart(path, { name: `${end} ${length}`, isFleeting: true, choose });
  const text = decodeLog(bytes);
  return position > 0 ? text.replace(/^.*\n(?=\s*\S)/, '') : text;
}
