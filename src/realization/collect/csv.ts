import type { Call } from '../../base/call.js';
import { parseCsvSheet } from '../../io/text/csv.js';
import type { TextOptions } from '../../io/text/options.js';
import type { Collector } from './collector.js';
import { collectSheets } from './sheets.js';

/** Delimited tables, one below the other. */
export function collectCsv(options: TextOptions, call: Call): Collector {
  return collectSheets('table', options, call, (text, subject, words, warn) => {
    const sheet = parseCsvSheet(text, subject, words, options, call);
    if (!sheet.numRows) warn('empty-file', 'it has a header but no rows');
    return sheet;
  });
}
