import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { Call } from '../../src/base/call.js';
import { type LaneWork, sideBySide, workAhead } from '../../src/base/side-by-side.js';

const ITEMS = [0, 1, 2, 3, 4, 5, 6, 7];

async function collectAhead(items: number[], call: Call, work: LaneWork<number, unknown>, lanes?: number) {
  const results: unknown[] = [];
  for await (const result of workAhead(items, call, work, lanes)) results.push(result);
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

  test('gives each item a lane of its own', async () => {
    const busy = new Set<number>();
    let most = 0;
    const work: LaneWork<number, void> = async (item, _own, _index, lane) => {
      expect(busy.has(lane)).toBe(false);
      most = Math.max(most, busy.add(lane).size);
      await sleep(5 + (item % 3));
      busy.delete(lane);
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
