import type { Call } from '../../../base/call.js';
import { checkLimit } from '../../../base/limits.js';
import { memorySource } from '../../byte-source.js';
import { settle } from '../../disk/settle.js';
import { loadBytes } from '../../file-source.js';
import { loadCodecs } from '../codecs.js';
import { readFooter, toDamageError } from '../stored.js';

/** A rough cost of one value as a JavaScript object. */
const VALUE_BYTES = 40;

/** The rows of a small Parquet file as objects. It is for lists, which a table's columns cannot hold. */
export async function loadParquetRecords(path: string, call: Call): Promise<Record<string, unknown>[]> {
  const checkSize = (size: number) => checkLimit('resultBytes', size, 'the size of the table in bytes', { path });
  const bytes = await settle(call, () => loadBytes(path, checkSize));
  const { parquetMetadata, parquetReadObjects, parquetSchema } = await import('hyparquet');
  try {
    readFooter(memorySource(path, bytes), 'PAR1');
    const file = Uint8Array.from(bytes).buffer;
    const metadata = parquetMetadata(file, { geoparquet: false });
    const chunks = metadata.row_groups.flatMap(({ columns }) => columns.flatMap(({ meta_data: chunk }) => chunk ?? []));
    checkSize(chunks.reduce((sum, chunk) => sum + VALUE_BYTES * Math.abs(Number(chunk.num_values)), 0));
    const names = chunks.map(({ codec }) => codec);
    const codecs = await loadCodecs(names);
    const decompress = (name: string) => (input: Uint8Array, size: number) => {
      checkSize(size);
      return codecs(name, input, size, path);
    };
    const compressors = Object.fromEntries(names.map((name) => [name, decompress(name)]));
    const rows: Record<string, unknown>[] = [];
    for (const group of metadata.row_groups) {
      const span = { rowStart: rows.length, rowEnd: rows.length + Number(group.num_rows) };
      checkSize(VALUE_BYTES * span.rowEnd);
      // One chunk at a time: where hyparquet reads several that are damaged, it leaves a rejection unhandled.
      for (const { element } of parquetSchema(metadata).children) {
        const cells = await parquetReadObjects({ file, metadata, compressors, columns: [element.name], ...span });
        for (const [n, cell] of cells.entries())
          rows[span.rowStart + n] = Object.assign(rows[span.rowStart + n] ?? {}, cell);
        await call.pace();
      }
    }
    return rows;
  } catch (error) {
    call.options.signal?.throwIfAborted();
    throw toDamageError(error, path);
  }
}
