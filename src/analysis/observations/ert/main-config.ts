import type { Call } from '../../../base/call.js';
import type { FmuError } from '../../../base/errors.js';
import { checkValue } from '../../../base/options.js';
import { ErtConfig, namedArgument } from '../../../io/ert/config.js';
import type { TextOptions } from '../../../io/text/options.js';
import type { SkippedDeclaration } from '../choose.js';
import type { OutlierSettings, RftSettings } from '../model.js';
import type { LoadObservationsOptions } from '../types.js';

/** What ERT's main config, and the options that stand in for it, say about observations. */
export interface ErtSettings {
  /** The main config, if there is one, for any other keyword. */
  readonly config: ErtConfig | undefined;
  readonly obsConfig: string | undefined;
  readonly refcase: string | undefined;
  readonly timeMap: string | undefined;
  /** Whether `HISTORY_SOURCE` is `REFCASE_SIMULATED`. */
  readonly isSimulated: boolean;
  /** By GEN_DATA key. */
  readonly resultFiles: ReadonlyMap<string, string>;
  readonly rft: RftSettings;
  readonly outliers: OutlierSettings;
}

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

function rftSettingsOf(config: ErtConfig | undefined): RftSettings {
  const zoneMap = config?.text('ZONEMAP');
  return {
    zoneMap: zoneMap && config?.expandForRun(zoneMap),
    approximate: config?.text('APPROXIMATE_MISSING_RFT_VALUES')?.toUpperCase() === 'TRUE',
  };
}

/** The settings of a main config, if there is one. The options win over it. */
export function loadErtSettings(main: string | undefined, options: LoadObservationsOptions): ErtSettings {
  const config = main === undefined ? undefined : new ErtConfig(main, options);
  return {
    config,
    obsConfig: config?.file('OBS_CONFIG'),
    refcase: options.refcase ?? config?.file('REFCASE'),
    timeMap: config?.file('TIME_MAP'),
    isSimulated: config?.text('HISTORY_SOURCE') === 'REFCASE_SIMULATED',
    resultFiles: resultFilesOf(config, options),
    rft: rftSettingsOf(config),
    outliers: { alpha: config?.number('ENKF_ALPHA'), stdCutoff: config?.number('STD_CUTOFF') },
  };
}

/** One reading of ERT's observations: what every declaration is read with, and those that had to be skipped. */
export class ObservationReading {
  readonly skipped: SkippedDeclaration[] = [];

  constructor(
    readonly settings: ErtSettings,
    readonly options: TextOptions,
    readonly call: Call,
  ) {}

  /** Leaves a declaration out. `names` are its name and its key: its diagnostic counts only if they are chosen. */
  skip(names: readonly string[], cause: FmuError): void {
    const { code, path } = cause;
    const diagnostic = { path, code, message: `${cause.message}, so ${names.at(0) ?? 'what it holds'} is left out` };
    this.skipped.push({ names, diagnostic });
  }
}
