/** Results that are under way, and are wanted in the order in which they were begun. */
export class PendingResults<T> {
  readonly #results: Promise<T>[] = [];

  add(result: Promise<T>): void {
    // A failure surfaces when its turn comes.
    result.catch(() => undefined);
    this.#results.push(result);
  }

  /** Yields the results that are next, until at most `left` are under way. */
  async *take(left = 0): AsyncGenerator<T> {
    for (const result of this.#results.splice(0, Math.max(0, this.#results.length - left))) yield await result;
  }
}
