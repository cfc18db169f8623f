import { join } from 'node:path';
import { Call } from '../../src/base/call.js';
import { loadText } from '../../src/io/text/load.js';
import { warnAbout } from '../../src/io/text/messages.js';
import { gatherNow } from '../../src/results/tables/collect/gather.js';
import { valueAt } from '../../src/table/column.js';
import { tempFolder } from './folders.js';

/** A table as a list of plain values under each name. Dates are ISO text ending in Z. */
export function plain(table) {
  const cell = (value) => (value instanceof Date ? value.toISOString().replace('T00:00:00.000', '') : value);
  return Object.fromEntries(
    table.columns.map((column) => [column.name, Array.from(column.values, (_, row) => cell(valueAt(column, row)))]),
  );
}

/** Runs a collector over `paths`, which are realizations 0, 1... `notes` has `code:realization` for each diagnostic. */
export function collectPaths(make, paths, options = {}) {
  const call = new Call('test');
  const files = paths.map((path, realization) => ({ path, realization }));
  const loadNow = (file) => ({ text: loadText(file.path, options, warnAbout(file, call)) });
  const data = plain(gatherNow(files, { loadNow, ...make(options, call) }, call));
  const notes = call.diagnostics.map(({ code, realization }) => `${code}:${realization ?? 'all'}`);
  return { data, notes, messages: call.diagnostics.map(({ message }) => message).join('\n') };
}

/** As `collectPaths`, for files with the given contents. */
export function collect(make, contents, options = {}) {
  const root = tempFolder(Object.fromEntries(contents.map((content, n) => [String(n), content])));
  return collectPaths(
    make,
    contents.map((_, n) => join(root, String(n))),
    options,
  );
}
