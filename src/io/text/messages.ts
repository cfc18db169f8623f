import type { Call, Subject } from '../../base/call.js';
import { checkLimit, limits } from '../../base/limits.js';
import { adviseOn } from '../../base/spelling.js';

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

/** An offset as a message gives it. */
export function place(text: string, offset: number): string {
  return `line ${lineAt(text, offset)}, column ${offset ? offset - text.lastIndexOf('\n', offset - 1) : 1}`;
}

/** Throws a `LimitError` that names the place if a document is nested too deeply there. */
export function checkDepth(depth: number, text: string, offset: number, path: string): void {
  if (depth > limits.nesting) checkLimit('nesting', depth, `the nesting at ${place(text, offset)}`, { path });
}

function isDeeperThan(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return depth < 1 || Object.values(value).some((item) => isDeeperThan(item, depth - 1));
}

/** Throws a `LimitError` if a parsed document is nested too deeply. An alias can make one contain itself. */
export function checkNesting(value: unknown, path: string): void {
  if (isDeeperThan(value, limits.nesting)) checkLimit('nesting', limits.nesting + 1, 'its nesting', { path });
}

/** The end of a message about a comma or a point that can be read in two ways. */
export function adviseDecimal(): string {
  return adviseOn('decimal', (option) => `; set ${option} to ',' or '.'`);
}

/** The end of a message about a date that can be read in two ways. */
export function adviseDateOrder(): string {
  return adviseOn('dateOrder', (option) => `; set ${option} to 'dmy' or 'mdy'`);
}
