import { type FileMetaData, parquetMetadata, parquetSchema, type SchemaElement } from 'hyparquet';
import type { Call } from '../../../base/call.js';
import { DataError } from '../../../base/errors.js';
import { checkHeapRoom } from '../../../base/memory.js';
import { InputFile, type OpenFile } from '../../input-file.js';
import { decodeFields, decodeMessage, schemaOf } from '../arrow/schema.js';
import { findPandasOwnTypes } from '../pandas.js';
import { decodeFile } from '../read.js';
import { type ColumnPlan, findFooter, rangeWithin, refuseColumn, type StoredTable, tailOf } from '../stored.js';
import { type Cells, createTextDecoder, toColumn } from '../values.js';
import { decodeChunk, VALUE_BYTES } from './chunk.js';
import { nameType, cellTypeOf } from './types.js';

function findGroups({ row_groups: groups, num_rows: numRows }: FileMetaData) {
  const filled = groups.filter((group) => group.num_rows > 0);
  if (filled.reduce((sum, group) => sum + group.num_rows, 0n) !== numRows)
    throw new Error('its row groups do not add up to its length');
  return filled.map(({ num_rows, columns }) => ({
    numRows: num_rows,
    chunks: new Map(columns.map((chunk) => [chunk.meta_data?.path_in_schema[0], chunk])),
  }));
}

async function loadFooter(file: OpenFile) {
  const { size } = file;
  const [tail] = await file.readRanges([tailOf(size)]);
  const [bytes] = await file.readRanges([findFooter(tail, size, 'PAR1')]);
  const footer = parquetMetadata(new Uint8Array(bytes).buffer, { geoparquet: false });
  const tree = parquetSchema(footer);
  if (tree.count !== footer.schema.length) throw new Error('its schema has stray columns');
  if (tree.children.some(({ element }) => typeof element.name !== 'string')) throw new Error('a column has no name');
  const metadata = Object.fromEntries((footer.key_value_metadata ?? []).map(({ key, value = '' }) => [key, value]));
  return { columns: tree.children, numRows: Number(footer.num_rows), metadata, groups: findGroups(footer), size };
}

/** `elements` lead from a column to its values: they are one, or three for a list. */
function planCells<T>(
  { groups, size }: Awaited<ReturnType<typeof loadFooter>>,
  elements: readonly SchemaElement[],
  convert: (cells: Cells) => T,
): ColumnPlan<Promise<T[]>> {
  const [{ name }] = elements;
  const isEncrypted = groups.some(({ chunks }) => chunks.get(name)?.crypto_metadata);
  if (isEncrypted)
    return { ranges: [], decode: () => Promise.reject(new DataError('unsupported', `column "${name}" is encrypted`)) };
  const ranges = groups.map(({ chunks, numRows }) => {
    const chunk = chunks.get(name)?.meta_data;
    if (!chunk || chunk.type !== elements.at(-1)?.type) throw new Error(`a row group lacks ${name}`);
    if (elements.length === 1 && chunk.num_values !== numRows) throw new Error('its columns differ in length');
    const starts = [chunk.data_page_offset, chunk.dictionary_page_offset].map(Number).filter((start) => start > 0);
    return { ...rangeWithin(size, Math.min(...starts), Number(chunk.total_compressed_size)), chunk, numRows };
  });
  return {
    ranges,
    async decode(read, decodeText) {
      const pieces: T[] = [];
      for (const range of ranges) {
        for (const cells of await decodeChunk(read(range), range.chunk, range.numRows, elements, decodeText))
          pieces.push(convert(cells));
      }
      return pieces;
    },
  };
}

export async function indexParquet(file: OpenFile): Promise<StoredTable> {
  const footer = await loadFooter(file);
  // pyarrow, polars and this package store an Arrow schema. It has the fields' metadata, and their true types.
  const { 'ARROW:schema': encoded, ...metadata } = footer.metadata;
  const described = encoded ? decodeFields(schemaOf(decodeMessage(Buffer.from(encoded, 'base64'))), file.path) : [];
  const arrowFields = new Map(described.map((field) => [field.name, field]));
  const pandasTypes = findPandasOwnTypes(metadata.pandas);
  return {
    fields: footer.columns.map(({ element }) => ({
      name: element.name,
      type: cellTypeOf(element)?.type ?? 'text',
      get meta() {
        return arrowFields.get(element.name)?.meta;
      },
    })),
    metadata,
    numRows: footer.numRows,
    plan(column) {
      const { element } = footer.columns[column];
      const { name } = element;
      const type = cellTypeOf(element);
      // Parquet has no type for a time span or a period, so they are stored as plain integers.
      const hidden = type?.type !== 'text' && (arrowFields.get(name)?.describe().foreignType ?? pandasTypes.get(name));
      if (!type || hidden) return { ranges: [], decode: () => refuseColumn(name, hidden || nameType(element)) };
      return planCells(footer, [element], (cells) => toColumn(name, type, cells));
    },
  };
}

/**
 * The rows of a small Parquet file as objects. It is for lists, which a table's columns cannot hold. Values are as in a
 * table, and the columns that are nested in any other way are left out.
 */
export function loadParquetRecords(path: string, call: Call): Promise<Record<string, unknown>[]> {
  return decodeFile(new InputFile(path), call, async (file) => {
    const footer = await loadFooter(file);
    const bytes = VALUE_BYTES * footer.numRows * (footer.columns.length + 1);
    const decodeText = createTextDecoder(bytes);
    checkHeapRoom(bytes, 'its rows');
    const whole = await file.read();
    const columns: [string, unknown[]][] = [];
    for (const { element, children } of footer.columns) {
      const [group] = children;
      const isList =
        children.length === 1 && group.element.repetition_type === 'REPEATED' && group.children.length === 1;
      const elements = isList ? [element, group.element, group.children[0].element] : [element];
      const type = cellTypeOf(elements[elements.length - 1]);
      if (!type) continue;
      const toValues = (cells: Cells) => Array.from<unknown>(toColumn(element.name, type, cells).values);
      const toLists = (lists: Cells) => Array.from(lists, (list) => (Array.isArray(list) ? toValues(list) : null));
      const plan = planCells<unknown[]>(footer, elements, isList ? toLists : toValues);
      const pieces = await plan.decode(
        ({ position, length }) => whole.subarray(position, position + length),
        decodeText,
      );
      columns.push([element.name, pieces.flat()]);
    }
    return Array.from({ length: footer.numRows }, (_, row) =>
      Object.fromEntries(columns.map(([name, cells]) => [name, cells[row]])),
    );
  });
}
