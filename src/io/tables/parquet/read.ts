import {
  type ColumnMetaData,
  type DecodedArray,
  type FileMetaData,
  parquetMetadata,
  parquetRead,
  parquetSchema,
  type SchemaElement,
  type SchemaTree,
} from 'hyparquet';

import type { Call } from '../../../base/call.js';
import { DataError } from '../../../base/errors.js';
import { checkHeapRoom } from '../../../base/memory.js';
import { type OpenFile, openFile } from '../../input-file.js';
import { decodeFields, decodeMessage, schemaOf } from '../arrow/schema.js';
import { loadCodecs, startDecoding } from '../codecs.js';
import { findPandasOwnTypes } from '../pandas.js';
import {
  type ColumnPlan,
  type Decoding,
  findFooter,
  rangeWithin,
  type StoredTable,
  tailOf,
  toDamageError,
  unsupportedColumn,
} from '../stored.js';
import { checkPages } from './check-pages.js';
import { findConversion, nameType, toParsers, toRequested } from './columns.js';

/** What a value takes of the heap while hyparquet decodes it. */
const VALUE_BYTES = 32;

/** One column in one row group. `elements` lead from the column to its values: they are one, or three for a list. */
async function decodeChunk(
  stored: Buffer,
  chunk: ColumnMetaData,
  numRows: bigint,
  elements: readonly SchemaElement[],
  decoding: Decoding,
): Promise<DecodedArray[]> {
  checkHeapRoom(VALUE_BYTES * Number(chunk.num_values), `The column ${elements[0].name}`);
  const repetitions = elements.map(({ repetition_type }) => repetition_type);
  const levels = [repetitions.filter((one) => one === 'REPEATED'), repetitions.filter((one) => one !== 'REQUIRED')];
  const bytes = new Uint8Array(stored);
  const { end, encodings, isFull, pages } = checkPages(bytes, chunk, [levels[0].length, levels[1].length], decoding);
  const requested = elements.map(toRequested);
  // DuckDB works out the deltas of unsigned int32 in 64 bits. Cut to 32 afterwards, all writers' sums are right.
  const isWidened = elements[0].converted_type === 'UINT_32' && [...encodings].join() === 'DELTA_BINARY_PACKED';
  if (isWidened)
    requested[0] = { name: elements[0].name, repetition_type: repetitions[0] ?? 'OPTIONAL', type: 'INT64' };
  if (isFull) requested[0] = { ...requested[0], repetition_type: 'REQUIRED' };
  // hyparquet is shown a file that has only this chunk, since it searches all columns for each one that it reads.
  const alone = { ...chunk, dictionary_page_offset: 0n, data_page_offset: 0n, total_compressed_size: BigInt(end) };
  if (isWidened) alone.type = 'INT64';
  const metadata: FileMetaData = {
    version: 2,
    metadata_length: 0,
    num_rows: numRows,
    schema: [{ name: 'schema', num_children: 1 }, ...requested],
    row_groups: [{ columns: [{ file_offset: 0n, meta_data: alone }], num_rows: numRows, total_byte_size: 0n }],
  };
  const pieces: DecodedArray[] = [];
  await parquetRead({
    file: { byteLength: end, slice: () => bytes.buffer },
    metadata,
    utf8: false,
    parsers: toParsers(decoding),
    compressors: { [chunk.codec]: (packed: Uint8Array) => pages.get(packed.byteOffset) },
    onChunk: ({ columnData }) => pieces.push(columnData),
  });
  if (pieces.reduce((sum, { length }) => sum + length, 0) !== Number(numRows))
    throw new Error('its columns differ in length');
  if (pieces.some((cells) => Array.isArray(cells) && cells.includes(undefined)))
    throw new Error('a value is not in its page');
  const cut = (cell: bigint | null) => cell && BigInt.asUintN(32, cell);
  return isWidened ? pieces.map((cells) => Array.from(cells as ArrayLike<bigint | null>, cut)) : pieces;
}

/** A Parquet file's footer, and how the cells of each column are read. */
async function loadFooter(file: OpenFile) {
  const { size } = file;
  const [tail] = await file.readRanges([tailOf(size)]);
  const { position, length } = findFooter(tail, size, 'PAR1');
  const footer = parquetMetadata(new Uint8Array(await file.read(position, length)).buffer, { geoparquet: false });
  const groups = footer.row_groups
    .filter(({ num_rows }) => num_rows > 0)
    .map(({ num_rows, columns }) => ({
      numRows: num_rows,
      chunks: new Map(columns.map((chunk) => [chunk.meta_data?.path_in_schema[0], chunk])),
    }));
  if (groups.reduce((sum, { numRows }) => sum + numRows, 0n) !== footer.num_rows) {
    throw new Error('its row groups do not add up to its length');
  }
  const tree = parquetSchema(footer);
  if (tree.count !== footer.schema.length) throw new Error('its schema has stray columns');
  if (tree.children.some(({ element }) => typeof element.name !== 'string')) throw new Error('a column has no name');

  function planCells<T>(
    elements: readonly SchemaElement[],
    convert: (cells: DecodedArray) => T,
  ): ColumnPlan<Promise<T[]>> {
    const [{ name }] = elements;
    const chunks = groups.map((group) => {
      const { meta_data: chunk, crypto_metadata: encryption } = group.chunks.get(name) ?? {};
      if (encryption) throw new DataError('unsupported', `column "${name}" is encrypted`);
      if (!chunk || chunk.type !== elements.at(-1)?.type) throw new Error(`a row group lacks ${name}`);
      if (elements.length === 1 && chunk.num_values !== group.numRows) throw new Error('its columns differ in length');
      return chunk;
    });
    return {
      ranges: chunks.map((chunk) => {
        const starts = [chunk.data_page_offset, chunk.dictionary_page_offset].map(Number).filter((start) => start > 0);
        return rangeWithin(size, Math.min(...starts), Number(chunk.total_compressed_size));
      }),
      async decode(bytes, decoding) {
        const pieces: T[] = [];
        for (const [n, chunk] of chunks.entries()) {
          for (const cells of await decodeChunk(bytes[n], chunk, groups[n].numRows, elements, decoding))
            pieces.push(convert(cells));
        }
        return pieces;
      },
    };
  }

  const pairs = (footer.key_value_metadata ?? []).map(({ key, value = '' }) => [key, value] as const);
  const codecs = footer.row_groups.flatMap(({ columns }) => columns.map(({ meta_data }) => meta_data?.codec ?? ''));
  return { columns: tree.children, numRows: Number(footer.num_rows), pairs, codecs: [...new Set(codecs)], planCells };
}

export async function indexParquet(file: OpenFile): Promise<StoredTable> {
  const { columns, numRows, pairs, codecs, planCells } = await loadFooter(file);
  // pyarrow, polars and this package store an Arrow schema. It has the fields' metadata, and their true types.
  const { 'ARROW:schema': encoded, ...metadata } = Object.fromEntries(pairs);
  const described = encoded ? decodeFields(schemaOf(decodeMessage(Buffer.from(encoded, 'base64'))), file.path) : [];
  const arrowFields = new Map(described.map((field) => [field.name, field]));
  const pandasTypes = findPandasOwnTypes(metadata.pandas);
  return {
    fields: columns.map(({ element }) => ({
      name: element.name,
      type: findConversion(element)?.type ?? 'text',
      get meta() {
        return arrowFields.get(element.name)?.meta;
      },
    })),
    metadata,
    numRows,
    codecs,
    plan(column) {
      const { element } = columns[column];
      const { name } = element;
      const conversion = findConversion(element);
      if (!conversion) throw unsupportedColumn(name, nameType(element));
      // Parquet has no type for a time span or a period, so they are stored as plain integers.
      const hidden = conversion.type !== 'text' && (arrowFields.get(name)?.foreignType ?? pandasTypes.get(name));
      if (hidden) throw unsupportedColumn(name, hidden);
      return planCells([element], conversion.convert);
    },
  };
}

/** A plain column, or a list, its repeated group and its item. */
function toElements({ element, children }: SchemaTree): SchemaElement[] | undefined {
  if (!children.length) return [element];
  const [group] = children;
  const isList = children.length === 1 && group.element.repetition_type === 'REPEATED' && group.children.length === 1;
  return isList ? [element, group.element, group.children[0].element] : undefined;
}

/**
 * The rows of a small Parquet file as objects. It is for lists, which a table's columns cannot hold. Values are as in a
 * table, and the columns that are nested in any other way are left out.
 */
export function loadParquetRecords(path: string, call: Call): Promise<Record<string, unknown>[]> {
  return openFile(path, call, async (file) => {
    const { columns, numRows, codecs, planCells } = await loadFooter(file);
    const bytes = VALUE_BYTES * numRows * (columns.length + 1);
    const decoding = startDecoding(path, await loadCodecs(codecs), bytes);
    checkHeapRoom(bytes, path);
    // Without a prototype, any name is a plain key.
    const rows = Array.from({ length: numRows }, () => Object.create(null) as Record<string, unknown>);
    for (const elements of columns.map(toElements)) {
      const conversion = elements && findConversion(elements[elements.length - 1]);
      if (!conversion) continue;
      const toValues = (cells: ArrayLike<unknown>) => Array.from<unknown>(conversion.convert(cells).values);
      const toLists = (lists: ArrayLike<unknown>) =>
        Array.from(lists, (list) => (Array.isArray(list) ? toValues(list) : null));
      const plan = planCells<unknown[]>(elements, elements.length > 1 ? toLists : toValues);
      const cells = (await plan.decode(await file.readRanges(plan.ranges), decoding)).flat();
      for (const [n, row] of rows.entries()) row[elements[0].name] = cells[n];
    }
    return rows;
  }).catch((error: unknown) => {
    call.options.signal?.throwIfAborted();
    throw toDamageError(error, path);
  });
}
