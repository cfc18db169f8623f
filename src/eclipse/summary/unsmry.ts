// A run's header with its data: one unified file, or one for each report step.
import { BufferPool } from '../../base/buffer-pool.js';
import type { Call } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import { onceInCall } from '../../base/findings.js';
import { changedFile } from '../../io/disk.js';
import { InputFile } from '../../io/input-file.js';
import { scanFile, type ScannedFile } from '../arrays/array-file.js';
import { asDamage, isBinary } from '../arrays/decode.js';
import { applyClock, checkTime, dropSuperseded } from './clock.js';
import { decodeSmspec, type Smspec } from './smspec.js';
import {
  type CaseSource,
  joinSteps,
  StepList,
  type StepValues,
  type StoredSteps,
  unexpectedArray,
  type Warn,
} from './step-source.js';
import { readBinarySteps, readLastStep } from './unsmry-binary.js';

/** Whether a run is opened for itself, or as the history of a restart. */
export type RunRole = 'own' | 'parent';

/** A data file as it was when the case was opened. Steps that are appended later wait for the next call. */
interface DataFile {
  readonly input: InputFile;
  /** Set once it is known to be formatted. */
  scanned?: ScannedFile;
}

/** What a call knows of a run's files. A report opens each run many times, and then sees it as it first was. */
interface SummaryFiles {
  readonly spec: Smspec;
  readonly files: readonly DataFile[];
  readonly start: number;
  readonly end: number;
  /** Why the steps stop early. */
  readonly cut?: DataError | undefined;
  /** The steps without any column, if they had to be read to find the end. */
  readonly steps?: StepValues;
}

/** Some columns at the steps that are whole, and why there are no more steps. */
interface WholeSteps {
  readonly block: StepValues;
  readonly damage: DataError | undefined;
}

async function readFile(data: DataFile, width: number, columns: readonly number[], call: Call): Promise<StoredSteps> {
  if (!data.scanned) {
    const steps = await data.input.open(call, async (file) =>
      isBinary(await file.read(0, 1)) ? readBinarySteps(file, width, columns, call.shared(BufferPool)) : undefined,
    );
    if (steps) return steps;
    data.scanned = await scanFile(data.input, call);
  }
  return readFormattedSteps(data.scanned, width, columns, call);
}

/** Reads the files in turn, up to the first damage. */
async function readFiles(
  { width, clock }: Smspec,
  files: readonly DataFile[],
  columns: readonly number[],
  call: Call,
): Promise<WholeSteps> {
  const blocks: StepValues[] = [];
  let damage: DataError | undefined;
  for (const data of files) {
    const { path } = data.input;
    const stored = await readFile(data, width, [...clock.columns, ...columns], call);
    blocks.push(applyClock(stored, clock, path));
    damage = stored.damage;
    if (!stored.stepOffsets.length) damage ??= new DataError('truncated', 'it holds no steps', { path });
    if (damage) break;
  }
  const pieces = blocks.map((block) => ({ block, count: block.times.length }));
  return { block: blocks.length === 1 ? blocks[0] : joinSteps(pieces, columns.length), damage };
}

async function findSpan(spec: Smspec, paths: readonly string[], call: Call): Promise<SummaryFiles> {
  const { width, clock, restart } = spec;
  const files = paths.map((path): DataFile => ({ input: new InputFile(path, { mayGrow: true }) }));
  if (files.length === 1 && !restart) {
    // The usual case, where the last step tells all.
    const last = await files[0].input.open(call, (file) => readLastStep(file, width, clock.columns));
    if (last)
      return { spec, files, start: clock.start, end: checkTime(clock.timeOf(last, 0, [0, 1, 2]), clock, paths[0]) };
  }
  const { block, damage } = await readFiles(spec, files, [], call);
  if (damage && !block.times.length) throw damage;
  const { times } = dropSuperseded(block, paths[0], () => undefined);
  return {
    spec,
    files,
    start: restart ? times[0] : clock.start,
    end: times[times.length - 1],
    cut: damage,
    steps: block,
  };
}

function loadHeader(header: InputFile, call: Call): Promise<Smspec> {
  const { path } = header;
  return header.open(call, (file) => {
    if (file.size >= 2 ** 31) throw new DataError('corrupt', 'it is too large to be a summary header', { path });
    return file.decodeRanges([{ position: 0, length: file.size }], ([bytes]) => decodeSmspec(bytes, path));
  });
}

const isChanged = (error: unknown) => error instanceof DataError && error.code === 'changed';

/** Throws `changed` unless the header still says the same. Flow writes it again at each report step. */
async function checkHeader(header: InputFile, spec: Smspec, call: Call): Promise<void> {
  try {
    await header.open(call, () => undefined);
  } catch (error) {
    if (!isChanged(error)) throw error;
    // One that is half written counts as another.
    const now = await loadHeader(new InputFile(header.path), call).catch(() => undefined);
    if (now?.catalog !== spec.catalog || now.clock.start !== spec.clock.start) throw error;
  }
}

/** How often a run is opened while its header is being written. */
const MOST_TRIES = 5;

async function loadSummaryFiles(headerPath: string, paths: readonly string[], call: Call): Promise<SummaryFiles> {
  for (let tries = 1; ; tries++) {
    try {
      const header = new InputFile(headerPath);
      const run = await findSpan(await loadHeader(header, call), paths, call);
      // A new run may have come between the header and the data.
      await checkHeader(header, run.spec, call);
      return run;
    } catch (error) {
      if (!isChanged(error) || tries === MOST_TRIES) throw error;
    }
  }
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
 * Opens an SMSPEC and its data. A parent is opened without asking whether it has finished, so what was seen of it then must
 * not serve when it is opened for itself.
 */
export async function openUnsmry(
  header: string,
  paths: readonly string[],
  role: RunRole,
  opening: Call,
  warn: Warn,
): Promise<CaseSource> {
  const [path] = paths;
  const run = await onceInCall(opening, `${role} summary`, path, () => loadSummaryFiles(header, paths, opening));
  const { spec, files, start, end, cut, steps } = run;
  if (steps) dropSuperseded(steps, path, warn);
  warnOfGaps(paths, Boolean(spec.restart), warn);
  const readAll = async (columns: readonly number[], call: Call) => {
    const { block, damage } = await readFiles(spec, files, columns, call);
    if (block.times.at(-1) !== end || (damage && !cut)) throw damage ?? changedFile(path);
    return block;
  };
  // Many restarts may share this run as their history.
  const readSteps = (call: Call) => steps ?? onceInCall(call, `${role} steps`, path, () => readAll([], call));
  return {
    path,
    catalog: spec.catalog,
    restart: spec.restart,
    fileNumbers: SPLIT_FILE.test(path) ? paths.map(stepOf) : undefined,
    origin: spec.clock.start,
    start,
    end,
    cut: cut?.message ?? (spec.isUnfinished ? 'the simulator is still running, or was killed' : undefined),
    read: async (columns, call) =>
      dropSuperseded(await (columns.length ? readAll(columns, call) : readSteps(call)), path, warn),
  };
}

/** Reads some columns at every whole step of a FUNSMRY or Annnn file. Only their words are parsed. */
function readFormattedSteps(
  { file, index }: ScannedFile,
  width: number,
  columns: readonly number[],
  call: Call,
): Promise<StoredSteps> {
  const order = [...columns.keys()].sort((a, b) => columns[a] - columns[b]);
  const places = Float64Array.from(order, (n) => columns[n]);
  const most = index.headers.filter(({ count }) => count === width).length;
  const steps = new StepList(file.path, most, columns.length, call.shared(BufferPool));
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
