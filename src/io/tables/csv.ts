import { constants } from 'node:buffer';
import { LimitError } from '../../base/errors.js';
import { findTimeDetail, formatTimeTo, type TimeDetail } from '../../table/cells.js';
import type { Column, Table } from '../../table/column.js';
import { formatField } from './csv-field.js';
import { OutputBuffer, type TableEncoder } from './sink.js';
import { cacheDates, RowWriter } from './text-rows.js';

/** CSV with a header. A date column has its `timeDetail`, and more from the first chunk that needs more. */
export function createCsvEncoder(
  sink: OutputBuffer,
  columns: readonly Column[],
  escapeFormulas: boolean,
): TableEncoder {
  const formatText = (text: string) => formatField(text, escapeFormulas);
  const details = columns.map((): TimeDetail => 0);
  const dates = ([0, 1, 2] as const).map((detail) => cacheDates((time) => formatTimeTo(time, detail)));
  const rows = new RowWriter(sink, {
    prefixes: columns.map((_, n) => (n ? ',' : '')),
    ending: '\n',
    // Readers skip a blank line.
    missing: columns.length === 1 ? '""' : '',
    infinity: 'Infinity',
    formatText,
    formatDate: (time, column) => dates[details[column]](time),
  });
  if (columns.length) sink.appendText(`${columns.map(({ name }) => formatText(name)).join(',')}\n`);
  return {
    *add(table) {
      table.columns.forEach(({ type, values, timeDetail = 0 }, n) => {
        if (type === 'date') details[n] = Math.max(details[n], timeDetail, findTimeDetail(values)) as TimeDetail;
      });
      if (columns.length) yield* rows.write(table);
    },
    end: () => [],
  };
}

/** A whole table as CSV. */
export function formatCsv(table: Table, escapeFormulas: boolean): string {
  const sink = new OutputBuffer();
  const steps = createCsvEncoder(sink, table.columns, escapeFormulas).add(table);
  while (!steps.next().done) {
    if (sink.at > constants.MAX_STRING_LENGTH) {
      throw new LimitError('limit', 'The CSV is longer than a string can be. Use write(path) instead.');
    }
  }
  return sink.bytes.toString('utf8', 0, sink.at);
}
