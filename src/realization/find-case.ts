import { basename, dirname, join, relative, resolve } from 'node:path';
import { CallError } from '../base/call.js';
import { NotFoundError } from '../base/errors.js';
import { hasWildcard } from '../base/names.js';
import { spell } from '../base/spelling.js';
import { formatList } from '../base/wording.js';
import { caseBaseOf, type CaseFileKind, findCaseFiles, toCaseBase } from '../eclipse/case-files.js';
import { kindOfPath, listFolder, pathIn } from '../io/folder.js';
import { expandGlob } from '../io/glob.js';
import type { Member } from './member.js';

/** What a case is wanted for. `simulator` is the summary in the simulator's own files, never a converted one. */
export type CaseUse = 'summary' | 'simulator' | 'grid' | 'rft';

/** Where converted summaries are kept in a runpath, unless another folder is asked for. */
export const CONVERTED_FOLDER = 'share/results/unsmry';
/** Where they are looked for, in order. The second is where Drogon, FMU's model case, keeps them. */
const CONVERTED_FOLDERS = [CONVERTED_FOLDER, 'share/results/tables/ecl_summary'];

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

const filesIn = (folder: string) => listFolder(folder).map((name) => pathIn(folder, name));
const isVisible = (path: string) => !basename(path).startsWith('.');

function casesAmong(files: readonly string[], use: CaseUse): string[] {
  return [...new Set(files.filter(isVisible).flatMap((file) => caseBaseOf(file, KINDS[use]) ?? []))];
}

function convertedAmong(files: readonly string[], use: CaseUse): string[] {
  return use === 'summary' ? files.filter((file) => isVisible(file) && /\.arrow$/i.test(file)) : [];
}

function* candidates(
  { eclbase, autodiscovery, realization }: Member,
  runpath: string,
  found: readonly string[],
  use: CaseUse,
) {
  if (eclbase !== undefined) {
    const pattern = eclbase.replaceAll('<IENS>', String(realization));
    if (isTableFile(pattern)) yield use === 'summary' ? expandGlob(pattern, 'file', runpath) : [];
    else if (hasWildcard(pattern)) yield casesAmong(expandGlob(`${toCaseBase(pattern)}.*`, 'file', runpath), use);
    else yield [resolve(runpath, use === 'grid' || use === 'rft' ? toCaseBase(pattern) : pattern)];
    return;
  }
  const decks = found.filter((file) => /\.DATA$/i.test(file) || caseBaseOf(file)).map(toCaseBase);
  const own = casesAmong(found, use);
  yield own.length ? own : [...new Set(decks)];
  for (const folder of CONVERTED_FOLDERS)
    yield convertedAmong(found, use).filter((file) => basename(dirname(file)) === basename(folder));
  if (autodiscovery === false) return;
  yield casesAmong(filesIn(join(runpath, 'eclipse/model')), use);
  yield casesAmong(filesIn(runpath), use);
  for (const folder of CONVERTED_FOLDERS) yield convertedAmong(filesIn(join(runpath, folder)), use);
}

function whyNoCase({ eclbase, autodiscovery }: Member, runpath: string, use: CaseUse): string {
  const what = FILES_OF_USE[use];
  if (kindOfPath(runpath) !== 'folder') return 'no such folder';
  if (eclbase !== undefined) return `no ${what} files match ${eclbase}`;
  if (autodiscovery === false)
    return `no ${what} files are known: autodiscovery is off, so give eclbase or call findFiles`;
  return `no ${what} files in it or in eclipse/model`;
}

/**
 * A member's simulator case: a base name, or a converted file. `found` are the files that `findFiles` found for it.
 * The first place that has candidates decides, and several there is an error for the whole call.
 */
export function findCase(member: Member, runpath: string, found: readonly string[], use: CaseUse): string {
  for (const cases of candidates(member, runpath, found, use)) {
    if (cases.length === 1) return cases[0];
    if (!cases.length) continue;
    const list = formatList(cases.map((path) => relative(runpath, path)).sort());
    throw new CallError('ambiguous-case', `it has several cases: ${list}. Choose one with ${spell('eclbase')}.`, {
      path: runpath,
    });
  }
  throw new NotFoundError('missing-file', whyNoCase(member, runpath, use), { path: runpath });
}

/** Where `convert` puts a case. */
export function convertedPath(runpath: string, path: string, folder: string): string {
  return join(runpath, folder, `${basename(toCaseBase(path))}.arrow`);
}

/** A case's converted file, if it is in one of the usual folders. */
export function findConvertedFile(runpath: string, path: string): string | undefined {
  const places = CONVERTED_FOLDERS.map((folder) => convertedPath(runpath, path, folder));
  return places.find((place) => kindOfPath(place) === 'file');
}

/** The converted copy of a case whose own summary data has been deleted. It is the same case, not another. */
export function findConverted(runpath: string, path: string): string | undefined {
  const converted = findConvertedFile(runpath, path);
  return converted && !findCaseFiles(toCaseBase(path), 'unsmry').length ? converted : undefined;
}
