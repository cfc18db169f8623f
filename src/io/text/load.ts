import { checkLimit } from '../../base/limits.js';
import { FileSource, loadBytes } from '../file-source.js';
import { decodeText, normalizeText } from './decode.js';
import type { TextOptions } from './options.js';

/** A text file in any common encoding, with `\n` for every line end. */
export function loadText(path: string, options: TextOptions = {}): string {
  const bytes = loadBytes(path, (size) => checkLimit('textBytes', size, 'its size in bytes', { path }));
  return decodeText(bytes, path, options.encoding);
}

/** At most `length` bytes from one end of a log. A log may hold anything, so bytes that are not UTF-8 pass as U+FFFD. */
export function loadLogEnd(path: string, end: 'first' | 'last', length: number): string {
  const source = new FileSource(path);
  try {
    const bytes = Buffer.allocUnsafe(Math.min(length, source.size));
    const position = end === 'first' ? 0 : source.size - bytes.length;
    source.read(bytes, 0, bytes.length, position);
    const text = normalizeText(bytes.toString());
    return position > 0 ? text.replace(/^.*\n(?=\s*\S)/, '') : text;
  } finally {
    source.close();
  }
}
