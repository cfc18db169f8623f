import { basename, dirname, parse, resolve } from 'node:path';
import { DataError } from '../../../base/errors.js';
import { loadText } from '../../../io/text/load.js';
import type { TextOptions } from '../../../io/text/options.js';
import { pathFrom } from './block.js';

/** What ERT's main config says that bears on observations. */
export interface ErtSettings {
  obsConfig?: string | undefined;
  refcase?: string | undefined;
  timeMap?: string | undefined;
  /** Whether `HISTORY_SOURCE` is `REFCASE_SIMULATED`. */
  isSimulated: boolean;
  /** By GEN_DATA key. */
  readonly resultFiles: Map<string, string>;
}

/** The files that are being read, with one more. A file that includes itself is an error. */
export function including(chain: readonly string[], path: string): string[] {
  if (chain.includes(resolve(path))) throw new DataError('include-cycle', 'it includes itself', { path });
  return [...chain, resolve(path)];
}

function wordsOf(line: string): string[] {
  const words = line.match(/--.*|(?:"[^"]*"|(?!--)\S)+/g) ?? [];
  return words.filter((word) => !word.startsWith('--')).map((word) => word.replaceAll('"', ''));
}

/** Reads the few keywords that matter here, through `INCLUDE`, `DEFINE` and environment variables. */
export function loadErtSettings(main: string, options: TextOptions): ErtSettings {
  const settings: ErtSettings = { isSimulated: false, resultFiles: new Map() };
  const defined = new Map([
    ['<CONFIG_PATH>', dirname(resolve(main))],
    ['<CONFIG_FILE>', basename(main)],
    ['<CONFIG_FILE_BASE>', parse(main).name],
    ['<CWD>', process.cwd()],
  ]);
  const substitute = (word: string) => {
    let text = word.replace(/\$([A-Z0-9_]+)/g, (whole, name: string) => process.env[name] ?? whole);
    // A definition may use a later one. The length stops those that use themselves from growing without end.
    for (let round = 0; round < 10 && text.length < 4096; round++)
      text = text.replace(/<[^<>]+>/g, (name) => defined.get(name) ?? name);
    return text;
  };
  const read = (path: string, chain: readonly string[]) => {
    for (const line of loadText(path, options).replaceAll('\\\n', ' ').split('\n')) {
      const [keyword, first, ...rest] = wordsOf(line);
      if (first === undefined) continue;
      const file = () => pathFrom(path, substitute(first));
      if (keyword === 'DEFINE') defined.set(first, substitute(rest.join(' ')));
      else if (keyword === 'INCLUDE') read(file(), including(chain, file()));
      else if (keyword === 'OBS_CONFIG') settings.obsConfig = file();
      else if (keyword === 'REFCASE') settings.refcase = file();
      else if (keyword === 'TIME_MAP') settings.timeMap = file();
      else if (keyword === 'HISTORY_SOURCE') settings.isSimulated = substitute(first) === 'REFCASE_SIMULATED';
      else if (keyword === 'GEN_DATA') {
        const result = /(?:^| )RESULT_FILE: ?(\S+)/.exec(rest.map(substitute).join(' '));
        if (result) settings.resultFiles.set(substitute(first), result[1]);
      }
    }
  };
  read(main, including([], main));
  return settings;
}
