import type { Call, CallOptions } from '../../base/call.js';
import { DataError, NotFoundError } from '../../base/errors.js';
import { hasWildcard } from '../../base/names.js';
import { toList } from '../../base/options.js';
import { formatList, suggest } from '../../base/wording.js';
import { PARAMETERS_KEY } from '../../model/keys.js';
import { realsOf } from '../../model/rows.js';
import type { EnsembleState, ResultsState } from '../../model/state.js';
import { forEachEnsemble } from '../../model/stack.js';
import { fetchData, numbersOf } from '../../results/tables/fetch.js';
import { matchNames } from '../../table/choose-columns.js';
import { type Column, getColumn, isMissing, type Table } from '../../table/column.js';
import { tableOfRows } from '../../table/from-rows.js';
import { fullParameterName } from '../../table/parameter-names.js';
import { pearson, spearman, varies } from './coefficients.js';
import { checkFrameFits, type ResponseSource, type ResponseValues, stackGroups } from './response.js';

/** The options of `correlate`. */
export interface CorrelateOptions extends CallOptions {
  /** Names or wildcards. By default all the parameters. */
  parameters?: string | readonly string[] | undefined;
  /** The coefficient whose size orders the rows. Default `pearson`. */
  sortBy?: 'pearson' | 'spearman' | undefined;
}

export const CORRELATE_RULES = { parameters: 'strings', sortBy: ['pearson', 'spearman'] } as const;

/** The fewest realizations that give a correlation: any two points lie on a line. */
const FEWEST = 3;

function chooseColumns(table: Table, { parameters }: CorrelateOptions, call: Call): Column[] {
  const columns = table.columns.slice(1);
  if (parameters === undefined) return columns;
  const names = columns.map(({ name }) => name);
  const chosen = toList(parameters).flatMap((pattern) => {
    // The group may be left out. A wildcard asks for all that fit, and a name must fit one.
    const matches = matchNames(pattern, names);
    if (matches.length) return matches;
    const grouped = matchNames(hasWildcard(pattern) ? `*:${pattern}` : fullParameterName(table, pattern), names);
    if (grouped.length) return grouped;
    throw new NotFoundError('unknown-key', `${call.name}: no parameter matches ${pattern}.${suggest(pattern, names)}`);
  });
  return [...new Set(chosen)].map((name) => getColumn(table, name));
}

async function correlateWith(response: ResponseValues, ensemble: EnsembleState, options: CorrelateOptions, call: Call) {
  const { label, values } = response;
  if (values.size < FEWEST)
    throw new DataError('too-few', `${call.name} needs ${FEWEST} realizations with ${label}, and has ${values.size}.`);
  const warn = (code: string, message: string) => call.warn({ ensemble: ensemble.name }, code, message);
  if (!varies([...values.values()]))
    warn('constant-response', `${label} is the same in all realizations, so nothing correlates with it`);
  const table = await fetchData(ensemble, PARAMETERS_KEY, 'loadTxt', call);
  const reals = realsOf(table);
  const answered = [...reals.keys()].filter((row) => values.has(reals[row]));
  const results = [];
  const texts: string[] = [];
  const partial: string[] = [];
  for (const column of chooseColumns(table, options, call)) {
    const numbers = numbersOf(column);
    const rows = answered.filter((row) => Number.isFinite(numbers[row]));
    const [x, y] = [rows.map((row) => numbers[row]), rows.map((row) => values.get(reals[row]) as number)];
    if (varies(x)) {
      const [r, rho] = x.length < FEWEST ? [NaN, NaN] : [pearson(x, y), spearman(x, y)];
      results.push({ name: column.name, pearson: r, spearman: rho, count: x.length });
      if (answered.some((row) => isMissing(column, row))) partial.push(column.name);
    } else if (varies(answered.filter((row) => !isMissing(column, row)).map((row) => column.values[row]))) {
      texts.push(column.name);
    }
  }
  if (partial.length)
    warn('missing-column', `some realizations lack ${formatList(partial)}, so those correlations are over fewer`);
  if (texts.length) warn('not-numeric', `parameters that are not numbers are left out: ${formatList(texts)}`);
  if (!results.length) warn('no-parameters', 'no numeric parameter varies between the realizations');
  const { sortBy = 'pearson' } = options;
  const strength = (value: number) => (Number.isNaN(value) ? -1 : Math.abs(value));
  results.sort((a, b) => strength(b[sortBy]) - strength(a[sortBy]));
  return tableOfRows(results, {
    PARAMETER: ['text', (row) => row.name],
    PEARSON: ['float', (row) => row.pearson],
    SPEARMAN: ['float', (row) => row.spearman],
    COUNT: ['int', (row) => row.count],
    RESPONSE: ['text', () => label],
  });
}

export function correlationTable(state: ResultsState, source: ResponseSource, options: CorrelateOptions, call: Call) {
  checkFrameFits(state, source, call);
  return forEachEnsemble(state, call, (ensemble) =>
    stackGroups(ensemble, source, call, (response) => correlateWith(response, ensemble, options, call)),
  );
}
