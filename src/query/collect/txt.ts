import { basename } from 'node:path';
import type { Call } from '../../base/call.js';
import { parseKeyValues } from '../../io/text/key-values.js';
import type { TypedTextOptions } from '../../io/text/options.js';
import { quote, type WarnOfFile } from '../../io/text/messages.js';
import { Sheet } from '../../io/text/sheet.js';
import type { Collector } from './collector.js';
import { collectSheets } from './sheets.js';

/** Reads a file of just `keys`, each with one space and a plain number or word, as ERT writes it. False if it is another. */
function readPlainPairs(sheet: Sheet, keys: readonly string[]): boolean {
  const { text } = sheet;
  let at = 0;
  for (let cell = 0; cell < keys.length; cell++) {
    const from = at + keys[cell].length + 1;
    const to = text.indexOf('\n', from);
    if (to < 0 || text.slice(at, from - 1) !== keys[cell] || text[from - 1] !== ' ') return false;
    sheet.put(cell, from, to);
    if (sheet.sources[cell] <= 0 && !/^\w+$/.test(sheet.textAt(cell))) return false;
    at = to + 1;
  }
  return at === text.length;
}

/** Fills a sheet from the bounds of its keys and values, and returns the distinct keys. */
function readPairs(sheet: Sheet, bounds: number[], warn: WarnOfFile): string[] {
  const { text, words } = sheet;
  if (!bounds.length) warn('empty-file', 'it has no KEY value lines');
  const cells = new Map<string, number>();
  for (let at = 0; at < bounds.length; at += 4) {
    const key = words.texts[words.indexOf(text, bounds[at], bounds[at + 1])];
    const cell = cells.get(key) ?? cells.size;
    const [before, number] = [sheet.textAt(cell), sheet.numbers[cell]];
    sheet.put(cell, bounds[at + 2], bounds[at + 3]);
    if (cells.has(key) && before !== sheet.textAt(cell) && number !== sheet.numbers[cell]) {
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
  let plain = false;
  return collectSheets('pairs', options, call, (text, subject, words, warn) => {
    const isErts = options.areParameters === true || basename(subject.path) === 'parameters.txt';
    let sheet = plain && new Sheet(subject, text, words, keys.length);
    if (!sheet || !readPlainPairs(sheet, keys)) {
      const bounds = parseKeyValues(text, options, isErts);
      sheet = new Sheet(subject, text, words, bounds.length / 4);
      keys = readPairs(sheet, bounds, warn);
      plain = !options.delimiter && keys.length > 0 && keys.every((key) => /^\w[\w:.-]*$/.test(key));
    }
    sheet.names = keys;
    sheet.keyed = true;
    sheet.isErts = isErts;
    sheet.numRows = 1;
    return sheet;
  });
}
