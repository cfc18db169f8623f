import type { Call } from '../../base/call.js';
import { parseCsvSheet } from '../../io/text/csv.js';
import { csvLayoutFinder } from '../../io/text/csv-layout.js';
import { type CsvReadOptions, delimiterOf } from '../../io/text/options.js';
import type { Collector } from './collector.js';
import { collectSheets } from './sheets.js';

/** Delimited tables, one below the other. */
export function collectCsv(options: CsvReadOptions, call: Call): Collector {
  const findLayout = csvLayoutFinder(delimiterOf(options));
  return collectSheets('table', options, call, (text, subject, words, warn) => {
    const sheet = parseCsvSheet(text, findLayout(text), subject, words, options, warn);
    if (!sheet.numRows) warn('empty-file', 'it has a header but no rows');
    return sheet;
  });
}
