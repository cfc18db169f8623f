import { UsageError } from './errors.js';
import { groupsOf } from './group.js';
import { isCommand, formatOption } from './command-names.js';
import { formatRanges, printable } from './wording.js';

/** Something that was left out, cut short or assumed on the way to a result. */
export interface Diagnostic {
  /** The ensemble's name, when it concerns one. */
  readonly ensemble?: string | undefined;
  /** The realization's index, when it concerns one. */
  readonly realization?: number | undefined;
  /** The file or folder, when it concerns one. */
  readonly path?: string | undefined;
  /** A stable identifier of the cause, such as `unfinished` or `missing-file`. */
  readonly code: string;
  /** What happened, and what was done about it. */
  readonly message: string;
}

/** Receives one warning for each call that has diagnostics: a text that groups them, and the diagnostics themselves. */
export type Logger = (message: string, diagnostics: readonly Diagnostic[]) => void;

let logger: Logger | null = (message) => {
  // A message quotes files, and a terminal would obey their control characters.
  console.warn(printable(message));
};

/** Replaces the logger, which by default writes to stderr. `null` silences it. Returns the previous one. */
export function setLogger(next: Logger | null): Logger | null {
  if (next !== null && typeof next !== 'function') {
    throw new UsageError('bad-option', 'setLogger takes a function (message, diagnostics), or null for silence.');
  }
  const previous = logger;
  logger = next;
  return previous;
}

/** Whom some diagnostics of one ensemble are about: `iter-0, realizations 5-6`. */
export function formatSubject(group: readonly Pick<Diagnostic, 'ensemble' | 'realization'>[]): string {
  const indices = new Set(group.flatMap(({ realization }) => realization ?? []));
  const who = indices.size ? `realization${indices.size > 1 ? 's' : ''} ${formatRanges(indices)}` : '';
  return [group[0].ensemble, who].filter(Boolean).join(', ');
}

/** The most causes that are spelt out for one code in one ensemble. */
const MOST_CAUSES = 10;

function formatLine(group: readonly Diagnostic[], text: string): string {
  const subject = formatSubject(group);
  return `  ${subject ? `${subject}: ` : ''}${text}`;
}

function formatCause(group: readonly Diagnostic[]): string[] {
  if (group.length <= 3) return group.map((one) => formatLine([one], one.message));
  return [formatLine(group, `${group[0].message} (and ${group.length - 1} more like it)`)];
}

const TIMES = /\b\d{4}-\d\d-\d\d(?:T[\d:.]{5,12})?/g;
/** Where in a file, and how much. Other numbers, such as an exit code or the 1 in `OP_1`, tell causes apart. */
const PLACES = /\b(byte|line|column|row) [\d,]{1,20}/g;
const AMOUNTS = /(?<![\w,.:-])[\d,]{1,20}(?= (?:bytes?|steps?|rows?|lines?|values?|remains?|of)\b)/g;

/** A word of a message, without what only says whose file it is: the numbers in its folders, and the index in its name. */
function withoutOwner(word: string, realization: number): string {
  const at = word.lastIndexOf('/') + 1;
  const [folders, name] = [word.slice(0, at), word.slice(at)];
  if (!folders && !/\.[A-Za-z]/.test(name)) return word;
  const isOwn = (digits: string) => Number(digits) === realization;
  return folders.replace(/\d+/g, '#') + name.replace(/\d+/g, (digits) => (isOwn(digits) ? '#' : digits));
}

/** A text that diagnostics share if they have one cause: the same code and message, but for whose, when and how much. */
function causeKey(code: string, message: string, realization: number | undefined): string {
  const general = message.replace(TIMES, '#').replace(PLACES, '$1 #').replace(AMOUNTS, '#');
  const words = general.split(' ');
  return [code, ...(realization === undefined ? words : words.map((word) => withoutOwner(word, realization)))].join(
    ' ',
  );
}

/** A line for each diagnostic, or one line for all when many in an ensemble share a cause. */
export function formatDiagnostics(diagnostics: readonly Diagnostic[]): string {
  const byCode = groupsOf(diagnostics, ({ ensemble, code }) => JSON.stringify([ensemble, code]));
  const lines = byCode.flatMap((same) => {
    const causes = groupsOf(same, ({ code, message, realization }) => causeKey(code, message, realization));
    const shown = causes.slice(0, MOST_CAUSES).flatMap(formatCause);
    const rest = causes.slice(MOST_CAUSES).flat();
    if (!rest.length) return shown;
    const where = isCommand() ? `${formatOption('warnings')} FILE lists them all` : 'the diagnostics have them all';
    return [...shown, formatLine(rest, `${rest.length} more of the kind ${same[0].code}, for other causes; ${where}`)];
  });
  return lines.join('\n');
}

/** Sends one grouped warning to the logger, if there is anything to say. */
export function logDiagnostics(call: string, diagnostics: readonly Diagnostic[]): void {
  if (!diagnostics.length) return;
  const count = `${diagnostics.length} warning${diagnostics.length > 1 ? 's' : ''}`;
  const origin = isCommand() ? '' : ` from ${call}`;
  logger?.(`fmu-frames: ${count}${origin}:\n${formatDiagnostics(diagnostics)}`, diagnostics);
}

/** A remark on a result that is right but easily misread. It has a diagnostic's fields, and `strict` lets it pass. */
export type Note = Diagnostic;

/** Receives each note of a call that has ended, as a line of text and as an object. */
export type NoteLogger = (message: string, note: Note) => void;

let noteLogger: NoteLogger | null = null;

/** Sets a logger for notes, which by default are only kept in `frame.notes`. Returns the previous one. */
export function setNoteLogger(next: NoteLogger | null): NoteLogger | null {
  if (next !== null && typeof next !== 'function') {
    throw new UsageError('bad-option', 'setNoteLogger takes a function (message, note), or null for silence.');
  }
  const previous = noteLogger;
  noteLogger = next;
  return previous;
}

/** A note as one line, after whom it is about. */
export function formatNote(note: Note): string {
  return [formatSubject([note]), note.message].filter(Boolean).join(': ');
}

export function logNotes(notes: readonly Note[]): void {
  for (const note of notes) noteLogger?.(formatNote(note), note);
}

/** The notes in their order, without those that repeat an earlier one. */
export function distinctNotes(notes: readonly Note[]): Note[] {
  return [...new Map(notes.map((note) => [formatNote(note), note])).values()];
}
