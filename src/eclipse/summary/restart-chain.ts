import { DataError } from '../../base/errors.js';
import { formatList } from '../../base/wording.js';
import { isProducedTotal } from './mnemonics.js';
import { cutParent } from './restart-cut.js';
import {
  BlockJoiner,
  type CaseSource,
  type StepSource,
  type StepValues,
  type Warn,
  type Workspace,
} from './step-source.js';

/** A fall in a total that neither rounding nor crossflow explains, relative to the total. */
const FALL = 1e-3;

/** The totals of production among a block's `keys` that are lower at `step` than at the step before. */
function fallingTotals(
  { values, stepOffsets, columnOffsets }: StepValues,
  keys: readonly string[],
  step: number,
): string[] {
  return keys.filter((key, place) => {
    const before = values[stepOffsets[step - 1] + columnOffsets[place]];
    const after = values[stepOffsets[step] + columnOffsets[place]];
    return before > 0 && after < before * (1 - FALL) && isProducedTotal(key);
  });
}

/** One source from a run and its ancestors, given newest first. It has the newest run's vectors, matched by key. */
export async function joinChain(chain: readonly CaseSource[], workspace: Workspace, warn: Warn): Promise<StepSource> {
  const [newest] = chain;
  // `isTrusted` says that a piece is followed by another, and that nothing in the headers speaks against the join.
  const pieces = [{ source: newest, count: Infinity, isTrusted: false }];
  let child = newest;
  for (const parent of chain.slice(1)) {
    const { count, doubt } = cutParent(parent, await parent.read([], workspace), child);
    if (doubt) warn(doubt.code, `${parent.path}: ${doubt.message}`, parent.path);
    if (!count) continue;
    pieces.unshift({ source: parent, count, isTrusted: !doubt });
    child = parent;
  }
  const keyOfColumn = new Map(newest.catalog.keys.map((key) => [newest.catalog.columnOf(key), key]));

  const shared = ({ catalog, path }: CaseSource, columns: readonly number[]) =>
    columns.flatMap((column, place) => {
      const key = keyOfColumn.get(column) ?? '';
      if (catalog.columnOf(key) < 0) return [];
      const [unit, expected] = [catalog.meta(key).unit, newest.catalog.meta(key).unit];
      if (unit === expected || !unit || !expected) return [{ place, column: catalog.columnOf(key) }];
      throw new DataError('unit-mismatch', `${key} is in ${unit}, but in ${expected} in its restart ${newest.path}`, {
        path,
      });
    });

  return {
    ...newest,
    start: pieces[0].source.start,
    costOf(columns, call) {
      const { bytes = 0, milliseconds = 0 } = newest.costOf?.(columns, call) ?? {};
      // The steps are held as they are read, as pieces, and joined.
      return { bytes: 3 * pieces.length * bytes, milliseconds: pieces.length * milliseconds };
    },
    async read(columns, space) {
      const joiner = new BlockJoiner(columns.length);
      const keys = columns.map((column) => keyOfColumn.get(column) ?? '');
      for (const { source, count } of pieces) {
        const found = shared(source, columns);
        if (found.length < columns.length) {
          const lacking = formatList(
            keys.filter((key) => key && source.catalog.columnOf(key) < 0),
            5,
          );
          const fault = `this earlier run of the restart chain lacks ${lacking}, so those values are missing there`;
          warn('missing-vector', `${source.path}: ${fault}`, source.path);
        }
        const block = await source.read(
          found.map(({ column }) => column),
          space,
        );
        joiner.add(
          block,
          Math.min(count, block.times.length),
          found.map(({ place }) => place),
        );
      }
      const joined = joiner.finish(space);
      let join = 0;
      for (const { source, count, isTrusted } of pieces) {
        join += count;
        const fallen = isTrusted ? fallingTotals(joined, keys, join) : [];
        if (!fallen.length) continue;
        const fault = `its restart does not go on from its totals, so there is a fall in ${formatList(fallen, 5)}`;
        warn('restart-mismatch', `${source.path}: ${fault}; it may have been run again since`, source.path);
      }
      return joined;
    },
  };
}
