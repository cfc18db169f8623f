import { realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, normalize, resolve, sep } from 'node:path';
import type { Call, Subject } from '../../base/call.js';
import { FileError, FmuError, NotFoundError, UsageError } from '../../base/errors.js';
import { spell } from '../../base/spelling.js';
import { formatList } from '../../base/wording.js';
import { caseBaseOf } from '../../eclipse/case-files.js';
import { kindOfPath, listFolder } from '../../io/folder.js';
import { countMembers, type Part, requireMembers, type Scope } from '../../model/scope.js';
import { CONVERTED_FOLDER, convertedName, findCase } from '../../realization/find-case.js';
import { type Member, subjectOf } from '../../realization/member.js';
import { loadRunState, loadStanding, type Standing } from '../../realization/status/index.js';
import { foundFiles } from '../../results/tables/files.js';
import type { Table } from '../../table/column.js';
import { tableOfRows } from '../../table/from-rows.js';
import { convertCase, type Converted } from './convert-case.js';
import type { ConvertOptions } from './index.js';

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

/** A folder outside the runpath would be shared by realizations, whose cases may have the same name. */
function checkFolder({ folder, output }: ConvertOptions): void {
  if (folder === undefined) return;
  if (output !== undefined)
    throw new UsageError('bad-option', `convert: give ${spell('folder')} or ${spell('output')}, not both.`);
  if (!folder || isAbsolute(folder) || normalize(folder).split(sep)[0] === '..') {
    const rule = `${spell('folder')} is a path inside each runpath, such as ${CONVERTED_FOLDER}`;
    throw new UsageError('bad-option', `convert: ${rule}, not "${folder}".`);
  }
}

function checkScope(scope: Scope, { output }: ConvertOptions, call: Call): void {
  requireMembers(scope, call);
  if (scope.parts.some(({ terms }) => terms))
    throw new UsageError('bad-option', 'convert: a combination has no simulator files. Convert its operands.');
  if (output === undefined) return;
  if (countMembers(scope) > 1)
    throw new UsageError('bad-option', `convert: output is for one case, and there are ${countMembers(scope)}.`);
  if (!/\.arrow$/i.test(output)) throw new UsageError('bad-option', `convert: output must end in .arrow: ${output}`);
}

/** Converts each member's case, one at a time, and lists the files. */
export async function convertScope(scope: Scope, options: ConvertOptions, call: Call): Promise<Table> {
  checkScope(scope, options, call);
  checkFolder(options);
  const targetFolder = options.folder ?? CONVERTED_FOLDER;
  const failed: Subject[] = [];

  async function convertMember(part: Part, member: Member): Promise<Converted> {
    const { runpath: folder, eclbase } = member;
    if (folder === undefined || kindOfPath(folder) !== 'folder')
      throw new NotFoundError('missing-file', 'it has no runpath, and so no simulator files', { path: folder });
    const namedByFile = !scope.byRealization && eclbase !== undefined && eclbase === basename(eclbase);
    const runpath = namedByFile ? runpathAround(folder) : folder;
    let base: string | undefined;
    let unfinished: string | undefined;
    try {
      // Asked first: a run that ends meanwhile must not pair "finished" with the steps that it had before.
      const standing = await loadStandingNow(runpath, call);
      const { rerun } = standing;
      unfinished = standing.unfinished;
      ({ base } = await findCase(member, folder, foundFiles(part, member), 'simulator', call));
      const target = resolve(options.output ?? join(runpath, targetFolder, convertedName(base)));
      if (options.output === undefined) checkAlone(target);
      return await convertCase({ part, member, simulated: { base, rerun }, target, unfinished }, options, call);
    } catch (error) {
      if (isFailure(error, unfinished === undefined, runpath, targetFolder, base))
        failed.push(subjectOf(part.name, member));
      if (error instanceof NotFoundError && unfinished !== undefined) error.message += ` (${unfinished})`;
      throw noteEarlier(error, runpath, targetFolder);
    }
  }

  const done: (Converted & { ensemble: string | null; realization: number })[] = [];
  call.expect(countMembers(scope));
  for (const part of scope.parts) {
    for (const member of part.members) {
      const converted = await call.attempt(subjectOf(part.name, member), () => convertMember(part, member));
      if (converted) done.push({ ...converted, ensemble: part.name ?? null, realization: member.realization });
      call.advance();
    }
  }
  if (!done.length) throw call.noData('convert: nothing could be converted.');
  for (const subject of failed)
    call.warn(subject, 'not-converted', "it was not converted, so keep the simulator's files");
  return tableOfRows(done, {
    ...(scope.byEnsemble && { ENSEMBLE: ['text', (row) => row.ensemble] }),
    ...(scope.byRealization && { REAL: ['int', (row) => row.realization] }),
    PATH: ['text', (row) => row.path],
    STEPS: ['int', (row) => row.steps],
    VECTORS: ['int', (row) => row.vectors],
    UNFINISHED: ['text', (row) => row.unfinished],
  });
}
