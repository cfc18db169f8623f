import type { Column } from '../../table/column.js';
import { sliceRows } from '../../table/rows.js';
import { markWholeColumns } from '../../table/whole.js';
import type { OutputBuffer, TableEncoder } from './sink.js';
import { cacheDates, RowWriter } from './text-rows.js';

/** A JSON list with an object for each row. Dates end in `Z`: without it JavaScript reads them as local time. */
export function createJsonEncoder(sink: OutputBuffer, columns: readonly Column[]): TableEncoder {
  const startingWith = (start: string) =>
    new RowWriter(sink, {
      prefixes: columns.map(({ name }, n) => `${n ? ',' : start}${JSON.stringify(name)}:`),
      ending: '}',
      missing: 'null',
      // JSON has no word for infinity, but this number parses as it.
      infinity: '1e999',
      formatText: (text) => JSON.stringify(text),
      formatDate: cacheDates((time) => `"${new Date(time).toISOString()}"`),
    });
  const rows = startingWith(',\n{');
  let empty = true;
  return {
    *add(given) {
      // Before it is cut in two, since the first row does not tell how the others are written.
      const table = yield* markWholeColumns(given);
      if (!table.numRows || !columns.length) return;
      if (empty) yield* startingWith('[\n{').write(sliceRows(table, 0, 1));
      yield* rows.write(sliceRows(table, empty ? 1 : 0, table.numRows));
      empty = false;
    },
    end() {
      sink.appendText(empty ? '[]\n' : '\n]\n');
      return [];
    },
  };
}
