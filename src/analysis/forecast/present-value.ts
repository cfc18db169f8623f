// The net present value of each run: a cash flow for each calendar year, discounted and added up.
import { type Call, CallError, type CallOptions } from '../../base/call.js';
import { formatTime, utcDay } from '../../base/dates.js';
import { NotFoundError, UsageError } from '../../base/errors.js';
import { formatOption } from '../../base/command-names.js';
import { formatList, suggest } from '../../base/wording.js';
import { expectFrame, type Frame } from '../../frame/frame.js';
import { listKeys, PARAMETERS_KEY } from '../../model/keys.js';
import { weightedMembers } from '../../model/operands.js';
import { realsOf } from '../../model/rows.js';
import { asEnsemble, type EnsembleState, leavesOf, type ResultsState, withEnsembles } from '../../model/state.js';
import { forEachEnsemble, withoutColumns } from '../../model/stack.js';
import type { Member } from '../../realization/member.js';
import { type OpenRun, openRuns } from '../../results/summary/open.js';
import { type SmryOptions, type SmryRequest, toRequest } from '../../results/summary/options.js';
import { findTotals } from '../../results/summary/rates.js';
import { endsEarly, isLater, type PlannedRun, planRows } from '../../results/summary/rows.js';
import { matchKeys, toSelection } from '../../results/summary/vectors.js';
import { noteOfDesigns } from '../../results/tables/design-note.js';
import { fetchData } from '../../results/tables/fetch.js';
import { type Measure, STATISTICS_RULES, type StatisticsOptions, toMeasures } from '../../series/statistics.js';
import { type Column, findColumn, floatColumn, isNumeric, type Table, tableOf } from '../../table/column.js';
import { bindExpression } from '../../table/expression/bind.js';
import { evaluateExpression } from '../../table/expression/evaluate.js';
import { parseExpression } from '../../table/expression/parse.js';
import { badExpression, type Expression, namesIn, pointAt } from '../../table/expression/tree.js';
import { tableOfRows } from '../../table/from-rows.js';
import { statisticsByGroup } from '../../table/group.js';
import { fullParameterName } from '../../table/parameter-names.js';
import { takeColumn } from '../../table/rows.js';
import { findCutRuns, mapRuns, matchVectors } from '../vectors.js';
import { isYear, Prices, yearOf } from './prices.js';

/** The options of `getPresentValue`. */
export interface PresentValueOptions extends CallOptions, Pick<SmryOptions, 'kinds' | 'includeRestart'> {
  /** A row for each `YEAR`, with a column for each price and cost. */
  prices?: Frame | undefined;
  /** The yearly rate as a fraction: 0.08 for 8%. */
  discountRate: number;
  /** The year that counts in full. Earlier years do not count. */
  discountTo: number;
}

/** The options of `getPresentValueStats`. */
export interface PresentValueStatsOptions extends PresentValueOptions, StatisticsOptions {}

export const PRESENT_VALUE_RULES = {
  prices: 'object',
  discountRate: 'number',
  discountTo: 'number',
  kinds: 'object',
  includeRestart: 'boolean',
} as const;
export const PRESENT_VALUE_STATS_RULES = { ...PRESENT_VALUE_RULES, ...STATISTICS_RULES };

function checkDiscounting({ discountRate, discountTo }: PresentValueOptions, call: Call): void {
  const need = (what: string) => new UsageError('bad-option', `${call.name} needs ${what}.`);
  if (!(Math.abs(discountRate) < 1)) throw need(`${formatOption('discountRate')} as a fraction, such as 0.08 for 8%`);
  if (!isYear(discountTo)) throw need(`${formatOption('discountTo')} as a year, such as 2026`);
}

/** A difference has the parameters of its first side, since the differences between them are mostly 0. */
async function loadOwnParameters(ensemble: EnsembleState, call: Call): Promise<Table> {
  const [own] = leavesOf(ensemble);
  const hasAny = listKeys(asEnsemble(own)).includes(PARAMETERS_KEY);
  return hasAny ? fetchData(own, PARAMETERS_KEY, 'loadTxt', call) : tableOf([]);
}

/** A year's cash flow, with its names looked up: each is `YEAR`, else a vector, else a column of the prices, else a parameter. */
async function toCashFlow(written: Expression, runs: OpenRun[], prices: Prices | undefined, call: Call) {
  const vectorsOf = (name: string) => (name === 'YEAR' ? [] : matchVectors(runs, name));
  const isPrice = (name: string) => name === 'YEAR' || prices?.find(name) !== undefined;
  const needsParameters = namesIn(written.root).some(({ name }) => !isPrice(name) && !vectorsOf(name).length);
  const parameters = needsParameters ? await loadOwnParameters(runs[0].ensemble, call) : tableOf([]);
  const expression = bindExpression(written, (name) => {
    const vectors = vectorsOf(name);
    if (vectors.length) return vectors;
    if (isPrice(name)) return [name];
    const parameter = findColumn(parameters, fullParameterName(parameters, name));
    return parameter ? [parameter.name] : [];
  });
  if (expression.lacking.length) {
    const [{ name, at }] = expression.lacking;
    const known = [...(prices?.table.columns ?? []), ...parameters.columns].map((column) => column.name);
    const nearest = suggest(name, [...known, ...matchKeys(runs, '*')]);
    const problem = `${name} is no vector, no column of ${formatOption('prices')} and no parameter.${nearest}`;
    throw new NotFoundError('unknown-key', pointAt(expression, at, problem));
  }
  const names = [...new Set(namesIn(expression.root).map(({ name }) => name))];
  const totals = names.filter((name) => vectorsOf(name).length);
  if (!totals.length) throw badExpression(expression, 0, 'a cash flow needs a total, as in FOPT * OIL - COST.');
  const others = names.filter((name) => name !== 'YEAR' && !totals.includes(name));
  const priceColumns = others.flatMap((name) => prices?.find(name) ?? []);
  const used = parameters.columns.filter(({ name }) => name === 'REAL' || (others.includes(name) && !isPrice(name)));
  return { expression, totals, priceColumns, parameters: tableOf(used) };
}

/** Each total's volume in each of `years`, from its values at the ends of a run's own years. */
function yearlyVolumes({ sampling }: PlannedRun, totals: Column<'float64'>[], years: number[], call: Call): Column[] {
  const places = Array.from(sampling.times.subarray(0, -1), (time) => years.indexOf(yearOf(time)));
  return totals.map(({ name, values }) => {
    const volumes = new Float64Array(years.length);
    for (const [row, place] of places.entries()) {
      const volume = values[row + 1] - values[row];
      if (place >= 0) volumes[place] = volume;
      else if (volume) {
        const fault = `${name} has a volume in ${yearOf(sampling.times[row])}, and there are no prices for that year`;
        const advice = `Give every year from ${formatOption('discountTo')} on.`;
        throw new CallError('bad-prices', `${call.name}: ${fault}. ${advice}`);
      }
    }
    return floatColumn(name, volumes);
  });
}

/** A run's parameters, the same in each of `count` years. */
function parametersOf({ ensemble, member }: OpenRun, parameters: Table, count: number): Column[] {
  if (!parameters.columns.length) return [];
  const [firstSide] = weightedMembers(ensemble, member);
  const row = realsOf(parameters).indexOf(firstSide.member.realization);
  return parameters.columns.map((column) => takeColumn(column, new Int32Array(count).fill(row)));
}

function discount(expression: Expression, columns: Column[], years: number[], options: PresentValueOptions): number {
  const byName = new Map([floatColumn('YEAR', years), ...columns].map((column) => [column.name, column]));
  const column = (name: string) => byName.get(name) as Column;
  const flows = evaluateExpression('', expression, { numRows: years.length, column, isFloat32: () => false });
  if (!isNumeric(flows)) throw badExpression(expression, 0, `this gives ${flows.type} values, not money.`);
  const { discountRate, discountTo } = options;
  return years.reduce((sum, year, n) => sum + flows.values[n] / (1 + discountRate) ** (year - discountTo), 0);
}

/** The runs of an ensemble whose volumes are known in all the years that count. The others get a diagnostic. */
function completeRuns(runs: readonly OpenRun[], { time, includeRestart }: SmryRequest, call: Call): OpenRun[] {
  const cut = findCutRuns(runs);
  return runs.filter((run) => {
    const { start, knownFrom, reportsOnly, unfinished } = run.summary;
    const first = reportsOnly ? start : knownFrom;
    const startsLate = first !== undefined && isLater(first, time.from as number, run.summary);
    if (cut.has(run))
      call.warn(run.subject, 'unfinished', `it is unfinished, so it has no NPV (${unfinished?.reason})`);
    else if (!startsLate) return true;
    else if (!includeRestart && !reportsOnly) {
      const message = `no volume counts before ${formatTime(first)}, the restart's first step`;
      call.note({ ensemble: run.ensemble.name }, 'starts-late', message);
      return true;
    } else {
      const cause = `its volumes before ${formatTime(first)} are unknown, so it has no NPV`;
      call.warn(run.subject, 'missing-value', `${cause}; a later ${formatOption('discountTo')} leaves them out`);
    }
    call.advance();
    return false;
  });
}

/** A finished run makes nothing after its end. So does the shorter side of a difference, which is then that of the two NPVs. */
function warnOfEarlyEnd({ ensemble, subject, summary, span }: PlannedRun, call: Call): void {
  if (!endsEarly(summary, span.end)) return;
  const end = `${ensemble.terms ? 'one side' : 'it'} ends at ${formatTime(summary.firstEnd)}`;
  call.warn(subject, 'ends-early', `${end}, and makes nothing from then to ${formatTime(span.end)}`);
}

/** The years that count: those of the prices, or else of the simulation. */
function countedYears(runs: readonly PlannedRun[], prices: Prices | undefined, discountTo: number, call: Call) {
  const [{ ensemble, span }] = runs;
  const simulated = new Set(runs.flatMap(({ sampling }) => Array.from(sampling.times.subarray(0, -1), yearOf)));
  const years = prices?.years.filter((year) => year >= discountTo) ?? [...simulated];
  const end = `the simulation ends at ${formatTime(span.end)}`;
  const later = years.filter((year) => year > Math.max(...simulated));
  if (!isLater(span.end, utcDay(discountTo, 1, 1), span))
    call.warn({ ensemble: ensemble.name }, 'past-end', `${end}, so no volume counts from ${discountTo} on`);
  else if (later.length) {
    const message = `${end}, so the prices of ${formatList(later, 3)} count with volumes of 0`;
    call.note({ ensemble: ensemble.name }, 'later-prices', message);
  }
  return years;
}

/** The NPV of each realization, or with `measures` their statistics. */
export function presentValueTable(
  state: ResultsState,
  text: string,
  options: PresentValueOptions,
  call: Call,
  measures?: Measure[],
) {
  const written = parseExpression(call.name, text);
  checkDiscounting(options, call);
  const prices = options.prices && new Prices(expectFrame(`${call.name}: prices`, options.prices), call);
  const request = {
    ...toRequest({ ...options, extrapolate: true, startDate: new Date(utcDay(options.discountTo, 1, 1)) }, 'yearly'),
    patterns: namesIn(written.root).map(({ name }) => name),
  };

  async function valueRuns(opened: OpenRun[]): Promise<[Member, number][]> {
    const complete = completeRuns(opened, request, call);
    const flow = await toCashFlow(written, complete.length ? complete : opened, prices, call);
    if (!complete.length) return [];
    const selection = toSelection(complete, findTotals(complete, { ...request, patterns: flow.totals }, call), call);
    const runs = await planRows(complete, request, 'shared', call);
    const years = countedYears(runs, prices, options.discountTo, call);
    const yearly = flow.priceColumns.flatMap((column) => prices?.inYears(column, years) ?? []);
    return mapRuns(runs, selection, call, (run, totals, own): [Member, number][] => {
      warnOfEarlyEnd(run, own);
      const volumes = yearlyVolumes(run, totals, years, call);
      const columns = [...volumes, ...yearly, ...parametersOf(run, flow.parameters, years.length)];
      const value = discount(flow.expression, columns, years, options);
      if (Number.isNaN(value)) own.warn(run.subject, 'missing-value', 'a cash flow has no value, so it has no NPV');
      return [[run.member, value]];
    });
  }

  return forEachEnsemble(state, call, async (ensemble) => {
    const opened = await openRuns(withEnsembles(state, [ensemble]), request, call);
    const values = new Map(await valueRuns(opened));
    const table = tableOfRows(opened, {
      REAL: ['int', ({ member }) => member.realization],
      NPV: ['float', ({ member }) => values.get(member) ?? NaN],
    });
    return measures ? statisticsByGroup(withoutColumns(table, ['REAL']), [], measures) : table;
  });
}

export async function presentValueStatsTable(
  state: ResultsState,
  text: string,
  options: PresentValueStatsOptions,
  call: Call,
) {
  const measures = toMeasures(options);
  await noteOfDesigns(state, call);
  return presentValueTable(state, text, options, call, measures);
}
