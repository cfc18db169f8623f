import type { Column } from '../../table/column.js';
import { cacheTexts, encodeRows, type TextEncoding } from './text-rows.js';

/** A JSON list with an object for each row. Dates end in `Z`: without it JavaScript reads them as local time. */
export function startJson(columns: readonly Column[]): TextEncoding {
  const style = {
    prefixes: columns.map(({ name }, n) => `${n ? ',' : ',\n{'}${JSON.stringify(name)}:`),
    ending: '}',
    missing: 'null',
    // JSON has no word for infinity, but this number parses as it.
    infinity: '1e999',
    formatText: (text: string) => JSON.stringify(text),
    formatDate: cacheTexts((time: number) => `"${new Date(time).toISOString()}"`),
  };
  let isEmpty = true;
  return {
    head: '[',
    *encode(table) {
      for (const bytes of encodeRows(table, style)) {
        // No comma stands before the first row.
        yield isEmpty ? bytes.subarray(1) : bytes;
        isEmpty = false;
      }
    },
    end: () => (isEmpty ? ']\n' : '\n]\n'),
  };
}
