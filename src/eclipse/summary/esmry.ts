import type { Call } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import { strided } from '../../base/strided.js';
import { type DiskFile, openFile } from '../../io/disk/disk-file.js';
import { sharedHeaderNow } from '../../io/header-cache.js';
import { Catalog } from './catalog.js';
import { applyClock, type Clock, clockOf, dropSuperseded, toStartTime } from './clock.js';
import { loadEsmryArrays } from './esmry-arrays.js';
import { metaOfKey } from './keys.js';
import type { NamedArrays } from './named-arrays.js';
import { type CaseSource, type RestartLink, type StepValues, toRestartLink, type Warn } from './step-source.js';
import { Workspace } from './workspace.js';

/** The slots of START after the minute. */
const START = { second: 5, millisecond: 6 };

interface EsmryHeader {
  readonly catalog: Catalog;
  readonly clock: Clock;
  readonly restart: RestartLink | undefined;
  readonly steps: number;
  readonly reports: Uint8Array | undefined;
}

function decodeCatalog(arrays: NamedArrays): Catalog {
  const keys = arrays.texts('KEYCHECK');
  const units = arrays.texts('UNITS', keys.length);
  return new Catalog(keys, (column) => metaOfKey(keys[column], units[column]));
}

async function loadHeader(file: DiskFile, call: Call): Promise<EsmryHeader> {
  const path = file.name;
  const arrays = await loadEsmryArrays(file, [], call);
  const headEnd = arrays.find('V0')?.offset ?? file.size;
  await file.fetch([{ position: 0, length: headEnd }]);
  const stored = ['KEYCHECK', 'UNITS'].map((name) => {
    const { offset = 0, end = 0 } = arrays.find(name) ?? {};
    const bytes = Buffer.allocUnsafe(end - offset);
    file.read(bytes, 0, bytes.length, offset);
    return bytes;
  });
  const catalog = sharedHeaderNow(['ESMRY', ...stored], () => decodeCatalog(arrays));
  const date = arrays.integers('START');
  const milliseconds = 1000 * (date.at(START.second) ?? 0) + (date.at(START.millisecond) ?? 0);
  const clock = clockOf(catalog, toStartTime(date, milliseconds, path), path);
  const flags = Uint8Array.from(arrays.integers('RSTEP'), (flag) => (flag ? 1 : 0));
  if (!flags.length) throw new DataError('truncated', 'it holds no steps', { path });
  const restartStep = arrays.find('RSTNUM') ? arrays.integers('RSTNUM')[0] : 0;
  const restart = toRestartLink(arrays.joinedText('RESTART'), restartStep);
  return { catalog, clock, restart, steps: flags.length, reports: flags.includes(1) ? flags : undefined };
}

async function loadColumns(
  file: DiskFile,
  { clock, steps, reports }: EsmryHeader,
  columns: readonly number[],
  workspace: Workspace,
): Promise<StepValues> {
  const path = file.name;
  const all = [...clock.columns, ...columns];
  const arrays = await loadEsmryArrays(file, all, workspace.call);
  // The simulator rewrites the file as it runs, so it may have gained steps since it was opened.
  const stored = arrays.find('RSTEP')?.count ?? 0;
  if (stored < steps) throw new DataError('changed', 'the file was rewritten while it was being read', { path });
  const values = new Float32Array(workspace.take(4 * all.length * steps), 0, all.length * steps);
  for (const [n, column] of all.entries()) {
    values.set(arrays.floats(`V${column}`, stored).subarray(0, steps), n * steps);
    if (n % 256 === 255) await workspace.pace();
  }
  const matrix = { values, stepOffsets: strided(steps, 1), columnOffsets: strided(all.length, steps), reports };
  return applyClock(matrix, clock, path);
}

/** Opens OPM's column-wise summary file, which is header and data in one. */
export function openEsmry(path: string, call: Call, warn: Warn): Promise<CaseSource> {
  return openFile(path, call, async (opened) => {
    const header = await loadHeader(opened, call);
    const { catalog, clock, restart } = header;
    const read = async (file: DiskFile, columns: readonly number[], workspace: Workspace) =>
      dropSuperseded(await loadColumns(file, header, columns, workspace), path, warn);
    const steps = await read(opened, [], new Workspace(call));
    const { times } = steps;
    return {
      path,
      catalog,
      restart,
      origin: clock.start,
      start: restart ? times[0] : clock.start,
      end: times[times.length - 1],
      cut: undefined,
      costOf: (columns) => ({ bytes: 8 * columns.length * header.steps, milliseconds: 0 }),
      async read(columns, workspace) {
        return columns.length ? openFile(path, workspace.call, (file) => read(file, columns, workspace)) : steps;
      },
    };
  });
}
