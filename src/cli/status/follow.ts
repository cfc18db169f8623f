import { compareNatural } from '../../base/names.js';
import type { Results, WatchEvent } from '../../index.js';
import type { StatusFlags } from '../commands/status.js';
import { isClosedPipe, print } from '../output.js';
import { printable } from '../../base/wording.js';
import type { Task } from '../task.js';
import { LiveTable } from './live.js';
import { formatReason, formatStep, formatSummary, type RunStanding } from './table.js';

const toMilliseconds = (seconds: number | undefined) => (seconds === undefined ? undefined : Math.ceil(1000 * seconds));

/** Milliseconds between drawings of the live table. Events come in bursts, and the window may change its size. */
const REDRAW = 100;

function formatEvent(event: WatchEvent): string {
  const { time, ensemble, realization, type, state } = event;
  const words = [
    time.toISOString().replace(/\.\d+/, ''),
    ensemble && printable(ensemble).replace(/\s/g, ' '),
    realization !== null && `realization-${realization}`,
    type === 'state' ? state : type,
    formatStep(event),
  ];
  return [words.filter(Boolean).join(' '), formatReason(event)].filter(Boolean).join(': ');
}

async function printEvent(event: WatchEvent, task: Task): Promise<void> {
  try {
    await print(`${task.flags.format === 'json' ? JSON.stringify(event) : formatEvent(event)}\n`, task);
  } catch (error) {
    // The table at the end is still wanted when the reader of the events has gone.
    if (!isClosedPipe(error) || task.flags.output === undefined) throw error;
  }
}

/** Follows a run to its end: a live table on a terminal, else a line for each event. */
export async function follow(source: Results, task: Task<StatusFlags>): Promise<void> {
  const { format, interval, stallAfter, linger, strict } = task.flags;
  const events = source.watch({
    interval: toMilliseconds(interval),
    stallAfter: toMilliseconds(stallAfter),
    linger: toMilliseconds(linger),
    signal: task.options.signal,
    strict,
  });
  const table = process.stdout.isTTY && process.env.TERM !== 'dumb' && format !== 'json' ? new LiveTable() : undefined;
  const latest = new Map<string, RunStanding>();
  const standings = () =>
    [...latest.values()].sort(
      (a, b) => compareNatural(a.ensemble ?? '', b.ensemble ?? '') || (a.realization ?? 0) - (b.realization ?? 0),
    );
  let sorted: RunStanding[] | undefined = [];
  const draw = () => {
    sorted ??= standings();
    // A terminal that has gone is reported by the last drawing.
    if (sorted.length) table?.draw(sorted).catch(() => undefined);
  };
  const timer = table && setInterval(draw, REDRAW);
  try {
    for await (const event of events) {
      const state = event.type === 'stalled' ? event.type : event.state;
      latest.set(`${event.realization} ${event.ensemble}`, { ...event, state });
      sorted = undefined;
      if (!table) await printEvent(event, task);
    }
  } finally {
    clearInterval(timer);
    await table?.close(standings());
  }
  if (!table && latest.size) task.say(formatSummary(standings()));
}
