import type { Progress } from '../index.js';

const WIDTH = 30;
/** Milliseconds between redraws, and before the first: a quick command shows no bar. */
const PAUSE = 100;

/** A bar on one line of a terminal's stderr. It draws nothing elsewhere. */
export class ProgressBar {
  #drawn = false;
  #last = Date.now();

  constructor(
    readonly label: string,
    readonly shown: boolean,
  ) {}

  readonly update = ({ done, total }: Progress): void => {
    if (!this.shown || Date.now() - this.#last < PAUSE) return;
    const filled = Math.round((WIDTH * done) / total);
    const line = `${this.label} [${'#'.repeat(filled)}${'-'.repeat(WIDTH - filled)}] ${Math.floor((100 * done) / total)}%`;
    process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
    this.#drawn = true;
    this.#last = Date.now();
  };

  /** Frees the line for other output. */
  clear(): void {
    if (this.#drawn) process.stderr.write('\r\x1b[K');
    this.#drawn = false;
  }
}
