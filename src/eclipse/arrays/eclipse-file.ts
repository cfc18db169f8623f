import { resolve } from 'node:path';
import { Call, type CallOptions } from '../../base/call.js';
import { type DataError, NotFoundError, UsageError } from '../../base/errors.js';
import { checkValue, describeValue } from '../../base/options.js';
import { suggest } from '../../base/wording.js';
import { InputFile } from '../../io/input-file.js';
import { type ArrayFile, scanFile, type ScannedFile } from './array-file.js';
import { type ArrayHeader, type ArrayValues, truncated } from './headers.js';

/** The options of `EclipseFile.read`. */
export interface ReadArrayOptions extends CallOptions {
  /** Which of the arrays with that name: 0 is the first and -1 the last. Needed when there are several. */
  occurrence?: number | undefined;
}

/** Any output file of a simulator, binary or formatted, as a list of named arrays. It needs no closing. */
export class EclipseFile {
  /** The file's absolute path. */
  readonly path: string;
  /** The header of every whole array, in file order. */
  readonly arrays: readonly ArrayHeader[];
  /** Why `arrays` stops before the end of the file, if it does: the code is `truncated` or `corrupt`. */
  readonly damage: DataError | undefined;
  readonly #file: ArrayFile;

  private constructor({ file, index }: ScannedFile) {
    this.path = file.path;
    this.arrays = Object.freeze(index.headers.map((header) => Object.freeze(header)));
    this.damage = index.damage;
    this.#file = file;
  }

  /** Reads the headers. A damaged file gives its whole arrays and a warning, or throws if it has none. */
  static async open(path: string, options: CallOptions = {}): Promise<EclipseFile> {
    const call = new Call('EclipseFile.open', options);
    checkValue('EclipseFile.open: the path', path, 'string');
    call.expect(1);
    const scanned = await scanFile(new InputFile(resolve(path), { mayGrow: true }), call);
    const { headers, damage } = scanned.index;
    if (!headers.length) throw damage ?? truncated(scanned.file.path, 'it is empty');
    if (damage) call.absorb({}, damage);
    call.advance();
    call.finish();
    return new EclipseFile(scanned);
  }

  /** The values of one array, given by its name or as an element of `arrays`. */
  async read(array: string | ArrayHeader, options: ReadArrayOptions = {}): Promise<ArrayValues> {
    const call = new Call('EclipseFile.read', options, { occurrence: 'number' });
    const header = typeof array === 'string' ? this.#find(array, options.occurrence) : array;
    if (!this.arrays.includes(header)) {
      throw new UsageError(
        'bad-option',
        `read takes a name or one of this file's arrays, not ${describeValue(array)}.`,
      );
    }
    call.expect(1);
    const values = await this.#file.open(call, (arrays) => arrays.read(header));
    call.advance();
    return values;
  }

  #find(name: string, occurrence: number | undefined): ArrayHeader {
    const { path } = this;
    const found = this.arrays.filter((header) => header.name === name);
    if (!found.length) {
      const nearest = suggest(
        name,
        this.arrays.map((header) => header.name),
      );
      const where = this.damage ? ' before the point where it is damaged' : '';
      throw new NotFoundError('unknown-key', `it has no array "${name}"${where}.${nearest}`, { path });
    }
    const choices = `occurrence must be from 0 to ${found.length - 1}, or negative to count from the last`;
    if (occurrence === undefined && found.length > 1) {
      throw new UsageError('ambiguous-key', `it has ${found.length} arrays named ${name}, so ${choices}.`, { path });
    }
    const header = Number.isInteger(occurrence ?? 0) ? found.at(occurrence ?? 0) : undefined;
    if (header) return header;
    throw new NotFoundError('unknown-key', `${name} has no occurrence ${occurrence}: ${choices}.`, { path });
  }
}
