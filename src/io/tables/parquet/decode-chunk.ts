// A chunk is one column's pages in one row group.
import type { ColumnMetaData } from 'hyparquet';
import type { Column } from '../../../table/column.js';
import { takeColumn } from '../../../table/rows.js';
import type { ByteSource } from '../../byte-source.js';
import { readRange } from '../stored.js';
import type { Leaf, Page } from './decode-pages.js';
import type { ValueDecoder } from './decode-values.js';

export function readChunk(source: ByteSource, chunk: ColumnMetaData): Buffer {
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

/** Each page of data, with its entries as a column. */
export function* convertPages(pages: Iterable<Page>, leaf: Leaf, conversion: ValueDecoder): Generator<[Column, Page]> {
  let dictionary = conversion.convert([]);
  for (const page of pages) {
    if (page.isDictionary) dictionary = conversion.convert(page.values);
    else yield [toEntries(page.indices ? dictionary : conversion.convert(page.values), page, leaf.fullLevel), page];
  }
}
