import type { Call } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import { checkValue } from '../../base/options.js';
import { loadText } from '../../io/text/load.js';
import { warnAbout } from '../../io/text/messages.js';
import { parseYaml } from '../../io/text/yaml.js';
import { loadBulkObservations } from './ert/bulk.js';
import { type ErtSettings, loadErtSettings } from './ert/main-config.js';
import { loadObsConfig } from './ert/obs-config.js';
import { applySettings } from './ert/refcase.js';
import { toObservations } from './from-object.js';
import type { Observation } from './model.js';
import type { LoadObservationsOptions } from './types.js';

/** ERT's files have no fixed extension, so the text decides where the name does not. */
function formatOf(path: string, text: string): 'yaml' | 'csv' | 'main' | 'observations' {
  if (/\.(ya?ml|json)$/i.test(path)) return 'yaml';
  if (/\.csv$/i.test(path)) return 'csv';
  if (/^[ \t]*(OBS_CONFIG|NUM_REALIZATIONS)[ \t]/m.test(text)) return 'main';
  const first = /^[ \t]*(?!--|#)(\S.*)/m.exec(text)?.[1] ?? '';
  if (/^(\{|["']?\w+["']? *:)/.test(first)) return 'yaml';
  return /\.ert$/i.test(path) && !/;/.test(text.replace(/--.*/g, '')) ? 'main' : 'observations';
}

function settingsOf(main: string | undefined, options: LoadObservationsOptions): ErtSettings {
  const settings: ErtSettings =
    main === undefined ? { isSimulated: false, resultFiles: new Map() } : loadErtSettings(main, options);
  for (const [key, file] of Object.entries(options.resultFiles ?? {})) {
    checkValue(`resultFiles: ${key}`, file, 'string');
    settings.resultFiles.set(key, file);
  }
  return { ...settings, refcase: options.refcase ?? settings.refcase };
}

export async function loadObservations(
  path: string,
  options: LoadObservationsOptions,
  call: Call,
): Promise<Observation[]> {
  const text = loadText(path, options, warnAbout({ path }, call));
  const format = formatOf(path, text);
  if (format === 'csv') return loadBulkObservations(path, options, call);
  const settings = settingsOf(format === 'main' ? path : options.ertConfig, options);
  if (format === 'yaml') {
    return toObservations((await parseYaml(text, path)) ?? {}, path, call).map((one) =>
      one.type === 'general' ? { ...one, localpath: one.localpath ?? settings.resultFiles.get(one.key) } : one,
    );
  }
  const config = format === 'main' ? settings.obsConfig : path;
  if (config === undefined) throw new DataError('no-data', 'this ERT config has no OBS_CONFIG', { path });
  return applySettings(await loadObsConfig(config, settings, options, call), settings, options, call);
}
