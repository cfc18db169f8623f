// The process has one event loop, so all calls share one record of when it last turned.

/** Milliseconds of work between turns of the event loop. */
const SLICE = 15;

let lastTurn = performance.now();
let isWatching = false;

/** Whether the event loop may have been held for longer than its slice. */
export function isTurnDue(): boolean {
  return performance.now() - lastTurn > SLICE;
}

/** One `setImmediate` can come before timers and replies have had their turn. The second comes after both. */
function afterWholeTurn(then: () => void): void {
  setImmediate(() => setImmediate(then));
}

/** Waits for the event loop to turn. Those who wait together share one slice, so ask `isTurnDue` again afterwards. */
export function nextTurn(): Promise<void> {
  if (!isWatching) {
    isWatching = true;
    afterWholeTurn(() => {
      isWatching = false;
      lastTurn = performance.now();
    });
  }
  return new Promise(afterWholeTurn);
}
