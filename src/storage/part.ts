import { dirname, join } from 'node:path';
import type { Call } from '../base/call.js';
import type { Diagnostic } from '../base/diagnostics.js';
import { sideBySide } from '../base/side-by-side.js';
import { listFolderAsync } from '../io/folder.js';
import { PARAMETERS_KEY } from '../model/keys.js';
import { realsOf } from '../model/rows.js';
import { indicesOf } from '../ensemble/members.js';
import type { Part } from '../model/scope.js';
import type { NewDataset } from '../model/dataset.js';
import { toEntry } from '../model/entry.js';
import { Store } from '../model/store.js';
import { loadWhyUnfinished, type Member } from '../realization/member.js';
import { intColumn, type Table, tableOf } from '../table/column.js';
import { genDataKeys, loadGenData } from './gen-data.js';
import { type EnsembleRecord, type ExperimentRecord, priorsOf } from './layout.js';
import { loadStoredParameters } from './parameters.js';
import { toPriors } from './priors.js';
import { States } from './states.js';
import { openStoredSummary } from './summary.js';

/** The realizations that were meant to run, or have anything stored but the note that their prior has nothing. */
async function findIndices(
  { config }: ExperimentRecord,
  { folder, info }: EnsembleRecord,
  parameters: Table,
  call: Call,
): Promise<number[]> {
  const active = config.list('active_realizations').flatMap((flag, n) => (flag === true && n < info.size ? n : []));
  const first = priorsOf(info).at(-1) ?? info;
  // Where the experiment does not list its realizations, the first ensemble shows which were tried.
  const wasBegun = async (name: string) =>
    first === info ||
    (!active.length && (await listFolderAsync(join(dirname(folder), first.id, name), call)).length > 0);
  const stored = await sideBySide(await listFolderAsync(folder, call), call, async (name) => {
    const digits = /^realization-(\d{1,9})$/.exec(name)?.[1];
    const files = digits ? await listFolderAsync(join(folder, name), call) : [];
    if (files.some((file) => file !== 'error.json')) return Number(digits);
    return files.length && (await wasBegun(name)) ? Number(digits) : [];
  });
  return [...new Set([...active, ...stored.flat(), ...realsOf(parameters)])].sort((a, b) => a - b);
}

function toMember(realization: number, states: States): Member {
  const folder = join(states.ensemble.folder, `realization-${realization}`);
  return {
    realization,
    get state() {
      return states.of(realization);
    },
    openSteps: (_warn, call) => openStoredSummary(join(folder, 'summary.parquet'), call),
    async openRft(call) {
      const { StoredRftSource } = await import('./rft.js');
      return new StoredRftSource(folder, call);
    },
  };
}

/** A table as a dataset, with a diagnostic for each member that has no rows in it. */
async function toDataset(
  key: string,
  table: Table,
  part: Part,
  met: readonly Diagnostic[],
  call: Call,
): Promise<NewDataset> {
  const isParameters = key === PARAMETERS_KEY;
  const known = new Set([...realsOf(table), ...met.map(({ realization }) => realization)]);
  const lacking = part.members.filter(({ realization }) => !known.has(realization));
  const absent = await sideBySide(lacking, call, async (member, own) => {
    const why = await loadWhyUnfinished(member, own);
    const message = `ERT has stored no ${isParameters ? 'scalar parameters' : key} for it${why ? ` (${why})` : ''}`;
    return { ensemble: part.name, realization: member.realization, path: undefined, code: 'missing-file', message };
  });
  const kind = isParameters ? 'values' : 'table';
  return { kind, table, diagnostics: [...met, ...absent], asked: new Set(indicesOf(part)) };
}

/** Runs a reader whose diagnostics belong to its data, and are given when that is used. */
async function quietly<T>(call: Call, read: (branch: Call) => Promise<T>): Promise<[T, Diagnostic[]]> {
  const branch = call.branch();
  return [await read(branch), branch.diagnostics];
}

/** Opens an ensemble under `name`. Its parameters and GEN_DATA are read now; its states and summaries at each call. */
export async function openPart(
  experiment: ExperimentRecord,
  ensemble: EnsembleRecord,
  name: string,
  call: Call,
): Promise<Part> {
  const { folder, info } = ensemble;
  const [priors, keys] = [toPriors(experiment.config), genDataKeys(experiment.config)];
  const readParameters = (during: Call) =>
    quietly(during, async (branch) => {
      const table = await branch.attempt({ ensemble: name }, () => loadStoredParameters(folder, priors, name, branch));
      return table ?? tableOf([intColumn('REAL', [])]);
    });
  const [parameters, met] = await readParameters(call);
  const states = new States(experiment, ensemble);
  const indices = await findIndices(experiment, ensemble, parameters, call);
  const members = indices.map((realization) => toMember(realization, states));
  const manifest = { experiment: experiment.name, id: info.id, name: info.name, iteration: info.iteration };
  const part: Part = { name, members, store: new Store(), manifest, diagnostics: [] };

  const reloadParameters = async (current: Part, again: Call) => {
    const [table, diagnostics] = await readParameters(again);
    return toDataset(PARAMETERS_KEY, table, current, diagnostics, again);
  };
  const dataset = await toDataset(PARAMETERS_KEY, parameters, part, met, call);
  part.store.put(PARAMETERS_KEY, toEntry(members, dataset, { read: reloadParameters }));

  // One file holds all the keys, so a call reads it once for them all.
  const readings = new WeakMap<Call, [Map<string, Table>, Diagnostic[]]>();
  for (const key of keys) {
    const reload = async (current: Part, during: Call) => {
      const reading =
        readings.get(during) ?? (await quietly(during, (branch) => loadGenData(folder, keys, indices, name, branch)));
      readings.set(during, reading);
      return toDataset(key, reading[0].get(key) as Table, current, reading[1], during);
    };
    part.store.put(key, toEntry(members, await reload(part, call), { read: reload }));
  }
  call.advance();
  return part;
}
