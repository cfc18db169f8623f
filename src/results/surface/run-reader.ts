import type { Call } from '../../base/call.js';
import { NodeReader } from '../../io/irap/values.js';
import type { Floats } from '../../series/resample.js';
import type { SurfaceFile, SurfaceRun } from './open.js';

function fillFrom({ input }: SurfaceFile, reader: NodeReader, into: Floats, call: Call): Promise<void> {
  return input.open(call, (file) => reader.fill(into, file));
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
  async fill(into: Floats, call: Call): Promise<void> {
    const { files } = this.run;
    if (files.length === 1 && files[0].factor === 1 && !this.gapsAreZero) {
      return fillFrom(files[0], this.#readers[0], into, call);
    }
    const own = new Float64Array(into.length);
    into.fill(0);
    for (const [n, file] of files.entries()) {
      await fillFrom(file, this.#readers[n], own, call);
      for (let node = 0; node < own.length; node++) {
        into[node] += file.factor * (this.gapsAreZero ? own[node] || 0 : own[node]);
      }
    }
  }
}
