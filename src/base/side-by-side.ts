import pMap, { pMapSkip } from 'p-map';
import type { Call } from './call.js';

/** How many items are worked on at once by default: enough to keep a network disk busy. */
const CONCURRENCY = 16;

/** The work on one item. `own` is its branch of the call, for its diagnostics. */
type ItemWork<Item, Result> = (item: Item, own: Call, index: number) => Result | Promise<Result>;

type Ending<Result> = { own: Call; result: Result } | { own: Call; error: unknown };

async function runToEnd<Result>(call: Call, work: (own: Call) => Result | Promise<Result>): Promise<Ending<Result>> {
  const own = call.branch();
  try {
    await own.pace();
    return { own, result: await work(own) };
  } catch (error) {
    return { own, error };
  }
}

function takeOver<Result>(call: Call, ending: Ending<Result>): Result {
  call.inherit(ending.own);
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
  work: ItemWork<Item, Result>,
  concurrency = CONCURRENCY,
): Promise<Result[]> {
  let hasFailed = false;
  const runItem = async (item: Item, index: number) => {
    if (hasFailed) return pMapSkip;
    const ending = await runToEnd(call, (own) => work(item, own, index));
    hasFailed ||= 'error' in ending;
    return ending;
  };
  const endings = await pMap(items, runItem, { concurrency });
  const results = endings.map((ending) => takeOver(call, ending));
  call.options.signal?.throwIfAborted();
  return results;
}

/**
 * As `sideBySide`, but yields each result in turn, and works on at most `concurrency` items from the one that is yielded.
 * An item's diagnostics reach the call just before its result, and nothing else with its index modulo `concurrency`
 * starts until the next is asked for, so those items can share a buffer.
 */
export async function* workAhead<Item, Result>(
  items: readonly Item[],
  call: Call,
  work: ItemWork<Item, Result>,
  concurrency = CONCURRENCY,
): AsyncGenerator<Result> {
  const started: Promise<Ending<Result>>[] = [];
  let next = 0;
  try {
    for (let turn = 0; turn < items.length; turn++) {
      while (next < Math.min(items.length, turn + concurrency)) {
        const index = next++;
        started.push(runToEnd(call, (own) => work(items[index], own, index)));
      }
      const ending = await (started.shift() as Promise<Ending<Result>>);
      call.options.signal?.throwIfAborted();
      yield takeOver(call, ending);
    }
  } finally {
    await Promise.all(started);
  }
}
