import { Observations } from '../analysis/index.js';
import { UsageError } from '../base/errors.js';
import { spell } from '../base/spelling.js';
import { ErtConfig } from '../io/ert/config.js';
import type { OpenedSource } from './options.js';

type Loader = OpenedSource['loadObservations'];

/** For a source that has its observations in memory, or has none. */
export function observationsAtHand(own?: () => Observations): Loader {
  return async ({ file, ...options } = {}) => {
    if (file !== undefined) return Observations.load(file, options);
    const { include, exclude, strict } = options;
    const idle = (['ertConfig', 'resultFiles', 'refcase'] as const).find((name) => options[name] !== undefined);
    if (idle) throw new UsageError('bad-option', `${spell(idle)} needs a file of observations, and none is given.`);
    const observations = own?.();
    if (!observations?.size) return undefined;
    return observations.filter({ include, exclude, strict });
  };
}

/** For a source that is ERT's main config. */
export function observationsOfConfig(config: string): Loader {
  return async ({ file, ...options } = {}) => {
    if (file !== undefined) return Observations.load(file, { ...options, ertConfig: options.ertConfig ?? config });
    return new ErtConfig(config).file('OBS_CONFIG') === undefined ? undefined : Observations.load(config, options);
  };
}
