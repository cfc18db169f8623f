import type { ThreadTask } from '../threads/task.js';
import { parseCsvSheet } from './csv.js';
import type { CsvLayout } from './csv-layout.js';
import type { WarnOfFile } from './messages.js';
import type { TextOptions } from './options.js';
import { type SentSheet, Words } from './sheet.js';

interface SheetOrder extends Pick<TextOptions, 'decimal' | 'delimiter'> {
  readonly text: string;
  readonly layout: CsvLayout;
  readonly path: string;
}

/** A delimited file's cells, and what is to be said of it. */
export interface ParsedSheet {
  readonly sheet: SentSheet;
  readonly warnings: readonly Parameters<WarnOfFile>[];
}

/** Parses the text of a delimited file. */
export const sheetTask: ThreadTask<SheetOrder, ParsedSheet> = {
  name: 'sheet',
  run({ text, layout, path, ...options }) {
    const warnings: Parameters<WarnOfFile>[] = [];
    const sheet = parseCsvSheet(text, layout, { path }, new Words(), options, (...warning) => warnings.push(warning));
    return { sheet: sheet.toSent(), warnings };
  },
  moves: ({ sheet }) => [sheet.sources.buffer as ArrayBuffer],
};
