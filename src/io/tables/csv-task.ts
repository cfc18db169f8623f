import type { Table } from '../../table/column.js';
import type { ThreadTask } from '../threads/task.js';
import { createCsvEncoder } from './csv.js';
import { type PackedRows, packRows, unpackRows } from './packed-rows.js';
import { OutputBuffer } from './sink.js';

/** Some rows for a thread to write. */
export interface CsvOrder extends PackedRows {
  readonly escapeFormulas: boolean;
}

export function toCsvOrder({ columns, numRows }: Table, escapeFormulas: boolean): CsvOrder {
  const pieces = columns.map((column) => [column]);
  return { ...packRows(pieces, numRows, (bytes) => new ArrayBuffer(bytes)), escapeFormulas };
}

/** Rows as CSV, without a header. */
export const csvTask: ThreadTask<CsvOrder, Uint8Array> = {
  name: 'csv',
  run(order) {
    const { numRows, escapeFormulas } = order;
    const columns = unpackRows(order);
    const sink = new OutputBuffer();
    sink.reserve(8 * numRows * columns.length);
    const encoder = createCsvEncoder(sink, columns, escapeFormulas);
    const start = sink.at;
    Array.from(encoder.add({ columns, numRows }));
    return sink.bytes.subarray(start, sink.at);
  },
  moves: (bytes) => [bytes.buffer as ArrayBuffer],
};
