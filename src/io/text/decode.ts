import { isAscii, isUtf8 } from 'node:buffer';
import { DataError, UsageError } from '../../base/errors.js';
import { adviseOn } from '../../base/spelling.js';
import { quote, type WarnOfFile } from './messages.js';

/** Windows-1252 from 0x80 to 0x9f. Some Node versions' TextDecoder reads that range as Latin-1. */
const WINDOWS_HIGH = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

function markedEncoding(bytes: Buffer): string | undefined {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return 'utf-8';
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  return bytes[0] === 0xfe && bytes[1] === 0xff ? 'utf-16be' : undefined;
}

/** Unmarked UTF-16 shows in its Latin characters, of which every other byte is zero. */
function guessEncoding(bytes: Buffer): string {
  if (bytes.includes(0)) {
    const zeros = [0, 0];
    const sample = Math.min(bytes.length, 4096);
    for (let at = 0; at < sample; at++) if (bytes[at] === 0) zeros[at % 2]++;
    if (zeros[1] > sample / 8 && zeros[1] > 8 * zeros[0]) return 'utf-16le';
    if (zeros[0] > sample / 8 && zeros[0] > 8 * zeros[1]) return 'utf-16be';
  }
  if (isAscii(bytes)) return 'ascii';
  return isUtf8(bytes) ? 'utf-8' : 'legacy';
}

function knownEncoding(label: string): string {
  try {
    return new TextDecoder(label.replace(/^(utf|latin)[-_]?(\d+)[-_]?(le|be)?(-sig)?$/i, spellEncoding)).encoding;
  } catch (cause) {
    const message = `encoding "${label}" is not known. Examples: utf-8, utf-16le, windows-1252, macintosh.`;
    throw new UsageError('bad-option', message, { cause });
  }
}

/** Python's spellings, such as `latin-1` and `utf_16_le`, as the web standard has them. */
function spellEncoding(_: string, family: string, number: string, order = ''): string {
  return `${family}${/utf/i.test(family) ? '-' : ''}${number}${order}`;
}

function fromWindows(latin: string): string {
  return latin.replace(/[\x80-\x9f]/g, (code) => WINDOWS_HIGH[code.charCodeAt(0) - 0x80]);
}

/** Bytes that are not UTF-8: either UTF-8 with a few strays, as when two programs wrote the file, or a code page. */
function decodeLegacy(bytes: Buffer, warn?: WarnOfFile): string {
  const latin = bytes.toString('latin1');
  let lead = 0;
  const mended = latin.replace(
    /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g,
    (found) => {
      lead += found.length > 1 ? 1 : -1;
      return found.length > 1 ? Buffer.from(found, 'latin1').toString() : fromWindows(found);
    },
  );
  if (lead >= 0) return mended;
  // Western words have an accent here and there. Other scripts, read as Windows-1252, have nothing else.
  const foreign = /[\x80-\x9f\xa1-\xff]{4,20}/.exec(latin);
  if (foreign) {
    const guess = `it is not UTF-8 and is read as Windows-1252, which gives ${quote(fromWindows(foreign[0]))}`;
    warn?.(
      'ambiguous-encoding',
      guess + adviseOn('encoding', (option) => `; if that is wrong, set ${option}, such as 'windows-1251' or 'gbk'`),
    );
  }
  return fromWindows(latin);
}

function decodeAs(encoding: string, bytes: Buffer, path: string, warn?: WarnOfFile): string {
  if (encoding === 'ascii') return bytes.toString('latin1');
  if (encoding === 'legacy') return decodeLegacy(bytes, warn);
  if (encoding === 'windows-1252') return fromWindows(bytes.toString('latin1'));
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    const message = `it is not valid ${encoding}: it is cut short, or has another encoding${adviseOn('encoding', (option) => `, to be named with the option ${option}`)}`;
    throw new DataError('bad-encoding', message, { path, cause });
  }
}

/** Text with `\n` for every line end, and without byte-order marks (joined files have several) or DOS's end mark. */
export function normalizeText(text: string): string {
  if (text.includes('\r')) text = text.replace(/\r{1,3}\n|\r/g, '\n');
  if (text.includes('\ufeff')) text = text.replaceAll('\ufeff', '');
  return text.endsWith('\x1a') ? text.slice(0, -1) : text;
}

/** The text of bytes that are ASCII with no zero among them, as nearly all files are. They leave nothing to guess. */
function decodePlain(bytes: Buffer): string | undefined {
  const text = isAscii(bytes) ? bytes.toString('latin1') : undefined;
  return text?.includes('\0') ? undefined : text;
}

/** A file's bytes as normalized text. A byte-order mark wins over `encoding`, which wins over the guess. */
export function decodeText(bytes: Buffer, path: string, encoding?: string, warn?: WarnOfFile): string {
  const plain = encoding === undefined ? decodePlain(bytes) : undefined;
  if (plain !== undefined) return normalizeText(plain);
  const given = encoding === undefined ? undefined : knownEncoding(encoding);
  const text = decodeAs(markedEncoding(bytes) ?? given ?? guessEncoding(bytes), bytes, path, warn);
  if (text.includes('\0')) {
    const cause = text.startsWith('PK\x03\x04')
      ? 'it is a zip archive, such as an Excel workbook, not text; save it as CSV'
      : 'it holds zero bytes, so it is binary, UTF-32 or damaged; text must be UTF-8, UTF-16 or a code page';
    throw new DataError('not-text', cause, { path });
  }
  return normalizeText(text);
}

/** Some or all of a log as normalized text. A log may hold anything, so nothing is refused; colour codes are removed. */
export function decodeLog(bytes: Buffer): string {
  const plain = decodePlain(bytes);
  if (plain !== undefined && !plain.includes('\x1b')) return normalizeText(plain);
  const encoding = markedEncoding(bytes) ?? guessEncoding(bytes);
  const text = encoding.startsWith('utf') ? new TextDecoder(encoding).decode(bytes) : decodeAs(encoding, bytes, '');
  // eslint-disable-next-line no-control-regex
  return normalizeText(text.replace(/\0|\x1b\[[\d;]{0,20}[mK]/g, ''));
}
