// A chunk is one column's pages in one row group.
import type { ColumnMetaData, SchemaElement } from 'hyparquet';
import type { Column } from '../../../table/column.js';
import { takeColumn } from '../../../table/rows.js';
import type { ByteSource } from '../../byte-source.js';
import type { Codecs } from '../codecs.js';
import { readRange } from '../stored.js';
import { decodePages, type Leaf, type Page, type PageDecoders } from './decode-pages.js';
import type { ValueDecoder } from './decode-values.js';

/** What a field adds to the definition level of all within it: 1 if it may be absent. */
export function levelOf({ repetition_type }: SchemaElement): number {
  return Number(repetition_type !== 'REQUIRED');
}

function readChunk(source: ByteSource, chunk: ColumnMetaData): Buffer {
  const starts = [chunk.data_page_offset, chunk.dictionary_page_offset].map(Number).filter((start) => start > 0);
  return readRange(source, Math.min(...starts), Number(chunk.total_compressed_size));
}

/** A page's entries: its values, or those it indexes, with the nulls put back. */
function toEntries(values: Column, { indices, definitions }: Page, fullLevel: number): Column {
  if (indices?.some((index) => index < 0 || index >= values.values.length))
    throw new Error('an index lies outside its dictionary');
  if (!definitions) return indices ? takeColumn(values, indices) : values;
  const places = new Int32Array(definitions.length).fill(-1);
  let next = 0;
  for (let entry = 0; entry < places.length; entry++) {
    if (definitions[entry] !== fullLevel) continue;
    places[entry] = indices ? indices[next] : next;
    next++;
  }
  return takeColumn(values, places);
}

/**
 * Returns a function that yields each page of data in a chunk of a file, with its entries as a column. `checkPage` sees a
 * page's plain size before the memory is taken.
 */
export function createChunkDecoder(source: ByteSource, decoders: PageDecoders, codecs: Codecs) {
  return function* (
    chunk: ColumnMetaData,
    leaf: Leaf,
    conversion: ValueDecoder,
    numEntries: number,
    checkPage: (size: number) => void,
  ): Generator<[Column, Page]> {
    const decompress = (bytes: Uint8Array, size: number) => {
      checkPage(size);
      return chunk.codec === 'UNCOMPRESSED' ? bytes : codecs(chunk.codec, bytes, size, source.name);
    };
    let dictionary = conversion.convert([]);
    for (const page of decodePages(decoders, readChunk(source, chunk), leaf, numEntries, decompress)) {
      if (page.isDictionary) dictionary = conversion.convert(page.values);
      else yield [toEntries(page.indices ? dictionary : conversion.convert(page.values), page, leaf.fullLevel), page];
    }
  };
}
