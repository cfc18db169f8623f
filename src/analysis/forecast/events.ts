// When a condition holds in each run, and the statistics of that.
import type { Call, CallOptions } from '../../base/call.js';
import { type DateLike, DAY, formatTime } from '../../base/dates.js';
import { NotFoundError } from '../../base/errors.js';
import { groupByKey } from '../../base/group.js';
import { hasWildcard } from '../../base/names.js';
import { remember } from '../../base/remember.js';
import { formatList } from '../../base/wording.js';
import { type ResultsState, withEnsembles } from '../../model/state.js';
import { forEachEnsemble } from '../../model/stack.js';
import { type OpenRun, openRuns } from '../../results/summary/open.js';
import { type SmryOptions, type SmryRequest, toRequest } from '../../results/summary/options.js';
import { endsEarly, isLater, type PlannedRun, planRows, spanOf } from '../../results/summary/rows.js';
import { findVectors, toSelection, unknownVector } from '../../results/summary/vectors.js';
import { noteOfDesigns } from '../../results/tables/design-note.js';
import {
  type Measure,
  measureAll,
  STATISTICS_RULES,
  type StatisticsOptions,
  toMeasures,
} from '../../series/statistics.js';
import { countUpTo } from '../../series/step-dates.js';
import type { Span } from '../../series/time-index.js';
import { type Column, findColumn, isNumeric, type Table, tableOf } from '../../table/column.js';
import { BEFORE, countedEvents, measureTimes, NEVER } from '../../table/event-dates.js';
import { bindExpression } from '../../table/expression/bind.js';
import { evaluateExpression } from '../../table/expression/evaluate.js';
import { parseExpression } from '../../table/expression/parse.js';
import { badExpression, type Expression, type ExpressionNode, namesIn } from '../../table/expression/tree.js';
import { type RowLayout, tableOfRows } from '../../table/from-rows.js';
import { findCutRuns, isCalculated, mapRuns, matchVectors } from '../vectors.js';

/** The options of `getEvents`. */
export interface EventsOptions extends CallOptions, Pick<SmryOptions, 'includeRestart'> {
  /** Look only at the time after this date. */
  startDate?: DateLike | undefined;
  /** Look only at the time up to this date. */
  endDate?: DateLike | undefined;
}

/** The options of `getEventStats`. */
export interface EventStatsOptions extends EventsOptions, StatisticsOptions {}

export const EVENTS_RULES = { startDate: 'any', endDate: 'any', includeRestart: 'boolean' } as const;
export const EVENT_STATS_RULES = { ...EVENTS_RULES, ...STATISTICS_RULES };

interface Condition {
  /** The well, or whatever else the wildcards stand for. Null if there are none. */
  readonly name: string | null;
  readonly expression: Expression;
  /** The vectors in it. */
  readonly keys: readonly string[];
}

/** A part of an expression with other names, except in `sum`, `mean`, `min` and `max`, where a wildcard is a list. */
function rename(node: ExpressionNode, toName: (name: string) => string): ExpressionNode {
  if (node.kind === 'name') return { ...node, name: toName(node.name) };
  if (node.kind === 'constant' || node.kind === 'list') return node;
  return { ...node, operands: node.operands.map((operand) => rename(operand, toName)) };
}

function wildcardsIn(node: ExpressionNode): string[] {
  if (node.kind === 'name') return hasWildcard(node.name) ? [node.name] : [];
  return node.kind === 'constant' || node.kind === 'list' ? [] : node.operands.flatMap(wildcardsIn);
}

/** The keys of a wildcard by their names: `OP_1` for `WWCT:OP_1`, or the whole key where the keyword varies too. */
function keysByName(wildcard: string, keys: readonly string[]): Map<string, string> {
  const [keyword] = wildcard.split(':');
  return new Map(keys.map((key) => [hasWildcard(keyword) ? key : key.slice(keyword.length + 1), key]));
}

/** Several wildcards are paired by name, and there is a condition for each name that they all match. */
function toConditions(written: Expression, runs: readonly OpenRun[], call: Call): Condition[] {
  const match = remember((name: string) => matchVectors(runs, name));
  const toCondition = (name: string | null, root: ExpressionNode): Condition => {
    const expression = bindExpression({ ...written, root }, match);
    if (expression.lacking.length) throw unknownVector(runs, expression.lacking[0].name, call);
    const keys = namesIn(expression.root).map((node) => node.name);
    if (!keys.length) throw badExpression(written, 0, 'an event needs a vector, as in WWCT:OP_1 > 0.5.');
    return { name, expression, keys };
  };
  const wildcards = wildcardsIn(written.root);
  if (!wildcards.length) return [toCondition(null, written.root)];

  const unmatched = wildcards.find((wildcard) => !match(wildcard).length);
  if (unmatched !== undefined) throw unknownVector(runs, unmatched, call);
  const matches = new Map(wildcards.map((wildcard) => [wildcard, keysByName(wildcard, match(wildcard))]));
  const [first, ...others] = matches.values();
  const names = [...first.keys()].filter((name) => others.every((keys) => keys.has(name)));
  if (!names.length)
    throw new NotFoundError('unknown-key', `${call.name}: no name is matched by all of ${formatList(wildcards)}.`);
  return names.map((name) => {
    const root = rename(written.root, (given) => matches.get(given)?.get(name) ?? given);
    return toCondition(name, root);
  });
}

/** When a condition holds in one run. What cannot be known is NaN. */
interface Occurrence {
  readonly first: number;
  readonly last: number;
  readonly days: number;
}

export interface RunEvent extends Occurrence {
  readonly realization: number;
  readonly name: string | null;
}

/** The time for which each of a run's steps holds: from the step before it, and within the dates that are asked for. */
interface Intervals {
  /** The steps from `begin` up to `end` lie within those dates. */
  readonly begin: number;
  readonly end: number;
  readonly dates: Float64Array;
  /** In milliseconds. NaN across a gap in the steps. */
  readonly lengths: Float64Array;
}

function intervalsOf({ summary, sampling: { times } }: PlannedRun, request: SmryRequest): Intervals {
  const { from = -Infinity, to = Infinity } = request.time;
  const { start, gaps = [] } = summary;
  const dates = times.map((time) => Math.min(time, to));
  const lengths = dates.map((date, step) => {
    const since = Math.max(step ? times[step - 1] : start, from);
    return gaps.some(([after, before]) => since < before && date > after) ? NaN : date - since;
  });
  const begin = times.findIndex((time) => from === -Infinity || isLater(time, from, summary));
  const within = countUpTo(times, to);
  const goesOn = within < times.length && isLater(to, within ? times[within - 1] : start, summary);
  return { begin: begin < 0 ? times.length : begin, end: within + Number(goesOn), dates, lengths };
}

/**
 * `verdicts` are NaN where the expression has no value. That is unknown if one of the `simulated` vectors is missing.
 * Otherwise, as for a ratio of zeros, the condition does not hold.
 */
function findOccurrence(verdicts: ArrayLike<number>, simulated: Float64Array[], intervals: Intervals): Occurrence {
  const { begin, end, dates, lengths } = intervals;
  let first = NEVER;
  let last = NEVER;
  let duration = 0;
  for (let step = begin; step < end; step++) {
    const verdict = verdicts[step];
    if (verdict === 0) continue;
    const isUnknown = Number.isNaN(verdict);
    if (isUnknown && (lengths[step] === 0 || !simulated.some((values) => Number.isNaN(values[step])))) continue;
    last = isUnknown ? NaN : dates[step];
    if (first === NEVER) first = last;
    duration += isUnknown ? NaN : lengths[step];
  }
  return { first, last, days: duration / DAY };
}

function eventsOfRun(run: PlannedRun, conditions: Condition[], vectors: Column<'float64'>[], request: SmryRequest) {
  const { summary, member } = run;
  const intervals = intervalsOf(run, request);
  const { knownFrom = -Infinity } = summary;
  const lacksHistory = request.includeRestart && knownFrom > (request.time.from ?? -Infinity);
  const column = (key: string) => findColumn({ columns: vectors }, key) as Column<'float64'>;
  const rows = { numRows: intervals.dates.length, column, isFloat32: () => true };
  return conditions.map(({ name, expression, keys }): RunEvent => {
    const verdicts = evaluateExpression('', expression, rows);
    if (!isNumeric(verdicts))
      throw badExpression(expression, 0, `this gives ${verdicts.type} values, not true or false.`);
    const simulated = keys.filter((key) => !isCalculated(summary, key)).map((key) => column(key).values);
    const { first, last, days } = findOccurrence(verdicts.values, simulated, intervals);
    const isEarlier = lacksHistory && first <= knownFrom;
    return { realization: member.realization, name, first: isEarlier ? BEFORE : first, last, days };
  });
}

/** Says where a run does not cover all the time that is looked at. */
function warnOfLimits({ subject, summary, span }: PlannedRun, { time }: SmryRequest, call: Call): void {
  const { start, firstEnd, reportsOnly } = summary;
  if (endsEarly(summary, Math.min(span.end, time.to ?? Infinity))) {
    const end = `it ends at ${formatTime(firstEnd)}, before the ensemble's ${formatTime(span.end)}`;
    call.warn(subject, 'ends-early', `${end}, so what has not come by then never does`);
  }
  if (reportsOnly && (time.from ?? -Infinity) < start)
    call.warn(subject, 'before-first-report', `ERT stores nothing before ${formatTime(start)}, so DAYS start then`);
}

/** Outside the simulated period, nothing tells that an event never comes. */
function checkWindow({ start, end }: Span, { time }: SmryRequest, call: Call): void {
  if ((time.from ?? -Infinity) < end && (time.to ?? Infinity) > start) return;
  const period = `${formatTime(start)} to ${formatTime(end)}`;
  throw new NotFoundError('no-data', `${call.name}: the dates are outside the simulated period, ${period}.`);
}

/** The events in each run. `state` has one ensemble. */
export async function findEvents(state: ResultsState, written: Expression, given: SmryRequest, call: Call) {
  const request = { ...given, patterns: namesIn(written.root).map(({ name }) => name) };
  const opened = await openRuns(state, request, call);
  checkWindow(spanOf(opened), request, call);
  const conditions = toConditions(written, opened, call);
  const keys = [...new Set(conditions.flatMap((condition) => condition.keys))];
  const selection = toSelection(opened, findVectors(opened, { ...request, patterns: keys }, call), call);
  // The steps on either side of the dates that are asked for are needed too.
  const allSteps = { ...request, time: { ...request.time, from: undefined, to: undefined } };
  const runs = await planRows(opened, allSteps, 'shared', call);
  const cut = findCutRuns(runs, request.time.to);
  return mapRuns(runs, selection, call, (run, vectors, own) => {
    warnOfLimits(run, request, own);
    const events = eventsOfRun(run, conditions, vectors, request);
    const unknown = events.filter(({ days }) => Number.isNaN(days)).map(({ name }) => name ?? written.text);
    if (unknown.length) {
      const message = `it lacks values for ${formatList(unknown, 5)}, so DAYS is missing and statistics leave that out`;
      own.warn(run.subject, 'missing-value', message);
    }
    // In a run that was cut short, only a first date that was seen is known.
    return cut.has(run) ? events.map((event) => ({ ...event, last: NaN, days: NaN })) : events;
  });
}

const toDate = (time: number) => (Number.isFinite(time) ? time : NaN);

/** The columns of events and of their statistics, after `labels`. */
function eventTable<Row extends Omit<RunEvent, 'realization'>>(rows: readonly Row[], labels: RowLayout<Row>): Table {
  return tableOfRows(rows, {
    ...labels,
    ...(rows[0].name !== null && { NAME: ['text', (row) => row.name] }),
    FIRST: ['date', (row) => toDate(row.first)],
    LAST: ['date', (row) => toDate(row.last)],
    DAYS: ['float', (row) => row.days],
  });
}

export async function eventsTable(
  state: ResultsState,
  text: string,
  options: EventsOptions,
  call: Call,
): Promise<Table> {
  const [written, request] = [parseExpression(call.name, text), toRequest(options, 'raw')];
  const { columns } = await forEachEnsemble(state, call, async (ensemble) => {
    const events = await findEvents(withEnsembles(state, [ensemble]), written, request, call);
    return eventTable(events, { REAL: ['int', (row) => row.realization] });
  });
  return tableOf(columns.map((column) => (column.type === 'date' ? { ...column, isEvent: true } : column)));
}

function statisticsOf(events: readonly RunEvent[], measures: readonly Measure[]): Table {
  const byName = groupByKey(events, ({ name }) => name);
  const rows = measures.flatMap((measure) =>
    Array.from(byName, ([name, own]) => {
      const valuesOf = (field: keyof Occurrence) => countedEvents(own).map((event) => event[field]);
      const [first, last] = [measureTimes(measure, valuesOf('first')), measureTimes(measure, valuesOf('last'))];
      return { statistic: measure.name, name, first, last, days: measureAll(measure, valuesOf('days')) };
    }),
  );
  return eventTable(rows, { STATISTIC: ['text', (row) => row.statistic] });
}

export async function eventStatsTable(state: ResultsState, text: string, options: EventStatsOptions, call: Call) {
  const [written, request] = [parseExpression(call.name, text), toRequest(options, 'raw')];
  const measures = toMeasures(options);
  await noteOfDesigns(state, call);
  return forEachEnsemble(state, call, async (ensemble) =>
    statisticsOf(await findEvents(withEnsembles(state, [ensemble]), written, request, call), measures),
  );
}
