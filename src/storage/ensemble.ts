// One ensemble in a storage: which realizations it has, how they stand, and their tables.
import { dirname, join } from 'node:path';
import type { Call } from '../base/call.js';
import type { Diagnostic } from '../base/diagnostics.js';
import { FmuError } from '../base/errors.js';
import { remember } from '../base/remember.js';
import { sideBySide } from '../base/side-by-side.js';
import { kindOfPath, listFolderAsync } from '../io/folder.js';
import type { NewDataset } from '../model/dataset.js';
import { toEntry } from '../model/entry.js';
import { PARAMETERS_KEY } from '../model/keys.js';
import { realsOf } from '../model/rows.js';
import { type EnsembleState, indicesOf } from '../model/state.js';
import { Store } from '../model/store.js';
import { loadWhyUnfinished, type Member } from '../realization/member.js';
import type { RunState } from '../realization/status/index.js';
import type { Table } from '../table/column.js';
import { JsonFields } from './fields.js';
import { genDataKeys, loadGenData } from './gen-data.js';
import { type EnsembleRecord, type ExperimentRecord, priorsOf } from './layout.js';
import { loadStoredParameters, toPriors } from './parameters.js';
import { openStoredSummary } from './summary.js';

const BLANK = { step: null, stepIndex: null, stepCount: null, reason: null, stderr: null };
/** The responses that ERT reads from a runpath and keeps in a file named after them. */
const STORED = ['summary', 'gen_data', 'rft', 'seismic'];

/** The `type` in error.json of a realization that was not run. Before storage version 17 it is a number. */
const FAILED_IN_PARENT: readonly unknown[] = ['failure_in_parent', 16];

/** The step that failed, of those in ERT's view of a realization. */
function findFailedStep(view: JsonFields): Partial<RunState> {
  const listed = view.object('fm_steps');
  const steps = Object.keys(listed.values).map((index) => listed.object(index));
  const failed = steps.find((step) => step.values.status === 'Failed');
  if (!failed) return {};
  const reason = failed.optionalText('error')?.trim();
  const [step, stepIndex] = [failed.text('name'), steps.indexOf(failed)];
  return { step, stepIndex, stepCount: steps.length, ...(reason && { reason }) };
}

/** How an ensemble's realizations stand now. The storage cannot tell one that runs from one that waits. */
function stateReader(experiment: ExperimentRecord, { folder, info }: EnsembleRecord) {
  const types = experiment.config.objects('response_configuration').map((response) => response.text('type'));
  const responses = types.filter((type) => STORED.includes(type));
  // When an iteration ends, ERT saves its last view of the forward-model steps.
  const snapshotPath = join(experiment.folder, 'status', `iteration-${info.iteration}.json`);
  const loadSnapshot = remember((path: string) => JsonFields.load(path).object('snapshot').object('reals'));

  const describeFailure = (path: string, realization: number): Partial<RunState> => {
    let reason = 'it has an error.json';
    try {
      const error = JsonFields.load(path);
      if (FAILED_IN_PARENT.includes(error.values.type))
        return { reason: `it was not run, since it has no results in ${info.prior?.name ?? 'the prior'}` };
      reason = error.text('message').replace(/(?<![:\s])[:\s]+$/, '') || reason;
      return { reason, ...findFailedStep(loadSnapshot(snapshotPath).object(String(realization))) };
    } catch (error) {
      if (error instanceof FmuError) return { reason };
      throw error;
    }
  };

  return (realization: number): RunState | undefined => {
    const own = join(folder, `realization-${realization}`);
    const path = join(own, 'error.json');
    if (kindOfPath(path)) return { ...BLANK, state: 'failure', ...describeFailure(path, realization) };
    // Without responses there is nothing to tell a success by.
    if (!responses.length) return undefined;
    const isLoaded = responses.every((type) => kindOfPath(join(own, `${type}.parquet`)));
    return { ...BLANK, state: isLoaded ? 'success' : 'waiting' };
  };
}

/** The realizations that were meant to run, are `drawn`, or have anything stored but the note that their prior has nothing. */
async function findStoredMembers(
  experiment: ExperimentRecord,
  ensemble: EnsembleRecord,
  drawn: Iterable<number>,
  call: Call,
): Promise<Member[]> {
  const { folder, info } = ensemble;
  const flags = experiment.config.list('active_realizations');
  const active = flags.flatMap((flag, n) => (flag === true && n < info.size ? n : []));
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
  const indices = [...new Set([...active, ...stored.flat(), ...drawn])].sort((a, b) => a - b);
  const stateOf = stateReader(experiment, ensemble);
  return indices.map((realization) => {
    const own = join(folder, `realization-${realization}`);
    return {
      realization,
      get state() {
        return stateOf(realization);
      },
      openSteps: (_warn, during) => openStoredSummary(join(own, 'summary.parquet'), during),
      openRft: async (during) => (await import('./rft.js')).openStoredRft(own, during),
    };
  });
}

/** What was read, and the diagnostics that belong to it. They are given when it is used. */
type Reading<T> = [T, Diagnostic[]];

async function quietly<T>(call: Call, read: (branch: Call) => Promise<T>): Promise<Reading<T>> {
  const branch = call.branch();
  return [await read(branch), branch.diagnostics];
}

/** A table as a dataset, with a diagnostic for each member that has no rows in it. */
async function toDataset(
  key: string,
  [table, met]: Reading<Table>,
  ensemble: EnsembleState,
  call: Call,
): Promise<NewDataset> {
  const isParameters = key === PARAMETERS_KEY;
  const known = new Set([...realsOf(table), ...met.map(({ realization }) => realization)]);
  const lacking = ensemble.members.filter(({ realization }) => !known.has(realization));
  const absent = await sideBySide(lacking, call, async (member, own) => {
    const why = await loadWhyUnfinished(member, own);
    const message = `ERT has stored no ${isParameters ? 'scalar parameters' : key} for it${why ? ` (${why})` : ''}`;
    return { ensemble: ensemble.name, realization: member.realization, path: undefined, code: 'missing-file', message };
  });
  const kind = isParameters ? 'values' : 'table';
  return { kind, table, diagnostics: [...met, ...absent], asked: new Set(indicesOf(ensemble)) };
}

/** Opens an ensemble under `name`. Its parameters and GEN_DATA are read now; its states and summaries at each call. */
export async function openStoredEnsemble(
  experiment: ExperimentRecord,
  record: EnsembleRecord,
  name: string,
  call: Call,
): Promise<EnsembleState> {
  const { folder, info } = record;
  const [priors, keys] = [toPriors(experiment.config), genDataKeys(experiment.config)];
  const readParameters = (during: Call) => quietly(during, (own) => loadStoredParameters(folder, priors, name, own));
  const parameters = await readParameters(call);
  const members = await findStoredMembers(experiment, record, realsOf(parameters[0]), call);
  const indices = members.map(({ realization }) => realization);
  const manifest = { experiment: experiment.name, id: info.id, name: info.name, iteration: info.iteration };
  const ensemble: EnsembleState = { name, members, store: new Store(), manifest, diagnostics: [] };

  const reloadParameters = async (current: EnsembleState, again: Call) =>
    toDataset(PARAMETERS_KEY, await readParameters(again), current, again);
  const dataset = await toDataset(PARAMETERS_KEY, parameters, ensemble, call);
  ensemble.store.put(PARAMETERS_KEY, toEntry(members, dataset, { read: reloadParameters }));

  // One file holds all the keys, so a call reads it once for them all.
  const readings = new WeakMap<Call, Reading<Map<string, Table>>>();
  for (const key of keys) {
    const reload = async (current: EnsembleState, during: Call) => {
      const reading =
        readings.get(during) ?? (await quietly(during, (branch) => loadGenData(folder, keys, indices, name, branch)));
      readings.set(during, reading);
      return toDataset(key, [reading[0].get(key) as Table, reading[1]], current, during);
    };
    ensemble.store.put(key, toEntry(members, await reload(ensemble, call), { read: reload }));
  }
  call.advance();
  return ensemble;
}
