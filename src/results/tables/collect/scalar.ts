import type { Call } from '../../../base/call.js';
import { forEachLine, pushValue } from '../../../io/text/key-values.js';
import { isLargeInteger, isNanText, isNumberText } from '../../../io/text/numbers.js';
import type { TypedTextOptions } from '../../../io/text/options.js';
import { quote } from '../../../io/text/messages.js';
import { Sheet } from '../../../io/text/sheet.js';
import type { Collector } from './collector.js';
import { collectSheets } from './sheets.js';

/** Files of one value. An empty one gives a missing value. `convertNumeric` leaves out those that hold no number. */
export function collectScalar(
  columnName: string,
  options: TypedTextOptions & { convertNumeric?: boolean | undefined },
  call: Call,
): Collector {
  return collectSheets(options.convertNumeric ? 'numbers' : 'pairs', options, call, (text, subject, words, warn) => {
    const bounds: number[] = [];
    forEachLine(text, (from, to) => pushValue(bounds, text, from, to));
    const [from = 0, to = 0] = bounds;
    const value = text.slice(from, to);
    if (
      options.convertNumeric &&
      !(value && (isNumberText(value, options.decimal) || isNanText(value) || isLargeInteger(value)))
    ) {
      const cause = value ? `${quote(value)} is not a number` : 'it is empty';
      warn('not-a-number', `${cause}, so the realization is left out`);
      return undefined;
    }
    if (!bounds.length) warn('empty-file', 'it is empty, so its value is missing');
    if (bounds.length > 2) {
      warn('skipped-line', `it has ${bounds.length / 2} lines, and only the first is read`);
    }
    const sheet = new Sheet(subject, text, words, 1);
    sheet.names = [columnName];
    sheet.numRows = 1;
    sheet.put(0, from, to);
    return sheet;
  });
}
