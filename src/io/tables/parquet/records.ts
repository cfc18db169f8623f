import type { SchemaTree } from 'hyparquet';
import type { Call } from '../../../base/call.js';
import { checkLimit } from '../../../base/limits.js';
import { checkHeapRoom } from '../../../base/memory.js';
import type { Column } from '../../../table/column.js';
import { memorySource } from '../../byte-source.js';
import { settle } from '../../disk/settle.js';
import { loadBytes } from '../../small-files.js';
import { loadCodecs } from '../codecs.js';
import { readFooter, toDamageError } from '../stored.js';
import { createChunkDecoder, levelOf } from './decode-chunk.js';
import { type Leaf, loadPageDecoders, type Page } from './decode-pages.js';
import { findConversion } from './decode-values.js';

/** A rough cost of one value as a JavaScript object. */
const VALUE_BYTES = 40;

/** `emptyLevel` is the definition level of a list without items. Below that the list itself is missing. */
interface RecordLeaf extends Leaf {
  readonly emptyLevel: number;
}

/** The leaf of a plain column or of a list. A list has one repeated group, which holds its item. */
function findLeaf(field: SchemaTree): RecordLeaf | undefined {
  const emptyLevel = levelOf(field.element);
  if (!field.children.length) return { element: field.element, fullLevel: emptyLevel, isInList: false, emptyLevel };
  const [group] = field.children;
  if (field.children.length > 1 || group.element.repetition_type !== 'REPEATED' || group.children.length !== 1) {
    return undefined;
  }
  const [item] = group.children;
  return { element: item.element, fullLevel: emptyLevel + 1 + levelOf(item.element), isInList: true, emptyLevel };
}

/** A chunk's value or list for each row. */
function toCells(pages: Iterable<[Column, Page]>, { fullLevel, emptyLevel }: RecordLeaf): unknown[] {
  const cells: unknown[] = [];
  let list: unknown[] = [];
  for (const [{ values }, { definitions, repetitions }] of pages) {
    for (let entry = 0; entry < values.length; entry++) {
      if (!repetitions) {
        cells.push(values[entry]);
        continue;
      }
      const level = definitions?.[entry] ?? fullLevel;
      if (repetitions[entry] === 0) {
        list = [];
        cells.push(level < emptyLevel ? null : list);
      }
      if (level > emptyLevel) list.push(values[entry]);
    }
  }
  return cells;
}

/**
 * The rows of a small Parquet file as objects. It is for lists, which a table's columns cannot hold. Values are as in a
 * table, and the columns that are nested in any other way are left out.
 */
export async function loadParquetRecords(path: string, call: Call): Promise<Record<string, unknown>[]> {
  const checkSize = (size: number) => checkLimit('resultBytes', size, 'the size of the table in bytes', { path });
  const source = memorySource(path, await settle(call, () => loadBytes(path, checkSize)));
  const { parquetMetadata, parquetSchema } = await import('hyparquet/src/metadata.js');
  const decoders = await loadPageDecoders();
  try {
    const footer = parquetMetadata(readFooter(source, 'PAR1'), { geoparquet: false });
    const chunks = footer.row_groups.flatMap(({ columns }) => columns.flatMap(({ meta_data: chunk }) => chunk ?? []));
    const allBytes = chunks.reduce((sum, chunk) => sum + VALUE_BYTES * Math.abs(Number(chunk.num_values)), 0);
    checkSize(allBytes);
    checkHeapRoom(allBytes, path);
    const codecs = await loadCodecs(chunks.map(({ codec }) => codec));
    const decodeChunk = createChunkDecoder(source, decoders, codecs);
    const rows: Record<string, unknown>[] = [];
    for (const group of footer.row_groups) {
      const firstRow = rows.length;
      for (const field of parquetSchema(footer).children) {
        const { name } = field.element;
        const leaf = findLeaf(field);
        const conversion = leaf && findConversion(leaf.element);
        if (!conversion) continue;
        const chunk = group.columns.find(({ meta_data: own }) => own?.path_in_schema[0] === name)?.meta_data;
        if (!chunk || chunk.type !== leaf.element.type) throw new Error(`a row group lacks ${name}`);
        const cells = toCells(decodeChunk(chunk, leaf, conversion, Number(chunk.num_values), checkSize), leaf);
        if (cells.length !== Number(group.num_rows)) throw new Error(`${name} has another length than its row group`);
        for (const [n, cell] of cells.entries()) {
          // Without a prototype, any name is a plain key.
          rows[firstRow + n] ??= Object.create(null) as Record<string, unknown>;
          rows[firstRow + n][name] = cell;
        }
        await call.pace();
      }
    }
    return rows;
  } catch (error) {
    call.options.signal?.throwIfAborted();
    throw toDamageError(error, path);
  }
}
