/**
 * The layout of Arrow's metadata, as Schema.fbs, Message.fbs and File.fbs give it. Each table has numbered slots, which
 * hold a reference or a whole number.
 */

/** A slot that refers to a table, a list or a string. */
export type LinkSlot = number;

/** A slot that holds a whole number, and what it counts as when it is left out. */
export interface NumberSlot {
  readonly index: number;
  readonly bytes: 1 | 2 | 4 | 8;
  readonly absent: number;
}

const byte = (index: number, absent = 0): NumberSlot => ({ index, bytes: 1, absent });
const short = (index: number, absent = 0): NumberSlot => ({ index, bytes: 2, absent });
const int = (index: number, absent = 0): NumberSlot => ({ index, bytes: 4, absent });
const long = (index: number, absent = 0): NumberSlot => ({ index, bytes: 8, absent });

export const FOOTER = { version: short(0), schema: 1, dictionaries: 2, batches: 3 };
export const MESSAGE = { version: short(0), kind: byte(1), header: 2, bodyBytes: long(3) };
export const SCHEMA = { isBigEndian: short(0), fields: 1, metadata: 2 };
export const FIELD = { name: 0, nullable: byte(1), typeId: byte(2), type: 3, dictionary: 4, children: 5, metadata: 6 };
export const KEY_VALUE = { key: 0, value: 1 };
export const DICTIONARY_ENCODING = { id: long(0), indexType: 1 };
export const DICTIONARY_BATCH = { id: long(0), batch: 1, isDelta: byte(2) };
export const BATCH = { numRows: long(0), nodes: 1, buffers: 2, compression: 3, viewBufferCounts: 4 };
export const COMPRESSION = { codec: byte(0) };

export const INT = { bits: int(0), isSigned: byte(1) };
export const FLOAT = { precision: short(0) };
export const DATE = { unit: short(0, 1) };
export const TIMESTAMP = { unit: short(0) };
export const DECIMAL = { scale: int(1), bits: int(2, 128) };
export const UNION = { isDense: short(0) };

/** The struct by which a footer finds a message: the bytes at which its numbers start, and its size. */
export const BLOCK = { start: 0, headerBytes: 8, bodyBytes: 16, size: 24 };
/** The size of a struct of two int64: an array's length and nulls, or a buffer's start and length. */
export const PAIR_BYTES = 16;

/** The values of enumerations, each at the index by which files name it. */
export const FLOAT_BYTES = [2, 4, 8];
export const DATE_BYTES = [4, 8];
export const SECOND_DIGITS = [0, 3, 6, 9];
export const CODEC_NAMES = ['LZ4_FRAME', 'ZSTD'];
/** Version 5 of the metadata. */
export const METADATA_V5 = 4;

/** The int32 that stands before a message's length since Arrow 0.15. */
export const CONTINUATION = -1;
