import type { Call } from '../../base/call.js';
import { formatRanges } from '../../base/wording.js';
import { type Column, dateColumn, floatColumn, textColumn } from '../../table/column.js';
import { isDateText, parseDate } from './dates.js';
import type { DecimalMarks } from './decimal-marks.js';
import { isLargeInteger, isNanText } from './numbers.js';
import type { TextOptions } from './options.js';
import { quote, type Sheet } from './sheet.js';

/**
 * What the files are. In a `table`, `NA` and the like are missing among numbers or dates. In `pairs` they are text,
 * and `1,200,300` may be a list. `numbers` has nothing else. In a `document`, strings are never numbers.
 */
export type SheetKind = 'table' | 'pairs' | 'numbers' | 'document';

/** One file's share of a column: every `step`th cell from `first`, which land from `row` on. */
export interface Part {
  readonly sheet: Sheet;
  readonly first: number;
  readonly step: number;
  readonly row: number;
}

/** What the columns of one table have in common. */
export interface Context {
  readonly kind: SheetKind;
  readonly numRows: number;
  readonly marks: DecimalMarks;
  readonly options: TextOptions;
  readonly call: Call;
}

const ABSENT = /^(NA|N\/A|n\/a|#N\/A|<NA>|NaT|None|null|NULL)$/;

function isAbsent(text: string, kind: SheetKind): boolean {
  return (kind !== 'document' && isNanText(text.trim())) || (kind === 'table' && ABSENT.test(text));
}

function warn({ call }: Context, { subject }: Sheet, code: string, message: string): void {
  call.warn(subject, code, `${subject.path}: ${message}`);
}

/** Calls `visit` for each cell of a part that is a word, until it returns false. Tells whether it never did. */
function everyWord({ sheet, first, step, row }: Part, visit: (word: number, row: number) => boolean): boolean {
  for (let n = 0; n < sheet.numRows; n++) {
    const source = sheet.sources[first + n * step];
    if (source < 0 && !visit(~source, row + n)) return false;
  }
  return true;
}

/** A word as a number, NaN if it is missing, or why it is neither. */
function toNumber(word: number, sheet: Sheet, parts: Part[], context: Context): number | 'text' | 'ambiguous' {
  const { kind, marks, options } = context;
  const text = sheet.words.texts[word];
  if (kind === 'document') return 'text';
  const [point, comma] = marks.readings(sheet.words, word);
  if (point === comma) return point;
  if (Number.isNaN(point) && Number.isNaN(comma)) {
    return isAbsent(text, kind) ? NaN : kind === 'numbers' && isLargeInteger(text) ? Number(text) : 'text';
  }
  if (!text.includes(',') && Number.isNaN(comma)) return point;
  if (options.decimal) {
    const value = options.decimal === '.' ? point : comma;
    return Number.isNaN(value) ? 'text' : value;
  }
  if (text.includes(',') && text.includes('.')) return Number.isNaN(point) ? comma : point;
  const own = marks.proof(sheet);
  if (own?.comma && own.point) return 'ambiguous';
  // Another file's plain 1.5 says nothing of this one's 1,234, so only files with commas have a proof.
  const proofs = own?.comma || own?.point ? [own] : parts.flatMap((part) => marks.proof(part.sheet) ?? []);
  const [byPoint, byComma] = [proofs.some((proof) => proof.point), proofs.some((proof) => proof.comma)];
  if (byPoint === byComma) return Number.isNaN(point) && !text.includes(',') ? 'text' : 'ambiguous';
  const grouping = text.includes(byPoint ? ',' : '.');
  if (grouping && !(kind === 'table' && (byPoint || proofs.some((proof) => proof.grouped)))) return 'ambiguous';
  const value = byPoint ? point : comma;
  return Number.isNaN(value) ? 'ambiguous' : value;
}

interface Fault {
  readonly part: Part;
  readonly text: string;
  readonly ambiguous: boolean;
}

/** Fills in the words that are numbers. Returns, for each file that has one, a word that is not. */
function readNumbers(values: Float64Array, parts: Part[], context: Context): Fault[] {
  return parts.flatMap((part) => {
    let fault: Fault | undefined;
    everyWord(part, (word, row) => {
      const value = toNumber(word, part.sheet, parts, context);
      if (typeof value === 'number') values[row] = value;
      else if (!fault || value === 'text') {
        fault = { part, text: part.sheet.words.texts[word], ambiguous: value === 'ambiguous' };
      }
      return value !== 'text';
    });
    return fault ?? [];
  });
}

/** The order of day and month that a file's dates prove, `both` if they contradict each other. */
function orderOf(readings: (readonly [number, number])[]): 'dmy' | 'mdy' | 'both' | undefined {
  const [dmy, mdy] = [1, 0].map((other) => readings.some((reading) => Number.isNaN(reading[other])));
  return dmy && mdy ? 'both' : dmy ? 'dmy' : mdy ? 'mdy' : undefined;
}

/** The column as times, if all that it holds are dates and it is clear which. */
function readDates(name: string, parts: Part[], context: Context): Float64Array | undefined {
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
      warn(context, part.sheet, 'ambiguous-date', `${name} stays text, because ${quote(text)} ${cause}`);
      doubts++;
      return false;
    });
  }
  return doubts ? undefined : times;
}

function readTexts(parts: Part[], context: Context): (string | null)[] {
  const values = new Array<string | null>(context.numRows).fill(null);
  const known: (string | null)[] = [];
  for (const { sheet, first, step, row } of parts) {
    for (let n = 0; n < sheet.numRows; n++) {
      const source = sheet.sources[first + n * step];
      if (source > 0) values[row + n] = sheet.textAt(first + n * step);
      else if (source < 0) {
        if (known[~source] === undefined) {
          const text = sheet.words.texts[~source];
          known[~source] = context.kind !== 'document' && isNanText(text) ? null : text;
        }
        values[row + n] = known[~source];
      }
    }
  }
  return values;
}

/** Tells which files turned a column to text. A column that is text in all of them needs no telling. */
function explainText(name: string, values: Float64Array, parts: Part[], faults: Fault[], context: Context): void {
  const { kind } = context;
  const faulty = new Set(faults.map(({ part }) => part));
  const hasNumber = ({ row, sheet }: Part) =>
    values.subarray(row, row + sheet.numRows).some((value) => value === value);
  let wanted = 'a number';
  let expected = parts.some((part) => !faulty.has(part) && hasNumber(part));
  if (!expected && faults.some(({ text }) => isDateText(text))) {
    wanted = 'a date';
    const { texts } = parts[0].sheet.words;
    faults = parts.flatMap((part) => {
      let text = '';
      const dated = everyWord(part, (word) => isAbsent((text = texts[word]), kind) || isDateText(text));
      return dated ? [] : { part, text, ambiguous: false };
    });
    expected = true;
  }
  // Whole numbers among names are names too, but measurements are not.
  if (!expected && !values.some((value) => value % 1 > 0 || value % 1 < 0)) return;
  const cause = ({ text }: Fault) =>
    `${name} is text, because ${quote(text)} is ${isLargeInteger(text) ? 'too long an integer for float64' : `not ${wanted}`}`;
  if (faults.length <= 1 || faults.length <= parts.length / 2) {
    for (const fault of faults) warn(context, fault.part.sheet, 'text-column', cause(fault));
  } else {
    const { ensemble, path } = faults[0].part.sheet.subject;
    const who = formatRanges(faults.flatMap(({ part }) => part.sheet.subject.realization ?? []));
    context.call.warn(
      { ensemble, path },
      'text-column',
      `${path}: ${cause(faults[0])} (realizations ${who} hold such text)`,
    );
  }
}

/** A column that has words in it, as numbers, dates or text. `values` holds its plain numbers. */
export function toTypedColumn(name: string, values: Float64Array, parts: Part[], context: Context): Column {
  const faults = readNumbers(values, parts, context);
  const hasNumbers = values.some((value) => value === value);
  if (faults.every(({ ambiguous }) => ambiguous)) {
    const outcome = context.kind === 'numbers' ? 'has missing values' : 'stays text';
    for (const { part, text } of faults) {
      const cause = `${quote(text)} may be a decimal number, or grouped digits or a list; set decimal to ',' or '.'`;
      warn(context, part.sheet, 'ambiguous-number', `${name} ${outcome}, because ${cause}`);
    }
    // With no number to go by, NA and None may be names.
    const numeric = context.kind === 'numbers' || (!faults.length && hasNumbers);
    const texts = numeric ? [] : readTexts(parts, context);
    return texts.some((text) => text !== null) ? textColumn(name, texts) : floatColumn(name, values);
  }
  const times = hasNumbers ? undefined : readDates(name, parts, context);
  if (times) return dateColumn(name, times);
  explainText(name, values, parts, faults, context);
  return textColumn(name, readTexts(parts, context));
}
