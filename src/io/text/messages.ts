import type { Call, Subject } from '../../base/call.js';
import { checkLimit, limits } from '../../base/limits.js';

/** Tells of something in the file at hand. */
export type WarnOfFile = (code: string, message: string) => void;

/** Gives diagnostics about one file, each starting with its path. */
export function warnAbout(subject: Subject, call: Call): WarnOfFile {
  return (code, message) => call.warn(subject, code, `${subject.path}: ${message}`);
}

/** The line, counted from 1, that an offset lies on. */
export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf('\n'); at >= 0 && at < offset; at = text.indexOf('\n', at + 1)) line++;
  return line;
}

/** A file's text as a message quotes it. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
}

/** A word without the quotes around it. */
export const unquote = (text: string): string => text.replace(/^(["'])(.*)\1$/, '$2');

/** An offset as a message gives it. */
export function place(text: string, offset: number): string {
  return `line ${lineAt(text, offset)}, column ${offset ? offset - text.lastIndexOf('\n', offset - 1) : 1}`;
}

/** Throws a `LimitError` that names the place if a document is nested too deeply there. */
export function checkDepth(depth: number, text: string, offset: number, path: string): void {
  if (depth > limits.nesting) checkLimit('nesting', depth, `the nesting at ${place(text, offset)}`, { path });
}
