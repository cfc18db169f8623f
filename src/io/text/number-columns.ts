// The numbers that are not plain, such as `1,5`, `1 234.5` and `inf`.
import { remember } from '../../base/remember.js';
import { adviseOn } from '../../base/command-names.js';
import { isHeadingOfNames } from './names.js';
import { type DecimalMark, isLargeInteger, isOverflowText, mayBeNumber, parseNumber } from './numbers.js';
import { type Fault, type FileStack, isAbsent, type RawCells, type RawColumn, type Refusal } from './raw-cells.js';

export const NO_NUMBER: Refusal = ['not-a-number', 'is not a number'];
export const OVERFLOW: Refusal = ['not-a-number', 'stands for a number that was too wide to print'];

/** What the numbers in a file show about how it writes them. */
interface Evidence {
  /** A number that reads only with a decimal point, or only with a decimal comma. */
  point: boolean;
  comma: boolean;
  /** One of them also groups its thousands with the other mark, as `1,234.5` does. */
  grouped: boolean;
}

/** What could as well be two cell indices or two depths. `0,25` and `1712,5` could not. */
const LIST = /^(?:[1-9]\d{0,2},[1-9]\d{0,2}|[1-9]\d{2,3},[1-9]\d{3})$/;
/** A plain number that is a thousand and more where commas are decimal. */
const THOUSANDS = /^[-+]?[1-9]\d{0,2}\.\d{3}$/;

/** A quick test of a file's text. Where commas part the fields, a number can hold one only in quotes. */
function mayHaveCommaInNumber({ text, delimiter }: RawCells): boolean {
  return delimiter === ',' ? text.includes('"') && /(?<![^,\s])"[^",\n]*,\d/.test(text) : /,\d/.test(text);
}

/** The decimal marks of some files: the one that is given, or those that they show. */
export class DecimalMarks {
  readonly #given: DecimalMark | undefined;
  readonly #evidence = new Map<RawCells, Evidence>();
  readonly #shared: Evidence = { point: false, comma: false, grouped: false };
  /** A word's values with a decimal point and with a decimal comma. NaN where it is no number. */
  readonly #parse = remember((word: string) =>
    mayBeNumber(word) ? [parseNumber(word), parseNumber(word, ',')] : [NaN, NaN],
  );

  constructor({ files, kind, options }: FileStack) {
    this.#given = options.decimal;
    const unsure = this.#given ? [] : files.filter(({ isErts }) => !isErts);
    for (const cells of unsure.filter(mayHaveCommaInNumber)) {
      // Spreadsheets put semicolons between fields where commas are decimal.
      const evidence = this.#examine(cells, kind === 'numbers' || cells.delimiter === ';');
      if (!evidence?.point && !evidence?.comma) continue;
      this.#evidence.set(cells, evidence);
      for (const key of ['point', 'comma', 'grouped'] as const) this.#shared[key] ||= evidence[key];
    }
    // Among files with decimal commas, 1.234.567 shows that a file is like them.
    for (const cells of this.#shared.comma && !this.#shared.point ? unsure : []) {
      const evidence = !this.#evidence.has(cells) && /\.\d{3}\.\d{3}/.test(cells.text) && this.#examine(cells, false);
      if (evidence && evidence.grouped && !evidence.point) this.#evidence.set(cells, { ...evidence, comma: true });
    }
  }

  /** What a file shows, if it has a comma or two points in a number. A plain 1.5 says nothing of another file's 1,234. */
  #examine(cells: RawCells, hasNoLists: boolean): Evidence | undefined {
    const evidence = { point: false, comma: false, grouped: false };
    const holdsNames = cells.names.map(isHeadingOfNames);
    let isMarked = false;
    for (let cell = 0; cell < cells.numRows * cells.width; cell++) {
      if (evidence.comma && !Number.isNaN(cells.numberAt(cell, ','))) continue;
      const text = cells.textAt(cell) ?? '';
      if (!Number.isNaN(cells.numberAt(cell))) {
        // The point in zone 1.10 is no decimal mark.
        evidence.point ||= text.includes('.') && !holdsNames[cell % cells.width] && !THOUSANDS.test(text);
        continue;
      }
      const [byPoint, byComma] = this.#parse(text).map((value) => !Number.isNaN(value));
      isMarked ||= (byPoint || byComma) && /,|\..*\./.test(text);
      if (byPoint === byComma) continue;
      evidence.point ||= byPoint;
      // 10.200.100 may as well be a version or an address.
      evidence.comma ||= byComma && text.includes(',') && (hasNoLists || !LIST.test(text));
      evidence.grouped ||= text.includes(byPoint ? ',' : '.');
    }
    return isMarked ? evidence : undefined;
  }

  /** The mark of a file's plain numbers. Its other cells, such as `1.234` among decimal commas, are left to `read`. */
  of(cells: RawCells): DecimalMark {
    const shown = this.#evidence.get(cells);
    return this.#given ?? (shown?.comma && !shown.point ? ',' : '.');
  }

  /**
   * A word as a number. It is NaN if it is none, and undefined if that is in doubt. With `mayGroup`, `1,234` can be grouped
   * digits; otherwise it may be a list. With `isNumber`, the user has said that it is a number.
   */
  read(word: string, cells: RawCells, mayGroup: boolean, isNumber: boolean): number | undefined {
    const [point, comma] = this.#parse(word);
    const hasComma = word.includes(',');
    if (Object.is(point, comma) || (!hasComma && Number.isNaN(comma))) return point;
    if (this.#given) return this.#given === '.' ? point : comma;
    if (hasComma && word.includes('.')) return Number.isNaN(point) ? comma : point;
    if (cells.isErts && hasComma) return undefined;
    const shown = this.#evidence.get(cells) ?? this.#shared;
    if (shown.point === shown.comma) {
      if (!Number.isNaN(point) || shown.point) return undefined;
      if (!hasComma) return NaN;
      return isNumber ? comma : undefined;
    }
    const isGrouped = word.includes(shown.point ? ',' : '.');
    if (isGrouped && !(mayGroup && (shown.point || shown.grouped))) return undefined;
    const value = shown.point ? point : comma;
    return Number.isNaN(value) ? undefined : value;
  }
}

/** Reads a column's numbers that are not plain. If it may be text, each file is read only up to its first word. */
export function readOtherNumbers(column: RawColumn, marks: DecimalMarks, isDeclared: boolean): Fault[] {
  const { stack } = column;
  const isCertain = isDeclared || stack.kind === 'numbers';
  // A declared number is read as leniently as can be.
  const kind = isDeclared ? 'table' : stack.kind;
  const advice = adviseOn('decimal', (option) => `; set ${option} to ',' or '.'`);
  const readWord = (word: string, cells: RawCells): number | Refusal => {
    if (kind === 'document') return NO_NUMBER;
    const value = marks.read(word, cells, kind === 'table', isCertain);
    if (value === undefined)
      return ['ambiguous-number', `may be a decimal number, or grouped digits or a list${advice}`];
    if (!Number.isNaN(value) || isAbsent(word, kind)) return value;
    if (isOverflowText(word)) return OVERFLOW;
    return isCertain && isLargeInteger(word) ? Number(word) : NO_NUMBER;
  };
  return column.readWords((cells) => (word) => readWord(word, cells), isCertain ? undefined : NO_NUMBER);
}
