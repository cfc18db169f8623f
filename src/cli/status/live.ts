import { send } from '../../base/send.js';
import { setLogger } from '../../index.js';
import { formatStandings, type RunStanding, wholeScreen } from './table.js';

/** It takes no signal, so that Ctrl-C leaves the last table on the screen. */
const print = (text: string) => send(process.stdout, Buffer.from(text));

/** A table that is drawn again in its place on a terminal. */
export class LiveTable {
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
    if (lines.join('\n') === this.#lines.join('\n')) return;
    const erase = this.#erase();
    this.#lines = lines;
    // Wrapping is off meanwhile: wide characters would add lines that the next drawing does not erase.
    await print(`${erase}\x1b[?7l${lines.join('\n')}\x1b[?7h\n`);
  }

  /** Leaves the whole table in its place. */
  async close(standings: readonly RunStanding[]): Promise<void> {
    setLogger(this.#logger);
    if (standings.length) await print(`${this.#erase()}${formatStandings(standings, wholeScreen()).join('\n')}\n`);
  }
}
