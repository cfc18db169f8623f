import { basename } from 'node:path';
import type { Call } from '../../../base/call.js';
import { parseKeyValues } from '../../../io/text/key-values.js';
import type { TypedTextOptions } from '../../../io/text/options.js';
import { quote, type WarnOfFile } from '../../../io/text/messages.js';
import { readLineCodes, readPlainCell } from '../../../io/text/plain-cells.js';
import { Sheet } from '../../../io/text/sheet.js';
import type { Collector } from './collector.js';
import { collectSheets } from './sheets.js';

const NEWLINE = 10;
const SPACE = 32;
const POINT = 46;

/** The character codes of some keys, each with a space after it. */
const toKeyCodes = (keys: readonly string[]) => new Uint8Array(Buffer.from(`${keys.join(' ')} `, 'latin1'));

/** Reads a file of just some keys, each with one space and a plain number or word, as ERT writes it. False if it is another. */
function readPlainPairs(sheet: Sheet, keyCodes: Uint8Array): boolean {
  const { text, sources } = sheet;
  let lines = readLineCodes(text, 0);
  let at = 0;
  let inKeys = 0;
  for (let cell = 0; cell < sources.length; cell++) {
    if (lines.from + at === lines.to) {
      lines = readLineCodes(text, lines.to);
      at = 0;
      if (lines.from === lines.to) return false;
    }
    const { codes } = lines;
    do {
      if (codes[at++] !== keyCodes[inKeys]) return false;
    } while (keyCodes[inKeys++] !== SPACE);
    at = readPlainCell(sheet, cell, lines, at, NEWLINE, POINT) + 1;
    if (at === 0 || (sources[cell] <= 0 && !/^\w+$/.test(sheet.textAt(cell)))) return false;
  }
  return lines.from + at === text.length;
}

/** Fills a sheet from the bounds of its keys and values, and returns the distinct keys. */
function readPairs(sheet: Sheet, bounds: number[], warn: WarnOfFile): string[] {
  const { text, words } = sheet;
  if (!bounds.length) warn('empty-file', 'it has no KEY value lines');
  const cells = new Map<string, number>();
  for (let at = 0; at < bounds.length; at += 4) {
    const key = words.texts[words.indexOf(text, bounds[at], bounds[at + 1])];
    const cell = cells.get(key) ?? cells.size;
    const [before, number] = [sheet.textAt(cell), sheet.numberAt(cell)];
    sheet.put(cell, bounds[at + 2], bounds[at + 3]);
    if (cells.has(key) && before !== sheet.textAt(cell) && number !== sheet.numberAt(cell)) {
      warn('repeated-name', `${key} is repeated; ${quote(sheet.textAt(cell))} replaces ${quote(before)}`);
    }
    cells.set(key, cell);
  }
  return [...cells.keys()];
}

/**
 * `KEY value` files: a row for each realization, and a column for each key. Of a repeated key, the last value counts.
 * `areParameters` says that ERT wrote them, whatever their name is.
 */
export function collectTxt(options: TypedTextOptions & { areParameters?: boolean }, call: Call): Collector {
  // Realizations mostly have the same keys in the same order, and then share one list.
  let keys: readonly string[] = [];
  let plainKeys: Uint8Array | undefined;
  return collectSheets('pairs', options, call, (text, subject, words, warn) => {
    const isErts = options.areParameters === true || basename(subject.path) === 'parameters.txt';
    let sheet = new Sheet(subject, text, words, plainKeys ? keys.length : 0);
    if (!plainKeys || !readPlainPairs(sheet, plainKeys)) {
      const bounds = parseKeyValues(text, options, isErts);
      sheet = new Sheet(subject, text, words, bounds.length / 4);
      keys = readPairs(sheet, bounds, warn);
      const arePlain = !options.delimiter && keys.length > 0 && keys.every((key) => /^\w[\w:.-]*$/.test(key));
      plainKeys = arePlain ? toKeyCodes(keys) : undefined;
    }
    sheet.names = keys;
    sheet.keyed = true;
    sheet.isErts = isErts;
    sheet.numRows = 1;
    return sheet;
  });
}
