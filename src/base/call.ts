import {
  type Diagnostic,
  distinctNotes,
  formatDiagnostics,
  formatNote,
  logDiagnostics,
  logNotes,
  type Note,
} from './diagnostics.js';
import { DataError, FmuError, NotFoundError, UsageError } from './errors.js';
import { compareNatural } from './names.js';
import { checkOptions, type OptionRule } from './options.js';
import { formatCall } from './command-names.js';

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

/** Diagnostics of internalized data come with every result that is made from it, but are logged once. */
const logged = new WeakSet<Diagnostic>();

/** One public call in progress: its diagnostics, its progress, its abort signal and its share of the event loop. */
export class Call {
  /** As messages name it. */
  readonly name: string;
  readonly diagnostics: Diagnostic[] = [];
  readonly #notes: Note[] = [];
  readonly #seen = new Set<string>();
  readonly #absorbed: FmuError[] = [];
  #witness: Diagnostic[] | undefined;
  #shared = new Map<new () => unknown, unknown>();
  /** The call that has taken over this branch. */
  #heir: Call | undefined;
  #done = 0;
  #total = 0;

  /** Checks `options` against `rules`, to which those of `CallOptions` are added, unless they are a branch's. */
  constructor(
    name: string,
    readonly options: CallOptions = {},
    readonly rules: Readonly<Record<string, OptionRule>> = {},
    isChecked = false,
  ) {
    this.name = formatCall(name);
    if (isChecked) return;
    checkOptions(this.name, options, { ...rules, strict: 'boolean', signal: 'object', onProgress: 'function' });
    if (options.signal && typeof options.signal.throwIfAborted !== 'function') {
      throw new UsageError('bad-option', `${name}: signal must be an AbortSignal, such as controller.signal.`);
    }
    options.signal?.throwIfAborted();
  }

  /** Records a diagnostic, once however often it is given. Under `strict` it throws. */
  warn(subject: Subject, code: string, message: string): void {
    const { ensemble, path } = subject;
    // A lone case has -1 in tables, for want of an index.
    const realization = subject.realization === -1 ? undefined : subject.realization;
    this.adopt([{ ensemble, realization, path, code, message }]);
  }

  /** Records a note. Give one for an ensemble, not one for each of its realizations: notes are not grouped. */
  note({ ensemble, realization, path }: Subject, code: string, message: string): void {
    this.#notes.push({ ensemble, realization, path, code, message });
  }

  /** Records notes that were made earlier. */
  adoptNotes(notes: Iterable<Note>): void {
    for (const note of notes) this.#notes.push(note);
  }

  /** The notes so far, each once. */
  get notes(): Note[] {
    return distinctNotes(this.#notes);
  }

  /** Records diagnostics that were found earlier. */
  adopt(diagnostics: Iterable<Diagnostic>): void {
    for (const diagnostic of diagnostics) {
      if (this.options.strict) throw new StrictError(diagnostic);
      const key = JSON.stringify(diagnostic);
      if (!this.#seen.has(key)) this.diagnostics.push(diagnostic);
      this.#seen.add(key);
      this.#witness?.push(diagnostic);
      this.#heir?.adopt([diagnostic]);
    }
  }

  /** The result of some work, and the diagnostics given meanwhile, those that the call already had included. */
  async witness<T>(work: () => T | Promise<T>): Promise<[T, Diagnostic[]]> {
    const given: Diagnostic[] = [];
    this.#witness = given;
    try {
      return [await work(), given];
    } finally {
      this.#witness = undefined;
    }
  }

  /** A part of this call whose diagnostics are wanted apart. It has no progress of its own. */
  branch({ strict }: StrictOptions = this.options): Call {
    const branch = new Call(this.name, { signal: this.options.signal, strict }, this.rules, true);
    branch.#shared = this.#shared;
    return branch;
  }

  /** The one object of a class that this call and all its branches share, such as a cache. It is made at first use. */
  shared<T>(Kind: new () => T): T {
    if (!this.#shared.has(Kind)) this.#shared.set(Kind, new Kind());
    return this.#shared.get(Kind) as T;
  }

  /** Makes another call's object of a class this call's too. */
  borrow<T>(Kind: new () => T, from: Call): void {
    this.#shared.set(Kind, from.shared(Kind));
  }

  /** Takes over what a branch has met, and the diagnostics that it gets later, as from a file that it has opened. */
  inherit(branch: Call): void {
    this.adopt(branch.diagnostics);
    this.adoptNotes(branch.#notes);
    for (const error of branch.#absorbed) this.#absorbed.push(error);
    branch.#heir = this;
  }

  /** Turns one realization's bad or missing data into a diagnostic. Anything else is thrown on. */
  absorb(subject: Subject, error: unknown): void {
    if (!(error instanceof FmuError) || error instanceof UsageError || error instanceof CallError) throw error;
    const { ensemble, realization } = subject;
    this.#absorbed.push(error);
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

  /** `attempt` for one of `count` shares. If it is the only one, its error is the call's. */
  async attemptOneOf<T>(count: number, subject: Subject, work: () => T | Promise<T>): Promise<T | undefined> {
    return count > 1 ? this.attempt(subject, work) : work();
  }

  /** The error for a call that found nothing, with the reasons so far. If all failed alike, it is of that kind. */
  noData(message: string): FmuError {
    const text = message + (this.diagnostics.length ? `\n${formatDiagnostics(this.diagnostics)}` : '');
    const [cause] = this.#absorbed;
    if (!cause || cause instanceof NotFoundError || this.#absorbed.some(({ code }) => code !== cause.code)) {
      return new NotFoundError('no-data', text);
    }
    return Object.assign(new (cause.constructor as typeof FmuError)(cause.code, text, { cause }), { path: cause.path });
  }

  /** Lets the event loop turn if it has been held for a while, and throws if the call is aborted. Cheap otherwise. */
  async pace(): Promise<void> {
    while (isTurnDue()) await nextTurn();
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
    this.diagnostics.sort(
      (a, b) => compareNatural(a.ensemble ?? '', b.ensemble ?? '') || (a.realization ?? -1) - (b.realization ?? -1),
    );
    const fresh = this.diagnostics.filter((diagnostic) => !logged.has(diagnostic));
    for (const diagnostic of fresh) logged.add(diagnostic);
    logDiagnostics(this.name, fresh);
    logNotes(this.notes);
    return this.diagnostics;
  }
}

/** The error for an option that cannot be used. `problem` is a sentence without its full stop. */
export function badOption(call: Call, problem: string): UsageError {
  return new UsageError('bad-option', `${call.name}: ${problem}.`);
}

/** Adds units of work to a call's total. The function that it gives is told what share of them is done, and never goes back. */
export function expectShares(call: Call, units: number): (share: number) => void {
  let done = 0;
  call.expect(units);
  return (share) => {
    for (; done < Math.floor(share * units); done++) call.advance();
  };
}

/** A fault in the data that stops the whole call, although it was met in one realization. */
export class CallError extends DataError {}

class StrictError extends CallError {
  override readonly path: string | undefined;

  constructor(diagnostic: Diagnostic) {
    super(diagnostic.code, formatNote(diagnostic));
    this.path = diagnostic.path;
  }
}

// The process has one event loop, so all calls share one record of when it last turned.

/** Milliseconds of work between turns of the event loop. */
const SLICE = 15;

let lastTurn = performance.now();
let isWatching = false;

/** Whether the event loop may have been held for longer than its slice. */
function isTurnDue(): boolean {
  return performance.now() - lastTurn > SLICE;
}

/** One `setImmediate` can come before timers and replies have had their turn. The second comes after both. */
function afterWholeTurn(then: () => void): void {
  setImmediate(() => setImmediate(then));
}

/** Waits for the event loop to turn. Those who wait together share one slice, so ask `isTurnDue` again afterwards. */
function nextTurn(): Promise<void> {
  if (!isWatching) {
    isWatching = true;
    afterWholeTurn(() => {
      isWatching = false;
      lastTurn = performance.now();
    });
  }
  return new Promise(afterWholeTurn);
}

// How an error says that what was asked for is nowhere: in an ensemble's realizations, or in one case.

class Asked {
  /** Undefined until the call has said what it works on. */
  isLoneCase: boolean | undefined;
}

/** Records what a call works on. One that works on an ensemble too goes on speaking of realizations. */
export function noteWhoIsAsked(call: Call, isLoneCase: boolean): void {
  const asked = call.shared(Asked);
  asked.isLoneCase = (asked.isLoneCase ?? true) && isLoneCase;
}

/** `getSmry: no realization has WHAT`, or of a lone case that it does not have it. */
export function noneHas(call: Call, what: string): string {
  const who = call.shared(Asked).isLoneCase ? 'the case does not have' : 'no realization has';
  return `${call.name}: ${who} ${what}`;
}
