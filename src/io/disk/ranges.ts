/** Some consecutive bytes of a file. */
export interface ByteRange {
  readonly position: number;
  readonly length: number;
}

/** One read, which covers some wanted ranges and the gaps between them. */
export interface PlannedRead {
  position: number;
  length: number;
  readonly wanted: ByteRange[];
  /** Where its wanted bytes go, when all the wanted ranges are laid end to end, and how many they are. */
  readonly offset: number;
  kept: number;
}

/** Ranges in ascending order, cut at the end of the file, with those that touch or overlap made one. */
export function tidyRanges(ranges: readonly ByteRange[], size: number): ByteRange[] {
  const tidy: { position: number; length: number }[] = [];
  for (const range of ranges.toSorted((a, b) => a.position - b.position)) {
    const position = Math.max(0, range.position);
    const end = Math.min(size, range.position + range.length);
    if (end <= position) continue;
    const last = tidy.at(-1);
    if (last && position <= last.position + last.length) last.length = Math.max(last.length, end - last.position);
    else tidy.push({ position, length: end - position });
  }
  return tidy;
}

/** The bytes between some tidy ranges. */
export function countGaps(ranges: readonly ByteRange[]): number {
  let gaps = 0;
  for (let n = 1; n < ranges.length; n++) gaps += ranges[n].position - ranges[n - 1].position - ranges[n - 1].length;
  return gaps;
}

/**
 * Whether a read should go on through a gap, where a request costs as much as `worth` bytes do. A gap that is clearly
 * cheaper always is read through. Where the two cost about the same, each read takes in about `worth` unwanted bytes:
 * the link and the requests then share the work, and together are nearly twice as fast as either.
 */
function isWorthReading(read: PlannedRead, gap: number, worth: number): boolean {
  const unwanted = read.length - read.kept;
  return 1.5 * gap <= worth || unwanted + gap <= 1.5 * worth;
}

/** The reads for some tidy ranges, where a request costs as much as `worth` bytes. None is longer than `longest`. */
export function planReads(ranges: readonly ByteRange[], worth: number, longest: number): PlannedRead[] {
  const reads: PlannedRead[] = [];
  let offset = 0;
  for (const range of ranges) {
    const end = range.position + range.length;
    for (let position = range.position; position < end; position += longest) {
      const length = Math.min(longest, end - position);
      let read = reads.at(-1);
      const fits = read && position + length - read.position <= longest;
      if (!read || !fits || !isWorthReading(read, position - (read.position + read.length), worth)) {
        read = { position, length, wanted: [], offset, kept: 0 };
        reads.push(read);
      }
      read.wanted.push({ position, length });
      read.length = position + length - read.position;
      read.kept += length;
      offset += length;
    }
  }
  return reads;
}

/** Copies the wanted ranges of a read, which lies at the start of `bytes`, to `into` from `offset` on. */
export function keepWanted(read: PlannedRead, bytes: Uint8Array, into: Uint8Array, offset: number): void {
  for (const { position, length } of read.wanted) {
    const from = position - read.position;
    into.set(bytes.subarray(from, from + length), offset);
    offset += length;
  }
}
