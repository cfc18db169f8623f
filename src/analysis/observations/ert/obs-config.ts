import type { Call } from '../../../base/call.js';
import { formatCount, suggest } from '../../../base/wording.js';
import { including, pathFrom } from '../../../io/ert/config.js';
import { loadText } from '../../../io/text/load.js';
import { place, quote, warnAbout } from '../../../io/text/messages.js';
import type { TextOptions } from '../../../io/text/options.js';
import type { Observation } from '../model.js';
import { DeclarationKeys, unquote } from './block.js';
import { loadBulkObservations } from './bulk.js';
import { loadGeneralObservations } from './general.js';
import type { ErtSettings } from './main-config.js';
import { toHistoryObservation, toSummaryObservation } from './summary.js';
import { faultAt, parseStatements, type Statement, type Token } from './syntax.js';

const EVALUATED = ['SUMMARY_OBSERVATION', 'GENERAL_OBSERVATION', 'HISTORY_OBSERVATION', 'SUMMARY'];
const SKIPPED = ['RFT_OBSERVATION', 'BREAKTHROUGH_OBSERVATION', 'SEISMIC_OBSERVATION', 'BLOCK_OBSERVATION'];

/** The observations of an ERT observation config, in its order. `chain` has the files that include it. */
export async function loadObsConfig(
  path: string,
  settings: ErtSettings,
  options: TextOptions,
  call: Call,
  chain: readonly string[] = [],
): Promise<Observation[]> {
  const within = including(chain, path);
  const warn = warnAbout({ path }, call);
  const source = { path, text: loadText(path, options, warn) };
  const skipped = new Map<string, { first: Token; count: number }>();
  const skip = (first: Token): [] => {
    const entry = skipped.get(first.text) ?? { first, count: 0 };
    skipped.set(first.text, { ...entry, count: entry.count + 1 });
    return [];
  };

  const read = async (statement: Statement): Promise<Observation[]> => {
    const { keyword, name } = statement;
    if (keyword.text === 'SUMMARY_OBSERVATION') return [toSummaryObservation(source, statement)];
    if (keyword.text === 'HISTORY_OBSERVATION') return [toHistoryObservation(source, statement, settings.isSimulated)];
    if (keyword.text === 'GENERAL_OBSERVATION')
      return loadGeneralObservations(source, statement, settings.resultFiles, options, call);
    if (keyword.text === 'SUMMARY') {
      const block = new DeclarationKeys(source, statement, ['VALUES', 'WELL']);
      for (const well of block.blocks('WELL', ['LOCALIZATION', 'BREAKTHROUGH']))
        for (const field of well.statement.body ?? []) if (field.keyword.text === 'BREAKTHROUGH') skip(field.keyword);
      return loadBulkObservations(block.path('VALUES'), options, call);
    }
    if (keyword.text.toLowerCase() === 'include' && name)
      return loadObsConfig(pathFrom(path, unquote(name.text)), settings, options, call, within);
    if (/^[A-Z_]+_OBSERVATION$/.test(keyword.text)) return skip(keyword);
    const nearest = suggest(keyword.text, [...EVALUATED, ...SKIPPED]);
    throw faultAt(source, keyword, `${quote(keyword.text)} is not a type of observation.${nearest}`, 'bad-syntax');
  };

  const lists: Observation[][] = [];
  for (const statement of parseStatements(source)) {
    lists.push(await read(statement));
    await call.pace();
  }
  for (const [type, { first, count }] of skipped) {
    const which = count > 1 ? `this and ${formatCount(count - 1)} more are` : 'it is';
    const nearest = SKIPPED.includes(type) || type === 'BREAKTHROUGH' ? '' : `.${suggest(type, EVALUATED)}`;
    warn(
      'unsupported-observation',
      `${place(source.text, first.at)}: ${type} is not evaluated, so ${which} skipped${nearest}`,
    );
  }
  return lists.flat();
}
