import type { Column, ColumnType } from '../../../table/column.js';
import { type Built, type FlatBuilder, type FlatSlot } from './flat-builder.js';
import { toFieldMetadata, TYPE_NAMES, type TypeName } from './format.js';

/** Metadata version 5, as the first field of a message or a footer. */
export const VERSION: FlatSlot = [2, 4];

// prettier-ignore
const TYPES: Record<ColumnType, [TypeName, FlatSlot[]]> = {
  float32: ['Float', [[2, 1]]],
  float64: ['Float', [[2, 2]]],
  int32: ['Int', [[4, 32], [1, 1]]],
  date: ['Timestamp', [[2, 1]]], // milliseconds, no zone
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
  const buildPair = (key: string, value: string) => builder.table([builder.string(key), builder.string(value)]);
  const noChildren = builder.vector([]);
  const fields: Built[] = [];
  for (const { name, type, meta } of columns) {
    const [typeName, details] = TYPES[type];
    const pairs =
      meta && toFieldMetadata(meta).map(([key, value]) => once(`${key}=${value}`, () => buildPair(key, value)));
    const nullable: FlatSlot = [1, 1];
    const typeId: FlatSlot = [1, TYPE_NAMES.indexOf(typeName)];
    const typeTable = once(type, () => builder.table(details));
    fields.push(
      builder.table([
        builder.string(name),
        nullable,
        typeId,
        typeTable,
        undefined,
        noChildren,
        pairs && builder.vector(pairs),
      ]),
    );
    if (fields.length % 1024 === 0) yield;
  }
  // Built before the metadata, and so stored after it: the reader knows equal fields by a file's last bytes.
  const list = builder.vector(fields);
  const pairs = Object.entries(metadata).map(([key, value]) => buildPair(key, value));
  return builder.table([undefined, list, pairs.length ? builder.vector(pairs) : undefined]);
}

/** A message with its marker and its length. `bodyBytes` of buffers are to follow it. */
export function encodeMessage(builder: FlatBuilder, kind: number, header: Built, bodyBytes: number): Buffer {
  const message = builder.finish(builder.table([VERSION, [1, kind], header, [8, bodyBytes]]));
  const prefix = Buffer.alloc(8, 0xff);
  prefix.writeInt32LE(message.length, 4);
  return Buffer.concat([prefix, message]);
}
