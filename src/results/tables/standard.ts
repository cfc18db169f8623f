import { Call } from '../../base/call.js';
import { NotFoundError } from '../../base/errors.js';
import { kindOfPath, kindOfPathAsync, pathIn } from '../../io/folder.js';
import { loadText, loadTextAsync } from '../../io/text/load.js';
import { warnAbout } from '../../io/text/messages.js';
import type { NewDataset } from '../../model/dataset.js';
import { type LazyReading, RowSource, toEntry } from '../../model/entry.js';
import { PARAMETERS_KEY } from '../../model/keys.js';
import type { EnsembleState } from '../../model/state.js';
import { stackRealizations } from '../../model/stack.js';
import { Store } from '../../model/store.js';
import type { Member } from '../../realization/member.js';
import { listOnce, loadStanding, whyUnfinished } from '../../realization/status/index.js';
import { intColumn, tableOf, textColumn } from '../../table/column.js';
import {
  type BlockingCollector,
  filesOf,
  gather,
  gatherNow,
  type MemberFile,
  type MemberOnDisk,
  membersOnDisk,
} from './collect/gather.js';
import { collectSteps } from './collect/steps.js';
import { collectJson, collectTxt } from './collect/text-formats.js';

/** Each run's parameters.txt, or else its parameters.json. */
function collectParameters(call: Call): BlockingCollector<{ path: string; text: string }> {
  const [txt, json] = [collectTxt({ areParameters: true }, call), collectJson({}, call)];
  const jsonPath = ({ path }: MemberFile) => path.replace(/txt$/, 'json');
  let ensemble: string | undefined;
  return {
    async load(file, own) {
      const read = async (path: string) => ({ path, ...(await txt.load({ ...file, path }, own)) });
      try {
        return await read(file.path);
      } catch (error) {
        if (error instanceof NotFoundError && (await kindOfPathAsync(jsonPath(file), own))) return read(jsonPath(file));
        throw error;
      }
    },
    loadNow(file) {
      const path = !kindOfPath(file.path) && kindOfPath(jsonPath(file)) ? jsonPath(file) : file.path;
      return { path, text: loadText(path, {}, warnAbout({ ...file, path }, call)) };
    },
    add(file, { path, text }) {
      ensemble = file.ensemble;
      (path === file.path ? txt : json).add({ ...file, path }, { text });
    },
    finish() {
      const tables = [txt.finish(), json.finish()];
      if (!tables[1].numRows) return tables[0];
      const pieces = tables.filter(({ numRows }) => numRows).map((table) => ({ subject: { ensemble }, table }));
      return stackRealizations(pieces, call);
    },
  };
}

/** The text of each run's OK file. Only its presence counts, so an empty one is no fault. */
function collectOk(): BlockingCollector<{ text: string; why: string | undefined }> {
  const reals: number[] = [];
  const texts: string[] = [];
  return {
    load: async ({ path, member }, own) => ({
      text: await loadTextAsync(path, own),
      why: (await loadStanding(member.runpath, own, listOnce(member.runpath, own))).unfinished,
    }),
    loadNow: ({ path, member }) => ({ text: loadText(path), why: whyUnfinished(member.runpath) }),
    add({ path, realization }, { text, why }) {
      // An earlier run's OK can stand beside this run's ERROR, or wait for a queued run to delete it.
      if (why)
        throw new NotFoundError('unfinished', `it does not count, since the run is unfinished (${why})`, { path });
      reals.push(realization);
      texts.push(text.trim());
    },
    finish: () => tableOf([intColumn('REAL', reals), textColumn('OK', texts)]),
  };
}

/** How to read one of the files that every run has: at its first use, or side by side in `preload`. */
function deferredFile(
  kind: NewDataset['kind'],
  pathOf: (member: MemberOnDisk) => string,
  collect: (call: Call) => BlockingCollector,
): (ensemble: EnsembleState) => LazyReading {
  return ({ name, members }) => {
    const findFiles = () => filesOf(name, members, pathOf);
    const asked = new Set(membersOnDisk(members).map(({ realization }) => realization));
    return {
      now() {
        const call = new Call('');
        return { kind, table: gatherNow(findFiles(), collect(call), call), diagnostics: call.diagnostics, asked };
      },
      async later(preloading) {
        // The diagnostics stay with the dataset, so even a strict call is not stopped here.
        const call = preloading.branch({ strict: false });
        return { kind, table: await gather(findFiles(), collect(call), call), diagnostics: call.diagnostics, asked };
      },
    };
  };
}

/** The file that holds a run's parameters, unless it has them as JSON. */
export function parametersPath({ runpath, parametersName = 'parameters' }: MemberOnDisk): string {
  return pathIn(runpath, `${parametersName}.txt`);
}

const STANDARDS = new Map([
  ['STATUS', deferredFile('table', ({ runpath }) => runpath, collectSteps)],
  [PARAMETERS_KEY, deferredFile('values', parametersPath, collectParameters)],
  ['OK', deferredFile('values', ({ runpath }) => pathIn(runpath, 'OK'), collectOk)],
]);

/** The keys of the files that every run has. */
export const STANDARD_KEYS = [...STANDARDS.keys()];

/** Members in their runpaths. STATUS, parameters.txt and OK are listed, and each is read at its first use. */
export function runpathEnsemble(name: string | undefined, members: readonly Member[]): EnsembleState {
  const ensemble = { name, members, store: new Store(), manifest: {}, diagnostics: [] };
  for (const [key, defer] of STANDARDS) ensemble.store.put(key, toEntry(members, defer(ensemble), { defer }));
  return ensemble;
}

/** Gives new members their standard files in an ensemble that does not read those for all, such as a virtual one. */
export function supplyStandards(ensemble: EnsembleState, members: readonly Member[]): void {
  for (const [key, defer] of STANDARDS) {
    if (ensemble.store.get(key)?.recipe?.defer) continue;
    ensemble.store.replaceSources(key, [new RowSource(members, defer({ ...ensemble, members }), { defer })]);
  }
}

/** Makes the standard files be read again at their next use, for the members that the ensemble has now. */
export function renewStandards(ensemble: EnsembleState): void {
  for (const key of STANDARD_KEYS)
    ensemble.store.replaceSources(key, ensemble.store.get(key)?.renewLazySources(ensemble) ?? []);
}
