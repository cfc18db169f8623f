import type { SchemaElement, SchemaTree } from 'hyparquet';
import type { Call } from '../../../base/call.js';
import { checkHeapRoom } from '../../../base/memory.js';
import { openFile } from '../../input-file.js';
import { loadCodecs, startDecoding } from '../codecs.js';
import { toDamageError } from '../stored.js';
import { findConversion } from './columns.js';
import { loadFooter } from './read.js';

/** A rough cost of one value as a JavaScript object. */
const VALUE_BYTES = 40;

/** A plain column, or a list, its repeated group and its item. */
function toElements({ element, children }: SchemaTree): SchemaElement[] | undefined {
  if (!children.length) return [element];
  const [group] = children;
  const isList = children.length === 1 && group.element.repetition_type === 'REPEATED' && group.children.length === 1;
  return isList ? [element, group.element, group.children[0].element] : undefined;
}

/**
 * The rows of a small Parquet file as objects. It is for lists, which a table's columns cannot hold. Values are as in a
 * table, and the columns that are nested in any other way are left out.
 */
export function loadParquetRecords(path: string, call: Call): Promise<Record<string, unknown>[]> {
  return openFile(path, call, async (file) => {
    const { columns, numRows, codecs, planCells } = await loadFooter(file);
    const bytes = VALUE_BYTES * numRows * (columns.length + 1);
    const decoding = startDecoding(path, await loadCodecs(codecs), bytes);
    checkHeapRoom(bytes, path);
    // Without a prototype, any name is a plain key.
    const rows = Array.from({ length: numRows }, () => Object.create(null) as Record<string, unknown>);
    for (const elements of columns.map(toElements)) {
      const conversion = elements && findConversion(elements[elements.length - 1]);
      if (!conversion) continue;
      const toValues = (cells: ArrayLike<unknown>) => Array.from<unknown>(conversion.convert(cells).values);
      const toLists = (lists: ArrayLike<unknown>) =>
        Array.from(lists, (list) => (Array.isArray(list) ? toValues(list) : null));
      const plan = planCells<unknown[]>(elements, elements.length > 1 ? toLists : toValues);
      const cells = (await plan.decode(await file.readRanges(plan.ranges), decoding)).flat();
      for (const [n, row] of rows.entries()) row[elements[0].name] = cells[n];
    }
    return rows;
  }).catch((error: unknown) => {
    call.options.signal?.throwIfAborted();
    throw toDamageError(error, path);
  });
}
