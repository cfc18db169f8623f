import { constants } from 'node:buffer';
import type { Call } from '../../base/call.js';
import { LimitError } from '../../base/errors.js';
import { checkLimit } from '../../base/limits.js';
import { type FilePart, loadPart, loadPartAsync, type RangeChooser } from '../small-files.js';
import { decodeLog, decodeText } from './decode.js';
import type { WarnOfFile } from './messages.js';
import type { TextOptions } from './options.js';

const wholeText: RangeChooser = (size, path) => {
  checkLimit('textBytes', size, 'its size in bytes', { path });
  if (size > constants.MAX_STRING_LENGTH) {
    throw new LimitError('limit', 'it is longer than any text that Node can hold; split it', { path });
  }
  return { position: 0, length: size };
};

/** A text file in any common encoding, with `\n` for every line end. `warn` hears if the encoding is in doubt. */
export function loadText(path: string, options: TextOptions = {}, warn?: WarnOfFile): string {
  return decodeText(loadPart(path, wholeText).bytes, path, options.encoding, warn);
}

/** `loadText`, which blocks only on a local disk. */
export async function loadTextAsync(path: string, call: Call, options: TextOptions = {}, warn?: WarnOfFile) {
  return decodeText((await loadPartAsync(path, call, wholeText)).bytes, path, options.encoding, warn);
}

/** A whole log, whatever bytes it holds. */
export function loadLog(path: string): string {
  return decodeLog(loadPart(path, wholeText).bytes);
}

/** `loadLog`, which blocks only on a local disk. */
export async function loadLogAsync(path: string, call: Call): Promise<string> {
  return decodeLog((await loadPartAsync(path, call, wholeText)).bytes);
}

function oneEnd(end: 'first' | 'last', length: number): RangeChooser {
  return (size) => {
    const taken = Math.min(length, size);
    return { position: end === 'first' ? 0 : size - taken, length: taken };
  };
}

function decodeLogEnd({ bytes, position }: FilePart): string {
  const text = decodeLog(bytes);
  return position > 0 ? text.replace(/^.*\n(?=\s*\S)/, '') : text;
}

/** At most `length` bytes from one end of a log. The last ones start at a whole line, if they hold one. */
export function loadLogEnd(path: string, end: 'first' | 'last', length: number): string {
  return decodeLogEnd(loadPart(path, oneEnd(end, length)));
}

/** `loadLogEnd`, which blocks only on a local disk. */
export async function loadLogEndAsync(path: string, call: Call, end: 'first' | 'last', length: number) {
  return decodeLogEnd(await loadPartAsync(path, call, oneEnd(end, length)));
}
