import { formatCount, formatRanges, printable } from '../../base/wording.js';
import type { Frame, WatchEvent } from '../../index.js';
import { alignColumns } from '../output.js';

/** How one realization stands. Its state is null if that is not known. */
export interface RunStanding extends Pick<
  WatchEvent,
  'ensemble' | 'realization' | 'step' | 'stepIndex' | 'stepCount' | 'reason' | 'stderr'
> {
  readonly state: WatchEvent['state'] | 'stalled' | null;
}

/** The room to draw in, and whether colours may be used. */
export interface Screen {
  readonly width: number;
  readonly height: number;
  readonly colour: boolean;
}

/** The states, those that most need attention first, with their ANSI colours and their words in the summary. */
const LOOKS = {
  failure: [31, 'failed'],
  stalled: [33, 'stalled'],
  running: [36, 'running'],
  waiting: [2, 'waiting'],
  success: [32, 'succeeded'],
  unknown: [2, 'unknown'],
} as const;
const STATES = Object.keys(LOOKS) as (keyof typeof LOOKS)[];
const HEADER = ['ENSEMBLE', 'REAL', 'STATE', 'STEP', 'REASON'];
/** Ranges on one row. */
const RANGES = 4;

const stateOf = ({ state }: RunStanding) => state ?? 'unknown';
const oneLine = (text: string) => printable(text.trim().replace(/\s+/g, ' '));

/** The step as `FLOW (3/4)`, counted from 1. */
export function formatStep({ step, stepIndex, stepCount }: RunStanding): string {
  const place = stepIndex === null ? '' : `(${stepIndex + 1}/${stepCount ?? '?'})`;
  return oneLine(`${step ?? ''} ${place}`);
}

/** The reason and the last line of stderr, on one line. */
export function formatReason({ reason, stderr }: RunStanding): string {
  return [reason, stderr?.trim().split('\n').at(-1)].flatMap((text) => (text ? oneLine(text) : [])).join(': ');
}

/** `8 realizations: 2 failed, 6 succeeded`. */
export function formatSummary(standings: readonly RunStanding[]): string {
  const counts = STATES.flatMap((state) => {
    const count = standings.filter((standing) => stateOf(standing) === state).length;
    return count ? `${formatCount(count)} ${LOOKS[state][1]}` : [];
  });
  return `${formatCount(standings.length)} realization${standings.length === 1 ? '' : 's'}: ${counts.join(', ')}`;
}

/** Realizations of an ensemble that stand alike. */
interface StatusRow {
  readonly first: RunStanding;
  readonly indices: number[];
  ranges: number;
}

/** Those that stand alike share a row, as far as their ranges fit in one. */
function toRows(standings: readonly RunStanding[]): StatusRow[] {
  const open = new Map<string, StatusRow>();
  const rows: StatusRow[] = [];
  for (const standing of standings) {
    const { ensemble, state, realization } = standing;
    const key = JSON.stringify([ensemble, state, formatStep(standing), formatReason(standing)]);
    let row = open.get(key);
    const continues = row?.indices.at(-1) === (realization ?? NaN) - 1;
    if (!row || (!continues && row.ranges === RANGES)) {
      row = { first: standing, indices: [], ranges: 0 };
      open.set(key, row);
      rows.push(row);
    }
    if (!continues) row.ranges++;
    if (realization !== null) row.indices.push(realization);
  }
  return rows;
}

function toCells({ first, indices }: StatusRow): string[] {
  return [oneLine(first.ensemble ?? ''), formatRanges(indices), stateOf(first), formatStep(first), formatReason(first)];
}

/** The rows that fit, in their order. Those that most need attention stay. */
function fitRows(rows: StatusRow[], room: number): StatusRow[] {
  if (rows.length <= room) return rows;
  const urgent = rows.toSorted((a, b) => STATES.indexOf(stateOf(a.first)) - STATES.indexOf(stateOf(b.first)));
  const kept = new Set(urgent.slice(0, Math.max(0, room - 1)));
  return rows.filter((row) => kept.has(row));
}

function cut(line: string, width: number): string {
  const characters = [...line];
  return characters.length > width ? `${characters.slice(0, width - 1).join('')}…` : line;
}

/** A text as lines that fit in a width, broken between words. */
function indented(text: string, width: number): string[] {
  const room = Math.max(10, width - 4);
  return (text.match(new RegExp(`\\S.{0,${room - 1}}(?= |$)|\\S{${room}}`, 'gu')) ?? []).map((line) => `    ${line}`);
}

/**
 * A table and a summary line. No line is wider than the screen. Where its height has no limit, a reason that does not
 * fit in its row is given whole below it.
 */
export function formatStandings(standings: readonly RunStanding[], { width, height, colour }: Screen): string[] {
  const all = toRows(standings);
  const rows = fitRows(all, height - 2);
  const cells = rows.map(toCells);
  const names = HEADER.map((name, n) => (cells.some((own) => own[n]) ? name : ''));
  const [header, ...aligned] = alignColumns([names, ...cells]);
  const [stateAt, reasonAt] = [header.indexOf('STATE'), header.indexOf('REASON')];
  const lines = aligned.flatMap((whole, n) => {
    const state = stateOf(rows[n].first);
    const isBelow = height === Infinity && whole.length > width && reasonAt >= 0;
    const line = cut(isBelow ? whole.slice(0, reasonAt).trimEnd() : whole, width);
    const painted = line.slice(0, stateAt) + line.slice(stateAt).replace(state, `\x1b[${LOOKS[state][0]}m$&\x1b[0m`);
    return [colour ? painted : line, ...(isBelow ? indented(whole.slice(reasonAt), width) : [])];
  });
  const more = rows.length < all.length ? [`… and ${formatCount(all.length - rows.length)} more rows`] : [];
  const fit = (line: string) => cut(line, width);
  return [fit(header), ...lines, ...more.map(fit), fit(formatSummary(standings))];
}

/** All of stdout's width, and no limit to the height. */
export function wholeScreen(): Screen {
  const { isTTY, columns } = process.stdout;
  return { width: columns || 120, height: Infinity, colour: isTTY && process.stdout.hasColors() };
}

/** What `getStatus` gave, for a person to read. */
export function formatStatus(status: Frame): string {
  const standings = status.toRows().map((row) => ({
    ensemble: row.ENSEMBLE ?? null,
    realization: row.REAL ?? null,
    state: row.STATE,
    step: row.STEP,
    stepIndex: row.STEP_INDEX,
    stepCount: row.STEP_COUNT,
    reason: row.REASON,
    stderr: row.STDERR,
  }));
  return formatStandings(standings as RunStanding[], wholeScreen()).join('\n');
}
