import type { Call } from '../../../base/call.js';
import { parseCsvSheet } from '../../../io/text/csv.js';
import { csvHeaderReader } from '../../../io/text/csv-header.js';
import { type CsvLayout, csvLayoutFinder, DELIMITERS } from '../../../io/text/csv-layout.js';
import { type CsvReadOptions, delimiterOf } from '../../../io/text/options.js';
import { Sheet } from '../../../io/text/sheet.js';
import { type ParsedSheet, sheetTask } from '../../../io/text/sheet-task.js';
import type { PoolThread } from '../../../io/threads/pool.js';
import type { Collector } from './collector.js';
import { collectSheets, type SheetParser } from './sheets.js';

/** What a thread made of a file, and the layout that it was told to assume. */
interface ParsedAhead extends ParsedSheet {
  readonly layout: CsvLayout;
}

function isSameLayout(a: CsvLayout, b: CsvLayout): boolean {
  return a.delimiter === b.delimiter && a.top === b.top && a.header === b.header && a.tabbed === b.tabbed;
}

/** Delimited tables, one below the other. */
export function collectCsv(options: CsvReadOptions, call: Call): Collector {
  const findLayout = csvLayoutFinder(delimiterOf(options));
  const readHeader = csvHeaderReader();

  // A file's layout can depend on those before it, so a thread's result counts only if the layout proves right in turn.
  const parserWith =
    (ahead?: ParsedAhead): SheetParser =>
    (text, subject, words, warn) => {
      const layout = findLayout(text);
      let sheet: Sheet;
      if (ahead && isSameLayout(ahead.layout, layout)) {
        for (const [code, message] of ahead.warnings) warn(code, message);
        sheet = Sheet.fromSent(ahead.sheet, subject, words);
      } else sheet = parseCsvSheet(text, layout, subject, words, options, warn, readHeader);
      if (!sheet.numRows) warn('empty-file', 'it has a header but no rows');
      return sheet;
    };

  const parseAhead = async (text: string, path: string, thread: PoolThread) => {
    try {
      const { decimal, delimiter } = options;
      const layout = csvLayoutFinder(delimiterOf(options))(text);
      // A thread shrinks the sheet, which another delimiter may not allow.
      if (!DELIMITERS.includes(layout.delimiter)) return parserWith();
      return parserWith({ layout, ...(await thread.run(sheetTask, { text, layout, path, decimal, delimiter })) });
    } catch {
      // The main thread then meets the fault itself, in its turn, and names it.
      return parserWith();
    }
  };
  return collectSheets('table', options, call, parserWith(), { parseAhead });
}
