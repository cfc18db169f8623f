// Text arrays, whose elements are padded to one width.
import { constants, isAscii, isUtf8 } from 'node:buffer';

/** Where the text in `bytes[from, to)` ends without its padding. */
function endOfText(bytes: Buffer, from: number, to: number): number {
  while (to > from && (bytes[to - 1] === 32 || bytes[to - 1] === 0)) to--;
  return to;
}

/** Text without its padding. Simulators copy the deck's bytes, so it is UTF-8 where it can be, and else Latin-1. */
export function decodePaddedText(bytes: Buffer, from: number, to: number): string {
  to = endOfText(bytes, from, to);
  let bits = 0;
  for (let at = from; at < to; at++) bits |= bytes[at];
  return bytes.toString(bits > 127 && isUtf8(bytes.subarray(from, to)) ? 'utf8' : 'latin1', from, to);
}

/** The elements of a text array, each decoded when it is asked for. It keeps `bytes`. */
export class PaddedTexts {
  /** All of them at once, where they are ASCII. That saves a call into Node for each. */
  readonly #whole: string | undefined;

  constructor(
    private readonly bytes: Buffer,
    private readonly width: number,
    readonly length: number,
  ) {
    this.#whole = bytes.length <= constants.MAX_STRING_LENGTH && isAscii(bytes) ? bytes.toString('latin1') : undefined;
  }

  /** An element, as `decodePaddedText` gives it. */
  at(index: number): string {
    const { bytes, width } = this;
    const from = index * width;
    const to = from + width;
    return this.#whole?.slice(from, endOfText(bytes, from, to)) ?? decodePaddedText(bytes, from, to);
  }

  toArray(): string[] {
    const texts: string[] = [];
    for (let index = 0; index < this.length; index++) texts.push(this.at(index));
    return texts;
  }

  /** An index after `first`, and at most `end`, before which all elements are the same as the one at `first`. */
  endOfRepeats(first: number, end: number): number {
    const { width } = this;
    const whole = this.#whole;
    let index = first + 1;
    if (whole === undefined) return index;
    const text = whole.slice(first * width, index * width);
    while (index < end && whole.startsWith(text, index * width)) index++;
    return index;
  }
}
