// Passes over a run's data files, each for some columns at every step.
import type { Call } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import { type DiskFile, openFile } from '../../io/disk/disk-file.js';
import { settle } from '../../io/disk/settle.js';
import { statPath } from '../../io/folder.js';
import { runPaced } from '../../io/tables/steps.js';
import { isBinary } from '../arrays/binary.js';
import { BlockJoiner } from './blocks.js';
import { applyClock, checkTime } from './clock.js';
import { costOfScan, scanBinarySteps } from './scan-steps.js';
import type { Smspec } from './smspec.js';
import type { ReadCost, StepValues, Workspace } from './step-source.js';
import { ExpectedVectors, KeptSteps } from './taken-along.js';
import { peekLastStep, planStepReads, type StepReads } from './unsmry-binary.js';
import { scanFormattedSteps } from './unsmry-formatted.js';

/** A data file as it was when the case was opened. Steps that are appended later wait for the next call. */
export interface DataFile {
  readonly path: string;
  size?: number;
  isBinary?: boolean;
}

export function changed(path: string): DataError {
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

/** Some columns at the steps that are whole, and why there are no more steps. */
export interface Pass {
  readonly block: StepValues;
  readonly damage: DataError | undefined;
}

function scanFile(spec: Smspec, data: DataFile, reads: StepReads, workspace: Workspace): Promise<Pass> {
  return withDataFile(data, workspace.call, async (file) => {
    const scan = data.isBinary
      ? await scanBinarySteps(file, spec.width, reads, workspace)
      : await scanFormattedSteps(file, spec.width, reads.columns, workspace);
    const block = applyClock(scan, spec.clock, data.path);
    const empty = block.times.length ? undefined : new DataError('truncated', 'it holds no steps', { path: data.path });
    return { block, damage: scan.damage ?? empty };
  });
}

/** Reads the files in turn, up to the first damage. */
export async function scanFiles(
  spec: Smspec,
  files: DataFile[],
  columns: readonly number[],
  workspace: Workspace,
): Promise<Pass> {
  const reads = workspace.call.shared(KnownReads).of(spec, columns);
  if (files.length === 1) return scanFile(spec, files[0], reads, workspace);
  const joiner = new BlockJoiner(columns.length, workspace, 'files');
  for (const data of files) {
    const { block, damage } = await scanFile(spec, data, reads, workspace);
    await joiner.add(block);
    if (damage) return { block: joiner.finish(), damage };
  }
  return { block: joiner.finish(), damage: undefined };
}

/** What `scanFiles` takes, once the files have been opened. */
export function costOfPass(spec: Smspec, files: readonly DataFile[], columns: readonly number[], call: Call): ReadCost {
  const size = files.reduce((sum, file) => sum + (file.size ?? 0), 0);
  if (!files[0].isBinary) return { bytes: size, milliseconds: 0 };
  return costOfScan(size, spec.width, call.shared(KnownReads).of(spec, columns));
}

const NO_COLUMNS: readonly number[] = [];

/** The columns of the expected vectors, if there is room for them. */
async function columnsToTake(spec: Smspec, files: readonly DataFile[], call: Call): Promise<readonly number[]> {
  const expected = call.shared(ExpectedVectors);
  const columns = await runPaced(expected.columnsIn(spec.catalog), call);
  if (!columns.length) return NO_COLUMNS;
  // Of a file for each report, the middle one stands for all.
  const typical = files[Math.floor(files.length / 2)];
  // The pass names any fault, if it gets as far as that file.
  const size = typical.size ?? (await settle(call, () => statPath(typical.path)).catch(() => undefined))?.size;
  if (size === undefined) return NO_COLUMNS;
  const held = costOfScan(size, spec.width, call.shared(KnownReads).of(spec, columns)).bytes;
  return expected.reserve(held, (files.length * size * columns.length) / spec.width) ? columns : NO_COLUMNS;
}

/** Finds the steps, and takes the expected vectors along. */
export async function scanAndKeep(
  spec: Smspec,
  files: DataFile[],
  workspace: Workspace,
): Promise<Pass & { kept: KeptSteps }> {
  const scan = async (columns: readonly number[]) => {
    const pass = await scanFiles(spec, files, columns, workspace);
    return { ...pass, kept: new KeptSteps(pass.block, columns) };
  };
  const columns = await columnsToTake(spec, files, workspace.call);
  const pass = await scan(columns);
  // A wider pass checks more record markers, and where the steps end must not depend on the room that was left.
  return columns.length && pass.damage?.code === 'corrupt' ? scan(NO_COLUMNS) : pass;
}

/** The end of a whole, unified, binary file that is not a restart: the usual case, which needs no scan. */
export function peekEnd({ width, clock }: Smspec, data: DataFile, call: Call): Promise<number | undefined> {
  return withDataFile(data, call, async (file) => {
    const values = await settle(call, () => peekLastStep(file, width, clock.columns));
    return values && checkTime(clock.timeOf(values, 0, [0, 1, 2]), clock, data.path);
  });
}
