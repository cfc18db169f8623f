import { Call } from '../../base/call.js';
import { NotFoundError } from '../../base/errors.js';
import { kindOfPath, pathIn } from '../../io/folder.js';
import { type Pausable, runAtOnce, runPaced } from '../../io/tables/steps.js';
import {
  gather,
  type Gathering,
  gatherNow,
  type MemberOnDisk,
  membersOnDisk,
  type TextLoader,
} from './collect/gather.js';
import { type Collector, collectJson, collectOk, collectSteps, collectTxt } from './collect/index.js';
import type { Member } from '../../realization/member.js';
import { whyUnfinished } from '../../realization/status/index.js';
import type { Table } from '../../table/column.js';
import { sortTable } from '../../table/order.js';
import type { Part } from '../../model/scope.js';
import { stackTables } from '../../model/stack.js';
import type { NewDataset } from '../../model/dataset.js';
import { toEntry } from '../../model/entry.js';
import { type Recipe, RowSource, toSourceMap } from '../../model/source.js';
import { warnOfUnevenTables } from '../../model/uneven.js';
import { Store } from '../../model/store.js';
import { PARAMETERS_KEY } from '../../model/keys.js';

/** A reader of one of the files that every run has. Each of its collectors takes the files that `load` gives it. */
interface Standard {
  readonly kind: NewDataset['kind'];
  start(call: Call): TextLoader & { collectors: Collector[] };
}

const parametersPath = ({ runpath, parametersName = 'parameters' }: MemberOnDisk, extension: string) =>
  pathIn(runpath, `${parametersName}.${extension}`);
const okPath = ({ runpath }: MemberOnDisk) => pathIn(runpath, 'OK');

const STANDARDS: Record<string, Standard> = {
  STATUS: {
    kind: 'table',
    start() {
      const steps = collectSteps();
      return {
        collectors: [steps],
        pathsOf: ({ runpath }) => ['STATUS', 'jobs.json', 'status.json'].map((name) => pathIn(runpath, name)),
        load: ({ runpath }, owner, own) => steps.load(owner, runpath, own),
      };
    },
  },
  [PARAMETERS_KEY]: {
    kind: 'values',
    start(call) {
      const [txt, json] = [collectTxt({ areParameters: true }, call), collectJson({}, call)];
      return {
        collectors: [txt, json],
        pathsOf: (member) => [parametersPath(member, 'txt')],
        load(member, owner, own) {
          try {
            return txt.load(owner, parametersPath(member, 'txt'), own);
          } catch (error) {
            const other = parametersPath(member, 'json');
            if (error instanceof NotFoundError && kindOfPath(other)) return json.load(owner, other, own);
            throw error;
          }
        },
      };
    },
  },
  OK: {
    kind: 'values',
    start(call) {
      const ok = collectOk(call);
      return {
        collectors: [ok],
        pathsOf: (member) => [okPath(member)],
        load(member, owner, own) {
          const path = okPath(member);
          const file = ok.load(owner, path, own);
          // An earlier run's OK can stand beside this run's ERROR, or wait for a queued run to delete it.
          const why = whyUnfinished(member.runpath);
          if (why)
            throw new NotFoundError('unfinished', `it does not count, since the run is unfinished (${why})`, { path });
          return file;
        },
      };
    },
  },
};

/** The keys of the files that every run has. */
export const STANDARD_KEYS = Object.keys(STANDARDS);

/** Whether a key is one of the files that every run has. */
export function isStandardKey(key: string): boolean {
  return Object.hasOwn(STANDARDS, key);
}

function* toStandardDataset(
  { kind }: Standard,
  collectors: readonly Collector[],
  { ensemble, members, call }: Gathering,
): Pausable<NewDataset> {
  const tables: Table[] = [];
  for (const collector of collectors) {
    const table = yield* collector.finish();
    if (!tables.length || table.numRows) tables.push(table);
  }
  const pieces = tables.map((table) => ({ subject: { ensemble }, table }));
  warnOfUnevenTables(pieces, call);
  const stacked = stackTables(pieces, call);
  return {
    kind,
    table: tables.length > 1 ? sortTable(stacked, ['REAL']) : stacked,
    diagnostics: call.diagnostics,
    asked: new Set(members.map(({ realization }) => realization)),
  };
}

function readStandard(ensemble: string | undefined, standard: Standard, members: readonly Member[]): NewDataset {
  const gathering = { ensemble, members: membersOnDisk(members), call: new Call('') };
  const { collectors, load } = standard.start(gathering.call);
  gatherNow(gathering, load);
  return runAtOnce(toStandardDataset(standard, collectors, gathering));
}

/** As `readStandard`, side by side. The diagnostics stay with the dataset, so even a strict call is not stopped here. */
async function preloadStandard({ name, members }: Part, standard: Standard, preloading: Call): Promise<NewDataset> {
  const call = preloading.branch({ strict: false });
  const gathering = { ensemble: name, members: membersOnDisk(members), call };
  const { collectors, ...loader } = standard.start(call);
  await gather(gathering, loader);
  return runPaced(toStandardDataset(standard, collectors, gathering), call);
}

function recipeOf(standard: Standard): Recipe {
  return {
    readNow: ({ name, members }) => readStandard(name, standard, members),
    read: (part, call) => preloadStandard(part, standard, call),
  };
}

/** A store that lists STATUS, parameters.txt and OK, and reads each at its first use. */
export function standardStore(ensemble: string | undefined, members: readonly Member[]): Store {
  const store = new Store();
  for (const [key, standard] of Object.entries(STANDARDS)) {
    store.put(
      key,
      toEntry(members, () => readStandard(ensemble, standard, members), recipeOf(standard)),
    );
  }
  return store;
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
