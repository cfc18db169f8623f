// Text files and logs, from their bytes to text with plain line ends.
import { constants, isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type Iconv from 'iconv-lite';
import type { Call } from '../../base/call.js';
import { DataError, LimitError, UsageError } from '../../base/errors.js';
import { checkLimit } from '../../base/limits.js';
import { adviseOn } from '../../base/command-names.js';
import { loadPart, loadPartAsync, type RangeChooser } from '../small-files.js';
import { quote, type WarnOfFile } from './messages.js';
import type { TextOptions } from './options.js';

/** Its tables are large, and few files need them. It is required, since some readers are synchronous. */
const iconv = () => createRequire(import.meta.url)('iconv-lite') as typeof Iconv;

/** The encoding that a byte-order mark names, else the given one, else UTF-8 if that fits. */
function encodingOf(bytes: Buffer, given?: string): string {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return 'utf-8';
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  return given ?? (isUtf8(bytes) ? 'utf-8' : 'windows-1252');
}

/** Node's own decoder of UTF-8 gives strings of half the size, which are faster to search too. */
function decode(bytes: Buffer, encoding: string): string {
  return encoding === 'utf-8' ? bytes.toString() : iconv().decode(bytes, encoding);
}

/** Text with `\n` for every line end, and without byte-order marks (joined files have several) or DOS's end mark. */
export function normalizeText(text: string): string {
  if (text.includes('\r')) text = text.replace(/\r{1,3}\n|\r/g, '\n');
  if (text.includes('\ufeff')) text = text.replaceAll('\ufeff', '');
  return text.endsWith('\x1a') ? text.slice(0, -1) : text;
}

/** A file's bytes as normalized text. `given` may be spelled as in Python. */
export function decodeText(bytes: Buffer, path: string, given?: string, warn?: WarnOfFile): string {
  const encoding = encodingOf(bytes, given?.replace(/[-_]sig$/i, ''));
  if (given !== undefined && !iconv().encodingExists(encoding)) {
    const examples = 'utf-8, utf-16le, windows-1252, macintosh';
    throw new UsageError('bad-option', `encoding "${given}" is not known. Examples: ${examples}.`);
  }
  const text = decode(bytes, encoding);
  const advise = (example: string) => adviseOn('encoding', (option) => `; set ${option} if it is ${example}`);
  if (text.includes('\0')) {
    const cause = text.startsWith('PK\x03\x04')
      ? 'it is a zip archive, such as an Excel workbook, not text; save it as CSV'
      : `it holds zero bytes, so it is binary, damaged, or UTF-16 without a byte-order mark${advise("'utf-16le'")}`;
    throw new DataError('not-text', cause, { path });
  }
  if (text.includes('\ufffd') && !isUtf8(bytes)) {
    throw new DataError('bad-encoding', `it is not valid ${encoding}${advise('in another one')}`, { path });
  }
  // Western words have an accent here and there. Other scripts, read as Windows-1252, have nothing else.
  const foreign = given === undefined && encoding === 'windows-1252' && /[^ -~\s]{4,20}/.exec(text);
  if (foreign) {
    const guess = `it is not UTF-8 and is read as Windows-1252, which gives ${quote(foreign[0])}`;
    warn?.('ambiguous-encoding', guess + advise("another, such as 'windows-1251' or 'gbk'"));
  }
  return normalizeText(text);
}

const wholeText: RangeChooser = (size, path) => {
  checkLimit('textBytes', size, 'its size in bytes', { path });
  if (size > constants.MAX_STRING_LENGTH) {
    throw new LimitError('limit', 'it is longer than any text that Node can hold; split it', { path });
  }
  return { position: 0, length: size };
};

/** A text file in any common encoding, with `\n` for every line end. `warn` hears if the encoding is in doubt. */
export function loadText(path: string, options: TextOptions = {}, warn?: WarnOfFile): string {
  return decodeText(loadPart(path, wholeText), path, options.encoding, warn);
}

/** `loadText`, which blocks only on a local disk. */
export async function loadTextAsync(path: string, call: Call, options: TextOptions = {}, warn?: WarnOfFile) {
  return decodeText(await loadPartAsync(path, call, wholeText), path, options.encoding, warn);
}

/** All the text of a log, or one end of it. */
export type LogPart = 'text' | 'first' | 'last';

/** The bytes that are read from one end of a log. */
const END_BYTES = 16384;

const LOG_RANGES: Record<LogPart, RangeChooser> = {
  text: wholeText,
  first: (size) => ({ position: 0, length: Math.min(size, END_BYTES) }),
  last: (size) => ({ position: Math.max(0, size - END_BYTES), length: Math.min(size, END_BYTES) }),
};

/** A log may hold anything, so nothing is refused. Colour codes are removed. */
function decodeLog(bytes: Buffer, part: LogPart): string {
  // eslint-disable-next-line no-control-regex
  const text = normalizeText(decode(bytes, encodingOf(bytes)).replace(/\0|\x1b\[[\d;]{0,20}[mK]/g, ''));
  return part === 'last' && bytes.length === END_BYTES ? text.replace(/^.*\n(?=\s*\S)/, '') : text;
}

/** A log, whatever bytes it holds. Its last part starts at a whole line, if it holds one. */
export function loadLog(path: string, part: LogPart): string {
  return decodeLog(loadPart(path, LOG_RANGES[part]), part);
}

/** `loadLog`, which blocks only on a local disk. */
export async function loadLogAsync(path: string, call: Call, part: LogPart = 'text'): Promise<string> {
  return decodeLog(await loadPartAsync(path, call, LOG_RANGES[part]), part);
}
