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

const STEP = /^\s*(\S.*?)\s*: +(\d[\d:]*)(?:\s+\.{1,4}\s*(\d[\d:]*)?)?\s*(\S.*)?$/;
const NOT_STARTED = /^\s*(\d\d:\d\d:\d\d)\s+(EXIT:.*)$/;
const HEADER = /^\s*(Current host\b|LSF JOBID\b|$)/;

function wholeClock(text: string | undefined): string | null {
  return text !== undefined && text.length >= 7 ? text : null;
}

/** The steps in a STATUS file, and the lines that are not understood. A half-written last line is neither. */
export function parseStatus(text: string): { steps: StatusLine[]; unknown: string[] } {
  const steps: StatusLine[] = [];
  const unknown: string[] = [];
  const lines = text.split('\n');
  lines.forEach((line, index) => {
    const last = steps.at(-1);
    const isOpen = index === lines.length - 1;
    let match = NOT_STARTED.exec(line);
    if (match) {
      steps.push({ name: null, status: 'Failure', start: null, end: match[1], error: match[2].trim() });
    } else if (HEADER.test(line)) {
      return;
    } else if ((match = STEP.exec(line)) && (line.includes(' ....') || (isOpen && !last?.error))) {
      const [, name, start, end, rest] = match;
      const error = (rest as string | undefined)?.trim() || null;
      const status = error ? 'Failure' : (isOpen ? wholeClock(end) : end) ? 'Success' : 'Running';
      steps.push({ name, status, start: wholeClock(start), end: wholeClock(end), error });
    } else if (last?.error) {
      last.error += `\n${line.trimEnd()}`;
    } else if (!isOpen) {
      unknown.push(line);
    }
  });
  return { steps, unknown };
}

/** Seconds since midnight, or NaN. */
export function parseClock(text: string | null): number {
  if (text?.length === 7) text = `0${text}`;
  if (text?.length !== 8 || text[2] !== ':' || text[5] !== ':') return NaN;
  let seconds = 0;
  for (let at = 0; at < 8; at += 3)
    seconds = 60 * seconds + 10 * (text.charCodeAt(at) - 48) + text.charCodeAt(at + 1) - 48;
  return seconds;
}
