/** The ids of the fields in Parquet's metadata, and the values of its enumerations, as parquet.thrift gives them. */

// prettier-ignore
export const FILE = { version: 1, schema: 2, numRows: 3, rowGroups: 4, keyValues: 5, createdBy: 6, columnOrders: 7 };
export const KEY_AND_VALUE = { key: 1, value: 2 };
export const COLUMN_ORDER = { byType: 1 };
export const ELEMENT = { type: 1, repetition: 3, name: 4, numChildren: 5, convertedType: 6, logicalType: 10 };
export const LOGICAL_TYPE = { string: 1, timestamp: 8 };
export const TIMESTAMP_TYPE = { isAdjustedToUtc: 1, unit: 2 };
export const TIME_UNIT = { milliseconds: 1 };
export const ROW_GROUP = { chunks: 1, plainBytes: 2, numRows: 3 };
export const CHUNK = { start: 2, details: 3 };
// prettier-ignore
export const CHUNK_DETAILS = {
  type: 1, encodings: 2, path: 3, codec: 4, numValues: 5, plainBytes: 6, storedBytes: 7, firstPage: 9, statistics: 12,
};
export const RANGE = { numNulls: 3, most: 5, least: 6 };
export const PAGE = { kind: 1, plainBytes: 2, storedBytes: 3, dataHeader: 5 };
export const DATA_HEADER = { numValues: 1, encoding: 2, definitionEncoding: 3, repetitionEncoding: 4 };

export const PHYSICAL_TYPES = { boolean: 0, int32: 1, date: 2, float32: 4, float64: 5, text: 6 };
export const PLAIN = 0;
export const RLE = 3;
export const OPTIONAL = 1;
export const SNAPPY = 1;
export const DATA_PAGE = 0;
export const UTF8 = 0;
