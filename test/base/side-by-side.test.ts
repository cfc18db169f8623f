import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { Call } from '../../src/base/call.js';
import { sideBySide, workAhead } from '../../src/base/side-by-side.js';

const ITEMS = [0, 1, 2, 3, 4, 5, 6, 7];

async function collectAhead(items: number[], call: Call, work, concurrency?: number) {
  const results: unknown[] = [];
  for await (const result of workAhead(items, call, work, concurrency)) results.push(result);
  return results;
}

describe.each([
  ['sideBySide', sideBySide<number, unknown>],
  ['workAhead', collectAhead],
])('%s', (_, run) => {
  const lastFirst = async (item: number, own: Call) => {
    await sleep(2 * (8 - item));
    own.warn({}, 'odd', `item ${item}`);
    return 10 * item;
  };

  test('keeps results and diagnostics in order, whichever ends first', async () => {
    const call = new Call('test');
    expect(await run(ITEMS, call, lastFirst)).toEqual([0, 10, 20, 30, 40, 50, 60, 70]);
    expect(call.diagnostics.map(({ message }) => message)).toEqual(ITEMS.map((item) => `item ${item}`));
  });

  test('throws the error of the first item, not the earliest error', async () => {
    await expect(run(ITEMS, new Call('test', { strict: true }), lastFirst)).rejects.toThrow('item 0');
  });

  test('works on just so many items at once', async () => {
    let [busy, most] = [0, 0];
    const work = async (item: number) => {
      most = Math.max(most, ++busy);
      await sleep(5 + (item % 3));
      busy--;
    };
    await run(ITEMS, new Call('test'), work, 3);
    expect(most).toBe(3);
  });

  test('starts nothing after an abort, and leaves nothing in progress', async () => {
    const controller = new AbortController();
    const [begun, ended]: number[][] = [[], []];
    const work = async (item: number) => {
      begun.push(item);
      if (item === 1) controller.abort(new Error('stop'));
      await sleep(2);
      ended.push(item);
    };
    await expect(run(ITEMS, new Call('test', { signal: controller.signal }), work, 2)).rejects.toThrow('stop');
    expect([begun, ended.sort()]).toEqual([
      [0, 1],
      [0, 1],
    ]);
  });
});

test('workAhead lets the items with one index modulo the concurrency share a buffer', async () => {
  const buffers = [[0], [0], [0]];
  const fill = (item: number, _: Call, index: number) => buffers[index % 3].fill(item);
  const seen: number[] = [];
  for await (const buffer of workAhead(ITEMS, new Call('test'), fill, 3)) {
    await sleep(2);
    seen.push(buffer[0]);
  }
  expect(seen).toEqual(ITEMS);
});
