// The index files of a storage: its version, its experiments and its ensembles.
import { join } from 'node:path';
import type { Call } from '../base/call.js';
import { parseIsoDate } from '../base/dates.js';
import type { Diagnostic } from '../base/diagnostics.js';
import { DataError, type FmuError } from '../base/errors.js';
import { kindOfPath, listFolder } from '../io/folder.js';
import { JsonFields } from './fields.js';
import { loadSeparateFiles } from './separate-files.js';

/** The versions whose layouts are known: those of ERT 14.4 to ERT 27.0. */
const OLDEST = 11;
const NEWEST = 42;
/** The oldest version that today's ERT migrates. It moves an older storage aside, and starts an empty one. */
const OLDEST_MIGRATED = 5;

/** What a storage tells of an ensemble before it is opened. */
export interface ErtEnsembleInfo {
  /** ERT's identifier. */
  readonly id: string;
  /** Its name in ERT, which need not be unique. */
  readonly name: string;
  /** From 0, for the prior. */
  readonly iteration: number;
  /** The number of realizations that it has room for, those that were not run included. */
  readonly size: number;
  /** When ERT created it. */
  readonly startedAt: Date;
  /** The ensemble that it was updated from, which may be of another experiment. */
  readonly prior: ErtEnsembleInfo | null;
}

/** An ensemble's index.json. */
export interface EnsembleRecord {
  readonly info: ErtEnsembleInfo;
  readonly folder: string;
  readonly experimentId: string;
}

/** An experiment's index.json. */
export interface ExperimentRecord {
  readonly id: string;
  readonly name: string;
  readonly folder: string;
  /** Its parameters, responses and observations, in the shape of the newest version. */
  readonly config: JsonFields;
  /** Why its observations could not be read. That matters only to those who ask for them. */
  readonly observationsFault?: FmuError | undefined;
}

/** All the index files of a storage. */
export interface StorageRecord {
  readonly folder: string;
  readonly version: number;
  /** Diagnostics about the whole storage, which every result carries. */
  readonly doubts: readonly Diagnostic[];
  readonly experiments: readonly ExperimentRecord[];
  readonly ensembles: readonly EnsembleRecord[];
}

/** One that is too old to be read is an error that says what to do. */
function loadVersion(folder: string): number {
  const index = JsonFields.load(join(folder, 'index.json'));
  const version = index.get('version');
  if (typeof version !== 'number' || !Number.isInteger(version)) throw index.invalid('version', 'a whole number');
  if (version >= OLDEST) return version;
  const release =
    version < OLDEST_MIGRATED ? 'ERT 14.6 (ERT 26 and later would start an empty storage)' : 'ERT 14.4 or later';
  const message =
    `its storage version is ${version}, and the oldest that is read is ${OLDEST}. Migrate it with ${release}: ` +
    'copy the folder, set ENSPATH to the copy, and run "ert gui CONFIG". Older releases cannot open the copy afterwards. ' +
    'If the runpaths still exist, open those instead.';
  throw new DataError('older-format', message, { path: folder });
}

/** Reads the index.json of each folder in `parent`. One that is damaged, or is just being made, is a diagnostic. */
async function loadIndices<T>(
  parent: string,
  call: Call,
  read: (index: JsonFields, folder: string) => T | Promise<T>,
): Promise<T[]> {
  const found: T[] = [];
  for (const folder of listFolder(parent).map((name) => join(parent, name))) {
    const load = async () =>
      kindOfPath(folder) === 'folder' ? [await read(JsonFields.load(join(folder, 'index.json')), folder)] : [];
    found.push(...((await call.attempt({ path: folder }, load)) ?? []));
  }
  return found;
}

function loadExperimentRecords(storage: string, version: number, call: Call): Promise<ExperimentRecord[]> {
  return loadIndices(join(storage, 'experiments'), call, async (index, folder) => {
    const identity = { id: index.text('id'), name: index.text('name'), folder };
    if (!index.has('experiment') && kindOfPath(join(folder, 'parameter.json')))
      return { ...identity, ...(await loadSeparateFiles(folder, version, call)) };
    const config = index.object('experiment');
    const absent = ['parameter_configuration', 'response_configuration'].find((name) => !config.has(name));
    // In a version that is not known, what is absent may only have moved.
    if (version > NEWEST && absent)
      throw new DataError('newer-format', `it has no ${absent}; a later fmu-frames may read it`, { path: index.path });
    return { ...identity, config };
  });
}

/** Older releases wrote the local time without a zone. This machine's zone is the best guess at theirs. */
function parseStart(text: string): number {
  const time = parseIsoDate(text);
  const isLocal = /T[\d:.]+$/.test(text) && !Number.isNaN(time);
  return isLocal ? new Date(text).getTime() : time;
}

/** Every ensemble in a storage, by iteration and then by age. */
export async function loadEnsembleRecords(storage: string, call: Call): Promise<EnsembleRecord[]> {
  const records = await loadIndices(join(storage, 'ensembles'), call, (index, folder) => {
    const started = parseStart(index.text('started_at'));
    if (Number.isNaN(started)) throw index.invalid('started_at', 'a time');
    const info = {
      id: index.text('id'),
      name: index.text('name'),
      iteration: index.count('iteration'),
      size: index.count('ensemble_size'),
      startedAt: new Date(started),
      prior: null as ErtEnsembleInfo | null,
    };
    const [experimentId, priorId] = [index.text('experiment_id'), index.optionalText('prior_ensemble_id')];
    return { info, folder, experimentId, priorId };
  });
  const byId = new Map<string | undefined, ErtEnsembleInfo>(records.map(({ info }) => [info.id, info]));
  for (const { info, priorId, folder } of records) {
    info.prior = byId.get(priorId) ?? null;
    if (priorId && !info.prior)
      call.warn({ ensemble: info.name, path: folder }, 'missing-prior', `its prior ${priorId} is not in the storage`);
  }
  return records.sort(({ info: a }, { info: b }) => a.iteration - b.iteration || +a.startedAt - +b.startedAt);
}

export async function loadStorageRecord(folder: string, call: Call): Promise<StorageRecord> {
  const version = loadVersion(folder);
  const risk = 'what is used is checked, but a change of meaning would not be seen';
  const message = `${folder} has storage version ${version}, and is read as version ${NEWEST}, the newest known: ${risk}`;
  const doubts = version > NEWEST ? [{ path: folder, code: 'newer-format', message }] : [];
  call.adopt(doubts);
  // Ensembles first: ERT makes an experiment before its ensembles, so none of these can lack its own.
  const ensembles = await loadEnsembleRecords(folder, call);
  const experiments = await loadExperimentRecords(folder, version, call);
  for (const { info, experimentId, folder: path } of ensembles) {
    if (!experiments.some(({ id }) => id === experimentId))
      call.warn({ ensemble: info.name, path }, 'missing-experiment', `its experiment ${experimentId} cannot be read`);
  }
  if (doubts.length && ensembles.length && !experiments.length)
    throw call.noData(`No experiment in ${folder} can be read.`);
  return { folder, version, doubts, experiments, ensembles };
}

/** The ensembles that one was updated from, the nearest first. In a damaged storage the chain may be a loop. */
export function priorsOf(info: ErtEnsembleInfo): ErtEnsembleInfo[] {
  const priors: ErtEnsembleInfo[] = [];
  for (let { prior } = info; prior && !priors.includes(prior); prior = prior.prior) priors.push(prior);
  return priors;
}
