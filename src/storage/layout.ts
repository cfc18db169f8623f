import { join } from 'node:path';
import type { Call } from '../base/call.js';
import { parseIsoDate } from '../base/dates.js';
import { DataError, FmuError } from '../base/errors.js';
import { kindOfPath, listFolder } from '../io/folder.js';
import { JsonFields } from './fields.js';
import { loadSeparateConfig, loadSeparateObservations } from './separate-files.js';
import type { ErtEnsembleInfo } from './types.js';
import { isNewerVersion } from './versions.js';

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

async function loadSeparateFiles(
  folder: string,
  version: number,
  call: Call,
): Promise<Pick<ExperimentRecord, 'config' | 'observationsFault'>> {
  const config = loadSeparateConfig(folder, version);
  try {
    const observations = await loadSeparateObservations(folder, call);
    return { config: new JsonFields({ ...config.values, observations }, folder) };
  } catch (error) {
    if (!(error instanceof FmuError)) throw error;
    return { config, observationsFault: error };
  }
}

export function loadExperimentRecords(storage: string, version: number, call: Call): Promise<ExperimentRecord[]> {
  return loadIndices(join(storage, 'experiments'), call, async (index, folder) => {
    const identity = { id: index.text('id'), name: index.text('name'), folder };
    if (!index.has('experiment') && kindOfPath(join(folder, 'parameter.json')))
      return { ...identity, ...(await loadSeparateFiles(folder, version, call)) };
    const config = index.object('experiment');
    const absent = ['parameter_configuration', 'response_configuration'].find((name) => !config.has(name));
    // In a version that is not known, what is absent may only have moved.
    if (isNewerVersion(version) && absent)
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
    if (Number.isNaN(started)) throw index.fault('started_at', 'a time');
    const info = {
      id: index.text('id'),
      name: index.text('name'),
      iteration: index.count('iteration'),
      size: index.count('ensemble_size'),
      startedAt: new Date(started),
      prior: null as ErtEnsembleInfo | null,
    };
    return {
      info,
      folder,
      experimentId: index.text('experiment_id'),
      priorId: index.optionalText('prior_ensemble_id'),
    };
  });
  const byId = new Map<string | null, ErtEnsembleInfo>(records.map(({ info }) => [info.id, info]));
  for (const { info, priorId, folder } of records) {
    info.prior = byId.get(priorId) ?? null;
    if (priorId && !info.prior)
      call.warn({ ensemble: info.name, path: folder }, 'missing-prior', `its prior ${priorId} is not in the storage`);
  }
  return records.sort(({ info: a }, { info: b }) => a.iteration - b.iteration || +a.startedAt - +b.startedAt);
}

/** The ensembles that one was updated from, the nearest first. In a damaged storage the chain may be a loop. */
export function priorsOf(info: ErtEnsembleInfo): ErtEnsembleInfo[] {
  const priors: ErtEnsembleInfo[] = [];
  for (let { prior } = info; prior && !priors.includes(prior); prior = prior.prior) priors.push(prior);
  return priors;
}
