import { compareNatural } from '../../base/names.js';
import { send } from '../../base/send.js';
import { printable } from '../../base/wording.js';
import { setLogger, type WatchEvent } from '../../index.js';
import { isClosedPipe, print } from '../output.js';
import type { Task } from '../task.js';
import { formatReason, formatStandings, formatStep, formatSummary, type RunStanding, wholeScreen } from './table.js';

/** Milliseconds between drawings of the live table. Events come in bursts, and the window may change its size. */
const REDRAW = 100;

/** It takes no signal, so that Ctrl-C leaves the last table on the screen. */
const printNow = (text: string) => send(process.stdout, Buffer.from(text));

/** A table that is drawn again in its place on a terminal. */
class LiveTable {
  #lines: string[] = [];
  readonly #logger = setLogger((message, diagnostics) => {
    process.stdout.write(this.#erase());
    this.#logger?.(message, diagnostics);
  });

  #erase(): string {
    const count = this.#lines.length;
    this.#lines = [];
    return count ? `\r\x1b[${count}A\x1b[J` : '';
  }

  /** The cursor cannot go back above the window, so the table is made to fit in it. */
  async draw(standings: readonly RunStanding[]): Promise<void> {
    const lines = formatStandings(standings, { ...wholeScreen(), height: Math.max(4, process.stdout.rows || 24) - 1 });
    if (!standings.length || lines.join('\n') === this.#lines.join('\n')) return;
    const erase = this.#erase();
    this.#lines = lines;
    // Wrapping is off meanwhile: wide characters would add lines that the next drawing does not erase.
    await printNow(`${erase}\x1b[?7l${lines.join('\n')}\x1b[?7h\n`);
  }

  /** Leaves the whole table in its place. */
  async close(standings: readonly RunStanding[]): Promise<void> {
    setLogger(this.#logger);
    if (standings.length) await printNow(`${this.#erase()}${formatStandings(standings, wholeScreen()).join('\n')}\n`);
  }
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

async function printEvent(event: WatchEvent, task: Task): Promise<void> {
  try {
    await print(`${task.flags.format === 'json' ? JSON.stringify(event) : formatEvent(event)}\n`, task);
  } catch (error) {
    // The table at the end is still wanted when the reader of the events has gone.
    if (!isClosedPipe(error) || task.flags.output === undefined) throw error;
  }
}

/** Follows a run to its end: a live table on a terminal, else a line for each event. */
export async function follow(events: AsyncIterable<WatchEvent>, task: Task): Promise<void> {
  const { format } = task.flags;
  const table = process.stdout.isTTY && process.env.TERM !== 'dumb' && format !== 'json' ? new LiveTable() : undefined;
  const latest = new Map<string, RunStanding>();
  const standings = () =>
    [...latest.values()].sort(
      (a, b) => compareNatural(a.ensemble ?? '', b.ensemble ?? '') || (a.realization ?? 0) - (b.realization ?? 0),
    );
  // A terminal that has gone is reported by the last drawing.
  const draw = () => void table?.draw(standings()).catch(() => undefined);
  const timer = table && setInterval(draw, REDRAW);
  try {
    for await (const event of events) {
      const state = event.type === 'stalled' ? event.type : event.state;
      latest.set(`${event.realization} ${event.ensemble}`, { ...event, state });
      if (!table) await printEvent(event, task);
    }
  } finally {
    clearInterval(timer);
    await table?.close(standings());
  }
  if (!table && latest.size) task.say(formatSummary(standings()));
}
