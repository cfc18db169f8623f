import type { ThreadTask } from '../../threads/task.js';
import { type PackedRows, unpackRows } from '../packed-rows.js';
import { OutputBuffer } from '../sink.js';
import { createPageWriter, type WrittenPage } from './encode-column.js';

/** Some columns of a row group, as they stand in the file. They are the same wherever in it they are put. */
export interface EncodedPages {
  readonly bytes: Uint8Array;
  readonly pages: readonly WrittenPage[];
}

/** Encodes and compresses each column as one page. */
export const pagesTask: ThreadTask<PackedRows, EncodedPages> = {
  name: 'parquet',
  async run(rows) {
    const { snappyCompress } = await import('hyparquet-writer/src/snappy.js');
    const sink = new OutputBuffer();
    sink.reserve(rows.numbers.byteLength);
    const pages = unpackRows(rows).map(createPageWriter(sink, snappyCompress));
    return { bytes: sink.take(), pages };
  },
  moves: ({ bytes }) => [bytes.buffer as ArrayBuffer],
};
