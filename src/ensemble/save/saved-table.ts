// A saved table is read at its first use, by getters that cannot wait, so this is the one reader of Arrow that blocks.
import type { Stats } from 'node:fs';
import { changedFile, isUnchanged } from '../../io/disk.js';
import { openFileSync, type ReadRange } from '../../io/small-files.js';
import { ARROW_MAGIC, decodeFooter } from '../../io/tables/arrow/read.js';
import { findFooter, joinPieces, tailOf, toDamageError } from '../../io/tables/stored.js';
import { createTextDecoder } from '../../io/tables/values.js';
import type { Column, Table } from '../../table/column.js';

/** Neighbouring columns are read along with the one that is wanted, up to this many values. Each opening has its cost. */
const VALUES_AT_ONCE = 2 ** 18;

/** Returns a function that opens the file for one use, and throws if it is no longer the file that it was. */
function toOpener(path: string): <T>(use: (read: ReadRange, size: number) => T) => T {
  let first: Stats | undefined;
  return (use) => {
    try {
      return openFileSync(path, (read, stats) => {
        first ??= stats;
        if (!isUnchanged(first, stats)) throw changedFile(path);
        return use(read, stats.size);
      });
    } catch (error) {
      throw toDamageError(error, path);
    }
  };
}

/** A saved table whose columns are read when their values are first used. A summary may have 50,000, and a call want three. */
export function openSavedTable(path: string): Table {
  const open = toOpener(path);
  const stored = open((read, size) => {
    const { ranges, toIndex } = decodeFooter(read(findFooter(read(tailOf(size)), size, ARROW_MAGIC)), path, size);
    return toIndex(ranges.map(read));
  });
  const { fields, numRows } = stored;
  const step = Math.ceil(VALUES_AT_ONCE / (numRows + 1));
  const loaded: Column['values'][] = [];
  let bytes = 0;
  function loadNear(index: number): Column['values'] {
    const first = index - (index % step);
    open((read) => {
      for (const [n, field] of fields.slice(first, first + step).entries()) {
        const size = numRows * (field.type.endsWith('32') ? 4 : 8);
        const pieces = stored.plan(first + n).decode(read, createTextDecoder(bytes + size));
        const { type, values } = joinPieces(field, pieces);
        if (type !== field.type) throw new Error(`${field.name} is not the column that was saved`);
        loaded[first + n] = values;
        bytes += size;
      }
    });
    return loaded[index];
  }
  const columns = fields.map(({ name, type, meta }, index) => ({
    name,
    type,
    ...(meta && { meta }),
    // A column that is not marked as shared would be copied, and thereby read, when it is internalized.
    shared: true,
    get values() {
      return loaded[index] ?? loadNear(index);
    },
  }));
  return { columns: columns as Column[], numRows };
}
