import type { Call } from '../../../base/call.js';
import { DataError } from '../../../base/errors.js';
import { flattenDocument, isRecord, parseJson } from '../../../io/text/documents.js';
import type { TypedTextOptions } from '../../../io/text/options.js';
import { Sheet } from '../../../io/text/sheet.js';
import type { Collector } from './collector.js';
import { collectSheets } from './sheets.js';

/** From ERT 18 on, every parameter is `{"NAME": {"value": 1}}`. Before, `value` could only be a member of a group. */
function unwrap(document: Record<string, unknown>): Record<string, unknown> {
  const entries = Object.entries(document);
  const wrapped = entries.flatMap(([name, item]): [string, unknown][] =>
    isRecord(item) && Object.keys(item).join() === 'value' ? [[name, item.value]] : [],
  );
  return wrapped.length === entries.length ? Object.fromEntries(wrapped) : document;
}

/** JSON objects, such as parameters.json: a row for each realization, with nested names joined by `:`. */
export function collectJson(options: TypedTextOptions, call: Call): Collector {
  return collectSheets('document', options, call, (text, subject, words, warn) => {
    const { path } = subject;
    const document = parseJson(text, path);
    if (!isRecord(document)) throw new DataError('bad-json', 'it must hold an object of names and values', { path });
    const leaves = new Map<string, unknown>();
    for (const [name, value] of flattenDocument(unwrap(document), ':', 'split')) {
      // Old ERT writes each parameter twice, nested and flat.
      if (leaves.has(name) && leaves.get(name) !== value) {
        const message = `${name} is repeated; ${JSON.stringify(value)} replaces ${JSON.stringify(leaves.get(name))}`;
        warn('repeated-name', message);
      }
      leaves.set(name, value);
    }
    const sheet = new Sheet(subject, '', words, leaves.size);
    sheet.names = [...leaves.keys()];
    sheet.numRows = 1;
    [...leaves.values()].forEach((value, cell) => {
      if (typeof value === 'number') sheet.putNumber(cell, value);
      else if (typeof value === 'string' || typeof value === 'boolean') sheet.putWord(cell, String(value));
    });
    return sheet;
  });
}
