import { basename, dirname, join } from 'node:path';
import { FileError } from '../base/errors.js';
import { listFolder, statPath } from '../io/folder.js';

/** The files that a simulator writes for one case. */
export type CaseFileKind = 'smspec' | 'unsmry' | 'esmry' | 'egrid' | 'init' | 'unrst' | 'rft';

/** For each kind, its spellings in order of preference. Those with digits are one file per report step. */
const EXTENSIONS: Record<CaseFileKind, readonly RegExp[]> = {
  smspec: [/^SMSPEC$/i, /^FSMSPEC$/i],
  unsmry: [/^UNSMRY$/i, /^S\d{4}$/i, /^FUNSMRY$/i, /^A\d{4}$/i],
  esmry: [/^ESMRY$/i],
  egrid: [/^EGRID$/i, /^FEGRID$/i],
  init: [/^INIT$/i, /^FINIT$/i],
  unrst: [/^UNRST$/i, /^X\d{4}$/i, /^FUNRST$/i, /^F\d{4}$/i],
  rft: [/^RFT$/i, /^FRFT$/i],
};

const ALL_KINDS = Object.keys(EXTENSIONS) as CaseFileKind[];

/** A path without its extension, if that is one of the given kinds'. Base names may contain dots. */
export function caseBaseOf(path: string, kinds: readonly CaseFileKind[] = ALL_KINDS): string | undefined {
  const dot = path.lastIndexOf('.');
  const extension = path.slice(dot + 1);
  return dot > 0 && kinds.some((kind) => EXTENSIONS[kind].some((form) => form.test(extension)))
    ? path.slice(0, dot)
    : undefined;
}

/** The case that a user means by a path: the deck, any of its output files, or its base name. */
export function toCaseBase(path: string): string {
  return caseBaseOf(path) ?? path.replace(/\.DATA$/i, '');
}

function modified(path: string): number {
  try {
    return statPath(path)?.mtimeMs ?? -Infinity;
  } catch (error) {
    if (error instanceof FileError) return -Infinity; // Opening it reports the cause.
    throw error;
  }
}

/** Whether `path` was written clearly later than `other`. Files of one run, or of one copy, are closer than this. */
export function isNewer(path: string, other: string): boolean {
  return modified(path) > modified(other) + 2000;
}

/**
 * The files of one kind for the case at `base`: one path, the per-step files in order, or none.
 * Where several spellings exist, one is left from an earlier run, so the newest is taken.
 */
export function findCaseFiles(base: string, kind: CaseFileKind, names = listFolder(dirname(base))): string[] {
  const prefix = `${basename(base)}.`;
  const extensions = names.filter((name) => name.startsWith(prefix)).map((name) => name.slice(prefix.length));
  return EXTENSIONS[kind]
    .flatMap((form) => {
      const matching = extensions.filter((extension) => form.test(extension)).sort();
      return [matching.filter((e) => e === e.toUpperCase()), matching.filter((e) => e !== e.toUpperCase())];
    })
    .filter((found) => found.length)
    .map((found) => found.map((extension) => join(dirname(base), prefix + extension)))
    .reduce((best, next) => (!best.length || isNewer(next[next.length - 1], best[best.length - 1]) ? next : best), []);
}
