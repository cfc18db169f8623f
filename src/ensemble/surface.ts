import { Call, type CallOptions } from '../base/call.js';
import type { Diagnostic, Note } from '../base/diagnostics.js';
import { NotFoundError, UsageError } from '../base/errors.js';
import { checkValue } from '../base/options.js';
import { formatList } from '../base/wording.js';
import { type Frame, toFrame } from '../frame/frame.js';
import type { SurfaceGeometry } from '../io/irap/header.js';
import { writeIrap } from '../io/irap/write.js';
import { copyGeometry, describeGeometry, nodeTable } from '../results/surface/geometry.js';
import type { SurfaceData } from '../results/surface/nodes.js';

/** Which of a surface's maps are meant. By default all. */
export interface SurfaceChoice {
  /** One of the statistics that were asked for. */
  statistic?: string | undefined;
  /** One of a set's ensembles. */
  ensemble?: string | undefined;
}

/** The options of a surface's `write`. */
export interface SurfaceWriteOptions extends SurfaceChoice, CallOptions {}

/** One statistic of one ensemble, at every node. */
export interface NodeMap {
  readonly ensemble: string;
  readonly statistic: string;
  readonly values: Float64Array;
}

/** Statistics of a map over realizations, from `getSurface` or `getGridMap`. It holds one map for each statistic and ensemble. */
export class Surface {
  /** Where its nodes lie. */
  readonly geometry: SurfaceGeometry;
  /** What was left out on the way to it. */
  readonly diagnostics: readonly Diagnostic[];
  /** Remarks on values that are right but easily misread. */
  readonly notes: readonly Note[];
  readonly #data: SurfaceData;

  /** @internal */
  constructor(data: SurfaceData, diagnostics: readonly Diagnostic[], notes: readonly Note[]) {
    this.geometry = copyGeometry(data.header);
    this.diagnostics = Object.freeze([...diagnostics]);
    this.notes = Object.freeze([...notes]);
    this.#data = data;
  }

  /** @internal */
  get data(): SurfaceData {
    return this.#data;
  }

  /**
   * A row for each node: `i` and `j` from 0, `x`, `y`, the number of `realizations` that define it, and `VALUE`, or
   * `VALUE_mean` and so on where `agg` was a list.
   */
  toFrame(): Frame {
    const { convention = 'statistical' } = this.#data;
    return toFrame({ ...nodeTable(this.#data), convention }, this.diagnostics, this.notes);
  }

  /**
   * Writes Irap files, binary for `.gri` and text for `.irap` or `.fgr`, and gives their paths. A file holds one map, so
   * where there are several, choose one, or have `<STATISTIC>` and `<ENSEMBLE>` in the path.
   *
   * @example
   * const auk = await EnsembleSet.open('auk', 'test/data/auk');
   * const depth = await auk.getSurface('share/results/maps/top--depth.gri', { agg: ['mean', 'std'] });
   * await depth.write('maps/<STATISTIC>/top--depth.gri');
   */
  async write(path: string, options: SurfaceWriteOptions = {}): Promise<string[]> {
    const call = new Call('write', options, { statistic: 'string', ensemble: 'string' });
    checkValue('write: the path', path, 'string');
    const maps = this.choose(options);
    // A name is text, and must not lead out of the folder.
    const asName = (name: string) => name.replace(/[/\\\0]|^\.(?=\.?$)/g, '_');
    const paths = maps.map(({ ensemble, statistic }) =>
      path.replace(/<STATISTIC>|<ENSEMBLE>/g, (mark) => asName(mark === '<ENSEMBLE>' ? ensemble : statistic)),
    );
    if (new Set(paths).size < paths.length) {
      const marks = (['ensemble', 'statistic'] as const)
        .filter((field) => maps.some((map) => map[field] !== maps[0][field]))
        .map((field) => `<${field.toUpperCase()}>`);
      const advice = `Put ${marks.join(' and ')} in the path, or choose one map`;
      throw new UsageError('bad-option', `an Irap file holds one map, and there are ${maps.length}. ${advice}`, {
        path,
      });
    }
    call.expect(maps.length);
    for (const [n, { values }] of maps.entries()) {
      await writeIrap(paths[n], this.#data.header, values, call);
      call.advance();
    }
    return paths;
  }

  /** The maps that a choice means. @internal */
  choose(choice: SurfaceChoice): NodeMap[] {
    const { ensembles, measures } = this.#data;
    let maps = ensembles.flatMap(({ ensemble = '', values }) =>
      measures.map(({ name }, n) => ({ ensemble, statistic: name, values: values[n] })),
    );
    for (const field of ['ensemble', 'statistic'] as const) {
      const [wanted, names] = [choice[field], [...new Set(maps.map((map) => map[field]))]];
      if (wanted === undefined) continue;
      if (!names.includes(wanted)) {
        throw new NotFoundError('unknown-key', `The surface has no ${field} "${wanted}". It has ${formatList(names)}.`);
      }
      maps = maps.filter((map) => map[field] === wanted);
    }
    return maps;
  }

  /** Its file, its statistics and its geometry. */
  toString(): string {
    const { key, measures } = this.#data;
    return `Surface ${key} (${measures.map(({ name }) => name).join(', ')}): ${describeGeometry(this.geometry)}`;
  }

  /** What `console.log` shows. @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }
}
