import { basename, dirname, join } from 'node:path';
import type { Call } from '../base/call.js';
import { listFolderAsync } from '../io/folder.js';
import { checkResult, countOwnSteps, loadTime, type Rerun } from '../io/stale.js';

/** A simulator case. */
export interface SimulatorCase {
  /** The path of its files without their extension. A user may also name one of them. */
  readonly base: string;
  /** Set if its runpath has been used before, so that some of its files may be an earlier run's. */
  readonly rerun?: Rerun | undefined;
}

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

/** Whether `path` was written clearly later than `other`. The files of one run are often closer than this. */
export async function isNewer(path: string, other: string, call: Call): Promise<boolean> {
  return (await loadTime(path, call)) > (await loadTime(other, call)) + 2000;
}

/** A case's files of one kind among the names in its folder: a list for each spelling that is there. */
function spellingsAmong(names: readonly string[], base: string, kind: CaseFileKind): string[][] {
  const prefix = `${basename(base)}.`;
  const extensions = names.filter((name) => name.startsWith(prefix)).map((name) => name.slice(prefix.length));
  return EXTENSIONS[kind]
    .flatMap((form) => {
      const matching = extensions.filter((extension) => form.test(extension)).sort();
      return [matching.filter((e) => e === e.toUpperCase()), matching.filter((e) => e !== e.toUpperCase())];
    })
    .filter((found) => found.length)
    .map((found) => found.map((extension) => join(dirname(base), prefix + extension)));
}

/** The files of a case, as its folder was when it was listed. None of them is taken from an earlier run. */
export class CaseFiles {
  private constructor(
    private readonly simulated: SimulatorCase,
    private readonly names: readonly string[],
    private readonly call: Call,
  ) {}

  static async list({ base, rerun }: SimulatorCase, call: Call): Promise<CaseFiles> {
    return new CaseFiles({ base, rerun }, await listFolderAsync(dirname(base), call), call);
  }

  /** The first file of each spelling of a kind, whichever run wrote it. */
  all(kind: CaseFileKind): string[] {
    return spellingsAmong(this.names, this.simulated.base, kind).map(([path]) => path);
  }

  /** The file of a kind that a case has one of. It throws if that is an earlier run's. */
  async one(kind: CaseFileKind): Promise<string | undefined> {
    return (await this.#newestSpelling(kind)).at(0);
  }

  /** The unified file, or those of the report steps in order. `warn` hears of the steps that an earlier run has left. */
  async steps(
    kind: 'unsmry' | 'unrst',
    warn: (code: string, message: string, path: string) => void,
  ): Promise<string[]> {
    const paths = await this.#newestSpelling(kind);
    if (paths.length < 2) return paths;
    const times = await Promise.all(paths.map((path) => loadTime(path, this.call)));
    const own = countOwnSteps(times, this.simulated.rerun);
    if (own < paths.length) {
      const fault = 'it and the files of later steps are left out: they are from an earlier run';
      warn('stale-file', `${paths[own]}: ${fault}, being older than ${basename(paths[own - 1])}`, paths[own]);
    }
    return paths.slice(0, own);
  }

  /** Where several spellings exist, one is left from an earlier run. */
  async #newestSpelling(kind: CaseFileKind): Promise<string[]> {
    const { base, rerun } = this.simulated;
    let newest: string[] = [];
    for (const paths of spellingsAmong(this.names, base, kind))
      if (!newest.length || (await isNewer(paths[0], newest[0], this.call))) newest = paths;
    if (newest.length) await checkResult(newest[0], rerun, this.call);
    return newest;
  }
}
