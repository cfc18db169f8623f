import type { Column } from '../../table/column.js';
import { commonMeta } from '../../table/concat.js';
import { joinPieces } from './batches.js';

const ARRAYS = { float32: Float32Array, int32: Int32Array, float64: Float64Array, date: Float64Array };

/** Some rows on their way to a thread. Numbers are packed in one buffer, since a column would take all of its own along. */
export interface PackedRows {
  readonly numRows: number;
  readonly numbers: ArrayBufferLike;
  /** Those that are packed have no `values`, but the byte at which they start. */
  readonly columns: readonly (Column | (Omit<Column<keyof typeof ARRAYS>, 'values'> & { offset: number }))[];
}

/** Packs columns, each given as pieces of one type that have `numRows` together. Pieces with differing units throw. */
export function packRows(
  columns: readonly (readonly Column[])[],
  numRows: number,
  allocate: (bytes: number) => ArrayBufferLike,
): PackedRows {
  const roomFor = ({ values }: Column) =>
    'BYTES_PER_ELEMENT' in values ? 8 * Math.ceil((numRows * values.BYTES_PER_ELEMENT) / 8) : 0;
  const numbers = allocate(columns.reduce((sum, [first]) => sum + roomFor(first), 0));
  let end = 0;
  const packed = columns.map((pieces) => {
    const [first] = pieces;
    if (first.type === 'text' || first.type === 'boolean') return joinPieces(pieces);
    commonMeta(pieces);
    const { type, timeDetail, isWhole } = first;
    const offset = end;
    const whole = new ARRAYS[type](numbers as ArrayBuffer, offset, numRows);
    let row = 0;
    for (const { values } of pieces) {
      whole.set(values as ArrayLike<number>, row);
      row += values.length;
    }
    end += roomFor(first);
    return { name: '', type, offset, timeDetail, isWhole };
  });
  return { numRows, numbers, columns: packed };
}

/** The columns again. Those of numbers are views of the buffer, and have no names. */
export function unpackRows({ numRows, numbers, columns }: PackedRows): Column[] {
  return columns.map((column) =>
    'offset' in column
      ? ({ ...column, values: new ARRAYS[column.type](numbers as ArrayBuffer, column.offset, numRows) } as Column)
      : column,
  );
}
