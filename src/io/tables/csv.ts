import { constants } from 'node:buffer';
import { LimitError } from '../../base/errors.js';
import { findTimeDetail, formatTimeTo, type TimeDetail } from '../../table/cells.js';
import type { Column, Table } from '../../table/column.js';
import { markWholeColumns } from '../../table/whole.js';
import { formatField } from './csv-field.js';
import { cacheTexts, encodeRows, type TextEncoding } from './text-rows.js';

/** CSV with a header. A date column has its `timeDetail`, and more from the first chunk that needs more. */
export function startCsv(columns: readonly Column[], escapeFormulas: boolean): TextEncoding {
  const formatText = cacheTexts((text: string) => formatField(text, escapeFormulas));
  const details = columns.map((): TimeDetail => 0);
  const dates = ([0, 1, 2] as const).map((detail) => cacheTexts((time: number) => formatTimeTo(time, detail)));
  const style = {
    prefixes: columns.map((_, n) => (n ? ',' : '')),
    ending: '\n',
    // Readers skip a blank line.
    missing: columns.length === 1 ? '""' : '',
    infinity: 'Infinity',
    formatText,
    formatDate: (time: number, column: number) => dates[details[column]](time),
  };
  return {
    head: columns.length ? `${columns.map(({ name }) => formatText(name)).join(',')}\n` : '',
    encode(table) {
      table.columns.forEach(({ type, values, timeDetail = 0 }, n) => {
        if (type === 'date') details[n] = Math.max(details[n], timeDetail, findTimeDetail(values)) as TimeDetail;
      });
      return encodeRows(table, style);
    },
    end: () => '',
  };
}

/** A whole table as CSV. */
export function formatCsv(table: Table, escapeFormulas: boolean): string {
  const csv = startCsv(table.columns, escapeFormulas);
  const pieces: Buffer[] = [Buffer.from(csv.head)];
  let length = pieces[0].length;
  for (const bytes of csv.encode(markWholeColumns(table))) {
    pieces.push(bytes);
    length += bytes.length;
    if (length > constants.MAX_STRING_LENGTH) {
      throw new LimitError('limit', 'The CSV is longer than a string can be. Use write(path) instead.');
    }
  }
  return Buffer.concat(pieces).toString();
}
