// The realizations of an ensemble mostly have the same headers. Each is decoded once, and all of them share the result.

/** One of the things that a header is made from. Bytes are compared by content, and all else by `===`. */
export type HeaderPart = Uint8Array | string | number | object;

interface CachedHeader {
  readonly parts: readonly HeaderPart[];
  readonly header: object;
}

const MOST_HEADERS = 16;

/** The last few headers. They are known by what they are made from, so none is ever stale. */
let recent: WeakRef<CachedHeader>[] = [];
/** Keeps an entry for as long as its header is in use, and no longer. */
const holders = new WeakMap<object, CachedHeader>();

function isSamePart(a: HeaderPart, b: HeaderPart): boolean {
  return a instanceof Uint8Array && b instanceof Uint8Array ? Buffer.compare(a, b) === 0 : a === b;
}

function findCached(parts: readonly HeaderPart[]): CachedHeader | undefined {
  return recent
    .map((reference) => reference.deref())
    .find(
      (entry) => entry?.parts.length === parts.length && parts.every((part, n) => isSamePart(part, entry.parts[n])),
    );
}

/**
 * The header that `decode` makes, or the same object as before if `parts` are the same. They must begin with the name of
 * the kind of header, and hold all that it is made from. It is remembered while anyone holds it.
 */
export function sharedHeader<T extends object>(parts: readonly HeaderPart[], decode: () => T): T {
  const known = findCached(parts);
  if (known) return known.header as T;
  const header = decode();
  const entry = { parts: parts.map((part) => (part instanceof Uint8Array ? new Uint8Array(part) : part)), header };
  recent = [new WeakRef(entry), ...recent.slice(0, MOST_HEADERS - 1)];
  holders.set(header, entry);
  return header;
}
