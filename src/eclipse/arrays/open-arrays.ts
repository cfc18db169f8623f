import type { Call } from '../../base/call.js';
import { type DiskFile, openFile } from '../../io/disk/disk-file.js';
import { settle } from '../../io/disk/settle.js';
import { elementPlacer, isBinary } from './binary.js';
import { widthOf } from './elements.js';
import { indexArrays, loadArrayLayout, toArrayIndex } from './index.js';
import type { ArrayHeader, ArrayIndex, ArrayType } from './types.js';

/** The arrays of an open file, read without blocking on a slow disk. */
export interface OpenArrays {
  readonly index: ArrayIndex;
  /** Has whole arrays at hand for `index.read`. */
  fetch(headers: readonly ArrayHeader[]): Promise<void>;
  /** Some numbers of an array, by their ascending places in it. Those between them are not decoded. */
  pick(header: ArrayHeader, places: Float64Array): Promise<Float64Array>;
}

/** The entries `from` up to `to` of a list of places. They are close enough to be read at once. */
interface PlaceGroup {
  readonly from: number;
  readonly to: number;
}

/** Skipping more elements than this is worth another read. */
const MOST_GAP = 1000;
const MOST_ELEMENTS = 32_000;
const READS_IN_TURN = 256;

function groupPlaces(places: Float64Array): PlaceGroup[] {
  const groups: PlaceGroup[] = [];
  let from = 0;
  for (let to = 1; to <= places.length; to++) {
    const isNear = to < places.length && places[to] - places[to - 1] <= MOST_GAP;
    if (isNear && places[to] - places[from] < MOST_ELEMENTS) continue;
    groups.push({ from, to });
    from = to;
  }
  return groups;
}

function numberDecoder(view: DataView, type: ArrayType): (at: number) => number {
  if (type === 'REAL') return (at) => view.getFloat32(at);
  return type === 'DOUB' ? (at) => view.getFloat64(at) : (at) => view.getInt32(at);
}

async function pickBinary(
  file: DiskFile,
  header: ArrayHeader,
  places: Float64Array,
  call: Call,
): Promise<Float64Array> {
  const width = widthOf(header.type);
  const placeOf = elementPlacer(header);
  const groups = groupPlaces(places).map(({ from, to }) => {
    const position = placeOf(places[from]);
    return { from, to, position, length: placeOf(places[to - 1]) + width - position };
  });
  await file.fetch(groups);
  const values = new Float64Array(places.length);
  const bytes = Buffer.allocUnsafeSlow(groups.reduce((most, { length }) => Math.max(most, length), 0));
  const view = new DataView(bytes.buffer);
  const decode = numberDecoder(view, header.type);
  const readGroup = ({ from, to, position, length }: (typeof groups)[number]) => {
    file.read(bytes, 0, length, position);
    for (let n = from; n < to; n++) values[n] = decode(placeOf(places[n]) - position);
  };
  for (let first = 0; first < groups.length; first += READS_IN_TURN) {
    groups.slice(first, first + READS_IN_TURN).forEach(readGroup);
    await call.pace();
  }
  file.release();
  return values;
}

async function pickFormatted(
  index: ArrayIndex,
  header: ArrayHeader,
  places: Float64Array,
  call: Call,
): Promise<Float64Array> {
  const values = new Float64Array(places.length);
  for (const { from, to } of groupPlaces(places)) {
    const stretch = index.read(header, places[from], places[to - 1] - places[from] + 1) as ArrayLike<number>;
    for (let n = from; n < to; n++) values[n] = stretch[places[n] - places[from]];
    await call.pace();
  }
  return values;
}

/** Opens a binary or a formatted file for the duration of `use`, which must open no other. */
export function openArrays<T>(path: string, call: Call, use: (arrays: OpenArrays) => Promise<T>): Promise<T> {
  return openFile(path, call, async (file) => {
    if (await settle(call, () => isBinary(file))) {
      return use({
        index: await settle(call, () => indexArrays(file)),
        fetch: (headers) => file.fetch(headers.map(({ offset, end }) => ({ position: offset, length: end - offset }))),
        pick: (header, places) => pickBinary(file, header, places, call),
      });
    }
    // Text has to be read through to find its arrays.
    await file.fetch([{ position: 0, length: file.size }]);
    const index = toArrayIndex(file, await loadArrayLayout(file, () => call.pace()));
    return use({
      index,
      fetch: () => Promise.resolve(),
      pick: (header, places) => pickFormatted(index, header, places, call),
    });
  });
}
