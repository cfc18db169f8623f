import { DataError } from '../../../base/errors.js';
import type { Column } from '../../../table/column.js';
import type { ByteSource } from '../../byte-source.js';
import { type ArrowSchema, decodeSchema } from '../arrow/decode-schema.js';
import { FlatReader } from '../arrow/flat-reader.js';
import { CONTINUATION, MESSAGE } from '../arrow/slots.js';
import { findPandasOwnTypes } from '../pandas.js';
import { runAtOnce } from '../steps.js';
import { readFooter, type StoredTable, unsupportedColumn } from '../stored.js';
import { createChunkDecoder, levelOf } from './decode-chunk.js';
import { loadPageDecoders } from './decode-pages.js';
import { findConversion, nameType } from './decode-values.js';

/** The Arrow schema that pyarrow, polars and this package store. It has the vectors' metadata, and the true types. */
function decodeArrowSchema(base64: string | undefined, path: string): ArrowSchema | undefined {
  if (!base64) return undefined;
  const bytes = Buffer.from(base64, 'base64');
  const flat = new FlatReader(bytes.subarray(bytes.readInt32LE(0) === CONTINUATION ? 8 : 4));
  return runAtOnce(decodeSchema(flat, flat.child(flat.root(), MESSAGE.header), path));
}

/** Indexes a Parquet file. */
export async function indexParquet(file: ByteSource): Promise<StoredTable> {
  const [{ parquetMetadata, parquetSchema }, decoders] = await Promise.all([
    import('hyparquet/src/metadata.js'),
    loadPageDecoders(),
  ]);
  const footer = parquetMetadata(readFooter(file, 'PAR1'), { geoparquet: false });
  const pairs = (footer.key_value_metadata ?? []).map(({ key, value = '' }) => [key, value] as const);
  const { 'ARROW:schema': encodedSchema, ...metadata } = Object.fromEntries(pairs);
  const arrow = decodeArrowSchema(encodedSchema, file.name);
  const arrowIndices = new Map(arrow?.fields.map(({ name }, index) => [name, index]));
  const pandasTypes = findPandasOwnTypes(metadata.pandas);
  const numRows = Number(footer.num_rows);
  const groups = footer.row_groups.map((group) => ({
    numRows: Number(group.num_rows),
    chunks: new Map(group.columns.map(({ meta_data: chunk }) => [chunk?.path_in_schema[0], chunk])),
  }));
  if (groups.some((group) => group.numRows < 0) || groups.reduce((sum, group) => sum + group.numRows, 0) !== numRows) {
    throw new Error('its row groups do not add up to its length');
  }
  const tree = parquetSchema(footer);
  if (tree.count !== footer.schema.length) throw new Error('its schema has stray columns');
  const elements = tree.children.map(({ element }) => element);
  if (elements.some(({ name }) => typeof name !== 'string')) throw new Error('a column has no name');
  const conversions = elements.map(findConversion);
  const encrypted = new Set(
    footer.row_groups[0]?.columns
      .filter((chunk) => chunk.crypto_metadata)
      .map((chunk) => chunk.meta_data?.path_in_schema[0]),
  );
  // Parquet has no type for a time span or a period, so they are stored as plain integers.
  const findHiddenType = (name: string) => {
    const index = arrowIndices.get(name);
    return (index === undefined ? undefined : arrow?.findForeignType(index)) ?? pandasTypes.get(name);
  };

  return {
    fields: elements.map(({ name }, n) => ({
      name,
      type: conversions[n]?.type ?? 'text',
      get meta() {
        return arrow?.fields[arrowIndices.get(name) ?? -1]?.meta;
      },
    })),
    metadata,
    numRows,
    codecs: [...new Set(groups.flatMap(({ chunks }) => Array.from(chunks.values(), (chunk) => chunk?.codec ?? '')))],
    createReader: (source, codecs, budget) =>
      function* (index): Generator<Column> {
        const [element, conversion] = [elements[index], conversions[index]];
        if (!conversion) throw unsupportedColumn(element.name, nameType(element), source.name);
        const hidden = conversion.type === 'text' ? undefined : findHiddenType(element.name);
        if (hidden) throw unsupportedColumn(element.name, hidden, source.name);
        if (encrypted.has(element.name)) {
          throw new DataError('unsupported', `column "${element.name}" is encrypted`, { path: source.name });
        }
        const decodeChunk = createChunkDecoder(source, decoders, codecs);
        const leaf = { element, fullLevel: levelOf(element), isInList: false };
        for (const group of groups) {
          if (!group.numRows) continue;
          const chunk = group.chunks.get(element.name);
          if (!chunk || chunk.type !== element.type) throw new Error(`a row group lacks ${element.name}`);
          budget.checkAlone(Number(chunk.total_compressed_size));
          const checkPage = (size: number) => {
            if (size > chunk.total_uncompressed_size) throw new Error('a page is larger than its column');
            if (conversion.type === 'text') budget.spend(size);
            else budget.checkAlone(size);
          };
          for (const [column] of decodeChunk(chunk, leaf, conversion, group.numRows, checkPage)) yield column;
        }
      },
  };
}
