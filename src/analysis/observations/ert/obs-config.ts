import { FileError, NotFoundError } from '../../../base/errors.js';
import { groupByKey } from '../../../base/group.js';
import { formatCount, suggest } from '../../../base/wording.js';
import { including, pathFrom } from '../../../io/ert/config.js';
import { loadText } from '../../../io/text/load.js';
import { quote, warnAbout } from '../../../io/text/messages.js';
import type { Observation } from '../model.js';
import { DeclarationKeys, unquote } from './block.js';
import { loadBulkObservations } from './bulk.js';
import { loadGeneralObservations } from './general.js';
import type { ObservationReading } from './main-config.js';
import { loadRftObservations } from './rft.js';
import { readBreakthrough, toHistoryObservation, toSummaryObservation } from './summary.js';
import { type ConfigText, faultAt, isInclude, parseStatements, type Statement, type Token, warnAt } from './syntax.js';

const EVALUATED = [
  'SUMMARY_OBSERVATION',
  'GENERAL_OBSERVATION',
  'HISTORY_OBSERVATION',
  'RFT_OBSERVATION',
  'BREAKTHROUGH_OBSERVATION',
  'SUMMARY',
];
const SKIPPED = ['SEISMIC_OBSERVATION', 'BLOCK_OBSERVATION'];

function loadSource(path: string, { options, call }: ObservationReading): ConfigText {
  return { path, text: loadText(path, options, warnAbout({ path }, call)) };
}

function includedPath({ keyword, name }: Statement): string {
  return pathFrom(keyword.source.path, unquote(name?.text ?? ''));
}

/** A statement with the files that its blocks include put in place. */
function withIncludes(statement: Statement, reading: ObservationReading, chain: readonly string[]): Statement {
  const expand = (fields: Iterable<Statement>, within: readonly string[]): Statement[] =>
    [...fields].flatMap((field) => {
      if (!isInclude(field)) return withIncludes(field, reading, within);
      const path = includedPath(field);
      return expand(parseStatements(loadSource(path, reading), true), including(within, path));
    });
  return statement.body ? { ...statement, body: expand(statement.body, chain) } : statement;
}

/** What a declaration can be chosen by, even if it cannot be read. */
function declaredNames(statement: Statement): string[] {
  if (isInclude(statement)) return [];
  const key = statement.body?.find(({ keyword }) => keyword.text === 'KEY' || keyword.text === 'DATA')?.value;
  return [statement.name?.text ?? [], key?.text ?? []].flat();
}

/**
 * The observations of an ERT observation config, in its order. A declaration whose file is missing or unreadable is left
 * out. `chain` has the files that include this one.
 */
export function loadObsConfig(path: string, reading: ObservationReading, chain: readonly string[] = []): Observation[] {
  const { options, call } = reading;
  const within = including(chain, path);
  const unsupported: Token[] = [];

  const read = (statement: Statement): Observation[] => {
    const { keyword } = statement;
    if (keyword.text === 'SUMMARY_OBSERVATION') return [toSummaryObservation(statement, reading)];
    if (keyword.text === 'HISTORY_OBSERVATION') return [toHistoryObservation(statement, reading)];
    if (keyword.text === 'GENERAL_OBSERVATION') return loadGeneralObservations(statement, reading);
    if (keyword.text === 'RFT_OBSERVATION') return loadRftObservations(statement, reading);
    if (keyword.text === 'BREAKTHROUGH_OBSERVATION') return [readBreakthrough(statement, call)];
    if (keyword.text === 'SUMMARY') {
      const block = new DeclarationKeys(statement, ['VALUES', 'WELL'], call);
      const breakthroughs = block.blocks('WELL', ['LOCALIZATION', 'BREAKTHROUGH']).flatMap((well) => {
        const fields = (well.statement.body ?? []).filter((field) => field.keyword.text === 'BREAKTHROUGH');
        return fields.map((field) => readBreakthrough(field, call, well.name));
      });
      return [...loadBulkObservations(block.path('VALUES'), options, call), ...breakthroughs];
    }
    if (isInclude(statement)) return loadObsConfig(includedPath(statement), reading, within);
    if (/^[A-Z_]+_OBSERVATION$/.test(keyword.text)) {
      unsupported.push(keyword);
      return [];
    }
    const nearest = suggest(keyword.text, [...EVALUATED, ...SKIPPED]);
    throw faultAt(keyword, `${quote(keyword.text)} is not a type of observation.${nearest}`, 'bad-syntax');
  };

  const lists: Observation[][] = [];
  for (const statement of parseStatements(loadSource(path, reading))) {
    try {
      lists.push(read(withIncludes(statement, reading, within)));
    } catch (error) {
      if (!(error instanceof NotFoundError || error instanceof FileError)) throw error;
      reading.skip(declaredNames(statement), error);
    }
  }
  for (const [type, [first, ...more]] of groupByKey(unsupported, ({ text }) => text)) {
    const which = more.length ? `this and ${formatCount(more.length)} more are` : 'it is';
    const nearest = SKIPPED.includes(type) ? '' : `.${suggest(type, EVALUATED)}`;
    warnAt(first, 'unsupported-observation', `${type} is not evaluated, so ${which} skipped${nearest}`, call);
  }
  return lists.flat();
}
