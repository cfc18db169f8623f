import type { Call } from '../../base/call.js';
import { LinkMeter, TripMeter } from './meters.js';
import { system } from './system.js';

/** How a request ended. */
export type DiskAnswer = { value: unknown } | { error: unknown };

export function toAnswer(request: Promise<unknown>): Promise<DiskAnswer> {
  return request.then(
    (value) => ({ value }),
    (error: unknown) => ({ error }),
  );
}

/** Something for each kind of request and each path. */
export class ByRequest<T> {
  readonly #kinds = new Map<string, Map<string, T>>();

  /** Those of one kind, by their paths. */
  of(kind: string): Map<string, T> {
    let byPath = this.#kinds.get(kind);
    if (!byPath) {
      byPath = new Map();
      this.#kinds.set(kind, byPath);
    }
    return byPath;
  }

  clear(): void {
    for (const byPath of this.#kinds.values()) byPath.clear();
  }
}

/** What one call has learnt of its disk: how slow it is, and what it has answered. */
export class Disk {
  readonly #blocksAtStart = system.blocksRead();
  /** Listings, stats and opens. */
  readonly lookups = new TripMeter(0.14);
  /** Reads are judged apart: a network disk's contents can be cached, and a local disk's can be cold. */
  readonly reads = new TripMeter(0.04, () => this.lookups.mostlyWaits || system.blocksRead() > this.#blocksAtStart);
  readonly link = new LinkMeter();
  /** How many stats, listings and whole files have been asked for off the main thread. */
  smallRequests = 0;
  /** The listings and stats so far, and the requests that are in flight. */
  readonly answers = new ByRequest<DiskAnswer>();
  readonly inFlight = new ByRequest<Promise<DiskAnswer>>();
  /** The small files that have been read from a slow disk during `keepingContents`. */
  contents: ByRequest<DiskAnswer> | undefined;

  /** Whether requests of any kind have been seen to wait, so that it pays to have many in flight. */
  get isSlow(): boolean {
    return this.lookups.isSlow || this.reads.isSlow;
  }

  /** Drops the listings and stats. For a call that polls, or that reads what it has written. */
  forget(): void {
    this.answers.clear();
  }
}

export function diskOf(call: Call): Disk {
  return call.shared(Disk);
}

/**
 * Does some work that reads the same small files twice, and asks a slow disk for them once. They are held until it ends, so
 * a call must do one such piece of work at a time.
 */
export async function keepingContents<T>(call: Call, work: () => Promise<T>): Promise<T> {
  const disk = diskOf(call);
  disk.contents = new ByRequest();
  try {
    return await work();
  } finally {
    disk.contents = undefined;
  }
}

/**
 * What `load` finds out about a path, kept like a stat for the rest of the call. Those who ask meanwhile wait for it. It
 * must give no diagnostics, since a later asker would miss them. An error is not shared: each asker meets its own.
 */
export async function onceInCall<T>(call: Call, kind: string, path: string, load: () => Promise<T>): Promise<T> {
  const { answers, inFlight } = diskOf(call);
  const earlier = answers.of(kind).get(path) ?? inFlight.of(kind).get(path);
  const known = earlier && (await earlier);
  if (known && 'value' in known) return known.value as T;
  const loading = toAnswer(load());
  inFlight.of(kind).set(path, loading);
  const answer = await loading;
  inFlight.of(kind).delete(path);
  if ('error' in answer) throw answer.error;
  answers.of(kind).set(path, answer);
  return answer.value as T;
}
