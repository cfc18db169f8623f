import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { LimitError, UsageError } from '../../../src/base/errors.js';
import { setLimits } from '../../../src/base/limits.js';
import { decodeText, loadLog, loadText } from '../../../src/io/text/load.js';
import { tempFolder } from '../../support/folders.js';

const TEXT = 'ZONE Åre\nCOST 5 €\n';
const CYRILLIC = Buffer.from([0xc7, 0xee, 0xed, 0xe0]);
const readLog = (bytes) => loadLog(join(tempFolder({ log: bytes }), 'log'), 'text');

test.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${TEXT}`)],
  ['UTF-16LE with a mark', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['UTF-16BE with a mark', Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16()],
  ['Windows-1252', Buffer.from(TEXT.replace('€', '\x80'), 'latin1')],
  ['CR LF', Buffer.from(TEXT.replaceAll('\n', '\r\n'))],
  ['CR CR LF', Buffer.from(TEXT.replaceAll('\n', '\r\r\n'))],
  ['CR', Buffer.from(TEXT.replaceAll('\n', '\r'))],
  ['a DOS end mark', Buffer.from(`${TEXT}\x1a`)],
])('%s gives the same text', (_, bytes) => {
  const warn = vi.fn();
  expect(decodeText(bytes, 'f', undefined, warn)).toBe(TEXT);
  expect(warn).not.toHaveBeenCalled();
  expect(readLog(bytes)).toBe(TEXT);
});

test('another code page is reported, and the option settles it', () => {
  const warn = vi.fn();
  decodeText(CYRILLIC, 'f', undefined, warn);
  expect(warn).toHaveBeenCalledWith('ambiguous-encoding', expect.stringContaining('set encoding'));
  expect(decodeText(CYRILLIC, 'f', 'windows-1251')).toBe('Зона');
  expect(decodeText(Buffer.from([0xe5]), 'f', 'latin-1')).toBe('å');
  expect(() => decodeText(CYRILLIC, 'f', 'utf-8')).toThrow(/f: it is not valid utf-8/);
  expect(() => decodeText(CYRILLIC, 'f', 'klingon')).toThrow(UsageError);
});

test('UTF-16 without a mark needs the option', () => {
  const bytes = Buffer.from(TEXT, 'utf16le');
  expect(() => decodeText(bytes, 'f')).toThrow(/UTF-16 without a byte-order mark; set encoding/);
  expect(decodeText(bytes, 'f', 'utf_16_le')).toBe(TEXT);
});

test('binary files are refused by name', () => {
  expect(() => decodeText(Buffer.from('PK\x03\x04\0\0abcdefgh'), 'f')).toThrow(/Excel workbook/);
  expect(() => decodeText(Buffer.from('abc\0\0\0\0def'), 'f')).toThrow(/zero bytes/);
});

test('a log loses its colour codes and zero bytes, and its end starts at a whole line', () => {
  expect(readLog(Buffer.from('\x1b[1;31mfailed\x1b[0m\0\0\n'))).toBe('failed\n');
  expect(loadLog(join(tempFolder({ log: `${'long '.repeat(10_000)}\nthird\n` }), 'log'), 'last')).toBe('third\n');
});

test('textBytes refuses a larger file', () => {
  const before = setLimits({ textBytes: 4 });
  onTestFinished(() => void setLimits(before));
  const root = tempFolder({ fits: '1234', over: '12345' });
  expect(loadText(join(root, 'fits'))).toBe('1234');
  expect(() => loadText(join(root, 'over'))).toThrow(LimitError);
});
