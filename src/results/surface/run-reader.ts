import type { Call } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import { openFile } from '../../io/disk/disk-file.js';
import { NodeReader } from '../../io/irap/values.js';
import type { Floats } from '../../series/resample.js';
import type { SurfaceFile, SurfaceRun } from './open.js';

/** Room for the bytes of one read after another. */
export class ByteRoom {
  #bytes = Buffer.alloc(0);

  take(length: number): Buffer {
    if (this.#bytes.length < length) this.#bytes = Buffer.allocUnsafeSlow(length);
    return this.#bytes.subarray(0, length);
  }
}

function fillFrom(
  { path, size }: SurfaceFile,
  reader: NodeReader,
  into: Floats,
  room: ByteRoom,
  call: Call,
): Promise<void> {
  return openFile(path, call, (file) => {
    if (file.size !== size) throw new DataError('changed', 'the file was rewritten while it was being read', { path });
    const load = async (position: number, length: number) => {
      const bytes = room.take(length);
      await file.load(bytes, position);
      return bytes;
    };
    return reader.fill(into, { size, load });
  });
}

/** Reads one realization's surface from its first node on, a slab at a time. */
export class RunReader {
  readonly #readers: NodeReader[];

  constructor(
    readonly run: SurfaceRun,
    private readonly gapsAreZero: boolean,
  ) {
    this.#readers = run.files.map(({ path, start }) => new NodeReader(path, start));
  }

  /** Fills `into` with the values of the next nodes. */
  async fill(into: Floats, room: ByteRoom, call: Call): Promise<void> {
    const { files } = this.run;
    if (files.length === 1 && files[0].factor === 1 && !this.gapsAreZero) {
      return fillFrom(files[0], this.#readers[0], into, room, call);
    }
    const own = new Float64Array(into.length);
    into.fill(0);
    for (const [n, file] of files.entries()) {
      await fillFrom(file, this.#readers[n], own, room, call);
      for (let node = 0; node < own.length; node++) {
        into[node] += file.factor * (this.gapsAreZero ? own[node] || 0 : own[node]);
      }
    }
  }
}
