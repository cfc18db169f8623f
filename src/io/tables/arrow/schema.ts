// An Arrow schema, read through apache-arrow's generated classes. Its own reader decodes every field in full, which is
// too slow when three of 50,000 vectors are wanted, and believes any length that a damaged file states.
import { Date as DateType } from 'apache-arrow/fb/date';
import { Decimal } from 'apache-arrow/fb/decimal';
import { Endianness } from 'apache-arrow/fb/endianness';
import type { Field } from 'apache-arrow/fb/field';
import { FloatingPoint } from 'apache-arrow/fb/floating-point';
import { Int } from 'apache-arrow/fb/int';
import { Message } from 'apache-arrow/fb/message';
import { Schema } from 'apache-arrow/fb/schema';
import { Timestamp } from 'apache-arrow/fb/timestamp';
import { Union } from 'apache-arrow/fb/union';
import { ByteBuffer } from 'flatbuffers';
import { DataError } from '../../../base/errors.js';
import type { ColumnType, VectorMeta } from '../../../table/column.js';
import { type TableField, toDamageError } from '../stored.js';
import { type ArrowType, findForeignType, toColumnType, toVectorMeta, Type } from './columns.js';

/** A flatbuffer that throws where the plain one would read zeros past its end, or walk a list that is longer than itself. */
export class CheckedBuffer extends ByteBuffer {
  constructor(private readonly buffer: Buffer) {
    super(buffer);
  }

  override readInt32(offset: number): number {
    return this.buffer.readInt32LE(offset);
  }

  override readInt64(offset: number): bigint {
    return this.buffer.readBigInt64LE(offset);
  }

  override __vector_len(offset: number): number {
    const length = super.__vector_len(offset);
    if (length < 0 || 4 * length > this.buffer.length) throw new Error('a list is longer than its header');
    return length;
  }
}

/** The marker that stands before a message's length since Arrow 0.15. */
export const CONTINUATION = -1;

/** The header of a message, from its first byte. */
export function decodeMessage(bytes: Buffer): Message {
  return Message.getRootAsMessage(new CheckedBuffer(bytes.subarray(bytes.readInt32LE(0) === CONTINUATION ? 8 : 4)));
}

/** A part that a sound file cannot lack. */
export function required<T>(part: T | null): T {
  if (part === null) throw new Error('a part of its header is missing');
  return part;
}

/** The schema of a message that has one. */
export const schemaOf = (message: Message) => required(message.header(new Schema()) as Schema | null);

export function decodeMetadata(owner: Schema | Field): Map<string, string> {
  const pairs = Array.from({ length: owner.customMetadataLength() }, (_, n) => required(owner.customMetadata(n)));
  return new Map(pairs.map((pair) => [pair.key() ?? '', pair.value() ?? '']));
}

/** A dictionary may leave out the type of its indices, which is then int32. */
function toIntType(int: Int | null): ArrowType {
  return { typeId: Type.Int, bitWidth: int?.bitWidth() ?? 32, isSigned: int?.isSigned() ?? true };
}

const typeIdOf = (field: Field) => field.typeType() as number as Type;
const detailsOf = <T>(field: Field, empty: T) => required(field.type(empty) as T | null);

function decodeType(field: Field): ArrowType {
  const typeId = typeIdOf(field);
  if (typeId === Type.Int) return toIntType(detailsOf(field, new Int()));
  if (typeId === Type.Float) return { typeId, precision: detailsOf(field, new FloatingPoint()).precision() };
  if (typeId === Type.Date) return { typeId, unit: detailsOf(field, new DateType()).unit() };
  if (typeId === Type.Timestamp) return { typeId, unit: detailsOf(field, new Timestamp()).unit() };
  if (typeId !== Type.Decimal) return { typeId };
  const decimal = detailsOf(field, new Decimal());
  return { typeId, bitWidth: decimal.bitWidth(), scale: decimal.scale() };
}

/** How many buffers an array has, its validity included. A view type has more, which each batch counts. */
export function countBuffers({ typeId }: ArrowType): number {
  if (typeId === Type.Null || typeId === Type.RunEndEncoded) return 0;
  if (typeId === Type.Struct || typeId === Type.FixedSizeList || typeId === Type.Union) return 1;
  return WITH_OFFSETS.includes(typeId) ? 3 : 2;
}

const WITH_OFFSETS = [Type.Binary, Type.Utf8, Type.LargeBinary, Type.LargeUtf8, Type.ListView, Type.LargeListView];

/** Places in a batch's lists: of arrays, of buffers, and of the counts of further buffers that view types have. */
export interface Place {
  node: number;
  buffer: number;
  view: number;
}

/** Moves a place past a field and its children. */
function skipField(field: Field, place: Place): void {
  const typeId = typeIdOf(field);
  place.node++;
  if (place.node > required(field.bb).capacity()) throw new Error('its schema has more columns than bytes');
  place.buffer += field.dictionary() ? 2 : countBuffers({ typeId });
  if (field.dictionary()) return;
  // A dense union, which is mode 1, has offsets too.
  if (typeId === Type.Union) place.buffer += detailsOf(field, new Union()).mode();
  if (typeId === Type.Utf8View || typeId === Type.BinaryView) place.view++;
  for (let n = 0; n < field.childrenLength(); n++) skipField(required(field.children(n)), place);
}

/** A column of an Arrow file. Its metadata is decoded at the first use. */
export class ArrowField implements TableField {
  readonly name: string;
  readonly type: ColumnType;
  readonly arrowType: ArrowType;
  #described: { meta: VectorMeta | undefined; foreignType: string | undefined } | undefined;

  constructor(
    private readonly field: Field,
    readonly place: Place,
    private readonly path: string,
  ) {
    this.name = field.name() ?? '';
    this.arrowType = decodeType(field);
    this.type = toColumnType(this.arrowType) ?? 'text';
  }

  get meta(): VectorMeta | undefined {
    return this.#describe().meta;
  }

  /** The name of its type, if that cannot be read. */
  get foreignType(): string | undefined {
    return this.#describe().foreignType;
  }

  get dictionary(): { id: bigint; indexType: ArrowType } | undefined {
    const encoding = this.field.dictionary();
    return encoding ? { id: encoding.id(), indexType: toIntType(encoding.indexType()) } : undefined;
  }

  #describe() {
    if (this.#described) return this.#described;
    try {
      const metadata = decodeMetadata(this.field);
      this.#described = { meta: toVectorMeta(this, metadata), foreignType: findForeignType(this.arrowType, metadata) };
      return this.#described;
    } catch (error) {
      throw toDamageError(error, this.path);
    }
  }
}

/** The fields of a schema, and the place after the last. */
export type ArrowFields = readonly ArrowField[] & { readonly end: Place };

export function decodeFields(schema: Schema, path: string): ArrowFields {
  if (schema.endianness() !== Endianness.Little) {
    const cause = 'its numbers are big-endian, which is not supported; read it with pyarrow, and write it again';
    throw new DataError('unsupported', cause);
  }
  const end = { node: 0, buffer: 0, view: 0 };
  const fields = Array.from({ length: schema.fieldsLength() }, (_, n) => {
    const field = required(schema.fields(n));
    const place = { ...end };
    skipField(field, end);
    return new ArrowField(field, place, path);
  });
  return Object.assign(fields, { end });
}
