import type { Call } from '../../base/call.js';
import { parseKeyValues } from '../../io/text/key-values.js';
import type { TextOptions } from '../../io/text/options.js';
import { quote } from '../../io/text/messages.js';
import { Sheet } from '../../io/text/sheet.js';
import type { Collector } from './collector.js';
import { collectSheets } from './sheets.js';

function hasKeys(text: string, bounds: number[], keys: readonly string[]): boolean {
  if (bounds.length !== 4 * keys.length) return false;
  return keys.every(
    (key, n) => bounds[4 * n + 1] - bounds[4 * n] === key.length && text.startsWith(key, bounds[4 * n]),
  );
}

/** `KEY value` files: a row for each realization, and a column for each key. Of a repeated key, the last value counts. */
export function collectTxt(options: TextOptions, call: Call): Collector {
  // Realizations mostly have the same keys in the same order, and then share one list.
  let keys: readonly string[] = [];
  return collectSheets('pairs', options, call, (text, subject, words, warn) => {
    const bounds = parseKeyValues(text, options);
    const sheet = new Sheet(subject, text, words, bounds.length / 4);
    sheet.numRows = 1;
    if (!bounds.length) warn('empty-file', 'it has no KEY value lines');
    if (hasKeys(text, bounds, keys)) {
      for (let cell = 0; cell < keys.length; cell++) sheet.put(cell, bounds[4 * cell + 2], bounds[4 * cell + 3]);
    } else {
      const cells = new Map<string, number>();
      for (let at = 0; at < bounds.length; at += 4) {
        const key = words.texts[words.indexOf(text, bounds[at], bounds[at + 1])];
        const cell = cells.get(key) ?? cells.size;
        const [before, number] = [sheet.textAt(cell), sheet.numbers[cell]];
        sheet.put(cell, bounds[at + 2], bounds[at + 3]);
        if (cells.has(key) && before !== sheet.textAt(cell) && number !== sheet.numbers[cell]) {
          const message = `${key} is repeated; ${quote(sheet.textAt(cell))} replaces ${quote(before)}`;
          warn('repeated-name', message);
        }
        cells.set(key, cell);
      }
      keys = [...cells.keys()];
    }
    sheet.names = keys;
    return sheet;
  });
}
