// The realizations of an ensemble mostly have the same headers. Each is decoded once, and all of them share the result.
import { type Pausable, runAtOnce } from './tables/steps.js';

/** One of the things that a header is made from. Bytes are compared by content, and all else by `===`. */
export type HeaderPart = Uint8Array | string | number | object;

interface CachedHeader {
  readonly parts: readonly HeaderPart[];
  /** Whoever needs the header helps to decode it, so it is decoded once even if many ask at the same time. */
  readonly decoding: Pausable<object>;
  outcome?: object | 'failed';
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
 * the kind of header, and hold all that it is made from. It is remembered while anyone holds it, or the part of it that `held` gives.
 */
export function* sharedHeader<T extends object>(
  parts: readonly HeaderPart[],
  decode: () => Pausable<T>,
  held: (header: T) => object = (header) => header,
): Pausable<T> {
  let entry = findCached(parts);
  if (!entry) {
    entry = {
      parts: parts.map((part) => (part instanceof Uint8Array ? new Uint8Array(part) : part)),
      decoding: decode(),
    };
    recent = [new WeakRef(entry), ...recent.slice(0, MOST_HEADERS - 1)];
  }
  while (!entry.outcome) {
    try {
      const step = entry.decoding.next();
      if (step.done) entry.outcome = step.value;
    } catch {
      entry.outcome = 'failed';
      recent = recent.filter((reference) => reference.deref() !== entry);
    }
    if (!entry.outcome) yield;
  }
  // The error must name the caller's own file.
  if (entry.outcome === 'failed') return yield* decode();
  holders.set(held(entry.outcome as T), entry);
  return entry.outcome as T;
}

/** The header that is made from `parts`, if it is at hand. */
export function findHeader<T extends object>(parts: readonly HeaderPart[]): T | undefined {
  const outcome = findCached(parts)?.outcome;
  return outcome === 'failed' ? undefined : (outcome as T | undefined);
}

/** As `sharedHeader`, for a header that is made in one go. */
export function sharedHeaderNow<T extends object>(parts: readonly HeaderPart[], make: () => T): T {
  return runAtOnce(
    sharedHeader(parts, function* () {
      yield;
      return make();
    }),
  );
}
