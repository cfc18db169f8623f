import { formatTime } from '../../base/dates.js';
import { DataError } from '../../base/errors.js';
import { formatList } from '../../base/wording.js';
import { countUpTo } from '../../series/time-index.js';
import { BlockJoiner, type CaseSource, type Steps, type StepSource, type Warn, type Workspace } from './step-source.js';

/**
 * How many of a parent's steps come before its child. Where the parent ran on past the restart, its small steps
 * between that report and the child's first step belong to another future, and go too.
 */
function inheritedSteps({ times, reports }: Steps, firstReport: number, child: CaseSource): number {
  const before = countUpTo(times, child.start - 1);
  if (before === times.length || !reports) return before;
  const reported = reports.subarray(0, before).reduce((sum, flag) => sum + flag, 0);
  return reported > 0 && firstReport + reported === child.restart?.step
    ? reports.lastIndexOf(1, before - 1) + 1
    : before;
}

/** One source from a run and its ancestors, given newest first. It has the newest run's vectors, matched by key. */
export async function joinChain(chain: readonly CaseSource[], workspace: Workspace, warn: Warn): Promise<StepSource> {
  const [newest] = chain;
  const pieces = [{ source: newest, count: Infinity }];
  let child = newest;
  for (const parent of chain.slice(1)) {
    const steps = await parent.read([], workspace);
    const firstReport = Math.max(0, parent.restart?.step ?? 0);
    const count = inheritedSteps(steps, firstReport, child);
    const lastReport = firstReport + (steps.reports ?? new Uint8Array()).reduce((sum, flag) => sum + flag, 0);
    if (parent.end < child.start && (parent.cut || lastReport < (child.restart?.step ?? 0))) {
      const gap = `it ends at ${formatTime(parent.end)}, before the step that ${child.path} restarts from`;
      warn(
        'restart-gap',
        `${parent.path}: ${gap}; values up to ${formatTime(child.start)} are interpolated`,
        parent.path,
      );
    }
    pieces.unshift({ source: parent, count });
    if (count) child = parent;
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
    start: Math.min(...chain.map(({ start }) => start)),
    async read(columns, space) {
      const joiner = new BlockJoiner(columns.length);
      for (const { source, count } of pieces) {
        const found = shared(source, columns);
        if (count && found.length < columns.length) {
          const keys = columns.flatMap((column) => keyOfColumn.get(column) ?? []);
          const lacking = formatList(
            keys.filter((key) => source.catalog.columnOf(key) < 0),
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
      return joiner.finish();
    },
  };
}
