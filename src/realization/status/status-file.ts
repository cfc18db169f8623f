// ERT's STATUS and ERROR files.
import { parsePlainNumber } from '../../io/text/numbers.js';
import type { Mask } from './secrets.js';

/** How far a step has come, in status.json's words. */
export type StepStatus = 'Waiting' | 'Running' | 'Success' | 'Failure';

/** A step's line in STATUS. */
export interface StatusLine {
  /** Missing for a step that could not start. */
  name: string | null;
  status: StepStatus;
  /** Clock times, `HH:MM:SS`. */
  start: string | null;
  end: string | null;
  /** `EXIT: <code>/<message>`. */
  error: string | null;
}

/** What follows a step's name: the start, dots, and perhaps the end. */
const TIMES = /:\s+(\d\d?:\d\d:\d\d)\s+\.{4}\s*(\d\d?:\d\d:\d\d)?/;
/** The same, cut short before the last dot. */
const CUT_TIMES = /:\s+(?:(\d\d?:\d\d:\d\d)\s*\.{0,3}|[\d:]{1,7})$/;
const NOT_STARTED = /^\s*(\d\d:\d\d:\d\d)\s+(EXIT:.*)$/;
const HEADER = /^\s*(Current\shost\b|LSF\sJOBID\b|$)/;

/** `isOpen` tells that the line has no end, so that its writer may be in the middle of it. */
function parseLine(line: string, isOpen: boolean): StatusLine | undefined {
  const times = TIMES.exec(line) ?? (isOpen ? CUT_TIMES.exec(line) : null);
  if (!times) {
    const match = NOT_STARTED.exec(line);
    return match ? { name: null, status: 'Failure', start: null, end: match[1], error: match[2].trim() } : undefined;
  }
  const start = times[1] || null;
  const end = times[2] || null;
  const rest = line.slice(times.index + times[0].length).trim();
  const error = rest && (end || !/^[\d:]+$/.test(rest)) ? rest : null;
  let status: StatusLine['status'] = 'Running';
  if (error) status = 'Failure';
  else if (end) status = 'Success';
  return { name: line.slice(0, times.index).trim() || null, status, start, end, error };
}

/** The steps in a STATUS file, and the lines that are not understood. A half-written last line is neither. */
export function parseStatus(text: string): { steps: StatusLine[]; unknown: string[] } {
  const steps: StatusLine[] = [];
  const unknown: string[] = [];
  const lines = text.split('\n');
  for (let n = 0; n < lines.length; n++) {
    const line = lines[n];
    const isOpen = n === lines.length - 1;
    const last = steps.at(-1);
    const step = parseLine(line, isOpen && !last?.error);
    if (step) steps.push(step);
    else if (HEADER.test(line)) continue;
    else if (last?.error) last.error += `\n${line.trimEnd()}`;
    else if (!isOpen) unknown.push(line);
  }
  return { steps, unknown };
}

/** Seconds since midnight, or NaN. */
export function parseClock(text: string | null): number {
  if (!text) return NaN;
  const end = text.length;
  return (
    3600 * parsePlainNumber(text, 0, end - 6) +
    60 * parsePlainNumber(text, end - 5, end - 3) +
    parsePlainNumber(text, end - 2)
  );
}

/** What an ERROR file tells. */
export interface ErrorReport {
  readonly step: string | null;
  readonly reason: string | null;
  /** The end of the stderr that it quotes, and the file that this came from. */
  readonly stderr: string | null;
  readonly stderrFile: string | null;
}

const ENTITIES: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };

/**
 * Parses the two ends of an ERROR file, between which its stderr can be of any size. It looks like XML, but only its
 * stderr is escaped, and it may be half written.
 */
export function parseErrorReport(head: string, tail: string, mask: Mask): ErrorReport {
  const find = (text: string, form: RegExp) => form.exec(mask(text))?.[1].trim() || null;
  const quoted = find(tail, head === tail ? /<stderr>(.*?)(?:<\/stderr>|$)/s : /^(?:.*<stderr>)?(.*?)<\/stderr>/s);
  return {
    step: find(head, /<(?:step|job)>(.*?)<\/(?:step|job)>/s),
    reason: head.trimStart().startsWith('<') ? find(head, /<reason>(.*?)<\/reason>/s) : find(head, /(\S.*)/),
    stderr: quoted && mask(quoted.replace(/&(lt|gt|amp|quot|apos);/g, (_, name: string) => ENTITIES[name])),
    stderrFile: find(tail, /<stderr_file>(.*?)<\/stderr_file>/s),
  };
}
