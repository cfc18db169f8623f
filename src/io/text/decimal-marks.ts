import { remember } from '../../base/remember.js';
import { isHeadingOfNames } from './names.js';
import { mayBeNumber, parseNumber } from './numbers.js';
import type { RawCells } from './raw-cells.js';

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

/** Reads the numbers that are not plain, such as `1,5` and `1 234.5`, with the decimal mark that their files show. */
export class DecimalMarks {
  /** Of the files that have a comma in a number. Another file's plain 1.5 says nothing of this one's 1,234. */
  readonly #evidence = new Map<RawCells, Evidence>();
  readonly #shared: Evidence = { point: false, comma: false, grouped: false };
  /** A word's values with a decimal point and with a decimal comma. NaN where it is no number. */
  readonly #readings = remember((word: string) =>
    mayBeNumber(word) ? [parseNumber(word), parseNumber(word, ',')] : [NaN, NaN],
  );

  /** With `hasOnlyNumbers`, the files can hold no lists. */
  constructor(
    files: readonly RawCells[],
    private readonly given: '.' | ',' | undefined,
    hasOnlyNumbers: boolean,
  ) {
    const isMarked = files[0].pool.texts.map((word) =>
      /^[-+−\d ,.'’\u00a0\u202f\u2009]*(,\d|\.\d{3}\.\d{3}$)/.test(word),
    );
    const hasMarked = isMarked.includes(true);
    for (const cells of files) {
      const hasCommas = cells.hasCommaNumbers || (hasMarked && cells.spellings.some((at) => at < 0 && isMarked[~at]));
      const isToExamine = given ? given === ',' : hasCommas && !cells.isErts;
      // Spreadsheets put semicolons between fields where commas are decimal.
      if (isToExamine && cells.text) this.#examine(cells, hasOnlyNumbers || cells.delimiter === ';');
    }
  }

  /** Where commas are decimal, it turns cells such as `1.234` into words, to be judged with the rest of their column. */
  #examine(cells: RawCells, hasNoLists: boolean): void {
    const evidence = { point: false, comma: false, grouped: false };
    const doubtful = new Map<number, string>();
    const holdsNames = cells.names.map(isHeadingOfNames);
    for (let cell = 0; cell < cells.numRows * cells.width; cell++) {
      if (evidence.comma && cells.holdsCommaNumber(cell)) continue;
      const text = cells.textAt(cell) ?? '';
      if (cells.wordAt(cell) === undefined) {
        // The point in zone 1.10 is no decimal mark.
        if (holdsNames[cell % cells.width]) continue;
        if (THOUSANDS.test(text)) doubtful.set(cell, text);
        else evidence.point ||= text.includes('.');
        continue;
      }
      const [point, comma] = this.#readings(text);
      const byPoint = !Number.isNaN(point);
      const byComma = !Number.isNaN(comma);
      if (byPoint === byComma) continue;
      evidence.point ||= byPoint;
      // 10.200.100 may as well be a version or an address.
      evidence.comma ||= byComma && text.includes(',') && (hasNoLists || !LIST.test(text));
      evidence.grouped ||= text.includes(byPoint ? ',' : '.');
    }
    if (this.given ?? (evidence.comma && !evidence.point)) {
      cells.readCommasAsDecimal();
      for (const [cell, text] of doubtful) cells.putWord(cell, text);
    }
    if (evidence.point || evidence.comma) this.#evidence.set(cells, evidence);
    for (const key of ['point', 'comma', 'grouped'] as const) this.#shared[key] ||= evidence[key];
  }

  /**
   * A word as a number, or why it is none. With `mayGroup`, `1,234` can be grouped digits; otherwise it may be a list.
   * With `isNumber`, the user has said that it is a number.
   */
  read(word: string, cells: RawCells, mayGroup: boolean, isNumber: boolean): number | 'text' | 'ambiguous' {
    const [point, comma] = this.#readings(word);
    const hasComma = word.includes(',');
    if (point === comma || (!hasComma && Number.isNaN(comma))) return Number.isNaN(point) ? 'text' : point;
    if (Number.isNaN(point) && Number.isNaN(comma)) return 'text';
    if (this.given) {
      const value = this.given === '.' ? point : comma;
      return Number.isNaN(value) ? 'text' : value;
    }
    if (hasComma && word.includes('.')) return Number.isNaN(point) ? comma : point;
    if (cells.isErts && hasComma) return 'ambiguous';
    const shown = this.#evidence.get(cells) ?? this.#shared;
    if (shown.point === shown.comma) {
      if (!Number.isNaN(point) || shown.point) return 'ambiguous';
      if (!hasComma) return 'text';
      return isNumber ? comma : 'ambiguous';
    }
    const isGrouped = word.includes(shown.point ? ',' : '.');
    if (isGrouped && !(mayGroup && (shown.point || shown.grouped))) return 'ambiguous';
    const value = shown.point ? point : comma;
    return Number.isNaN(value) ? 'ambiguous' : value;
  }
}
