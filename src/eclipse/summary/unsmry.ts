import type { Call } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import { type DiskFile, openFile } from '../../io/disk/disk-file.js';
import { onceInCall } from '../../io/disk/disk.js';
import { settle } from '../../io/disk/settle.js';
import { isBinary } from '../arrays/binary.js';
import { applyClock, checkTime, dropSuperseded } from './clock.js';
import { costOfScan, scanBinarySteps } from './scan-steps.js';
import type { Smspec } from './smspec.js';
import { type StepValues, BlockJoiner, type CaseSource, type Warn, type Workspace } from './step-source.js';
import { peekLastStep, planStepReads, type StepReads } from './unsmry-binary.js';
import { scanFormattedSteps } from './unsmry-formatted.js';

/** A data file as it was when the case was opened. Steps that are appended later wait for the next call. */
interface DataFile {
  readonly path: string;
  size?: number;
  isBinary?: boolean;
}

function changed(path: string): DataError {
  return new DataError('changed', 'the file was rewritten while it was being read', { path });
}

function withDataFile<T>(data: DataFile, call: Call, use: (file: DiskFile) => Promise<T>): Promise<T> {
  return openFile(data.path, call, async (file) => {
    data.size ??= file.size;
    if (file.size < data.size) throw changed(data.path);
    file.size = data.size;
    data.isBinary ??= await settle(call, () => isBinary(file));
    return use(file);
  });
}

/** What is read of each step for some columns. Realizations ask for the same ones, as the same array. */
class KnownReads {
  readonly #known = new WeakMap<readonly number[], { clock: string; reads: StepReads }>();

  /** The clock's columns come first. */
  of({ clock }: Smspec, columns: readonly number[]): StepReads {
    let known = this.#known.get(columns);
    if (known?.clock !== clock.columns.join()) {
      known = { clock: clock.columns.join(), reads: planStepReads([...clock.columns, ...columns]) };
      this.#known.set(columns, known);
    }
    return known.reads;
  }
}

/** Reads the files in turn, up to the first damage. */
async function scanFiles(spec: Smspec, files: DataFile[], columns: readonly number[], workspace: Workspace) {
  const reads = workspace.call.shared(KnownReads).of(spec, columns);
  const joiner = new BlockJoiner(columns.length);
  let damage: DataError | undefined;
  for (const data of files) {
    const scan = await withDataFile(data, workspace.call, (file) =>
      data.isBinary
        ? scanBinarySteps(file, spec.width, reads, workspace)
        : scanFormattedSteps(file, spec.width, reads.columns, workspace),
    );
    const block: StepValues = applyClock(scan, spec.clock, data.path);
    damage = scan.damage;
    if (!block.times.length) damage ??= new DataError('truncated', 'it holds no steps', { path: data.path });
    if (files.length === 1) return { block, damage };
    joiner.add(block);
    if (damage) break;
    await workspace.pace();
  }
  return { block: joiner.finish(workspace), damage };
}

/** The end of a whole, unified, binary file that is not a restart: the usual case, which needs no scan. */
function peekEnd({ width, clock }: Smspec, data: DataFile, call: Call): Promise<number | undefined> {
  return withDataFile(data, call, async (file) => {
    const values = await settle(call, () => peekLastStep(file, width, clock.columns));
    return values && checkTime(clock.timeOf(values, 0, [0, 1, 2]), clock, data.path);
  });
}

/** A block's steps without its columns, and so without its workspace. */
function withoutColumns({ times, reports }: StepValues): StepValues {
  const stepOffsets = new Int32Array(times.length);
  return { times, reports, stepOffsets, values: new Float32Array(0), columnOffsets: new Int32Array(0) };
}

/** Whether a run is opened for itself, or as the history of a restart. */
export type RunRole = 'own' | 'parent';

/** What a call knows of a run's data files. A report opens each run many times, and then sees it as it first was. */
interface DataSurvey {
  readonly files: DataFile[];
  readonly start: number;
  readonly end: number;
  /** Why the steps stop early. */
  readonly cut: DataError | undefined;
  /** All the stored steps, with no columns, once they have been read. */
  steps: StepValues | undefined;
}

async function surveyFiles(spec: Smspec, paths: readonly string[], workspace: Workspace): Promise<DataSurvey> {
  const files = paths.map((path): DataFile => ({ path }));
  const origin = spec.clock.start;
  const end = files.length === 1 && !spec.restart ? await peekEnd(spec, files[0], workspace.call) : undefined;
  if (end !== undefined) return { files, start: origin, end, cut: undefined, steps: undefined };
  const { block, damage } = await scanFiles(spec, files, [], workspace);
  if (damage && !block.times.length) throw damage;
  // Each opener gives the warning for itself.
  const { times } = dropSuperseded(block, paths[0], () => undefined);
  const start = spec.restart ? times[0] : origin;
  return { files, start, end: times[times.length - 1], cut: damage, steps: withoutColumns(block) };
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

/**
 * Opens the data that goes with a header: one unified file, or one for each report step. A parent is opened without
 * asking whether it has finished, so what was seen of it then must not serve when it is opened for itself.
 */
export async function openSummaryData(
  spec: Smspec,
  paths: readonly string[],
  role: RunRole,
  workspace: Workspace,
  warn: Warn,
): Promise<CaseSource> {
  const [path] = paths;
  const survey = await onceInCall(workspace.call, `${role} steps`, path, () => surveyFiles(spec, paths, workspace));
  const { files, start, end, cut } = survey;
  let steps = survey.steps && dropSuperseded(survey.steps, path, warn);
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
    costOf(columns, call) {
      const size = files.reduce((sum, file) => sum + (file.size ?? 0), 0);
      if (!files[0].isBinary) return { bytes: size, milliseconds: 0 };
      return costOfScan(size, spec.width, call.shared(KnownReads).of(spec, columns));
    },
    async read(columns, space) {
      if (steps && !columns.length) return steps;
      const { block, damage } = await scanFiles(spec, files, columns, space);
      if (block.times.at(-1) !== end || (damage && !cut)) throw damage ?? changed(path);
      if (columns.length) return dropSuperseded(block, path, warn);
      survey.steps = withoutColumns(block);
      steps = dropSuperseded(survey.steps, path, warn);
      return steps;
    },
  };
}
