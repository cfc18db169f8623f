import { join } from 'node:path';
import { Call } from '../../src/base/call.js';
import { runAtOnce } from '../../src/io/tables/steps.js';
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
  const collector = make(options, call);
  paths.forEach((path, realization) => {
    try {
      collector.load({ realization }, path, call).takeIn();
    } catch (error) {
      call.absorb({ realization }, error);
    }
  });
  const data = plain(runAtOnce(collector.finish()));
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
