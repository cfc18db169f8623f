// An Arrow file's headers, read through apache-arrow's generated classes. Its own reader decodes every field in full, which
// is too slow when three of 50,000 vectors are wanted, and believes any length that a damaged file states.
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
import * as arrow from 'apache-arrow/type';
import { ByteBuffer } from 'flatbuffers';
import { DataError } from '../../../base/errors.js';
import type { ColumnType, VectorMeta } from '../../../table/column.js';
import { type TableField, toDamageError } from '../stored.js';
import { describeField, toCellType, Type } from './columns.js';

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

const typeIdOf = (field: Field) => field.typeType() as number as Type;
const detailsOf = <T>(field: Field, empty: T) => required(field.type(empty) as T | null);
/** A dictionary may leave out the type of its indices, which is then int32. */
const toInt = (int: Int | null) => new arrow.Int(int?.isSigned() ?? true, (int?.bitWidth() ?? 32) as 32);
const BARE_TYPES = [new arrow.Null(), new arrow.Bool(), new arrow.Utf8(), new arrow.LargeUtf8(), new arrow.Utf8View()];

/** A type that cannot be read has only its number. */
function decodeType(field: Field): arrow.DataType {
  const typeId = typeIdOf(field);
  if (typeId === Type.Float) return new arrow.Float(detailsOf(field, new FloatingPoint()).precision());
  if (typeId === Type.Int) return toInt(detailsOf(field, new Int()));
  if (typeId === Type.Date) return new arrow.Date_(detailsOf(field, new DateType()).unit());
  if (typeId === Type.Timestamp) return new arrow.Timestamp(detailsOf(field, new Timestamp()).unit());
  if (typeId === Type.Decimal) {
    const decimal = detailsOf(field, new Decimal());
    return new arrow.Decimal(decimal.scale(), decimal.precision(), decimal.bitWidth());
  }
  const id: number = typeId;
  return BARE_TYPES.find((type) => Number(type.typeId) === id) ?? ({ typeId: id } as arrow.DataType);
}

/** Places in a batch's lists: of arrays, of buffers, and of the counts of further buffers that view types have. */
export interface Place {
  node: number;
  buffer: number;
  view: number;
}

const WITH_OFFSETS = [Type.Binary, Type.Utf8, Type.LargeBinary, Type.LargeUtf8, Type.ListView, Type.LargeListView];

/** How many buffers an array has, its validity included. A view type has more, which each batch counts. */
function countBuffers(type: Type): number {
  if (type === Type.Null || type === Type.RunEndEncoded) return 0;
  if (type === Type.Struct || type === Type.FixedSizeList || type === Type.Union) return 1;
  return WITH_OFFSETS.includes(type) ? 3 : 2;
}

/** Moves a place past a field and its children. A dictionary has only its indices there. */
function skipField(field: Field, place: Place): void {
  const type = field.dictionary() ? Type.Int : typeIdOf(field);
  if (++place.node > required(field.bb).capacity()) throw new Error('its schema has more columns than bytes');
  place.buffer += countBuffers(type);
  // A dense union, which is mode 1, has offsets too.
  if (type === Type.Union) place.buffer += detailsOf(field, new Union()).mode();
  if (type === Type.Utf8View || type === Type.BinaryView) place.view++;
  for (let n = 0; type !== Type.Int && n < field.childrenLength(); n++) skipField(required(field.children(n)), place);
}

/** A column of an Arrow file, whose arrays lie from `start` up to `end`. Its metadata is decoded at the first use. */
export class ArrowField implements TableField {
  readonly name: string;
  readonly type: ColumnType;
  readonly arrowType: arrow.DataType;
  #described: ReturnType<typeof describeField> | undefined;

  constructor(
    private readonly field: Field,
    readonly start: Place,
    readonly end: Place,
    private readonly path: string,
  ) {
    const [type, encoding] = [decodeType(field), field.dictionary()];
    this.name = field.name() ?? '';
    this.arrowType = encoding
      ? new arrow.Dictionary(type, toInt(encoding.indexType()) as arrow.Int32, encoding.id())
      : type;
    this.type = toCellType(this.arrowType)?.type ?? 'text';
  }

  get meta(): VectorMeta | undefined {
    return this.describe().meta;
  }

  /** Its `meta`, and the name of its type if that cannot be read. */
  describe() {
    try {
      this.#described ??= describeField(this.name, this.arrowType, decodeMetadata(this.field));
      return this.#described;
    } catch (error) {
      throw toDamageError(error, this.path);
    }
  }
}

export function decodeFields(schema: Schema, path: string): ArrowField[] {
  if (schema.endianness() !== Endianness.Little) {
    const cause = 'its numbers are big-endian, which is not supported; read it with pyarrow, and write it again';
    throw new DataError('unsupported', cause);
  }
  let end = { node: 0, buffer: 0, view: 0 };
  return Array.from({ length: schema.fieldsLength() }, (_, n) => {
    const [field, start] = [required(schema.fields(n)), end];
    end = { ...start };
    skipField(field, end);
    return new ArrowField(field, start, end, path);
  });
}
