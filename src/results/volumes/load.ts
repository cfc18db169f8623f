// The files of volumes of an ensemble's realizations, with a diagnostic for each that is doubtful or left out.
import type { Call } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import { lenientBranch, onceInCall } from '../../base/findings.js';
import { commonest } from '../../base/group.js';
import { sideBySide } from '../../base/side-by-side.js';
import { formatList } from '../../base/wording.js';
import type { Dataset } from '../../model/dataset.js';
import { rangeOf } from '../../model/rows.js';
import { findDataset, type EnsembleState } from '../../model/state.js';
import { loadWhyUnfinished, type Member, subjectOf } from '../../realization/member.js';
import { formatCell } from '../../table/cells.js';
import { warnOfMissingColumns } from '../../table/choose-columns.js';
import type { Table } from '../../table/column.js';
import { fetchData, findKey, warnOfUnfinished } from '../tables/fetch.js';
import { toStackedVolumes, toVolumeFile, unitOf, type VolumeFile } from './layout.js';
import { FLUIDS } from './names.js';
import type { RunVolumes } from './sums.js';
import { saysTotal } from './totals.js';

/** What an ensemble has internalized of a file, if anything. */
export function datasetAt(ensemble: EnsembleState, path: string): Dataset | undefined {
  const key = findKey(ensemble, path);
  return key === undefined ? undefined : findDataset(ensemble, key);
}

/** What `read` makes of each member's rows of a table. A file that it refuses costs only its own realization. */
export async function readEachFile<T>(
  ensemble: EnsembleState,
  table: Table,
  path: string,
  call: Call,
  read: (from: number, to: number) => T,
): Promise<Map<Member, T>> {
  const files = new Map<Member, T>();
  for (const member of ensemble.members) {
    await call.pace();
    const [from, to] = rangeOf(table, member.realization);
    try {
      if (from < to) files.set(member, read(from, to));
    } catch (error) {
      if (!(error instanceof DataError)) throw error;
      const message = `${path}: ${error.message}, so it is left out`;
      call.absorb(subjectOf(ensemble.name, member), new DataError(error.code, message));
    }
  }
  await warnOfUnfinished(ensemble, [...files.keys()], path, call);
  return files;
}

function endsWithTotal({ index, numRows }: VolumeFile): boolean {
  const first = [...index.values()].at(0);
  return first !== undefined && saysTotal(formatCell(first, numRows - 1) ?? 'Total');
}

/** A file with fewer rows than most is whole if it ends with its total, and cut short if only the others do. */
function dropShortFiles(ensemble: EnsembleState, files: Map<Member, VolumeFile>, path: string, call: Call): void {
  const usual = commonest(Array.from(files.values(), ({ numRows }) => numRows)) ?? 0;
  const shouldEnd = [...files.values()].every((file) => file.numRows !== usual || endsWithTotal(file));
  for (const [member, file] of files) {
    if (file.numRows >= usual || endsWithTotal(file)) continue;
    const outcome = shouldEnd ? 'and lacks their last total, so it is left out' : 'and what it lacks counts as 0';
    const message = `${path} has fewer rows than in most realizations, ${outcome}`;
    call.warn(subjectOf(ensemble.name, member), 'uneven-rows', message);
    if (shouldEnd) files.delete(member);
  }
}

/** The least of some rows, or NaN if one is unknown. */
function leastOf(values: Float64Array, rows: readonly number[]): number {
  let least = Infinity;
  for (let n = 0; n < rows.length; n++) least = Math.min(least, values[rows[n]]);
  return least;
}

function warnOfCells({ zones, subject, hasRepeats }: RunVolumes, path: string, call: Call): void {
  const warn = (code: string, fault: string) => call.warn(subject, code, `${path}: ${fault}`);
  if (hasRepeats) warn('repeated-rows', 'some rows have the same labels, and all are added');
  for (const { fluid, rows, volumes } of zones.filter((zone) => zone.fluid !== 'water')) {
    if (fluid !== null && !FLUIDS.some((known) => known === fluid))
      warn('unknown-fluid', `FLUID "${fluid}" is not oil, gas or water, and counts unless FLUID is chosen`);
    const least = Array.from(volumes, ([name, values]) => ({ name, value: leastOf(values, rows) }));
    const negative = formatList(least.filter(({ value }) => value < 0).map(({ name }) => name));
    const unknown = formatList(least.filter(({ value }) => Number.isNaN(value)).map(({ name }) => name));
    if (negative) warn('negative-volume', `some ${negative} is below 0, so the ratios mean nothing`);
    if (unknown)
      warn('missing-value', `some ${unknown}${fluid ? ` of the ${fluid} zone` : ''} is unknown, and so are sums of it`);
  }
}

/** The index columns and the volumes of a file, as in `ZONE` and `BULK_OIL`. */
function listContents({ index, zones }: VolumeFile): string[] {
  const names = zones.flatMap(({ fluid, volumes }) =>
    [...volumes.keys()].map((name) => (fluid ? `${name}_${fluid.toUpperCase()}` : name)),
  );
  return [...new Set([...index.keys(), ...names])];
}

async function readVolumes(ensemble: EnsembleState, path: string, call: Call): Promise<RunVolumes[]> {
  const loader = /\.(arrow|feather|parquet|xlsx)$/i.test(path) ? 'loadTable' : 'loadCsv';
  const table = await fetchData(ensemble, path, loader, call);
  const [stacked, isThinned] = [toStackedVolumes(table, path), datasetAt(ensemble, path)?.thinned];
  const files = await readEachFile(ensemble, table, path, call, (from, to) =>
    toVolumeFile(stacked, from, to, isThinned),
  );
  dropShortFiles(ensemble, files, path, call);
  if (!files.size) throw call.noData(`${call.name}: no realization has rows of ${path} to sum.`);
  const runs = await sideBySide([...files], call, async ([member, file], own) => ({
    ...file,
    subject: subjectOf(ensemble.name, member),
    realization: member.realization,
    isWhole: (await loadWhyUnfinished(member, own)) === undefined,
    unitOf: (name: string) => unitOf(stacked, name),
  }));
  for (const run of runs) warnOfCells(run, path, call);
  const contents = runs.map((run) => ({ subject: { ...run.subject, path }, names: listContents(run) }));
  warnOfMissingColumns(contents, 'realizations', call);
  return runs;
}

/** An ensemble's files. A report sums them in several ways, so a call reads them once. */
export async function loadVolumes(ensemble: EnsembleState, path: string, call: Call): Promise<RunVolumes[]> {
  const perEnsemble = await onceInCall(call, 'volumes', path, () =>
    Promise.resolve(new Map<EnsembleState, [RunVolumes[], Call]>()),
  );
  const [known, reading = lenientBranch(call)] = perEnsemble.get(ensemble) ?? [];
  try {
    const runs = known ?? (await readVolumes(ensemble, path, reading));
    perEnsemble.set(ensemble, [runs, reading]);
    return runs;
  } finally {
    call.adopt(reading.diagnostics);
    call.adoptNotes(reading.notes);
  }
}
