import { type Diagnostic, formatSubject } from './diagnostics.js';
import { UsageError } from './errors.js';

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
