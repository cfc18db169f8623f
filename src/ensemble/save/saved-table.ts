// A saved table is read at its first use, by getters that cannot wait, so this is the one reader of Arrow that blocks.
import fs from 'node:fs';
import { toFileError } from '../../base/errors.js';
import { changedFile, checkInput, FOR_READING } from '../../io/disk.js';
import type { ByteRange } from '../../io/input-file.js';
import { ARROW_MAGIC, decodeFooter } from '../../io/tables/arrow/read.js';
import { findFooter, joinPieces, tailOf, toDamageError } from '../../io/tables/stored.js';
import { createTextDecoder } from '../../io/tables/values.js';
import type { Column, Table } from '../../table/column.js';

/** Neighbouring columns are read along with the one that is wanted, up to this many values. Each opening has its cost. */
const VALUES_AT_ONCE = 2 ** 18;
/** The most that the system reads at a time. */
const MOST_BYTES = 2 ** 30;

type Use<T> = (read: (range: ByteRange) => Buffer, size: number) => T;

/** Returns a function that opens the file for one use, and throws if it is no longer the file that it was. */
function toOpener(path: string): <T>(use: Use<T>) => T {
  let version: string | undefined;
  return (use) => {
    let descriptor = -1;
    const read = ({ position, length }: ByteRange) => {
      const bytes = Buffer.allocUnsafeSlow(length);
      for (let done = 0; done < length;) {
        const count = fs.readSync(descriptor, bytes, done, Math.min(length - done, MOST_BYTES), position + done);
        if (!count) return bytes.subarray(0, done);
        done += count;
      }
      return bytes;
    };
    try {
      descriptor = fs.openSync(path, FOR_READING);
      const stats = fs.fstatSync(descriptor);
      checkInput(path, stats);
      const current = `${stats.ino} ${stats.size} ${stats.mtimeMs}`;
      version ??= current;
      if (version !== current) throw changedFile(path);
      return use(read, stats.size);
    } catch (error) {
      throw error instanceof Error && 'syscall' in error ? toFileError(error, path) : toDamageError(error, path);
    } finally {
      if (descriptor >= 0) fs.closeSync(descriptor);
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
