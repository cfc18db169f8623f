import type { OutputBuffer } from '../sink.js';

/** A field of a Thrift struct: its id, and its value under the name of its type. */
export type ThriftField = readonly [id: number, ...ThriftItem];

type ThriftItem =
  | readonly ['i32' | 'i64', number]
  | readonly ['bool', boolean]
  | readonly ['binary', string | Uint8Array]
  | readonly ['struct', readonly ThriftField[]]
  | readonly ['list', readonly ThriftItem[]]
  /** A list of structs that are encoded already. */
  | readonly ['encoded', { count: number; bytes: Uint8Array }];

const CODES = { bool: 1, i32: 5, i64: 6, binary: 8, list: 9, encoded: 9, struct: 12 };
const FALSE_CODE = 2;

export function writeVarint(sink: OutputBuffer, value: number): void {
  for (; value > 127; value = Math.floor(value / 128)) sink.appendByte(128 | (value % 128));
  sink.appendByte(value);
}

function writeListHeader(sink: OutputBuffer, code: number, count: number): void {
  sink.appendByte((Math.min(count, 15) << 4) | code);
  if (count >= 15) writeVarint(sink, count);
}

function writeItem(sink: OutputBuffer, [type, value]: ThriftItem): void {
  if (type === 'i32' || type === 'i64') writeVarint(sink, 2 * value);
  else if (type === 'struct') writeStruct(sink, value);
  else if (type === 'binary') {
    writeVarint(sink, Buffer.byteLength(value));
    if (typeof value === 'string') sink.appendText(value);
    else sink.append(value);
  } else if (type === 'list') {
    writeListHeader(sink, CODES[value[0]?.[0] ?? 'struct'], value.length);
    for (const item of value) writeItem(sink, item);
  } else if (type === 'encoded') {
    writeListHeader(sink, CODES.struct, value.count);
    sink.append(value.bytes);
  }
}

/** Writes a struct in Thrift's compact protocol. Ids rise by at most 15, and numbers are not negative. */
export function writeStruct(sink: OutputBuffer, fields: readonly ThriftField[]): void {
  let last = 0;
  for (const [id, ...item] of fields) {
    // A boolean has no bytes of its own: it is told by its type's code.
    const code = item[1] === false ? FALSE_CODE : CODES[item[0]];
    sink.appendByte(((id - last) << 4) | code);
    writeItem(sink, item);
    last = id;
  }
  sink.appendByte(0);
}
