import { join } from 'node:path';
import { Call } from '../../base/call.js';
import { NotFoundError } from '../../base/errors.js';
import { kindOfPath } from '../../io/folder.js';
import { type Collector, collectJson, collectOk, collectSteps, collectTxt } from '../collect/index.js';
import { type Member, subjectOf } from '../../realization/member.js';
import { whyUnfinished } from '../../realization/status/index.js';
import { sortTable } from '../../table/order.js';
import type { Part } from '../../model/scope.js';
import { stackTables } from '../../model/stack.js';
import type { NewDataset } from '../../model/dataset.js';
import { toEntry } from '../../model/entry.js';
import { type Recipe, RowSource, toSourceMap } from '../../model/source.js';
import { warnOfUnevenTables } from '../../model/uneven.js';
import { Store } from '../../model/store.js';
import { PARAMETERS_KEY } from '../../model/keys.js';

/** A reader of one of the files that every run has. Each of its collectors takes the files that `add` gives it. */
interface Standard {
  readonly kind: NewDataset['kind'];
  start(call: Call): {
    collectors: Collector[];
    add(subject: Parameters<Collector['add']>[0], runpath: string, member: Member): void;
  };
}

const STANDARDS: Record<string, Standard> = {
  STATUS: {
    kind: 'table',
    start(call) {
      const steps = collectSteps(call);
      return { collectors: [steps], add: (subject, runpath) => steps.add(subject, runpath) };
    },
  },
  [PARAMETERS_KEY]: {
    kind: 'values',
    start(call) {
      const [txt, json] = [collectTxt({ areParameters: true }, call), collectJson({}, call)];
      return {
        collectors: [txt, json],
        add(subject, runpath, { parametersName = 'parameters' }) {
          const [usual, other] = ['txt', 'json'].map((extension) => join(runpath, `${parametersName}.${extension}`));
          if (!kindOfPath(usual) && kindOfPath(other)) json.add(subject, other);
          else txt.add(subject, usual);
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
        add(subject, runpath) {
          const path = join(runpath, 'OK');
          // An earlier run's OK can stand beside this run's ERROR, or wait for a queued run to delete it.
          const why = kindOfPath(path) && whyUnfinished(runpath);
          if (why)
            throw new NotFoundError('unfinished', `it does not count, since the run is unfinished (${why})`, { path });
          ok.add(subject, path);
        },
      };
    },
  },
};

/** Whether a key is one of the files that every run has. */
export function isStandardKey(key: string): boolean {
  return Object.hasOwn(STANDARDS, key);
}

function readStandard(ensemble: string | undefined, standard: Standard, members: readonly Member[]): NewDataset {
  const call = new Call('');
  const reader = standard.start(call);
  const onDisk = members.filter(({ runpath }) => runpath !== undefined);
  for (const member of onDisk) {
    const subject = subjectOf(ensemble, member);
    try {
      reader.add({ ...subject, realization: member.realization }, member.runpath ?? '', member);
    } catch (error) {
      call.absorb(subject, error);
    }
  }
  const tables = reader.collectors
    .map((collector) => collector.finish())
    .filter((table, n) => n === 0 || table.numRows);
  const pieces = tables.map((table) => ({ subject: { ensemble }, table }));
  warnOfUnevenTables(pieces, call);
  const stacked = stackTables(pieces, call);
  const table = tables.length > 1 ? sortTable(stacked, ['REAL']) : stacked;
  return {
    kind: standard.kind,
    table,
    diagnostics: call.diagnostics,
    asked: new Set(onDisk.map(({ realization }) => realization)),
  };
}

function recipeOf(standard: Standard): Recipe {
  return { readNow: ({ name, members }) => readStandard(name, standard, members) };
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
