import { DataError } from '../../base/errors.js';
import type { ByteSource } from '../../io/byte-source.js';
import { withFile } from '../../io/file-source.js';
import { isBinary } from '../arrays/binary.js';
import { applyClock, checkTime, dropSuperseded } from './clock.js';
import type { Smspec } from './smspec.js';
import { type StepValues, BlockJoiner, type CaseSource, type Warn, type Workspace } from './step-source.js';
import { peekLastStep, scanBinarySteps } from './unsmry-binary.js';
import { scanFormattedSteps } from './unsmry-formatted.js';

/** A data file as it was when the case was opened. Steps that are appended later wait for the next call. */
interface DataFile {
  readonly path: string;
  size?: number;
}

function changed(path: string): DataError {
  return new DataError('changed', 'the file was rewritten while it was being read', { path });
}

function asOpened(source: ByteSource, file: DataFile): ByteSource {
  file.size ??= source.size;
  if (source.size < file.size) throw changed(file.path);
  return { name: source.name, size: file.size, read: source.read.bind(source), load: source.load.bind(source) };
}

/** The clock's columns and then the wanted ones, kept for as long as the latter so that read plans are shared. */
const withClock = new WeakMap<readonly number[], { clock: string; all: readonly number[] }>();

function addClock({ clock }: Smspec, columns: readonly number[]): readonly number[] {
  let known = withClock.get(columns);
  if (known?.clock !== clock.columns.join()) {
    withClock.set(columns, (known = { clock: clock.columns.join(), all: [...clock.columns, ...columns] }));
  }
  return known.all;
}

/** Reads the files in turn, up to the first damage. */
async function scanFiles(spec: Smspec, files: DataFile[], columns: readonly number[], workspace: Workspace) {
  const joiner = new BlockJoiner(columns.length);
  let damage: DataError | undefined;
  for (const file of files) {
    const scan = await withFile(file.path, (source) =>
      (isBinary(source) ? scanBinarySteps : scanFormattedSteps)(
        asOpened(source, file),
        spec.width,
        addClock(spec, columns),
        workspace,
      ),
    );
    const block: StepValues = applyClock(scan, spec.clock, file.path);
    damage = scan.damage;
    if (!block.times.length) damage ??= new DataError('truncated', 'it holds no steps', { path: file.path });
    if (files.length === 1) return { block, damage };
    joiner.add(block);
    if (damage) break;
    await workspace.pace();
  }
  return { block: joiner.finish(), damage };
}

/** The end of a whole, unified, binary file that is not a restart: the usual case, which needs no scan. */
function peekEnd(spec: Smspec, file: DataFile): Promise<number | undefined> {
  return withFile(file.path, (source) => {
    const values = peekLastStep(asOpened(source, file), spec.width, spec.clock.columns);
    return values && checkTime(spec.clock.timeOf(values, 0, [0, 1, 2]), spec.clock, file.path);
  });
}

const SPLIT_FILE = /\.[SA]\d{4}$/i;
const stepOf = (path: string) => Number(path.slice(-4));

function warnOfGaps(paths: readonly string[], isRestart: boolean, warn: Warn): void {
  const after = paths.find((path, n) => n + 1 < paths.length && stepOf(paths[n + 1]) > stepOf(path) + 1);
  const [first] = paths;
  if (!isRestart && SPLIT_FILE.test(first) && stepOf(first) > 1)
    warn('missing-steps', `${first}: the files before it are missing, so earlier values are estimates`, first);
  if (after)
    warn(
      'missing-steps',
      `${after}: the file that should follow it is missing, so values across the gap are interpolated`,
      after,
    );
}

/** Opens the data that goes with a header: one unified file, or one for each report step. */
export async function openSummaryData(
  spec: Smspec,
  paths: readonly string[],
  workspace: Workspace,
  warn: Warn,
): Promise<CaseSource> {
  const files = paths.map((path): DataFile => ({ path }));
  const [path] = paths;
  let start = spec.clock.start;
  let end = files.length === 1 && !spec.restart ? await peekEnd(spec, files[0]) : undefined;
  let cut: DataError | undefined;
  if (end === undefined) {
    const { block, damage } = await scanFiles(spec, files, [], workspace);
    if (damage && !block.times.length) throw damage;
    const { times } = dropSuperseded(block, path, warn);
    if (spec.restart) start = times[0];
    [end, cut] = [times[times.length - 1], damage];
  }
  warnOfGaps(paths, Boolean(spec.restart), warn);
  return {
    path,
    catalog: spec.catalog,
    restart: spec.restart,
    fileNumbers: SPLIT_FILE.test(path) ? paths.map(stepOf) : undefined,
    origin: spec.clock.start,
    start,
    end,
    cut: cut?.message,
    async read(columns, space) {
      const { block, damage } = await scanFiles(spec, files, columns, space);
      if (block.times.at(-1) !== end || (damage && !cut)) throw damage ?? changed(path);
      return dropSuperseded(block, path, warn);
    },
  };
}
