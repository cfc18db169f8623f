// Decodes one column of one row group, through hyparquet. That believes the length of a run of levels or indices, so one
// damaged length would take all memory. The pages are therefore walked first, and each count is compared with the footer.
import { type ColumnMetaData, type PageHeader, parquetRead, type SchemaElement } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import { readVarInt } from 'hyparquet/src/thrift.js';
import { checkHeapRoom } from '../../../base/memory.js';
import { decompress } from '../codecs.js';
import { rangeWithin } from '../stored.js';
import type { Cells, DecodeText } from '../values.js';
import { toParsers, toRequested } from './types.js';

/** What a value takes of the heap while hyparquet decodes it. */
export const VALUE_BYTES = 32;
/** DuckDB pads its last run of packed values to this many. */
const MOST_PADDING = 256;

const toReader = (bytes: Uint8Array) => ({
  view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length),
  offset: 0,
});

/** The number of values in some runs, up to `most`. A run repeats one value, or has groups of eight that are packed. */
function countRuns(bytes: Uint8Array, bitWidth: number, most: number): number {
  const reader = toReader(bytes);
  let count = 0;
  while (count < most && reader.offset < bytes.length) {
    const header = readVarInt(reader) >>> 0;
    const length = header >>> 1;
    count += header & 1 ? 8 * length : length;
    reader.offset += header & 1 ? Math.max(1, length * bitWidth) : Math.ceil(bitWidth / 8);
  }
  if (count > most + MOST_PADDING) throw new Error('a run is longer than its page');
  return count;
}

/** `levels` has the highest repetition level and the highest definition level. Returns the bytes of the values. */
function checkLevels(page: Uint8Array, header: PageHeader, entries: number, levels: readonly number[]): Uint8Array {
  const second = header.data_page_header_v2;
  const lengths = second && [second.repetition_levels_byte_length, second.definition_levels_byte_length];
  let at = 0;
  for (const [n, highest] of levels.entries()) {
    if (!highest) continue;
    // In version 1, each kind of level follows its length.
    const length = lengths ? lengths[n] : toReader(page).view.getUint32(at, true);
    const start = lengths ? lengths[0] * n : at + 4;
    rangeWithin(page.length, start, length);
    at = start + length;
    const count = countRuns(page.subarray(start, at), 32 - Math.clz32(highest), entries);
    if (count < entries) throw new Error('a page has fewer levels than values');
  }
  return page.subarray(at);
}

/** Checks the pages of a chunk. Returns where they end, and those that were decompressed, by their `byteOffset`. */
function checkPages(bytes: Uint8Array, chunk: ColumnMetaData, levels: readonly number[]) {
  const pages = new Map<number, Uint8Array>();
  const unpack = (packed: Uint8Array, size: number) => {
    if (size > chunk.total_uncompressed_size) throw new Error('a page is larger than its column');
    const page = chunk.codec === 'UNCOMPRESSED' ? packed : decompress(chunk.codec, packed, size);
    pages.set(packed.byteOffset, page);
    return page;
  };
  const reader = toReader(bytes);
  let left = Number(chunk.num_values);
  let hasDictionary = false;
  while (left > 0) {
    const header = parquetHeader(reader);
    const { type, compressed_page_size: length, uncompressed_page_size: size } = header;
    rangeWithin(bytes.length, reader.offset, length);
    const body = bytes.subarray(reader.offset, reader.offset + length);
    reader.offset += length;
    if (type === 'DICTIONARY_PAGE') {
      rangeWithin(8 * unpack(body, size).length, 0, header.dictionary_page_header?.num_values ?? -1);
      hasDictionary = true;
      continue;
    }
    const { data_page_header: first, data_page_header_v2: second } = header;
    if (type === 'DATA_PAGE_V2' ? first : second) throw new Error('a page is not of the kind that it states');
    const { num_values: entries = -1, encoding = 'PLAIN' } = second ?? first ?? {};
    rangeWithin(left, 0, entries);
    rangeWithin(entries, 0, second?.num_nulls ?? 0);
    left -= entries;
    const page = second ? body : unpack(body, size);
    let values = checkLevels(page, header, entries, levels);
    if (second?.is_compressed) values = unpack(values, size - (body.length - values.length));
    const isIndexed = encoding.endsWith('_DICTIONARY');
    if (isIndexed && !hasDictionary) throw new Error('a column lacks its dictionary');
    if (chunk.type === 'BOOLEAN' ? isIndexed : encoding === 'RLE') throw new Error('a page has the wrong encoding');
    if (encoding === 'RLE') countRuns(values.subarray(4), 1, entries);
    // In version 1, indices of no bits have no runs.
    else if (isIndexed && (values[0] || second)) countRuns(values.subarray(1), values[0], entries);
  }
  return { end: reader.offset, pages };
}

/** The cells of a chunk, in pieces. `elements` lead from its column to the values. */
export async function decodeChunk(
  stored: Buffer,
  chunk: ColumnMetaData,
  numRows: bigint,
  elements: readonly SchemaElement[],
  decodeText: DecodeText,
): Promise<Cells[]> {
  checkHeapRoom(VALUE_BYTES * Number(chunk.num_values), `the column ${elements[0].name}`);
  const count = (kind: string) => elements.filter(({ repetition_type }) => repetition_type === kind).length;
  const bytes = new Uint8Array(stored);
  const levels = [count('REPEATED'), elements.length - count('REQUIRED')];
  const { end, pages } = checkPages(bytes, chunk, levels);
  // hyparquet is shown a file that has only this chunk, since it searches all columns for each one that it reads.
  const alone = { ...chunk, dictionary_page_offset: 0n, data_page_offset: 0n, total_compressed_size: BigInt(end) };
  const pieces: Cells[] = [];
  await parquetRead({
    file: { byteLength: end, slice: () => bytes.buffer },
    metadata: {
      version: 2,
      metadata_length: 0,
      num_rows: numRows,
      schema: [{ name: 'schema', num_children: 1 }, ...elements.map(toRequested)],
      row_groups: [{ columns: [{ file_offset: 0n, meta_data: alone }], num_rows: numRows, total_byte_size: 0n }],
    },
    utf8: false,
    parsers: toParsers(decodeText),
    compressors: { [chunk.codec]: (packed: Uint8Array) => pages.get(packed.byteOffset) },
    onChunk: ({ columnData }) => pieces.push(columnData),
  });
  const length = pieces.reduce((sum, cells) => sum + cells.length, 0);
  if (length !== Number(numRows) || pieces.some((cells) => Array.isArray(cells) && cells.includes(undefined)))
    throw new Error('a column lacks some of its values');
  return pieces;
}
