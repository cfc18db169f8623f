import type { Call } from '../../base/call.js';
import { DataError, NotFoundError } from '../../base/errors.js';
import { hasWildcard, wildcardToRegExp } from '../../base/names.js';
import { toList } from '../../base/options.js';
import { formatList, suggest } from '../../base/wording.js';
import { PARAMETERS_KEY } from '../../model/keys.js';
import { realsOf } from '../../model/rows.js';
import type { Part, Scope } from '../../model/scope.js';
import { forEachPart } from '../../model/stack.js';
import { fetchData, numbersOf } from '../../results/tables/fetch.js';
import { type Column, findColumn, isMissing, type Table } from '../../table/column.js';
import { tableOfRows } from '../../table/from-rows.js';
import { fullParameterName } from '../../table/parameter-names.js';
import { pearson, spearman, varies } from './coefficients.js';
import { checkFrameFits } from './frame-response.js';
import type { CorrelateOptions, ResponseSource } from './options.js';
import { responsesOf, type ResponseValues, stackGroups } from './response.js';

/** The fewest realizations that give a correlation: any two points lie on a line. */
const FEWEST = 3;

function chooseColumns(table: Table, { parameters }: CorrelateOptions, call: Call): Column[] {
  const columns = table.columns.slice(1);
  if (parameters === undefined) return columns;
  const chosen = toList(parameters).flatMap((pattern) => {
    const exact = findColumn(table, pattern);
    if (exact && exact !== table.columns[0]) return exact;
    const wildcard = wildcardToRegExp(pattern);
    const matches = columns.filter(({ name }) => wildcard.test(name));
    if (matches.length) return matches;
    // The group may be left out. A wildcard asks for all that fit, and a name must fit one.
    const full = hasWildcard(pattern) ? undefined : fullParameterName(table, pattern);
    const fits = (name: string) => (full ? name === full : wildcard.test(name.slice(name.indexOf(':') + 1)));
    const grouped = columns.filter(({ name }) => fits(name));
    if (grouped.length) return grouped;
    const nearest = suggest(
      pattern,
      columns.map(({ name }) => name),
    );
    throw new NotFoundError('unknown-key', `${call.name}: no parameter matches ${pattern}.${nearest}`);
  });
  return [...new Set(chosen)];
}

async function correlatePart(
  part: Part,
  { label, values }: ResponseValues,
  options: CorrelateOptions,
  call: Call,
): Promise<Table> {
  if (values.size < FEWEST)
    throw new DataError(
      'too-few',
      `${call.name} needs ${FEWEST} realizations with ${label}, and there are ${values.size}.`,
    );
  const warn = (code: string, message: string) => call.warn({ ensemble: part.name }, code, message);
  if (!varies([...values.values()]))
    warn('constant-response', `${label} is the same in all realizations, so nothing correlates with it`);
  const table = await fetchData(part, PARAMETERS_KEY, 'loadTxt', call);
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

export function correlationTable(
  scope: Scope,
  source: ResponseSource,
  options: CorrelateOptions,
  call: Call,
): Promise<Table> {
  checkFrameFits(scope, source, call);
  return forEachPart(scope, call, async (part) => {
    const responses = await responsesOf(part, source, call);
    return stackGroups(part, responses, call, (response) => correlatePart(part, response, options, call));
  });
}
