import { BufferPool } from '../../base/buffer-pool.js';
import type { Call } from '../../base/call.js';
import type { ScannedFile } from '../arrays/array-file.js';
import { asDamage } from '../arrays/decode.js';
import { StepList, type StoredSteps, unexpectedArray } from './step-list.js';

/** Reads some columns at every whole step of a FUNSMRY or Annnn file. Only their words are parsed. */
export function readFormattedSteps(
  { file, index }: ScannedFile,
  width: number,
  columns: readonly number[],
  call: Call,
): Promise<StoredSteps> {
  const order = [...columns.keys()].sort((a, b) => columns[a] - columns[b]);
  const places = Float64Array.from(order, (n) => columns[n]);
  const steps = new StepList(
    file.path,
    index.headers.filter(({ count }) => count === width).length,
    columns.length,
    call.shared(BufferPool),
  );
  return file.open(call, async (arrays) => {
    try {
      for (const header of index.headers) {
        if (header.name === 'SEQHDR' || header.name === 'MINISTEP') steps.addCounter(header.name);
        if (header.name !== 'PARAMS') continue;
        if (header.count !== width || header.type !== 'REAL') throw unexpectedArray(file.path, header, width);
        const values = await arrays.pick(header, places);
        const row = steps.addStep();
        for (let n = 0; n < order.length; n++) steps.values[row + order[n]] = values[n];
      }
      return steps.finish(index.damage);
    } catch (error) {
      return steps.finish(asDamage(error));
    }
  });
}
