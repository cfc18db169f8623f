/** Memory that the files of one call take turns with. Fresh memory costs more than a read from the system's cache. */
export class BufferPool {
  readonly #spare: ArrayBuffer[] = [];
  readonly #lent = new WeakSet<ArrayBufferLike>();

  /** At least `bytes` bytes, which hold whatever was there. */
  take(bytes: number): ArrayBuffer {
    const place = this.#spare.findLastIndex(({ byteLength }) => byteLength >= bytes && byteLength <= 4 * bytes);
    // The files of an ensemble differ a little in size.
    const buffer = place < 0 ? Buffer.allocUnsafeSlow(Math.ceil(1.1 * bytes)).buffer : this.#spare.splice(place, 1)[0];
    this.#lent.add(buffer);
    return buffer;
  }

  /** Takes back a buffer that nothing uses any more. One that did not come from `take` is left alone. */
  giveBack(buffer: ArrayBufferLike): void {
    if (this.#lent.delete(buffer)) this.#spare.push(buffer as ArrayBuffer);
  }
}
