import { realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, normalize, resolve, sep } from 'node:path';
import type { Call, CallOptions, Subject } from '../../base/call.js';
import { formatOption } from '../../base/command-names.js';
import { formatTime } from '../../base/dates.js';
import { FileError, FmuError, NotFoundError, UsageError } from '../../base/errors.js';
import { formatList } from '../../base/wording.js';
import { caseBaseOf, type SimulatorCase } from '../../eclipse/case-files.js';
import { openCaseSummary } from '../../eclipse/summary/open.js';
import type { Warn } from '../../eclipse/summary/step-source.js';
import { kindOfPath, listFolder } from '../../io/folder.js';
import { writeTables } from '../../io/tables/write.js';
import { countMembers, type EnsembleState, requireMembers, type ResultsState } from '../../model/state.js';
import { CONVERTED_FOLDER, convertedName, findCase } from '../../realization/find-case.js';
import { type Member, subjectOf } from '../../realization/member.js';
import { loadRunState, loadStanding, type Standing } from '../../realization/status/index.js';
import { type OpenRun, warnerOf } from '../../results/summary/open.js';
import { toRequest } from '../../results/summary/options.js';
import { nonlinearNames, toCalculator } from '../../results/summary/run/calculations.js';
import { describeRun } from '../../results/summary/run/converted.js';
import { newSink, toSummary } from '../../results/summary/run/summary.js';
import { checkResultSize, vectorTable } from '../../results/summary/table.js';
import { findVectors, toSelection } from '../../results/summary/vectors.js';
import { foundFiles } from '../../results/tables/files.js';
import { strided } from '../../series/resample.js';
import { dateColumn, type Table } from '../../table/column.js';
import { tableOfRows } from '../../table/from-rows.js';
import { checkNothingLost } from './convert-loss.js';

/** The options of `convert`. */
export interface ConvertOptions extends CallOptions {
  /** Keys or wildcards. By default every vector, TIME included. */
  columnKeys?: string | readonly string[] | undefined;
  /** The folder in each runpath to write `<CASE>.arrow` in. By default `share/results/unsmry`. */
  folder?: string | undefined;
  /** For one case: the `.arrow` file to write. It cannot be combined with `folder`. */
  output?: string | undefined;
}

const isRunpath = (folder: string) => ['STATUS', 'jobs.json', 'OK'].some((name) => kindOfPath(join(folder, name)));

/** The runpath of a case that was named by its file: the folder with ERT's files, or the one above `eclipse/model`. */
function runpathAround(folder: string): string {
  const above = [folder, dirname(folder), dirname(dirname(folder))];
  const isUsual = basename(above[0]) === 'model' && basename(above[1]) === 'eclipse';
  return above.find(isRunpath) ?? (isUsual ? above[2] : folder);
}

/** Whether this process is the running step. ERT tells its steps their runpath; failing that, the step's name tells. */
function isOwnStep(runpath: string): boolean {
  const { state, step } = loadRunState(runpath);
  if (state !== 'running') return false;
  const own = process.env._ERT_RUNPATH;
  if (own && kindOfPath(own) === 'folder' && realpathSync(own) === realpathSync(runpath)) return true;
  return /fmu.?frames|convert/i.test(step ?? '');
}

/**
 * How a run that is being converted stands. One that only waits for this conversion has as good as succeeded. Any other
 * that is running may have a simulator that is still writing, or was killed between two steps.
 */
async function loadStandingNow(runpath: string, call: Call): Promise<Standing> {
  const standing = await loadStanding(runpath, call);
  if (standing.unfinished === undefined || !isOwnStep(runpath)) return standing;
  return { unfinished: undefined, rerun: standing.rerun && { ...standing.rerun, resultsFrom: -Infinity } };
}

const arrowFilesIn = (folder: string) => listFolder(folder).filter((name) => /^[^.].*\.arrow$/i.test(name));

/** A second file would stop a dashboard that works, and the first is not ours to delete. */
function checkAlone(target: string): void {
  const others = arrowFilesIn(dirname(target)).filter((name) => name !== basename(target));
  if (!others.length) return;
  const problem = `it holds ${formatList(others, 3)}, and webviz refuses a folder with two Arrow files`;
  throw new FileError('exists', `${problem}. Remove that, or name the output`, { path: dirname(target) });
}

/** A file from before may be of an earlier run, and dashboards go on showing it. */
function noteEarlier(error: unknown, runpath: string, folder: string): unknown {
  if (!(error instanceof FmuError) || error instanceof UsageError || error.code === 'exists') return error;
  const earlier = arrowFilesIn(join(runpath, folder));
  if (earlier.length) error.message += ` (the earlier ${join(folder, earlier[0])} is left as it is)`;
  return error;
}

/**
 * Whether a case that was not converted is one that a script counts on. An unfinished run often has nothing to read, and
 * a finished one may have been converted and cleaned before.
 */
function isFailure(error: unknown, isFinished: boolean, runpath: string, folder: string, base?: string): boolean {
  if (error instanceof FileError) return true;
  if (!isFinished || !(error instanceof FmuError)) return false;
  if (!(error instanceof NotFoundError)) return true;
  const hasData = base !== undefined && listFolder(dirname(base)).some((name) => caseBaseOf(name, ['unsmry']));
  return hasData || (listFolder(runpath).includes('OK') && !arrowFilesIn(join(runpath, folder)).length);
}

function checkRequest(state: ResultsState, { folder, output }: ConvertOptions): void {
  const refuse = (problem: string) => new UsageError('bad-option', `convert: ${problem}`);
  if (state.ensembles.some(({ terms }) => terms))
    throw refuse('a combination has no simulator files. Convert its operands.');
  if (output !== undefined) {
    if (countMembers(state) > 1) throw refuse(`output is for one case, and there are ${countMembers(state)}.`);
    if (!/\.arrow$/i.test(output)) throw refuse(`output must end in .arrow: ${output}`);
    if (folder !== undefined) throw refuse(`give ${formatOption('folder')} or ${formatOption('output')}, not both.`);
  }
  // A folder outside the runpath would be shared by realizations, whose cases may have the same name.
  if (folder !== undefined && (!folder || isAbsolute(folder) || normalize(folder).split(sep)[0] === '..'))
    throw refuse(
      `${formatOption('folder')} is a path inside each runpath, such as ${CONVERTED_FOLDER}, not "${folder}".`,
    );
}

/** Opens a case with its restart chain, and finds what the file must keep to answer without the chain too. */
async function openChain(simulated: SimulatorCase, call: Call, warn: Warn) {
  const warnings: [code: string, message: string, inherited: boolean][] = [];
  const keep =
    (inherited: boolean): Warn =>
    (code, message, where) => {
      if (!warnings.some(([, known]) => known === message)) warnings.push([code, message, inherited]);
      warn(code, message, where);
    };
  const own = await openCaseSummary(simulated, false, call, keep(false));
  const ownSteps = await own.read([], call);
  const source = 'restart' in own && own.restart ? await openCaseSummary(simulated, true, call, keep(true)) : own;
  const { times, reports } = source === own ? ownSteps : await source.read([], call);
  const restart = source === own ? undefined : { rows: times.length - ownSteps.times.length, start: own.start };
  return { source, steps: { times, reports }, restart, warnings };
}

function selectVectors(run: OpenRun, { columnKeys }: ConvertOptions, call: Call) {
  const all = run.summary.catalog.columnOf('TIME') < 0 ? '*' : ['TIME', '*'];
  const found = findVectors([run], toRequest({ columnKeys: columnKeys ?? all }, 'raw'), call);
  const vectors = found.filter(({ key }) => {
    // These names mean something else to the readers of the file.
    if (key !== 'DATE' && key !== 'REAL') return true;
    call.warn(run.subject, 'reserved-name', `its vector ${key} is left out, since that name is taken`);
    return false;
  });
  return toSelection([run], vectors, call);
}

/** One case to convert, and the file to write. */
interface Conversion extends SimulatorCase {
  readonly unfinished: string | undefined;
  readonly path: string;
}

/** Writes every stored step of a case as one Arrow file. */
async function convertCase(
  ensemble: EnsembleState,
  member: Member,
  conversion: Conversion,
  options: ConvertOptions,
  call: Call,
) {
  const subject = { ...subjectOf(ensemble.name, member), path: conversion.base };
  const warn = warnerOf(subject, call);
  const { source, steps, restart, warnings } = await openChain(conversion, call, warn);
  const summary = toCalculator(ensemble, [])(toSummary(source, conversion.unfinished, warn));
  const unfinished = summary.unfinished?.reason;
  const { times } = steps;
  const codes = warnings.map(([code]) => code);
  await checkNothingLost(conversion.path, { simulated: conversion, source, times, unfinished, codes }, call);
  if (unfinished !== undefined)
    warn('unfinished', `it is unfinished, and is converted up to ${formatTime(summary.end)} (${unfinished})`);

  const selection = selectVectors({ ensemble, member, subject, summary }, options, call);
  const { vectors } = selection;
  checkResultSize(times.length, vectors.length, 4, call);
  const sink = newSink(Float32Array, vectors.length, times.length);
  await summary.sample(selection, { times, steps: strided(times.length, 1) }, sink, call);

  const { origin, start, gaps } = source;
  const nonlinear = nonlinearNames(summary.calculations ?? []);
  const patterns = options.columnKeys === undefined ? undefined : [options.columnKeys].flat();
  const facts = { origin, start, unfinished, restart, gaps, nonlinear, patterns, warnings };
  const { dates, metadata } = describeRun(steps, facts);
  await writeTables(
    conversion.path,
    [vectorTable([dateColumn('DATE', dates)], vectors, sink.arrays)],
    { metadata },
    call,
  );
  return { ensemble, member, path: conversion.path, steps: times.length, vectors: vectors.length, unfinished };
}

/** Converts each member's case, one at a time, and lists the files. */
export async function convertRuns(state: ResultsState, options: ConvertOptions, call: Call): Promise<Table> {
  requireMembers(state, call);
  checkRequest(state, options);
  const targetFolder = options.folder ?? CONVERTED_FOLDER;
  const failed: Subject[] = [];

  async function convertMember(ensemble: EnsembleState, member: Member) {
    const { runpath: folder, eclbase } = member;
    if (folder === undefined || kindOfPath(folder) !== 'folder')
      throw new NotFoundError('missing-file', 'it has no runpath, and so no simulator files', { path: folder });
    const namedByFile = !state.byRealization && eclbase !== undefined && eclbase === basename(eclbase);
    const runpath = namedByFile ? runpathAround(folder) : folder;
    let base: string | undefined;
    let standing: Standing | undefined;
    try {
      // Asked first: a run that ends meanwhile must not pair "finished" with the steps that it had before.
      standing = await loadStandingNow(runpath, call);
      ({ base } = await findCase(member, folder, foundFiles(ensemble, member), 'simulator', call));
      const path = resolve(options.output ?? join(runpath, targetFolder, convertedName(base)));
      if (options.output === undefined) checkAlone(path);
      return await convertCase(ensemble, member, { ...standing, base, path }, options, call);
    } catch (error) {
      const unfinished = standing?.unfinished;
      if (isFailure(error, unfinished === undefined, runpath, targetFolder, base))
        failed.push(subjectOf(ensemble.name, member));
      if (error instanceof NotFoundError && unfinished !== undefined) error.message += ` (${unfinished})`;
      throw noteEarlier(error, runpath, targetFolder);
    }
  }

  const done = [];
  call.expect(countMembers(state));
  for (const ensemble of state.ensembles) {
    for (const member of ensemble.members) {
      const converted = await call.attempt(subjectOf(ensemble.name, member), () => convertMember(ensemble, member));
      if (converted) done.push(converted);
      call.advance();
    }
  }
  if (!done.length) throw call.noData('convert: nothing could be converted.');
  for (const subject of failed)
    call.warn(subject, 'not-converted', "it was not converted, so keep the simulator's files");
  return tableOfRows(done, {
    ...(state.byEnsemble && { ENSEMBLE: ['text', (row) => row.ensemble.name ?? null] }),
    ...(state.byRealization && { REAL: ['int', (row) => row.member.realization] }),
    PATH: ['text', (row) => row.path],
    STEPS: ['int', (row) => row.steps],
    VECTORS: ['int', (row) => row.vectors],
    UNFINISHED: ['text', (row) => row.unfinished ?? null],
  });
}
