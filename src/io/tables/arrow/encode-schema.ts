import type { Column, ColumnType } from '../../../table/column.js';
import { type Built, type FlatBuilder, type FlatSlot } from './flat-builder.js';
import { toFieldMetadata, TYPE_NAMES, type TypeName } from './format.js';
import {
  FIELD,
  FLOAT,
  FLOAT_BYTES,
  INT,
  KEY_VALUE,
  MESSAGE,
  METADATA_V5,
  SCHEMA,
  SECOND_DIGITS,
  TIMESTAMP,
} from './slots.js';

// prettier-ignore
const TYPES: Record<ColumnType, [TypeName, FlatSlot[]]> = {
  float32: ['Float', [[FLOAT.precision, FLOAT_BYTES.indexOf(4)]]],
  float64: ['Float', [[FLOAT.precision, FLOAT_BYTES.indexOf(8)]]],
  int32: ['Int', [[INT.bits, 32], [INT.isSigned, 1]]],
  date: ['Timestamp', [[TIMESTAMP.unit, SECOND_DIGITS.indexOf(3)]]], // no zone
  text: ['Utf8', []],
  boolean: ['Bool', []],
};

/** Builds a schema. Fields share their equal parts, which makes a wide one a third of the size. */
export function* buildSchema(
  builder: FlatBuilder,
  columns: readonly Column[],
  metadata: Readonly<Record<string, string>>,
): Generator<void, Built> {
  const shared = new Map<string, Built>();
  const once = (key: string, build: () => Built): Built => {
    if (!shared.has(key)) shared.set(key, build());
    return shared.get(key) as Built;
  };
  const buildPair = (key: string, value: string) =>
    builder.table([
      [KEY_VALUE.key, builder.string(key)],
      [KEY_VALUE.value, builder.string(value)],
    ]);
  const noChildren = builder.vector([]);
  const fields: Built[] = [];
  for (const { name, type, meta } of columns) {
    const [typeName, details] = TYPES[type];
    const pairs =
      meta && toFieldMetadata(meta).map(([key, value]) => once(`${key}=${value}`, () => buildPair(key, value)));
    const typeTable = once(type, () => builder.table(details));
    fields.push(
      builder.table([
        [FIELD.name, builder.string(name)],
        [FIELD.nullable, 1],
        [FIELD.typeId, TYPE_NAMES.indexOf(typeName)],
        [FIELD.type, typeTable],
        [FIELD.children, noChildren],
        [FIELD.metadata, pairs && builder.vector(pairs)],
      ]),
    );
    if (fields.length % 1024 === 0) yield;
  }
  // Built before the metadata, and so stored after it: the reader knows equal fields by a file's last bytes.
  const list = builder.vector(fields);
  const pairs = Object.entries(metadata).map(([key, value]) => buildPair(key, value));
  return builder.table([
    [SCHEMA.fields, list],
    [SCHEMA.metadata, pairs.length ? builder.vector(pairs) : undefined],
  ]);
}

/** A message with its marker and its length. `bodyBytes` of buffers are to follow it. */
export function encodeMessage(builder: FlatBuilder, kind: number, header: Built, bodyBytes: number): Buffer {
  const message = builder.finish(
    builder.table([
      [MESSAGE.version, METADATA_V5],
      [MESSAGE.kind, kind],
      [MESSAGE.header, header],
      [MESSAGE.bodyBytes, bodyBytes],
    ]),
  );
  const prefix = Buffer.alloc(8, 0xff);
  prefix.writeInt32LE(message.length, 4);
  return Buffer.concat([prefix, message]);
}
