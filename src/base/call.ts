import { type Diagnostic, formatDiagnostics, formatSubject, logDiagnostics } from './diagnostics.js';
import { DataError, FmuError, NotFoundError, UsageError } from './errors.js';
import { checkOptions, type OptionRule } from './options.js';

/** How far an asynchronous call has come. */
export interface Progress {
  /** Units of work done, usually realizations. */
  done: number;
  /** Units of work in all. */
  total: number;
}

/** The option of every call that can have diagnostics. */
export interface StrictOptions {
  /** Throw a `DataError` where there would be a diagnostic. */
  strict?: boolean | undefined;
}

/** The options of every asynchronous call. */
export interface CallOptions extends StrictOptions {
  /** Aborts the call, which then rejects with the signal's reason. */
  signal?: AbortSignal | undefined;
  /** Called as the work advances. */
  onProgress?: ((progress: Progress) => void) | undefined;
}

/** Whom a diagnostic is about. */
export type Subject = Pick<Diagnostic, 'ensemble' | 'realization' | 'path'>;

/** Milliseconds of work between turns of the event loop. */
const SLICE = 15;
let lastTurn = Date.now();

/** One public call in progress: its diagnostics, its progress, its abort signal and its share of the event loop. */
export class Call {
  readonly diagnostics: Diagnostic[] = [];
  readonly #seen = new Set<string>();
  #done = 0;
  #total = 0;

  /** Checks `options` against `rules`, to which those of `CallOptions` are added. */
  constructor(
    readonly name: string,
    readonly options: CallOptions = {},
    rules: Readonly<Record<string, OptionRule>> = {},
  ) {
    checkOptions(name, options, { ...rules, strict: 'boolean', signal: 'object', onProgress: 'function' });
    if (options.signal && typeof options.signal.throwIfAborted !== 'function') {
      throw new UsageError('bad-option', `${name}: signal must be an AbortSignal, such as controller.signal.`);
    }
    options.signal?.throwIfAborted();
  }

  /** Records a diagnostic, once however often it is given. Under `strict` it throws. */
  warn(subject: Subject, code: string, message: string): void {
    const { ensemble, realization, path } = subject;
    const diagnostic = { ensemble, realization, path, code, message };
    if (this.options.strict) throw new StrictError(diagnostic);
    const key = JSON.stringify(diagnostic);
    if (this.#seen.has(key)) return;
    this.#seen.add(key);
    this.diagnostics.push(diagnostic);
  }

  /** Records diagnostics that were found earlier. */
  adopt(diagnostics: Iterable<Diagnostic>): void {
    for (const diagnostic of diagnostics) this.warn(diagnostic, diagnostic.code, diagnostic.message);
  }

  /** Turns one realization's bad or missing data into a diagnostic. Anything else is thrown on. */
  absorb(subject: Subject, error: unknown): void {
    if (!(error instanceof FmuError) || error instanceof UsageError || error instanceof StrictError) throw error;
    const { ensemble, realization } = subject;
    this.warn({ ensemble, realization, path: error.path ?? subject.path }, error.code, error.message);
  }

  /** Runs one realization's share of the work, after `pace`. If its data is bad: a diagnostic, and `undefined`. */
  async attempt<T>(subject: Subject, work: () => T | Promise<T>): Promise<T | undefined> {
    await this.pace();
    try {
      return await work();
    } catch (error) {
      this.absorb(subject, error);
      return undefined;
    }
  }

  /** The error for a call that found nothing, with the reasons gathered so far. */
  noData(message: string): NotFoundError {
    const reasons = this.diagnostics.length ? `\n${formatDiagnostics(this.diagnostics)}` : '';
    return new NotFoundError('no-data', message + reasons);
  }

  /** Lets the event loop turn if it has been held for a while, and throws if the call is aborted. Cheap otherwise. */
  async pace(): Promise<void> {
    if (Math.abs(Date.now() - lastTurn) > SLICE) {
      await new Promise((resolve) => setImmediate(resolve));
      lastTurn = Date.now();
    }
    this.options.signal?.throwIfAborted();
  }

  /** Adds units of work to the total that progress is measured against. */
  expect(units: number): void {
    this.#total += units;
  }

  /** Reports units of work as done. */
  advance(units = 1): void {
    this.#done += units;
    this.options.onProgress?.({ done: this.#done, total: Math.max(this.#done, this.#total) });
  }

  /** Ends the call: logs its diagnostics as one warning, and returns them. */
  finish(): Diagnostic[] {
    logDiagnostics(this.name, this.diagnostics);
    return this.diagnostics;
  }
}

class StrictError extends DataError {
  override readonly path: string | undefined;

  constructor(diagnostic: Diagnostic) {
    super(diagnostic.code, [formatSubject([diagnostic]), diagnostic.message].filter(Boolean).join(': '));
    this.path = diagnostic.path;
  }
}
