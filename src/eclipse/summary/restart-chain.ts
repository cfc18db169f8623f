import type { Call } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import { formatList } from '../../base/wording.js';
import { isProducedTotal } from './mnemonics.js';
import { cutParent } from './restart-cut.js';
import {
  type CaseSource,
  joinSteps,
  type StepPiece,
  type StepSource,
  type StepValues,
  type Warn,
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

/** Some of the newest run's columns as another run has them, and their places among those that were asked for. */
function matchColumns(
  newest: CaseSource,
  columns: readonly number[],
  { catalog, path }: CaseSource,
): { columns: readonly number[]; places?: number[] } {
  if (catalog === newest.catalog) return { columns };
  const matched = { columns: [] as number[], places: [] as number[] };
  for (const [place, column] of columns.entries()) {
    const key = newest.catalog.keyAt(column);
    if (catalog.columnOf(key) < 0) continue;
    const [unit, expected] = [catalog.meta(key).unit, newest.catalog.meta(key).unit];
    if (unit && expected && unit !== expected) {
      const fault = `${key} is in ${unit}, but in ${expected} in its restart ${newest.path}`;
      throw new DataError('unit-mismatch', fault, { path });
    }
    matched.columns.push(catalog.columnOf(key));
    matched.places.push(place);
  }
  return matched;
}

/** One source from a run and its ancestors, given newest first. It has the newest run's vectors, matched by key. */
export async function joinChain(chain: readonly CaseSource[], opening: Call, warn: Warn): Promise<StepSource> {
  const [newest] = chain;
  // `isTrusted` says that a piece is followed by another, and that nothing in the headers speaks against the join.
  const pieces = [{ source: newest, count: Infinity, isTrusted: false }];
  const gaps = [...(newest.gaps ?? [])];
  let child = newest;
  for (const parent of chain.slice(1)) {
    const steps = await parent.read([], opening);
    const { count, doubt } = cutParent(parent, steps, child);
    if (doubt) warn(doubt.code, `${parent.path}: ${doubt.message}`, parent.path);
    if (!count) continue;
    const cut = steps.times[count - 1];
    gaps.push(...(parent.gaps ?? []).filter(([, to]) => to <= cut));
    if (doubt?.code === 'restart-gap') gaps.push([cut, child.start]);
    pieces.unshift({ source: parent, count, isTrusted: !doubt });
    child = parent;
  }

  return {
    ...newest,
    start: pieces[0].source.start,
    gaps: gaps.length ? gaps : undefined,
    ownStart: newest.start,
    async read(columns, call) {
      const read: StepPiece[] = [];
      const keys = columns.map((column) => newest.catalog.keyAt(column));
      for (const { source, count } of pieces) {
        const found = matchColumns(newest, columns, source);
        if (found.columns.length < columns.length) {
          const lacking = formatList(
            keys.filter((key) => key && source.catalog.columnOf(key) < 0),
            5,
          );
          const fault = `this earlier run of the restart chain lacks ${lacking}, so those values are missing there`;
          warn('missing-vector', `${source.path}: ${fault}`, source.path);
        }
        const block = await source.read(found.columns, call);
        read.push({ block, count: Math.min(count, block.times.length), places: found.places });
      }
      const joined = joinSteps(read, columns.length);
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
