import { compareNatural } from '../../base/names.js';
import type { Results } from '../../ensemble/results.js';
import { scopeOf } from '../../model/scope.js';
import { whenFound } from '../../query/watch/appear.js';
import type { WatchEvent } from '../../query/watch/types.js';
import { watchScope } from '../../query/watch/watch.js';
import type { StatusFlags } from '../commands/status.js';
import { print } from '../output.js';
import { openSource } from '../source.js';
import { printable } from '../../base/wording.js';
import type { Task } from '../task.js';
import { requireFixedFolder } from './fixed-folder.js';
import { LiveTable } from './live.js';
import { formatReason, formatStep, formatSummary, type Standing } from './table.js';

const toMilliseconds = (seconds: number | undefined) => (seconds === undefined ? undefined : Math.ceil(1000 * seconds));

/** Opens SOURCE, and waits for it if ERT has not made it yet. */
export function openWhenFound(sources: readonly string[], task: Task<StatusFlags>): Promise<Results> {
  const { flags, options } = task;
  sources.forEach(requireFixedFolder);
  return whenFound(
    () => openSource(sources, flags, 'growing'),
    Math.min(1000, toMilliseconds(flags.interval) ?? Infinity),
    options.signal,
    ({ message }) =>
      task.say(`${message}\nWaiting for it to appear, with no time limit. If the path is mistyped, stop with Ctrl-C.`),
  );
}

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

/** Follows a run to its end: a live table on a terminal, else a line for each event. */
export async function follow(source: Results, task: Task<StatusFlags>): Promise<void> {
  const { format, interval, stallAfter, linger, strict } = task.flags;
  const looks = watchScope(() => scopeOf(source), {
    interval: toMilliseconds(interval),
    stallAfter: toMilliseconds(stallAfter),
    linger: toMilliseconds(linger),
    signal: task.options.signal,
    strict,
  });
  const table = process.stdout.isTTY && process.env.TERM !== 'dumb' && format !== 'json' ? new LiveTable() : undefined;
  const latest = new Map<string, Standing>();
  let standings: Standing[] = [];
  try {
    for await (const events of looks) {
      for (const event of events) {
        const state = event.type === 'stalled' ? event.type : event.state;
        latest.set(`${event.realization} ${event.ensemble}`, { ...event, state });
      }
      if (events.length) {
        standings = [...latest.values()].sort(
          (a, b) => compareNatural(a.ensemble ?? '', b.ensemble ?? '') || (a.realization ?? 0) - (b.realization ?? 0),
        );
      }
      const lines = table
        ? []
        : events.map((event) => (format === 'json' ? JSON.stringify(event) : formatEvent(event)));
      if (lines.length) await print(`${lines.join('\n')}\n`);
      await table?.draw(standings);
    }
  } finally {
    await table?.close(standings);
  }
  if (!table && standings.length) task.say(formatSummary(standings));
}
