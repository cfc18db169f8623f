// Arrays from a file that is too large to read whole: first its headers, and then the slices that are wanted.
import type { Call } from '../../base/call.js';
import type { DataError } from '../../base/errors.js';
import type { InputFile, OpenFile } from '../../io/input-file.js';
import { allocateSlice, ArrayIndex, asDamage, formatOf, toValues } from './decode.js';
import { FormattedFormat } from './formatted.js';
import { type ArrayFormat, type ArrayHeader, type ArrayValues, corrupt, describeArray, widthOf } from './headers.js';

/** What a scan reads at a time. In a binary file it jumps from header to header, and a formatted one is read through. */
const SCAN_BYTES = { binary: 1024, formatted: 2 ** 20 };
/** The most elements that are read at a time, so that a large array is not in memory twice. */
const MOST_ELEMENTS = 1_000_000;
/** Places that are further apart than this are picked from different slices. */
const MOST_GAP = 1000;

/** The arrays of a file while it is open. */
export class OpenArrays {
  constructor(
    private readonly file: OpenFile,
    private readonly format: ArrayFormat,
  ) {}

  /** An array, or `count` of its elements from `start`. Numbers are a view of `reuse` if that is large enough. */
  async read(header: ArrayHeader, start = 0, count = header.count - start, reuse?: ArrayBuffer): Promise<ArrayValues> {
    const { file, format } = this;
    if (start + count > header.count) {
      throw corrupt(
        file.path,
        `${describeArray(header)} has ${header.count} values, where ${start + count} are needed`,
      );
    }
    const into = allocateSlice(file.path, { header, start, count }, reuse);
    const width = widthOf(header.type);
    for (let done = 0; done < count; done += MOST_ELEMENTS) {
      const slice = { header, start: start + done, count: Math.min(MOST_ELEMENTS, count - done) };
      const part = into.subarray(done * width, (done + slice.count) * width);
      await file.decodeRanges([format.rangeOf(slice)], ([bytes]) => format.decode(bytes, slice, part));
    }
    return toValues(header, into);
  }

  /** Some numbers of an array, by their ascending places in it. Those between them are not decoded. */
  pick(header: ArrayHeader, places: Float64Array): Promise<Float64Array> {
    const { file, format } = this;
    const groups: { from: number; to: number }[] = [];
    for (let from = 0, to = 1; to <= places.length; to++) {
      if (to < places.length && places[to] - places[to - 1] <= MOST_GAP) continue;
      groups.push({ from, to });
      from = to;
    }
    const ranges = groups.map(({ from, to }) =>
      format.rangeOf({ header, start: places[from], count: places[to - 1] - places[from] + 1 }),
    );
    return file.decodeRanges(ranges, (bytes) => {
      const values = new Float64Array(places.length);
      groups.forEach(({ from, to }, n) =>
        format.pick(bytes[n], header, places.subarray(from, to), values.subarray(from)),
      );
      return values;
    });
  }
}

/** A file whose arrays have been found. It holds no descriptor. */
export class ArrayFile {
  readonly path: string;

  constructor(
    private readonly input: InputFile,
    private readonly format: ArrayFormat,
  ) {
    this.path = input.path;
  }

  /** Opens it again for the duration of `use`, which must open no other. Throws `changed` if it has been replaced. */
  open<T>(call: Call, use: (arrays: OpenArrays) => Promise<T>): Promise<T> {
    return this.input.open(call, (file) => use(new OpenArrays(file, this.format)));
  }
}

/** A file's arrays. `index` has all the headers, but can read only the small arrays that the scan was asked for. */
export interface ScannedFile {
  readonly file: ArrayFile;
  readonly index: ArrayIndex;
}

/** Finds the arrays of a binary or a formatted file, up to any damage, and reads those that `small` names. */
export function scanFile(input: InputFile, call: Call, small: readonly string[] = []): Promise<ScannedFile> {
  return input.open(call, async (opened) => {
    const { path, size } = opened;
    const format = formatOf(path, size, await opened.read(0, 1));
    const length = SCAN_BYTES[format instanceof FormattedFormat ? 'formatted' : 'binary'];
    const headers: ArrayHeader[] = [];
    let damage: DataError | undefined;
    try {
      for (let position = 0; position < size;) {
        const from = position;
        position = await opened.decodeRanges([{ position, length }], ([bytes]) => format.scan(bytes, from, headers));
      }
    } catch (error) {
      damage = asDamage(error);
    }
    const wanted = headers.filter(({ name }) => small.includes(name));
    const bytes = await opened.readRanges(
      wanted.map(({ dataOffset, end }) => ({ position: dataOffset, length: end - dataOffset })),
    );
    const kept = new Map(wanted.map((header, n) => [header, Buffer.from(bytes[n])]));
    const index = new ArrayIndex(path, headers, damage, format, (header) => kept.get(header) as Buffer);
    return { file: new ArrayFile(input, format), index };
  });
}
