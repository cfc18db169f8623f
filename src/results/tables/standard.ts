import { Call } from '../../base/call.js';
import { NotFoundError } from '../../base/errors.js';
import { kindOfPath, kindOfPathAsync, pathIn } from '../../io/folder.js';
import { loadText, loadTextAsync } from '../../io/text/load.js';
import { warnAbout } from '../../io/text/messages.js';
import type { NewDataset } from '../../model/dataset.js';
import { toEntry } from '../../model/entry.js';
import { PARAMETERS_KEY } from '../../model/keys.js';
import type { Part } from '../../model/scope.js';
import { type Recipe, RowSource, toSourceMap } from '../../model/source.js';
import { stackTables } from '../../model/stack.js';
import { Store } from '../../model/store.js';
import { warnOfUnevenTables } from '../../model/uneven.js';
import type { Member } from '../../realization/member.js';
import { loadStanding, whyUnfinished } from '../../realization/status/index.js';
import { intColumn, type Table, tableOf, textColumn } from '../../table/column.js';
import { sortTable } from '../../table/order.js';
import {
  type BlockingCollector,
  filesOf,
  gather,
  gatherNow,
  type MemberFile,
  type MemberOnDisk,
} from './collect/gather.js';
import { collectSteps } from './collect/steps.js';
import { collectJson, collectTxt } from './collect/text-formats.js';

/** One of the files that every run has. */
interface Standard {
  readonly kind: NewDataset['kind'];
  readonly pathOf: (member: MemberOnDisk) => string;
  readonly collect: (call: Call) => BlockingCollector;
}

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
      warnOfUnevenTables(pieces, call);
      return sortTable(stackTables(pieces, call), ['REAL']);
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
      why: (await loadStanding(member.runpath, own)).unfinished,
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

const STANDARDS: Record<string, Standard> = {
  STATUS: { kind: 'table', pathOf: ({ runpath }) => runpath, collect: collectSteps },
  [PARAMETERS_KEY]: {
    kind: 'values',
    pathOf: ({ runpath, parametersName = 'parameters' }) => pathIn(runpath, `${parametersName}.txt`),
    collect: collectParameters,
  },
  OK: { kind: 'values', pathOf: ({ runpath }) => pathIn(runpath, 'OK'), collect: collectOk },
};

/** The keys of the files that every run has. */
export const STANDARD_KEYS = Object.keys(STANDARDS);

/** Whether a key is one of the files that every run has. */
export function isStandardKey(key: string): boolean {
  return Object.hasOwn(STANDARDS, key);
}

function toStandardDataset({ kind }: Standard, files: readonly MemberFile[], table: Table, call: Call): NewDataset {
  return { kind, table, diagnostics: call.diagnostics, asked: new Set(files.map(({ realization }) => realization)) };
}

function readStandard(ensemble: string | undefined, standard: Standard, members: readonly Member[]): NewDataset {
  const call = new Call('');
  const files = filesOf(ensemble, members, standard.pathOf);
  return toStandardDataset(standard, files, gatherNow(files, standard.collect(call), call), call);
}

/** As `readStandard`, side by side. The diagnostics stay with the dataset, so even a strict call is not stopped here. */
async function preloadStandard({ name, members }: Part, standard: Standard, preloading: Call): Promise<NewDataset> {
  const call = preloading.branch({ strict: false });
  const files = filesOf(name, members, standard.pathOf);
  return toStandardDataset(standard, files, await gather(files, standard.collect(call), call), call);
}

function recipeOf(standard: Standard): Recipe {
  return {
    readNow: ({ name, members }) => readStandard(name, standard, members),
    read: (part, call) => preloadStandard(part, standard, call),
  };
}

/** A store that lists STATUS, parameters.txt and OK, and reads each at its first use. */
function standardStore(ensemble: string | undefined, members: readonly Member[]): Store {
  const store = new Store();
  for (const [key, standard] of Object.entries(STANDARDS)) {
    store.put(
      key,
      toEntry(members, () => readStandard(ensemble, standard, members), recipeOf(standard)),
    );
  }
  return store;
}

/** Members in their runpaths, with nothing read yet. */
export function runpathPart(name: string | undefined, members: readonly Member[]): Part {
  return { name, members, store: standardStore(name, members), manifest: {}, diagnostics: [] };
}

/** Gives new members their standard files in a part that does not read those for all, such as a virtual one. */
export function supplyStandards({ name, store }: Part, added: readonly Member[]): void {
  for (const [key, standard] of Object.entries(STANDARDS)) {
    if (store.get(key)?.recipe?.readNow) continue;
    const source = new RowSource(added, () => readStandard(name, standard, added), recipeOf(standard));
    store.replaceSources(key, toSourceMap([source]));
  }
}

/** Makes the standard files be read again at their next use, for the members that the part has now. */
export function renewStandards(part: Part): void {
  for (const key of Object.keys(STANDARDS)) {
    const sources = part.store.get(key)?.renewLazySources(part);
    if (sources) part.store.replaceSources(key, sources);
  }
}
