/** Bytes that can be read at any position. Decoders know this, not `node:fs`. */
export interface ByteSource {
  /** The path, for messages. */
  readonly name: string;
  /** The length when it was opened. What is appended later is not seen. */
  readonly size: number;
  /** Fills `into[offset, offset + length)` from `position`, which with `length` must lie inside `size`. */
  read(into: Uint8Array, offset: number, length: number, position: number): void;
  /** Fills `into` from `position` off the main thread: for reads of a megabyte or more. */
  load(into: Uint8Array, position: number): Promise<void>;
}

/** A source over bytes in memory. */
export function memorySource(name: string, bytes: Uint8Array): ByteSource {
  const read: ByteSource['read'] = (into, offset, length, position) => {
    into.set(bytes.subarray(position, position + length), offset);
  };
  return {
    name,
    size: bytes.length,
    read,
    load: (into, position) => {
      read(into, 0, into.length, position);
      return Promise.resolve();
    },
  };
}
