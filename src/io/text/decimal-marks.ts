import { endsStretch, inStretches, type Pausable } from '../tables/steps.js';
import { isHeadingOfNames } from './names.js';
import { mayBeNumber, parseNumber } from './numbers.js';
import type { Sheet, Words } from './sheet.js';

/** What the numbers in one file prove about how it writes them. */
export interface Proof {
  /** A number that reads only with a decimal point, or only with a decimal comma. */
  point: boolean;
  comma: boolean;
  /** One of them also groups its thousands with the other mark, as `1,234.5` does. */
  grouped: boolean;
}

/** A word as a number with a decimal point, and with a decimal comma. NaN where it is none. */
export type Readings = readonly [point: number, comma: number];

const NO_NUMBER: Readings = [NaN, NaN];

/** Whether a number with a decimal comma could as well be two cell indices, as `10,20` could and `0,25` could not. */
export const isListLike = (text: string) => /^[1-9]\d{0,2},[1-9]\d{0,2}$/.test(text);

/** Works out which decimal mark each file uses, from all the numbers in it. */
export class DecimalMarks {
  /** The two readings of each word, side by side. A pair of zeros has not been read yet, or is simply read again. */
  readonly #readings: Float64Array;
  readonly #proofs = new Map<Sheet, Proof>();
  /** Whether there are numbers with commas, and all of them could be lists. */
  mayBeLists = false;

  private constructor(words: Words) {
    this.#readings = new Float64Array(2 * words.texts.length);
  }

  /**
   * Where commas are about, a plain `1.234` may be a thousand and more. Such cells are turned into words here, to be
   * judged with the rest of their column.
   */
  static *of(sheets: readonly Sheet[], words: Words, given: '.' | ',' | undefined): Pausable<DecimalMarks> {
    const marks = new DecimalMarks(words);
    const marked = new Uint8Array(words.texts.length);
    let areAllListLike = true;
    yield* inStretches(marked.length, (from, to) => {
      for (let word = from; word < to; word++) {
        const text = words.texts[word];
        if (!text.includes(',') && !text.includes('.')) continue;
        const [point, comma] = marks.readings(words, word);
        const hasComma = comma === comma && point !== comma;
        marked[word] = Number(hasComma || /^[-+\d,.]*\d,\d/.test(text));
        areAllListLike &&= !hasComma || !text.includes(',') || isListLike(text);
      }
    });
    if (given !== ',' && !marked.includes(1)) return marks;
    marks.mayBeLists = !given && areAllListLike;
    let cells = 0;
    for (const sheet of sheets) {
      if (sheet.decimalComma) marks.#proofs.set(sheet, { point: false, comma: true, grouped: false });
      else if (sheet.text && (given === ',' || sheet.sources.some((source) => source < 0 && marked[~source]))) {
        marks.#proofs.set(sheet, yield* marks.#examine(sheet, given));
      }
      if (endsStretch(cells, sheet.sources.length)) yield;
      cells += sheet.sources.length;
    }
    return marks;
  }

  readings(words: Words, word: number): Readings {
    const text = words.texts[word];
    if (!mayBeNumber(text)) return NO_NUMBER;
    const kept = this.#readings;
    const at = 2 * word;
    // The words that `#examine` has added have no place.
    const hasPlace = at < kept.length;
    if (hasPlace && (kept[at] !== 0 || kept[at + 1] !== 0)) return [kept[at], kept[at + 1]];
    const readings = [parseNumber(text), parseNumber(text, ',')] as const;
    if (hasPlace) [kept[at], kept[at + 1]] = readings;
    return readings;
  }

  /** What a file proves. One without commas in its numbers has no need to, and gives `undefined`. */
  proof(sheet: Sheet): Proof | undefined {
    return this.#proofs.get(sheet);
  }

  *#examine(sheet: Sheet, given: '.' | ',' | undefined): Pausable<Proof> {
    const proof = { point: false, comma: false, grouped: false };
    const doubtful: number[] = [];
    // The point in zone 1.10 is no decimal mark.
    const holdsNames = sheet.names.map((name) => !sheet.keyed && isHeadingOfNames(name));
    const examineCell = (cell: number) => {
      const source = sheet.sources[cell];
      if (source > 0 && holdsNames[cell % holdsNames.length]) return;
      const text = sheet.textAt(cell);
      if (source > 0) {
        if (/^[-+]?[1-9]\d{0,2}\.\d{3}$/.test(text)) doubtful.push(cell);
        else proof.point ||= text.includes('.');
      } else if (source < 0) {
        const [point, comma] = this.readings(sheet.words, ~source).map((value) => !Number.isNaN(value));
        if (point === comma) return;
        // 10.200.100 may as well be a version or an address, and proves nothing.
        if (text.includes(point ? '.' : ',') || point) proof[point ? 'point' : 'comma'] = true;
        proof.grouped ||= text.includes(point ? ',' : '.');
      }
    };
    yield* inStretches(sheet.sources.length, (from, to) => {
      for (let cell = from; cell < to; cell++) examineCell(cell);
    });
    if (given ? given === ',' : proof.comma && !proof.point) {
      for (const cell of doubtful) sheet.putWord(cell, sheet.textAt(cell));
    }
    return proof;
  }
}
