import type { Call } from './call.js';

/** How many items are worked on at once by default: enough to keep a network disk busy. */
const LANES = 16;

/**
 * The work on one item. `own` is its branch of the call, for its diagnostics. `lane` counts from 0, and no two items
 * are in one lane at once, so a lane can have buffers of its own.
 */
export type LaneWork<Item, Result> = (item: Item, own: Call, index: number, lane: number) => Result | Promise<Result>;

type Ending<Result> = { own: Call; result: Result } | { own: Call; error: unknown };

async function runToEnd<Result>(call: Call, work: (own: Call) => Result | Promise<Result>): Promise<Ending<Result>> {
  let own = call;
  try {
    own = call.branch();
    await own.pace();
    return { own, result: await work(own) };
  } catch (error) {
    return { own, error };
  }
}

function takeOver<Result>(call: Call, ending: Ending<Result>): Result {
  if (ending.own !== call) call.inherit(ending.own);
  if ('error' in ending) throw ending.error;
  return ending.result;
}

/**
 * Does the work on several items at once, with the outcome of a plain loop: results and diagnostics come in the items'
 * order, and the error is that of the first item to have one. It ends only when no work is in progress.
 * Progress is the caller's: advance `call`, not `own`.
 */
export async function sideBySide<Item, Result>(
  items: readonly Item[],
  call: Call,
  work: LaneWork<Item, Result>,
  lanes = LANES,
): Promise<Result[]> {
  const endings: Ending<Result>[] = [];
  let next = 0;
  const runLane = async (lane: number) => {
    while (next < items.length) {
      const index = next++;
      endings[index] = await runToEnd(call, (own) => work(items[index], own, index, lane));
      if ('error' in endings[index]) next = items.length;
    }
  };
  await Promise.all(Array.from({ length: Math.min(lanes, items.length) }, (_, lane) => runLane(lane)));
  const results = endings.map((ending) => takeOver(call, ending));
  call.options.signal?.throwIfAborted();
  return results;
}

/**
 * As `sideBySide`, but yields each result in turn, and works on at most `lanes` items from the one that is yielded.
 * An item's diagnostics reach the call just before its result, and its lane is its own until the next is asked for.
 */
export async function* workAhead<Item, Result>(
  items: readonly Item[],
  call: Call,
  work: LaneWork<Item, Result>,
  lanes = LANES,
): AsyncGenerator<Result> {
  const started: Promise<Ending<Result>>[] = [];
  let next = 0;
  try {
    for (let turn = 0; turn < items.length; turn++) {
      while (next < Math.min(items.length, turn + lanes)) {
        const index = next++;
        started.push(runToEnd(call, (own) => work(items[index], own, index, index % lanes)));
      }
      const ending = await (started.shift() as Promise<Ending<Result>>);
      call.options.signal?.throwIfAborted();
      yield takeOver(call, ending);
    }
  } finally {
    await Promise.all(started);
  }
}
