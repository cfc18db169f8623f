import type { Call } from '../../base/call.js';
import { DataError, type FmuError } from '../../base/errors.js';
import { checkValue } from '../../base/options.js';
import { ErtConfig, isErtConfigText, namedArgument } from '../../io/ert/config.js';
import { parseYaml } from '../../io/text/documents.js';
import { loadText } from '../../io/text/load.js';
import { warnAbout } from '../../io/text/messages.js';
import { loadObsConfig } from './ert/declarations.js';
import { loadBulkObservations } from './ert/value-files.js';
import { toObservations } from './from-object.js';
import { namesOf, type Observation, type ObservationSet, type SkippedDeclaration } from './model.js';
import { applyNamedReference } from './reference.js';
import type { LoadObservationsOptions } from './types.js';

/** ERT's files have no fixed extension, so the text decides where the name does not. */
function formatOf(path: string, text: string): 'yaml' | 'csv' | 'main' | 'observations' {
  if (/\.(ya?ml|json)$/i.test(path)) return 'yaml';
  if (/\.csv$/i.test(path)) return 'csv';
  if (isErtConfigText(text)) return 'main';
  const first = /^[ \t]*(?!--|#)(\S.*)/m.exec(text)?.[1] ?? '';
  if (/^(\{|["']?\w+["']? *:)/.test(first)) return 'yaml';
  return /\.ert$/i.test(path) && !/;/.test(text.replace(/--.*/g, '')) ? 'main' : 'observations';
}

/** The result file of each GEN_DATA key. The option wins over the main config. */
function resultFilesOf(config: ErtConfig | undefined, options: LoadObservationsOptions): Map<string, string> {
  const files = new Map<string, string>();
  for (const instruction of config?.all('GEN_DATA') ?? []) {
    const file = namedArgument(instruction, 'RESULT_FILE');
    if (file !== undefined) files.set(instruction.args[0], file);
  }
  for (const [key, file] of Object.entries(options.resultFiles ?? {})) {
    checkValue(`resultFiles: ${key}`, file, 'string');
    files.set(key, file);
  }
  return files;
}

/** Observations with what ERT's main config says of them, where they do not say it themselves. */
function applyConfig(list: Observation[], config: ErtConfig | undefined, options: LoadObservationsOptions) {
  const resultFiles = resultFilesOf(config, options);
  const zoneFile = config?.text('ZONEMAP');
  const zoneMap = zoneFile && config?.expandForRun(zoneFile);
  const approximate = config?.text('APPROXIMATE_MISSING_RFT_VALUES')?.toUpperCase() === 'TRUE';
  // Then the reference case's own vector is the observation, and not its history.
  const isSimulated = config?.text('HISTORY_SOURCE') === 'REFCASE_SIMULATED';
  return list.map((one): Observation => {
    if (one.type === 'general') return { ...one, localpath: one.localpath ?? resultFiles.get(one.key) };
    if (one.type === 'history' && isSimulated) return { ...one, histvec: one.key };
    if (one.type !== 'rft') return one;
    return { ...one, zoneMap: one.zoneMap ?? zoneMap, approximate: one.approximate || approximate };
  });
}

export async function loadObservations(
  path: string,
  options: LoadObservationsOptions,
  call: Call,
): Promise<ObservationSet> {
  const text = loadText(path, options, warnAbout({ path }, call));
  const format = formatOf(path, text);
  const main = format === 'main' ? path : options.ertConfig;
  const config = main === undefined ? undefined : new ErtConfig(main, options);
  const outliers = { alpha: config?.number('ENKF_ALPHA'), stdCutoff: config?.number('STD_CUTOFF') };
  const reading = { options, call };
  if (format === 'csv') return { list: loadBulkObservations(path, reading), outliers };
  if (format === 'yaml') {
    const list = toObservations((await parseYaml(text, path)) ?? {}, path, call);
    return { list: applyConfig(list, config, options), outliers };
  }

  const file = format === 'main' ? config?.file('OBS_CONFIG') : path;
  if (file === undefined) throw new DataError('no-data', 'this ERT config has no OBS_CONFIG', { path });
  // The diagnostic of what is skipped counts only if that is chosen.
  const skipped: SkippedDeclaration[] = [];
  const skip = (names: readonly string[], cause: FmuError) => {
    const message = `${cause.message}, so ${names.at(0) ?? 'what it holds'} is left out`;
    skipped.push({ names, diagnostic: { path: cause.path, code: cause.code, message } });
  };
  const declared = applyConfig(loadObsConfig(file, reading, skip), config, options);
  const named = { refcase: options.refcase ?? config?.file('REFCASE'), timeMap: config?.file('TIME_MAP') };
  const list = await applyNamedReference(declared, named, reading, (one, cause) => skip(namesOf(one), cause));
  return { list, skipped, outliers };
}
