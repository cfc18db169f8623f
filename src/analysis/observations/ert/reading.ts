import type { Call } from '../../../base/call.js';
import type { FmuError } from '../../../base/errors.js';
import type { TextOptions } from '../../../io/text/options.js';
import type { SkippedDeclaration } from '../choose.js';
import type { ErtSettings } from './main-config.js';

/** One reading of ERT's observations: what every declaration is read with, and those that had to be skipped. */
export class ObservationReading {
  readonly skipped: SkippedDeclaration[] = [];

  constructor(
    readonly settings: ErtSettings,
    readonly options: TextOptions,
    readonly call: Call,
  ) {}

  /** Leaves a declaration out. `names` are its name and its key: its diagnostic counts only if they are chosen. */
  skip(names: readonly string[], cause: FmuError): void {
    const { code, path } = cause;
    const diagnostic = { path, code, message: `${cause.message}, so ${names.at(0) ?? 'what it holds'} is left out` };
    this.skipped.push({ names, diagnostic });
  }
}
