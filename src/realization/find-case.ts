// Which simulator case a runpath has, in the simulator's files or as a converted Arrow file.
import { basename, dirname, join, relative, resolve } from 'node:path';
import type { Call } from '../base/call.js';
import { DataError, NotFoundError } from '../base/errors.js';
import { hasWildcard } from '../base/names.js';
import { formatOption } from '../base/command-names.js';
import { formatList } from '../base/wording.js';
import { caseBaseOf, type CaseFileKind, CaseFiles, type SimulatorCase, toCaseBase } from '../eclipse/case-files.js';
import { followLinksAsync, kindOfPathAsync, listFolderAsync, pathIn } from '../io/folder.js';
import { expandGlobAsync } from '../io/glob.js';
import { checkDerived, checkResult } from '../io/stale.js';
import { loadMemberStanding, type Member } from './member.js';

/** What a case is wanted for. `simulator` is the summary in the simulator's own files, never a converted one. */
export type CaseUse = 'summary' | 'simulator' | 'grid' | 'rft';

const KINDS: Record<CaseUse, CaseFileKind[]> = {
  summary: ['smspec', 'unsmry', 'esmry'],
  simulator: ['smspec', 'unsmry', 'esmry'],
  grid: ['egrid', 'init', 'unrst'],
  rft: ['rft'],
};

const FILES_OF_USE: Record<CaseUse, string> = { summary: 'summary', simulator: 'summary', grid: 'grid', rft: 'RFT' };

export function isTableFile(path: string): boolean {
  return /\.(arrow|feather|parquet)$/i.test(path);
}

/** Flow writes its ESMRY under this name and then renames it. A kill leaves the file behind. */
const TEMPORARY = /_TMP_\d+\.ESMRY$/i;

const patternOf = ({ eclbase, realization }: Member) => eclbase?.replaceAll('<IENS>', String(realization));
/** The case that a file belongs to. A converted file stands for itself. */
const caseOf = (file: string) => (isTableFile(file) ? file : toCaseBase(file));
const isVisible = (file: string) => !basename(file).startsWith('.') && !TEMPORARY.test(file);

function simulatorFiles(files: readonly string[], use: CaseUse): string[] {
  return files.filter((file) => isVisible(file) && caseBaseOf(file, KINDS[use]));
}

function convertedFiles(files: readonly string[]): string[] {
  return files.filter((file) => isVisible(file) && /\.arrow$/i.test(file));
}

/** The files that may be of a member's case, for each place in turn. */
async function* candidates(member: Member, runpath: string, found: readonly string[], use: CaseUse, call: Call) {
  const pattern = patternOf(member);
  const filesIn = async (folder: string) => (await listFolderAsync(folder, call)).map((name) => pathIn(folder, name));
  const filesOf = async (base: string) =>
    simulatorFiles(await expandGlobAsync(`${toCaseBase(base)}.*`, call, 'file', runpath), use);
  const convertedFolders = use === 'summary' ? CONVERTED_FOLDERS : [];
  if (pattern !== undefined) {
    if (!isTableFile(pattern)) yield await filesOf(pattern);
    else if (use === 'summary') yield await expandGlobAsync(pattern, call, 'file', runpath);
    return;
  }
  yield simulatorFiles(found, use);
  yield found.filter((file) => /\.DATA$/i.test(file) || caseBaseOf(file));
  for (const folder of convertedFolders)
    yield convertedFiles(found).filter((file) => basename(dirname(file)) === basename(folder));
  if (member.jobName !== undefined) {
    yield await filesOf(member.jobName);
    yield await filesOf(`eclipse/model/${member.jobName}`);
  }
  if (member.autodiscovery === false) return;
  yield simulatorFiles(await filesIn(join(runpath, 'eclipse/model')), use);
  yield simulatorFiles(await filesIn(runpath), use);
  for (const folder of convertedFolders) yield convertedFiles(await filesIn(join(runpath, folder)));
}

/** The cases that some files belong to. Links to a case's files are that case, under the name that has most of them. */
async function distinctCases(files: readonly string[]): Promise<string[]> {
  const cases = [...new Set(files.map(caseOf))];
  if (cases.length < 2) return cases;
  const targets = new Map(cases.map((name) => [name, new Set<string>()]));
  for (const file of files) {
    // A broken link counts for nothing.
    const target = await followLinksAsync(file).catch(() => undefined);
    if (target) targets.get(caseOf(file))?.add(target);
  }
  const seen = new Set<string>();
  const ownFiles = ([name, own]: [string, Set<string>]) =>
    [...own].filter((target) => basename(caseOf(target)) === basename(name)).length;
  const mostFirst = [...targets].sort((a, b) => b[1].size - a[1].size || ownFiles(b) - ownFiles(a));
  return mostFirst.flatMap(([name, own]) => {
    const isNew = [...own].some((target) => !seen.has(target));
    for (const target of own) seen.add(target);
    return isNew ? [name] : [];
  });
}

function whyNoCase({ eclbase, autodiscovery }: Member, use: CaseUse): string {
  const what = FILES_OF_USE[use];
  if (eclbase !== undefined) return `no ${what} files match ${eclbase}`;
  if (autodiscovery === false)
    return `no ${what} files are known: autodiscovery is off, so give eclbase or call findFiles`;
  return `no ${what} files in it or in eclipse/model`;
}

async function findBase(member: Member, runpath: string, found: readonly string[], use: CaseUse, call: Call) {
  const pattern = patternOf(member);
  if (pattern !== undefined && !isTableFile(pattern) && !hasWildcard(pattern))
    return resolve(runpath, use === 'grid' || use === 'rft' ? toCaseBase(pattern) : pattern);
  for await (const files of candidates(member, runpath, found, use, call)) {
    const cases = await distinctCases(files);
    if (cases.length === 1) return cases[0];
    if (!cases.length) continue;
    const list = formatList(cases.map((path) => relative(runpath, path)).sort());
    const message = `it has several cases: ${list}. Choose one with ${formatOption('eclbase')}.`;
    throw new DataError('ambiguous-case', message, { path: runpath });
  }
  const isThere = (await kindOfPathAsync(runpath, call)) === 'folder';
  throw new NotFoundError('missing-file', isThere ? whyNoCase(member, use) : 'no such folder', { path: runpath });
}

/**
 * A member's simulator case, whose `base` may be a converted file. `found` are the files that `findFiles` found for it.
 * The first place that has candidates decides.
 */
export async function findCase(
  member: Member,
  runpath: string,
  found: readonly string[],
  use: CaseUse,
  call: Call,
): Promise<SimulatorCase> {
  const { rerun } = await loadMemberStanding(member, call);
  return { base: await findBase(member, runpath, found, use, call), rerun };
}

/** Where `convert` writes, unless another folder is asked for. */
export const CONVERTED_FOLDER = 'share/results/unsmry';
/** Where converted files are looked for, in order. The second is where Drogon, FMU's model case, keeps them. */
export const CONVERTED_FOLDERS = [CONVERTED_FOLDER, 'share/results/tables/ecl_summary'];

/** The name of the converted file of the case at `path`. */
export function convertedName(path: string): string {
  return `${basename(toCaseBase(path))}.arrow`;
}

/** Throws if a converted file is from an earlier run than that of the case which it stands for. */
export async function checkConverted(path: string, simulated: SimulatorCase, call: Call): Promise<void> {
  const { rerun } = simulated;
  await checkResult(path, rerun, call);
  for (const header of (await CaseFiles.list(simulated, call)).all('smspec'))
    await checkDerived(path, header, rerun, call);
}

/** The converted copy of a case whose own summary data has been deleted. It is the same case, not another. */
export async function findConverted(
  runpath: string,
  simulated: SimulatorCase,
  call: Call,
): Promise<string | undefined> {
  if ((await CaseFiles.list(simulated, call)).all('unsmry').length) return undefined;
  for (const folder of CONVERTED_FOLDERS) {
    const path = join(runpath, folder, convertedName(simulated.base));
    if ((await kindOfPathAsync(path, call)) === 'file') return path;
  }
  return undefined;
}
