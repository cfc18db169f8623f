import { Call } from '../../src/base/call.js';
import { encodeTables } from '../../src/io/tables/write.js';
import { tableOf } from '../../src/table/column.js';

const KINDS = { float32: Float32Array, float64: Float64Array, int32: Int32Array, date: Float64Array };

export const RATE = {
  unit: 'SM3/DAY',
  isRate: true,
  isTotal: false,
  isHistorical: false,
  keyword: 'WOPR',
  wgname: 'OP1',
  num: null,
};

/** A table from `{ name: [type, values, meta] }`. */
export function makeTable(columns) {
  return tableOf(
    Object.entries(columns).map(([name, [type, values, meta]]) => ({
      name,
      type,
      values: KINDS[type]?.from(values) ?? values,
      ...(meta && { meta }),
    })),
  );
}

export async function encode(format, chunks, options = {}) {
  const parts = [];
  for await (const part of encodeTables(format, chunks, options, new Call('test'))) parts.push(part);
  return Buffer.concat(parts);
}
