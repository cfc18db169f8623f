import { type TableContext, everyWord, isAbsent, type ColumnPiece } from './column-parts.js';
import { isDateText, parseDate } from './dates.js';
import { quote, warnAbout } from './messages.js';

/** The order of day and month that a file's dates prove, `both` if they contradict each other. */
function orderOf(readings: (readonly [number, number])[]): 'dmy' | 'mdy' | 'both' | undefined {
  const [dmy, mdy] = [1, 0].map((other) => readings.some((reading) => Number.isNaN(reading[other])));
  return dmy && mdy ? 'both' : dmy ? 'dmy' : mdy ? 'mdy' : undefined;
}

/** The column as times, if all that it holds are dates and it is clear which. */
export function readDates(name: string, parts: ColumnPiece[], context: TableContext): Float64Array | undefined {
  const { texts } = parts[0].sheet.words;
  const readings = new Map<number, readonly [number, number]>();
  const read = (word: number) => {
    if (readings.has(word) || isAbsent(texts[word], context.kind)) return true;
    readings.set(word, [parseDate(texts[word], 'dmy'), parseDate(texts[word], 'mdy')]);
    return isDateText(texts[word]);
  };
  if (!parts.every((part) => everyWord(part, read))) return undefined;
  const given = context.options.dateOrder;
  const proven = orderOf([...readings.values()]);
  const times = new Float64Array(context.numRows).fill(NaN);
  let doubts = 0;
  for (const part of parts) {
    const own: (readonly [number, number])[] = [];
    if (proven === 'both') everyWord(part, (word) => own.push(readings.get(word) ?? [0, 0]) > 0);
    const order = given ?? (proven === 'both' ? orderOf(own) : proven);
    everyWord(part, (word, row) => {
      const reading = readings.get(word);
      if (!reading) return true;
      const text = texts[word];
      // No country writes the month first with dots.
      const taken = order ?? (reading[0] === reading[1] || /^\d+\.\d+\./.test(text) ? 'dmy' : undefined);
      times[row] = taken === 'both' && reading[0] !== reading[1] ? NaN : reading[taken === 'mdy' ? 1 : 0];
      let cause: string | undefined;
      if (!given && !/\d{4}/.test(text.split(':')[0]))
        cause = 'has a year of two digits; set dateOrder to read it in 1969-2068';
      else if (!taken) cause = "may have the day or the month first; set dateOrder to 'dmy' or 'mdy'";
      else if (Number.isNaN(times[row])) {
        cause = given
          ? `is no date with dateOrder '${given}'`
          : 'is among dates with the day first and the month first';
      }
      if (!cause) return true;
      warnAbout(part.sheet.subject, context.call)(
        'ambiguous-date',
        `${name} stays text, because ${quote(text)} ${cause}`,
      );
      doubts++;
      return false;
    });
  }
  return doubts ? undefined : times;
}
