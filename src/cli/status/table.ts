import { formatCount, formatRanges, printable } from '../../base/wording.js';
import type { Frame, WatchEvent } from '../../index.js';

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

interface StatusRow {
  readonly state: keyof typeof LOOKS;
  readonly cells: string[];
}

/** Realizations of an ensemble that stand alike share a row, as far as their ranges fit in one. */
function toRows(standings: readonly RunStanding[]): StatusRow[] {
  const open = new Map<string, { first: RunStanding; indices: number[]; ranges: number }>();
  const groups: { first: RunStanding; indices: number[] }[] = [];
  for (const standing of standings) {
    const { ensemble, state, realization } = standing;
    const key = JSON.stringify([ensemble, state, formatStep(standing), formatReason(standing)]);
    let group = open.get(key);
    const continues = group?.indices.at(-1) === (realization ?? NaN) - 1;
    if (!group || (!continues && group.ranges === RANGES)) {
      group = { first: standing, indices: [], ranges: 0 };
      open.set(key, group);
      groups.push(group);
    }
    if (!continues) group.ranges++;
    if (realization !== null) group.indices.push(realization);
  }
  return groups.map(({ first, indices }) => {
    const ensemble = oneLine(first.ensemble ?? '');
    const state = stateOf(first);
    return { state, cells: [ensemble, formatRanges(indices), state, formatStep(first), formatReason(first)] };
  });
}

/** The rows that fit, in their order. Those that most need attention stay. */
function fitRows(rows: StatusRow[], room: number): StatusRow[] {
  if (rows.length <= room) return rows;
  const urgent = rows.toSorted((a, b) => STATES.indexOf(a.state) - STATES.indexOf(b.state));
  const kept = new Set(urgent.slice(0, Math.max(0, room - 1)));
  return rows.filter((row) => kept.has(row));
}

function cut(line: string, width: number): string {
  const characters = [...line];
  return characters.length > width ? `${characters.slice(0, width - 1).join('')}…` : line;
}

/**
 * A table and a summary line. No line is wider than the screen. Where its height has no limit, a reason that does not
 * fit in its row is given whole below it.
 */
export function formatStandings(standings: readonly RunStanding[], { width, height, colour }: Screen): string[] {
  const all = toRows(standings);
  const rows = fitRows(all, height - 2);
  const header = ['ENSEMBLE', 'REAL', 'STATE', 'STEP', 'REASON'];
  const sizes = header.map((name, n) => {
    const longest = rows.reduce((most, { cells }) => Math.max(most, cells[n].length), 0);
    return longest && Math.max(longest, name.length);
  });
  const join = (cells: string[]) =>
    cells
      .flatMap((cell, n) => (sizes[n] ? cell.padEnd(sizes[n]) : []))
      .join('  ')
      .trimEnd();
  const stateAt = sizes.slice(0, 2).reduce((sum, size) => sum + (size && size + 2), 0);
  const lines = rows.flatMap(({ state, cells }) => {
    const isBelow = height === Infinity && join(cells).length > width;
    const line = cut(join(isBelow ? cells.with(4, '') : cells), width);
    const painted = line.slice(0, stateAt) + line.slice(stateAt).replace(state, `\x1b[${LOOKS[state][0]}m$&\x1b[0m`);
    const room = Math.max(10, width - 4);
    const below = isBelow ? (cells[4].match(new RegExp(`\\S.{0,${room - 1}}(?= |$)|\\S{${room}}`, 'gu')) ?? []) : [];
    return [colour ? painted : line, ...below.map((piece) => `    ${piece}`)];
  });
  const more = rows.length < all.length ? [`… and ${formatCount(all.length - rows.length)} more rows`] : [];
  const fit = (line: string) => cut(line, width);
  return [fit(join(header)), ...lines, ...more.map(fit), fit(formatSummary(standings))];
}

/** All of stdout's width, and no limit to the height. */
export function wholeScreen(): Screen {
  const { isTTY, columns } = process.stdout;
  return { width: columns || 120, height: Infinity, colour: isTTY && process.stdout.hasColors() };
}

/** What `getStatus` gave, for a person to read. */
export function formatStatus(status: Frame): string {
  const standings = status.toRows().map(
    (row) =>
      ({
        ensemble: row.ENSEMBLE ?? null,
        realization: row.REAL ?? null,
        state: row.STATE,
        step: row.STEP,
        stepIndex: row.STEP_INDEX,
        stepCount: row.STEP_COUNT,
        reason: row.REASON,
        stderr: row.STDERR,
      }) as RunStanding,
  );
  return formatStandings(standings, wholeScreen()).join('\n');
}
