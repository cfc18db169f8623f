import { system } from './system.js';

/** No one request counts for more milliseconds than this, since the thread may just have lost its core. */
const LONGEST = 0.5;
/** The weight of the newest request in the running mean. */
const WEIGHT = 1 / 32;
/** A mean of so many milliseconds takes a long run of waits, which no busy machine explains. */
const BEYOND_DOUBT = 0.2;
/** A wait of so many milliseconds is as long as a trip over a network. */
const LONG_WAIT = 0.3;
/**
 * A network disk that has been used before answers most requests from its cache, which keeps the mean low. It shows in
 * long waits that keep coming: so many more of them than one for every so many other requests.
 */
const RECURRING = { excess: 8, every: 8 };
/** Bytes that are copied from the system's cache in a millisecond, at the least. */
const COPY_SPEED = 500_000;

/** Times synchronous requests, to tell whether they wait for a disk or are served from memory. */
export class TripMeter {
  /** Once set, it stays: the requests that follow are asynchronous, and cannot be timed. */
  isSlow = false;
  /** The milliseconds of a round trip. Waits are often longer, behind other work, so it is the last few's second shortest. */
  latency = 0;
  #mean = 0;
  #requests = 0;
  /** The requests that have waited, less those that have not. */
  #balance = 0;
  /** The latest long waits that are too close together to be chance. */
  #excess = 0;
  readonly #waits: number[] = [];

  /**
   * Requests are slow when they take more than `threshold` milliseconds on average. A few delays can also come from a
   * lost core or from fresh memory, so `isLikely` must then tell that they may be the disk's.
   */
  constructor(
    readonly threshold: number,
    private readonly isLikely: () => boolean = () => true,
  ) {}

  /** Whether requests are slow, or most of them so far have waited. */
  get mostlyWaits(): boolean {
    return this.isSlow || this.#balance > 0;
  }

  /** Whether the next request should be timed. That costs a tenth of a cached read, so while all are quick most are not. */
  isDue(): boolean {
    this.#requests++;
    return this.#requests % 7 === 1 || this.#mean > this.threshold / 8;
  }

  /** Records a request for some bytes that began at the given time and has just ended. Gives the milliseconds it waited. */
  record(began: number, bytes = 0): number {
    const wait = Math.max(0, system.clock() - began - bytes / COPY_SPEED);
    this.#mean += WEIGHT * (Math.min(wait, LONGEST) - this.#mean);
    this.#balance += wait > this.threshold ? 1 : -1;
    this.#excess = wait > LONG_WAIT ? this.#excess + 1 : Math.max(0, this.#excess - 1 / RECURRING.every);
    if (!this.isSlow && wait > this.threshold) this.#noteLongWait(wait);
    return wait;
  }

  #noteLongWait(wait: number): void {
    this.#waits.push(wait);
    if (this.#waits.length > 7) this.#waits.shift();
    const [shortest, second = shortest] = this.#waits.toSorted((a, b) => a - b);
    this.latency = second;
    const seemsSlow = this.#mean > this.threshold || this.#excess >= RECURRING.excess;
    this.isSlow = this.#mean > BEYOND_DOUBT || (seemsSlow && this.isLikely());
  }
}

/** A link is taken to carry 1,000 MB/s until it has shown otherwise, and that guess weighs as much as 4 MB read. */
const ASSUMED = { bytes: 4e6, milliseconds: 4 };
/**
 * So many bytes of gaps are planned by the guess alone. The first reads wait behind opens and a busy main thread, and a
 * speed that is judged too low is never corrected: it leads to small reads, which do not show it.
 */
const TRIAL_BYTES = 2 ** 26;

/** Measures what the link to a disk carries while large reads are in flight. */
export class LinkMeter {
  #bytes = ASSUMED.bytes;
  #milliseconds = ASSUMED.milliseconds;
  #inFlight = 0;
  #since = 0;
  #trialBytes = TRIAL_BYTES;

  /** The bytes in a millisecond to plan some ranges by, which have `gaps` bytes between them. Ask once for each plan. */
  speedForPlan(gaps: number): number {
    if (gaps > this.#trialBytes) return this.#bytes / this.#milliseconds;
    this.#trialBytes -= gaps;
    return ASSUMED.bytes / ASSUMED.milliseconds;
  }

  /** Counts the bytes of a small read, which share the link with the large ones. */
  count(bytes: number): void {
    if (this.#inFlight) this.#bytes += bytes;
  }

  async measure(bytes: number, read: () => Promise<void>): Promise<void> {
    if (this.#inFlight === 0) this.#since = system.clock();
    this.#inFlight++;
    try {
      await read();
    } finally {
      const now = system.clock();
      this.#inFlight--;
      this.#bytes += bytes;
      this.#milliseconds += now - this.#since;
      this.#since = now;
    }
  }
}
