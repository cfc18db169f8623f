import { join } from 'node:path';
import { Call } from '../../base/call.js';
import { kindOfPath } from '../../io/folder.js';
import { type Collector, collectJson, collectOk, collectSteps, collectTxt } from '../collect/index.js';
import { type Member, subjectOf } from '../../realization/member.js';
import { sortTable } from '../../table/order.js';
import type { Part } from '../../model/scope.js';
import { stackTables } from '../../model/stack.js';
import { type Dataset, Entry, Store } from '../../model/store.js';
import { PARAMETERS_KEY } from '../../model/keys.js';

/** A reader of one of the files that every run has. Each of its collectors takes the files that `add` gives it. */
interface Standard {
  readonly kind: Dataset['kind'];
  start(call: Call): { collectors: Collector[]; add(subject: Parameters<Collector['add']>[0], runpath: string): void };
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
      const [txt, json] = [collectTxt({}, call), collectJson({}, call)];
      return {
        collectors: [txt, json],
        add(subject, runpath) {
          const [usual, other] = [join(runpath, PARAMETERS_KEY), join(runpath, 'parameters.json')];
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
      return { collectors: [ok], add: (subject, runpath) => ok.add(subject, join(runpath, 'OK')) };
    },
  },
};

function readStandard(ensemble: string | undefined, standard: Standard, members: readonly Member[]): Dataset {
  const call = new Call('');
  const reader = standard.start(call);
  const onDisk = members.filter(({ runpath }) => runpath !== undefined);
  for (const member of onDisk) {
    const subject = subjectOf(ensemble, member);
    try {
      reader.add({ ...subject, realization: member.realization }, member.runpath ?? '');
    } catch (error) {
      call.absorb(subject, error);
    }
  }
  const tables = reader.collectors
    .map((collector) => collector.finish())
    .filter((table, n) => n === 0 || table.numRows);
  const stacked = stackTables(
    tables.map((table) => ({ subject: { ensemble }, table })),
    call,
  );
  const table = tables.length > 1 ? sortTable(stacked, ['REAL']) : stacked;
  return {
    kind: standard.kind,
    table,
    diagnostics: call.diagnostics,
    asked: new Set(onDisk.map(({ realization }) => realization)),
  };
}

/** A store that lists STATUS, parameters.txt and OK, and reads each at its first use. */
export function standardStore(ensemble: string | undefined, members: readonly Member[]): Store {
  const store = new Store();
  for (const [key, standard] of Object.entries(STANDARDS)) {
    const lazy = (current: readonly Member[]) => readStandard(ensemble, standard, current);
    store.set(key, new Entry(() => lazy(members), { lazy }));
  }
  return store;
}

/** Makes the standard files be read again at their next use, for the members that the part has now. */
export function renewStandards({ members, store }: Part): void {
  for (const key of store.keys()) {
    const entry = store.get(key);
    const lazy = entry?.recipe.lazy;
    if (lazy)
      store.set(
        key,
        entry.renewed(() => lazy(members)),
      );
  }
}
