import type { Column, Table } from '../../table/column.js';
import type { ThreadTask } from '../threads/task.js';
import { createCsvEncoder } from './csv.js';
import { OutputBuffer } from './sink.js';

const ARRAYS = { float32: Float32Array, int32: Int32Array, float64: Float64Array, date: Float64Array };

/** Some rows on their way to a thread. Numbers are packed in one buffer, since a column would take all of its own along. */
export interface CsvOrder {
  readonly numRows: number;
  readonly numbers: ArrayBuffer;
  /** Those that are packed have no `values`, but the byte at which they start. */
  readonly columns: readonly (Column | (Omit<Column<keyof typeof ARRAYS>, 'values'> & { offset: number }))[];
  readonly escapeFormulas: boolean;
}

export function toCsvOrder({ columns, numRows }: Table, escapeFormulas: boolean): CsvOrder {
  const roomFor = ({ values }: Column) => ('byteLength' in values ? 8 * Math.ceil(values.byteLength / 8) : 0);
  const numbers = new ArrayBuffer(columns.reduce((sum, column) => sum + roomFor(column), 0));
  let end = 0;
  const packed = columns.map((column) => {
    if (column.type === 'text' || column.type === 'boolean') return column;
    const { type, values, timeDetail, isWhole } = column;
    const offset = end;
    new ARRAYS[type](numbers, offset, numRows).set(values);
    end += roomFor(column);
    return { name: '', type, offset, timeDetail, isWhole };
  });
  return { numRows, numbers, columns: packed, escapeFormulas };
}

/** Rows as CSV, without a header. */
export const csvTask: ThreadTask<CsvOrder, Uint8Array> = {
  name: 'csv',
  run({ numRows, numbers, columns: packed, escapeFormulas }) {
    const columns = packed.map((column) =>
      'offset' in column
        ? ({ ...column, values: new ARRAYS[column.type](numbers, column.offset, numRows) } as Column)
        : column,
    );
    const sink = new OutputBuffer();
    sink.reserve(8 * numRows * columns.length);
    const encoder = createCsvEncoder(sink, columns, escapeFormulas);
    const start = sink.at;
    Array.from(encoder.add({ columns, numRows }));
    return sink.bytes.subarray(start, sink.at);
  },
  moves: (bytes) => [bytes.buffer as ArrayBuffer],
};
