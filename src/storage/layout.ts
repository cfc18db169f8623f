import { join } from 'node:path';
import type { Call } from '../base/call.js';
import { parseIsoDate } from '../base/dates.js';
import { DataError, NotFoundError } from '../base/errors.js';
import { kindOfPath, listFolder } from '../io/folder.js';
import { JsonFields } from './fields.js';
import type { ErtEnsembleInfo } from './types.js';

/** The format that has been compared with ERT's own reading of it, and a release that writes it. */
const VERSION = 40;
const RELEASE = 'ERT 26.0';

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
  readonly config: JsonFields;
}

/** The version of the storage in a folder. It throws unless that is one that is read. */
export function loadVersion(folder: string): number {
  const path = join(folder, 'index.json');
  if (kindOfPath(folder) !== 'folder') throw new NotFoundError('missing-file', 'no such folder', { path: folder });
  if (!kindOfPath(path)) {
    const message = "it has no index.json, so it is not a storage. Give the folder that ENSPATH names in ERT's config";
    throw new NotFoundError('not-a-storage', message, { path: folder });
  }
  const version = JsonFields.load(path).count('version');
  if (version === VERSION) return version;
  const advice =
    version < VERSION
      ? `Migrate it with ${RELEASE}: copy the folder, set ENSPATH to the copy, and accept the offer that "ert gui CONFIG" makes. Older releases of ERT cannot open it afterwards.`
      : 'ERT cannot migrate a storage back: upgrade fmu-frames, or read the runpaths instead.';
  const message = `its storage version is ${version}, and only version ${VERSION} (${RELEASE}) is read. ${advice}`;
  throw new DataError(version < VERSION ? 'older-format' : 'newer-format', message, { path: folder });
}

/** Reads the index.json of each folder in `parent`. One that is damaged, or is just being made, is a diagnostic. */
async function loadIndices<T>(
  parent: string,
  call: Call,
  read: (index: JsonFields, folder: string) => T,
): Promise<T[]> {
  const found: T[] = [];
  for (const folder of listFolder(parent).map((name) => join(parent, name))) {
    const load = () =>
      kindOfPath(folder) === 'folder' ? [read(JsonFields.load(join(folder, 'index.json')), folder)] : [];
    found.push(...((await call.attempt({ path: folder }, load)) ?? []));
  }
  return found;
}

export function loadExperimentRecords(storage: string, call: Call): Promise<ExperimentRecord[]> {
  return loadIndices(join(storage, 'experiments'), call, (index, folder) => ({
    id: index.text('id'),
    name: index.text('name'),
    folder,
    config: index.object('experiment'),
  }));
}

/** Every ensemble in a storage, by iteration and then by age. */
export async function loadEnsembleRecords(storage: string, call: Call): Promise<EnsembleRecord[]> {
  const records = await loadIndices(join(storage, 'ensembles'), call, (index, folder) => {
    const started = parseIsoDate(index.text('started_at'));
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
