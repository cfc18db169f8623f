// An ESMRY file has a few arrays that describe it, and then one for each vector: V0, V1 and so on.
import type { Call } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import { sharedHeader } from '../../io/header-cache.js';
import { InputFile, type OpenFile } from '../../io/input-file.js';
import { strided } from '../../series/resample.js';
import { BinaryFormat, MOST_HEADER_BYTES } from '../arrays/binary.js';
import { ArrayIndex, indexArrays, isBinary } from '../arrays/decode.js';
import type { ArrayHeader } from '../arrays/headers.js';
import { Catalog } from './catalog.js';
import { applyClock, type Clock, clockOf, dropSuperseded, toStartTime } from './clock.js';
import { metaOfKey } from './keys.js';
import { NamedArrays } from './smspec.js';
import { type CaseSource, type RestartLink, type StepValues, toRestartLink, type Warn } from './step-source.js';

/** The slots of START after the minute. */
const START = { second: 5, millisecond: 6 };

type LoadVectors = (file: OpenFile, columns: readonly number[]) => Promise<NamedArrays>;

interface EsmryHeader {
  readonly catalog: Catalog;
  readonly clock: Clock;
  readonly restart: RestartLink | undefined;
  readonly steps: number;
  readonly reports: Uint8Array | undefined;
}

/** The headers up to V0, if the rest of the file is just large enough for the other vectors. */
async function scanHead(file: OpenFile, format: BinaryFormat): Promise<ArrayHeader[] | undefined> {
  if (!isBinary(await file.read(0, 1))) return undefined;
  const headers: ArrayHeader[] = [];
  for (let offset = 0; offset < file.size;) {
    const header = format.decodeHeader(await file.read(offset, MOST_HEADER_BYTES), offset);
    headers.push(header);
    if (header.name === 'V0') {
      const vectors = headers.find(({ name }) => name === 'KEYCHECK')?.count ?? 0;
      return file.size === offset + vectors * (header.end - offset) ? headers : undefined;
    }
    offset = header.end;
  }
  return undefined;
}

/** The arrays that describe the file, and a way to read those of some columns while the file is open. */
async function findArrays(file: OpenFile): Promise<{ head: NamedArrays; load: LoadVectors }> {
  const { path } = file;
  const format = new BinaryFormat(path, file.size);
  const headers = await scanHead(file, format);
  const first = headers?.pop();
  if (!headers || !first) {
    const loadWhole = async (opened: OpenFile) => new NamedArrays(indexArrays(path, await opened.read()));
    return { head: await loadWhole(file), load: loadWhole };
  }
  // The vectors' arrays are of one size, so their places are known.
  const length = first.end - first.offset;
  const load: LoadVectors = async (opened, columns) => {
    const ranges = columns.map((column) => ({ position: first.offset + column * length, length }));
    const read = await opened.readRanges(ranges);
    const bytes = new Map(read.map((own, n) => [format.decodeHeader(own, ranges[n].position), own]));
    const bytesOf = (header: ArrayHeader) => (bytes.get(header) as Buffer).subarray(header.dataOffset - header.offset);
    return new NamedArrays(new ArrayIndex(path, [...bytes.keys()], undefined, format, bytesOf));
  };
  const start = await file.read(0, first.offset);
  const bytesOf = ({ dataOffset, end }: ArrayHeader) => start.subarray(dataOffset, end);
  return { head: new NamedArrays(new ArrayIndex(path, headers, undefined, format, bytesOf)), load };
}

function decodeCatalog(arrays: NamedArrays): Catalog {
  const keys = arrays.texts('KEYCHECK');
  const units = arrays.texts('UNITS', keys.length);
  return new Catalog(keys, (column) => metaOfKey(keys[column], units[column]));
}

function decodeHeader(arrays: NamedArrays, path: string): EsmryHeader {
  const catalog = sharedHeader(['ESMRY', arrays.bytes('KEYCHECK'), arrays.bytes('UNITS')], () => decodeCatalog(arrays));
  const date = arrays.integers('START');
  const milliseconds = 1000 * (date.at(START.second) ?? 0) + (date.at(START.millisecond) ?? 0);
  const clock = clockOf(catalog, toStartTime(date, milliseconds, path), path);
  const flags = Uint8Array.from(arrays.integers('RSTEP'), (flag) => (flag ? 1 : 0));
  if (!flags.length) throw new DataError('truncated', 'it holds no steps', { path });
  const restartStep = arrays.find('RSTNUM') ? arrays.integers('RSTNUM')[0] : 0;
  const restart = toRestartLink(arrays.joinedText('RESTART'), restartStep);
  return { catalog, clock, restart, steps: flags.length, reports: flags.includes(1) ? flags : undefined };
}

/** `arrays` has the clock's columns, and those that are asked for. */
function decodeColumns(
  arrays: NamedArrays,
  { clock, steps, reports }: EsmryHeader,
  columns: readonly number[],
): StepValues {
  const all = [...clock.columns, ...columns];
  const vectors = all.map((column) => arrays.floats(`V${column}`, steps));
  const values = new Float32Array(all.length * steps);
  vectors.forEach((vector, n) => values.set(vector, n * steps));
  const matrix = { values, stepOffsets: strided(steps, 1), columnOffsets: strided(all.length, steps), reports };
  return applyClock(matrix, clock, arrays.index.path);
}

/** Opens OPM's column-wise summary file, which is header and data in one. */
export function openEsmry(path: string, opening: Call, warn: Warn): Promise<CaseSource> {
  const input = new InputFile(path);
  return input.open(opening, async (opened) => {
    const { head, load } = await findArrays(opened);
    const header = decodeHeader(head, path);
    const { catalog, clock, restart } = header;
    const read = async (file: OpenFile, columns: readonly number[]) => {
      const arrays = await load(file, [...clock.columns, ...columns]);
      return dropSuperseded(decodeColumns(arrays, header, columns), path, warn);
    };
    const steps = await read(opened, []);
    const { times } = steps;
    return {
      path,
      catalog,
      restart,
      origin: clock.start,
      start: restart ? times[0] : clock.start,
      end: times[times.length - 1],
      cut: undefined,
      async read(columns, call) {
        return columns.length ? input.open(call, (file) => read(file, columns)) : steps;
      },
    };
  });
}
