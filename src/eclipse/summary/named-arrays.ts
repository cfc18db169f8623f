import { DataError } from '../../base/errors.js';
import type { ArrayIndex } from '../arrays/decode.js';
import type { ArrayHeader } from '../arrays/headers.js';

const isText = (type: string) => type.startsWith('C');

/** The arrays of a summary header by name, with their types checked. */
export class NamedArrays {
  readonly #headers = new Map<string, ArrayHeader>();

  constructor(readonly index: ArrayIndex) {
    if (index.damage) throw index.damage;
    for (const header of index.headers) if (!this.#headers.has(header.name)) this.#headers.set(header.name, header);
  }

  find(name: string): ArrayHeader | undefined {
    return this.#headers.get(name);
  }

  /** An array of text, trimmed. With `count`, it must have that length. */
  texts(name: string, count?: number): string[] {
    return (this.#read(name, isText, count) as string[]).map((text) => text.trim());
  }

  /** An array as it is stored, to tell whether two headers have the same. Empty if it is absent. */
  bytes(name: string): Uint8Array {
    const header = this.find(name);
    return header ? this.index.bytesOf(header) : new Uint8Array();
  }

  integers(name: string, count?: number): Int32Array {
    return this.#read(name, (type) => type === 'INTE', count) as Int32Array;
  }

  floats(name: string, count?: number): Float32Array {
    return this.#read(name, (type) => type === 'REAL', count) as Float32Array;
  }

  /** A path that is stored in pieces of fixed width; empty if the array is absent. */
  joinedText(name: string): string {
    if (!this.find(name)) return '';
    return this.index.readJoined(this.#check(name, isText)).trim();
  }

  #read(name: string, fits: (type: string) => boolean, count?: number): unknown {
    return this.index.read(this.#check(name, fits, count));
  }

  #check(name: string, fits: (type: string) => boolean, count?: number): ArrayHeader {
    const header = this.find(name);
    const fault = (problem: string) => new DataError('corrupt', `${name} ${problem}`, { path: this.index.path });
    if (!header) throw fault('is missing; the file is empty, cut short or not a summary file');
    if (!fits(header.type)) throw fault(`has the wrong type, ${header.type}`);
    if (count !== undefined && header.count !== count)
      throw fault(`has ${header.count} entries where ${count} were expected`);
    return header;
  }
}
