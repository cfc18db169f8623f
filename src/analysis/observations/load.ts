import type { Call } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import { isErtConfigText } from '../../io/ert/config.js';
import { parseYaml } from '../../io/text/documents.js';
import { loadText } from '../../io/text/load.js';
import { warnAbout } from '../../io/text/messages.js';
import type { SkippedDeclaration } from './choose.js';
import { loadBulkObservations } from './ert/bulk.js';
import { type ErtSettings, loadErtSettings, ObservationReading } from './ert/main-config.js';
import { loadObsConfig } from './ert/obs-config.js';
import { applySettings } from './ert/refcase.js';
import { toObservations } from './from-object.js';
import type { Observation, OutlierSettings } from './model.js';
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

/** An observation from YAML, with what the main config says where the YAML does not. */
function withSettings(one: Observation, { resultFiles, rft }: ErtSettings): Observation {
  if (one.type === 'general') return { ...one, localpath: one.localpath ?? resultFiles.get(one.key) };
  if (one.type !== 'rft') return one;
  return { ...one, zoneMap: one.zoneMap ?? rft.zoneMap, approximate: one.approximate || rft.approximate };
}

export async function loadObservations(
  path: string,
  options: LoadObservationsOptions,
  call: Call,
): Promise<{ list: Observation[]; skipped?: SkippedDeclaration[]; outliers?: OutlierSettings }> {
  const text = loadText(path, options, warnAbout({ path }, call));
  const format = formatOf(path, text);
  const settings = loadErtSettings(format === 'main' ? path : options.ertConfig, options);
  const { outliers } = settings;
  if (format === 'csv') return { list: loadBulkObservations(path, options, call), outliers };
  if (format === 'yaml') {
    const list = toObservations((await parseYaml(text, path)) ?? {}, path, call);
    return { list: list.map((one) => withSettings(one, settings)), outliers };
  }
  const config = format === 'main' ? settings.obsConfig : path;
  if (config === undefined) throw new DataError('no-data', 'this ERT config has no OBS_CONFIG', { path });
  const reading = new ObservationReading(settings, options, call);
  const list = await applySettings(loadObsConfig(config, reading), reading);
  return { list, skipped: reading.skipped, outliers };
}
