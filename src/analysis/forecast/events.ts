// When a condition holds in each run, and the statistics of that.
import type { Call } from '../../base/call.js';
import { DAY, formatTime } from '../../base/dates.js';
import { NotFoundError } from '../../base/errors.js';
import { groupByKey } from '../../base/group.js';
import { formatList } from '../../base/wording.js';
import { type Scope, withParts } from '../../model/scope.js';
import { forEachPart } from '../../model/stack.js';
import { endsEarly, isLater } from '../../results/summary/ends.js';
import { openRuns } from '../../results/summary/open.js';
import { type SmryRequest, toRequest } from '../../results/summary/options.js';
import { type PlannedRun, planRows, spanOf } from '../../results/summary/rows.js';
import { findVectors, toSelection } from '../../results/summary/vectors.js';
import { noteOfDesigns } from '../../results/tables/design-note.js';
import { toMeasures } from '../../series/measures.js';
import { type Measure, measureAll } from '../../series/statistics.js';
import { countUpTo, type Span } from '../../series/time-index.js';
import { type Column, isNumeric, type Table, tableOf } from '../../table/column.js';
import { BEFORE, countedEvents, measureTimes, NEVER } from '../../table/event-dates.js';
import { evaluateExpression } from '../../table/expression/evaluate.js';
import { parseExpression } from '../../table/expression/parse.js';
import { badExpression, type Expression, namesIn } from '../../table/expression/tree.js';
import { type RowLayout, tableOfRows } from '../../table/from-rows.js';
import { type Condition, toConditions } from './conditions.js';
import { findCutRuns, isCalculated, mapRuns, type RunVectors } from './operands.js';
import type { EventsOptions, EventStatsOptions } from './options.js';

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

function evaluateCondition({ expression }: Condition, vectors: RunVectors, numRows: number): ArrayLike<number> {
  const column = (key: string) => vectors.get(key) as Column;
  const verdicts = evaluateExpression('', expression, { numRows, column, isFloat32: () => true });
  if (isNumeric(verdicts)) return verdicts.values;
  throw badExpression(expression, 0, `this gives ${verdicts.type} values, not true or false.`);
}

function eventsOfRun(run: PlannedRun, conditions: Condition[], vectors: RunVectors, request: SmryRequest): RunEvent[] {
  const {
    summary,
    member: { realization },
  } = run;
  const intervals = intervalsOf(run, request);
  const { knownFrom = -Infinity } = summary;
  const lacksHistory = request.includeRestart && knownFrom > (request.time.from ?? -Infinity);
  return conditions.map((condition) => {
    const verdicts = evaluateCondition(condition, vectors, intervals.dates.length);
    const keys = condition.keys.filter((key) => !isCalculated(summary, key));
    const simulated = keys.map((key) => vectors.get(key)?.values as Float64Array);
    const { first, last, days } = findOccurrence(verdicts, simulated, intervals);
    const isEarlier = lacksHistory && first <= knownFrom;
    return { realization, name: condition.name, first: isEarlier ? BEFORE : first, last, days };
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
    call.warn(
      subject,
      'before-first-report',
      `ERT stores nothing before ${formatTime(start)}, so DAYS count from then`,
    );
}

/** Outside the simulated period, nothing tells that an event never comes. */
function checkWindow({ start, end }: Span, { time }: SmryRequest, call: Call): void {
  if ((time.from ?? -Infinity) < end && (time.to ?? Infinity) > start) return;
  const period = `${formatTime(start)} to ${formatTime(end)}`;
  throw new NotFoundError('no-data', `${call.name}: the dates are outside the simulated period, ${period}.`);
}

/** The events in the one ensemble of a scope. */
export async function findEvents(
  scope: Scope,
  written: Expression,
  given: SmryRequest,
  call: Call,
): Promise<RunEvent[]> {
  const request = { ...given, patterns: namesIn(written.root).map(({ name }) => name) };
  const opened = await openRuns(scope, request, call);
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
function eventTable<Row extends Occurrence & { name: string | null }>(
  rows: readonly Row[],
  labels: RowLayout<Row>,
): Table {
  return tableOfRows(rows, {
    ...labels,
    ...(rows[0].name !== null && { NAME: ['text', (row) => row.name] }),
    FIRST: ['date', (row) => toDate(row.first)],
    LAST: ['date', (row) => toDate(row.last)],
    DAYS: ['float', (row) => row.days],
  });
}

export async function eventsTable(scope: Scope, text: string, options: EventsOptions, call: Call): Promise<Table> {
  const [written, request] = [parseExpression(call.name, text), toRequest(options, 'raw')];
  const { columns } = await forEachPart(scope, call, async (part) => {
    const events = await findEvents(withParts(scope, [part]), written, request, call);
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

export async function eventStatsTable(scope: Scope, text: string, options: EventStatsOptions, call: Call) {
  const [written, request] = [parseExpression(call.name, text), toRequest(options, 'raw')];
  const measures = toMeasures(options);
  await noteOfDesigns(scope, call);
  return forEachPart(scope, call, async (part) =>
    statisticsOf(await findEvents(withParts(scope, [part]), written, request, call), measures),
  );
}
