import { resolve } from 'node:path';
import { badOption, Call } from '../../base/call.js';
import { DataError, UsageError } from '../../base/errors.js';
import { hasWildcard } from '../../base/names.js';
import { checkValue } from '../../base/options.js';
import { formatList } from '../../base/wording.js';
import { kindOfPath } from '../../io/folder.js';
import { expandGlob } from '../../io/glob.js';
import { isRecord, parseYaml } from '../../io/text/documents.js';
import { loadText } from '../../io/text/load.js';
import { copyManifest, type EnsembleState } from '../../model/state.js';
import { type Member, NO_INDEX } from '../../realization/member.js';
import { runpathEnsemble } from '../../results/tables/standard.js';
import { awaitRunpaths } from '../watch/appear.js';
import { indexOfPath, noFolders, realizationPattern } from './discover.js';
import { type OpenOptions, type OpenRealizationOptions, REALIZATION_RULES } from './options.js';

/** Finds the members of some ensembles, by name. It is run again to see what has appeared since. */
export type Finder = (call: Call) => Promise<Map<string, Member[]>>;

export async function loadManifest(given: OpenOptions['manifest'] = {}): Promise<Record<string, unknown>> {
  const manifest = typeof given === 'string' ? ((await parseYaml(loadText(given), given)) ?? {}) : given;
  if (isRecord(manifest)) return manifest;
  if (typeof given === 'string')
    throw new DataError('bad-yaml', 'a manifest must hold names and values', { path: given });
  throw new UsageError('bad-option', 'manifest must be an object, or the path of a YAML file.');
}

/** The state of each ensemble that a finder finds, other than the `known` ones. */
export async function openEnsembles(
  find: Finder,
  manifest: Record<string, unknown>,
  call: Call,
  known: ReadonlySet<string> = new Set(),
): Promise<EnsembleState[]> {
  const branch = call.branch();
  const found = [...(await find(branch))].filter(([name, members]) => members.length && !known.has(name));
  call.inherit(branch);
  return found.map(([name, members]) => {
    const seen = new Set(members.map(({ realization }) => realization));
    const discover = async (again: Call) => {
      const fresh = ((await find(again)).get(name) ?? []).filter(({ realization }) => !seen.has(realization));
      for (const { realization } of fresh) seen.add(realization);
      return fresh;
    };
    const diagnostics = branch.diagnostics.filter(({ ensemble = name }) => ensemble === name);
    return { ...runpathEnsemble(name, members), manifest: copyManifest(manifest), diagnostics, discover };
  });
}

/** As `openEnsembles`, as a whole call that must find something. */
export async function openFound(
  find: Finder,
  options: Pick<OpenOptions, 'manifest' | 'wait'>,
  call: Call,
): Promise<EnsembleState[]> {
  const manifest = await loadManifest(options.manifest);
  if (options.wait) await awaitRunpaths(find, call);
  const ensembles = await openEnsembles(find, manifest, call);
  if (!ensembles.length) throw call.noData(`${call.name}: none of the realizations that were asked for exists.`);
  call.expect(1);
  call.advance();
  call.finish();
  return ensembles;
}

export function openRealization(folder: string, options: OpenRealizationOptions = {}): EnsembleState {
  const call = new Call('ScratchRealization.open', options, REALIZATION_RULES);
  checkValue(`${call.name}: the folder`, folder, 'string');
  const { index, eclbase, autodiscovery } = options;
  if (index !== undefined && !(Number.isInteger(index) && index >= 0 && index < 2 ** 31)) {
    throw badOption(call, `index must be a whole number from 0, not ${index}`);
  }
  const found =
    hasWildcard(folder) && kindOfPath(folder) !== 'folder' ? expandGlob(folder, 'folder') : [resolve(folder)];
  if (found.length > 1)
    throw new UsageError('bad-option', `${folder} matches ${formatList(found, 3)}. For several, use ScratchEnsemble.`);
  if (!found.length || kindOfPath(found[0]) !== 'folder') throw noFolders(folder);
  const [runpath] = found;
  const realization = index ?? indexOfPath(runpath, realizationPattern(options)) ?? NO_INDEX;
  return runpathEnsemble(undefined, [{ realization, runpath, eclbase, autodiscovery }]);
}
