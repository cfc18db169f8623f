import type { DecodedArray, Encoding, PageHeader, SchemaElement } from 'hyparquet';
import { checkRange } from '../stored.js';
import { decodeRuns } from './runs.js';

/** The parts of hyparquet that decode pages. It is an ES module, which the CommonJS build can only reach by `import()`. */
export async function loadPageDecoders() {
  const [{ parquetHeader }, { readDataPage }] = await Promise.all([
    import('hyparquet/src/column.js'),
    import('hyparquet/src/datapage.js'),
  ]);
  return { parquetHeader, readDataPage };
}

export type PageDecoders = Awaited<ReturnType<typeof loadPageDecoders>>;

type PageColumn = Parameters<PageDecoders['readDataPage']>[2];

/** What holds a column's values: the column itself, or the items of its lists. */
export interface Leaf {
  readonly element: SchemaElement;
  /** The definition level of an entry that has a value: how many fields on the way to it may be absent. */
  readonly fullLevel: number;
  readonly isInList: boolean;
}

/** A page's stored values, nulls left out. It has an entry for each row, or for each item and each list without any. */
export interface Page {
  readonly values: DecodedArray;
  /** Whether the values are the dictionary that later pages index. */
  readonly isDictionary: boolean;
  /** The index of each value in the dictionary, which takes the place of `values`. */
  readonly indices?: Int32Array;
  /** The definition level of each entry. Absent if all have a value. */
  readonly definitions?: Uint8Array | undefined;
  /** In lists, 0 for each entry that starts a row. */
  readonly repetitions?: Uint8Array | undefined;
}

function toReader(bytes: Uint8Array) {
  return { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
}

/** The levels at the start of a page of version 1, which stand after their length, and the rest of the page. */
function splitLevels(page: Uint8Array, encoding: Encoding | undefined): [levels: Uint8Array, rest: Uint8Array] {
  if (encoding !== 'RLE') throw new Error('its nulls are not run-length encoded');
  const end = 4 + toReader(page).view.getUint32(0, true);
  return [page.subarray(4, end), page.subarray(end)];
}

/**
 * The pages of one column in one row group. hyparquet's own page reader is not used: it believes the length of a run, so
 * that one damaged length takes all memory.
 */
export function* decodePages(
  decoders: PageDecoders,
  bytes: Buffer,
  { element, fullLevel, isInList }: Leaf,
  numEntries: number,
  decompress: (bytes: Uint8Array, size: number) => Uint8Array,
): Generator<Page> {
  const decodeValues = (data: Uint8Array, encoding: Encoding, count: number): DecodedArray => {
    if (!count) return [];
    if (encoding === 'RLE') return decodeRuns(data.subarray(4), 1, new Uint8Array(count));
    if (encoding === 'PLAIN' && count > 8 * data.length) throw new Error('a page has fewer values than rows');
    // With no schema path, the page is taken to have no levels. The copy keeps a damaged page from reading past its end.
    const header = { num_values: count, encoding } as NonNullable<PageHeader['data_page_header']>;
    // DuckDB works out the deltas of unsigned int32 in 64 bits. Cut to 32 afterwards, all writers' sums are right.
    const isNarrowDelta = encoding === 'DELTA_BINARY_PACKED' && element.type === 'INT32';
    const column = { type: isNarrowDelta ? 'INT64' : element.type, element, schemaPath: [] } as unknown as PageColumn;
    const values = decoders.readDataPage(new Uint8Array(data), header, column).dataPage;
    if (!isNarrowDelta) return values;
    return Int32Array.from(values as BigInt64Array, (value) => Number(BigInt.asIntN(32, value)));
  };

  const reader = toReader(bytes);
  for (let left = numEntries; left > 0;) {
    const header = decoders.parquetHeader(reader);
    const { compressed_page_size: stored, uncompressed_page_size: size, data_page_header_v2: second } = header;
    checkRange(reader.offset, stored, bytes.length);
    const body = bytes.subarray(reader.offset, reader.offset + stored);
    reader.offset += stored;
    if (header.dictionary_page_header) {
      yield {
        values: decodeValues(decompress(body, size), 'PLAIN', header.dictionary_page_header.num_values),
        isDictionary: true,
      };
      continue;
    }
    const first = header.data_page_header;
    const { num_values: entries = -1, encoding = 'PLAIN' } = second ?? first ?? {};
    checkRange(0, entries, left);
    left -= entries;

    let repetitionRuns: Uint8Array = body.subarray(0, 0);
    let definitionRuns = repetitionRuns;
    let data: Uint8Array;
    if (second) {
      const middle = second.repetition_levels_byte_length;
      const end = middle + second.definition_levels_byte_length;
      [repetitionRuns, definitionRuns] = [body.subarray(0, middle), body.subarray(middle, end)];
      data = second.is_compressed ? decompress(body.subarray(end), size - end) : body.subarray(end);
    } else {
      data = decompress(body, size);
      if (isInList) [repetitionRuns, data] = splitLevels(data, first?.repetition_level_encoding);
      if (fullLevel) [definitionRuns, data] = splitLevels(data, first?.definition_level_encoding);
    }
    const repetitions = isInList ? decodeRuns(repetitionRuns, 1, new Uint8Array(entries)) : undefined;
    const width = 32 - Math.clz32(fullLevel);
    const levels = fullLevel ? decodeRuns(definitionRuns, width, new Uint8Array(entries)) : undefined;
    let count = entries;
    for (let entry = 0; levels && entry < entries; entry++) if (levels[entry] !== fullLevel) count--;
    const page = { isDictionary: false, repetitions, definitions: count < entries ? levels : undefined };
    if (count && encoding.endsWith('_DICTIONARY')) {
      yield { ...page, values: [], indices: decodeRuns(data.subarray(1), data[0], new Int32Array(count)) };
    } else {
      const values = decodeValues(data, encoding, count);
      if (values.length !== count) throw new Error('a page has fewer values than rows');
      yield { ...page, values };
    }
  }
}
