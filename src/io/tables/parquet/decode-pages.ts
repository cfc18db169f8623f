import type { DecodedArray, Encoding, PageHeader, SchemaElement } from 'hyparquet';
import { checkRange } from '../stored.js';

/** The parts of hyparquet that decode pages. It is an ES module, which the CommonJS build can only reach by `import()`. */
export async function loadPageDecoders() {
  const [{ parquetHeader }, { readDataPage }, { readRleBitPackedHybrid }] = await Promise.all([
    import('hyparquet/src/column.js'),
    import('hyparquet/src/datapage.js'),
    import('hyparquet/src/encoding.js'),
  ]);
  return { parquetHeader, readDataPage, readRleBitPackedHybrid };
}

export type PageDecoders = Awaited<ReturnType<typeof loadPageDecoders>>;

type PageColumn = Parameters<PageDecoders['readDataPage']>[2];

/** A page's stored values, nulls left out. */
export interface Page {
  readonly values: DecodedArray;
  /** Whether the values are the dictionary that later pages index. */
  readonly isDictionary: boolean;
  /** The index of each value in the dictionary, which takes the place of `values`. */
  readonly indices?: Int32Array;
  /** 1 for each row that has a value. Absent if all do. */
  readonly present?: Uint8Array | undefined;
}

function toReader(bytes: Uint8Array) {
  return { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
}

/**
 * The pages of one flat column in one row group. Runs are decoded into typed arrays here: hyparquet's own page reader
 * uses growing arrays, with which one damaged run length takes all memory.
 */
export function* decodePages(
  decoders: PageDecoders,
  bytes: Buffer,
  element: SchemaElement,
  numRows: number,
  decompress: (bytes: Uint8Array, size: number) => Uint8Array,
): Generator<Page> {
  const decodeRuns = <T extends Uint8Array | Int32Array>(data: Uint8Array, width: number, into: T): T => {
    if (width > 32) throw new Error('a page has an impossible bit width');
    if (width) decoders.readRleBitPackedHybrid(toReader(data), width, into, data.length);
    return into;
  };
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
  for (let left = numRows; left > 0;) {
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
    const { num_values: rows = -1, encoding = 'PLAIN' } = second ?? header.data_page_header ?? {};
    checkRange(0, rows, left);
    left -= rows;

    const optional = element.repetition_type !== 'REQUIRED';
    let levels: Uint8Array;
    let data: Uint8Array;
    if (second) {
      const end = second.repetition_levels_byte_length + second.definition_levels_byte_length;
      levels = body.subarray(second.repetition_levels_byte_length, end);
      data = second.is_compressed ? decompress(body.subarray(end), size - end) : body.subarray(end);
    } else {
      if (optional && header.data_page_header?.definition_level_encoding !== 'RLE')
        throw new Error('its nulls are not run-length encoded');
      const page = decompress(body, size);
      const end = optional ? 4 + toReader(page).view.getUint32(0, true) : 0;
      [levels, data] = [page.subarray(4, end), page.subarray(end)];
    }
    const flags = optional ? decodeRuns(levels, 1, new Uint8Array(rows)) : undefined;
    let count = rows;
    for (let row = 0; flags && row < rows; row++) if (!flags[row]) count--;
    const present = count < rows ? flags : undefined;
    if (count && encoding.endsWith('_DICTIONARY')) {
      yield {
        values: [],
        isDictionary: false,
        indices: decodeRuns(data.subarray(1), data[0], new Int32Array(count)),
        present,
      };
    } else {
      const values = decodeValues(data, encoding, count);
      if (values.length !== count) throw new Error('a page has fewer values than rows');
      yield { values, isDictionary: false, present };
    }
  }
}
