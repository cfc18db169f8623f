// What each well has produced and injected by the end of its history, as simulated and as measured.
import type { Call } from '../../base/call.js';
import { DAY } from '../../base/dates.js';
import { historyKey } from '../../base/names.js';
import { isCombined, type Part, type Scope, viewOf, withParts } from '../../model/scope.js';
import { stackParts } from '../../model/stack.js';
import { findHistoryKey, toHistory } from '../../results/summary/history.js';
import { loadLines, type RunLines } from '../../results/summary/lines.js';
import { byPart, type OpenRun, openRuns } from '../../results/summary/open.js';
import { toRequest } from '../../results/summary/options.js';
import { findVectors, matchKeys } from '../../results/summary/vectors.js';
import { slackAt } from '../../series/step-dates.js';
import type { Table } from '../../table/column.js';
import { tableOfRows } from '../../table/from-rows.js';
import { type Group, toGroup } from '../samples.js';

/** One flow of one well, such as the oil from `OP_1`. */
export interface WellFlow {
  readonly well: string;
  /** The keyword of its total, such as `WOPT`. */
  readonly keyword: string;
  /** The vector that has a history: the total, or where there is none the rate. */
  readonly key: string;
  readonly unit: string;
  readonly historical: number;
  readonly groups: Group<number>[];
}

export interface Production {
  /** The end of the history. */
  readonly time: number;
  readonly flows: readonly WellFlow[];
}

interface FlowVector extends Pick<WellFlow, 'well' | 'keyword' | 'key' | 'unit'> {
  /** For a rate, the milliseconds in its unit of time. */
  readonly period: number | undefined;
}

export const FLOW_KEYWORDS = ['WOPT', 'WWPT', 'WGPT', 'WWIT', 'WGIT'];

function findFlows(runs: readonly OpenRun[], call: Call): FlowVector[] {
  const withHistory = (keyword: string) => matchKeys(runs, `${keyword}:*`).filter((key) => findHistoryKey(runs, key));
  const wellOf = (key: string) => key.slice(key.indexOf(':') + 1);
  const flows: FlowVector[] = [];
  for (const keyword of FLOW_KEYWORDS) {
    const totals = new Set(withHistory(keyword));
    const rates = withHistory(keyword.replace(/T$/, 'R')).filter((key) => !totals.has(`${keyword}:${wellOf(key)}`));
    for (const key of [...totals, ...rates]) {
      const [{ meta }] = findVectors(runs, toRequest({ columnKeys: key }, 'raw'), call);
      const [unit, per = ''] = meta.unit.split('/');
      const period = /^H/i.test(per) ? DAY / 24 : DAY;
      flows.push({ key, keyword, well: wellOf(key), unit, period: totals.has(key) ? undefined : period });
    }
  }
  return flows;
}

/** The sum of a rate that holds backwards over each step, from `start` to `end`. */
function integrate(times: Float64Array, rates: Float32Array, start: number, end: number): number {
  let sum = 0;
  for (let step = 0; step < times.length; step++) {
    const length = Math.min(end, times[step]) - (step ? times[step - 1] : start);
    if (length > 0) sum += rates[step] * length;
  }
  return sum;
}

/** NaN if the run stopped before `time`. */
function totalAt(
  { times, valuesOf }: RunLines,
  key: string,
  { period }: FlowVector,
  start: number,
  time: number,
): number {
  const values = valuesOf(key);
  const step = times.findIndex((own) => own >= time - slackAt(time, start));
  if (!values || step < 0) return NaN;
  return period === undefined ? values[step] : integrate(times, values, start, time) / period;
}

/** The run that is taken for the history: the longest of the ensemble that ends first, which is no prediction. */
function chooseReference(runs: readonly OpenRun[]): OpenRun {
  // Of runs that are as long, one may lack a well that another has.
  const sizeOf = ({ summary }: OpenRun) => summary.catalog.keys.length;
  const longest = [...byPart(runs).values()].map((own) =>
    own.reduce((a, b) => ((b.summary.end - a.summary.end || sizeOf(b) - sizeOf(a)) > 0 ? b : a)),
  );
  const whole = longest.filter(({ summary }) => !summary.unfinished && summary.knownFrom === undefined);
  return (whole.length ? whole : longest).reduce((a, b) => (b.summary.end < a.summary.end ? b : a));
}

/** Rates add up to a total only over all the simulator's own steps, from the start. */
function hasEveryStep({ summary }: OpenRun): boolean {
  return summary.path !== undefined && !summary.reportsOnly && summary.knownFrom === undefined;
}

/** The totals of one ensemble at `time`. Totals take one row of each run, and rates all the steps. */
async function loadTotals(part: Part, own: readonly OpenRun[], flows: readonly FlowVector[], time: number, call: Call) {
  const totals = new Map<FlowVector, Group<number>>();
  const starts = new Map(own.filter(hasEveryStep).map(({ member, summary }) => [member.realization, summary.start]));
  for (const areRates of [false, true]) {
    const wanted = flows.filter(({ key, period }) => areRates === (period !== undefined) && matchKeys(own, key).length);
    if (!wanted.length) continue;
    const options = {
      columnKeys: wanted.map(({ key }) => key),
      timeIndex: areRates ? 'raw' : [new Date(time)],
      extrapolate: false,
    };
    const runs = (await call.attempt({ ensemble: part.name }, () => loadLines(part, options, call))) ?? [];
    for (const flow of wanted) {
      const known = runs.flatMap((run) => {
        const start = areRates ? (starts.get(run.realization) ?? NaN) : time;
        const value = totalAt(run, flow.key, flow, start, time);
        return Number.isFinite(value) ? [[run.realization, value] as const] : [];
      });
      if (known.length) totals.set(flow, toGroup(part.name, known));
    }
  }
  return totals;
}

/** Nothing if no well has a history, which a sum or a difference has not. A run that stops before the history ends is left out. */
export async function loadProduction(scope: Scope, call: Call): Promise<Production | undefined> {
  const parts = scope.parts.filter((part) => !isCombined(part));
  if (!parts.length) return undefined;
  const all = await openRuns(withParts(scope, parts), toRequest({}, 'raw'), call);
  call.advance(all.length);
  const having = [...byPart(all).values()].filter((own) => findFlows(own, call).length).flat();
  if (!having.length) return undefined;
  const reference = chooseReference(having);
  const found = findFlows([reference], call);
  const flows = found.filter(({ period }) => period === undefined || hasEveryStep(reference));
  if (!flows.length) return undefined;
  const columnKeys = flows.map(({ key }) => historyKey(key));
  const [history] = await loadLines(viewOf(reference.part, [reference.member]), { columnKeys, timeIndex: 'raw' }, call);
  const ends = flows.map(({ key, period }) => {
    const values = Float64Array.from(history.valuesOf(historyKey(key)) ?? []);
    return toHistory(
      { times: history.times, values },
      { isRate: period !== undefined, isTotal: period === undefined },
    ).times.at(-1);
  });
  // A table in memory may have a row after its run's end.
  const lastStep = history.times.findLast((step) => step <= history.end + slackAt(history.end, history.times[0]));
  const lastMeasured = ends.reduce((last: number, end) => Math.max(last, end ?? last), -Infinity);
  const time = Math.min(lastStep ?? -Infinity, lastMeasured);
  if (time === -Infinity) return undefined;

  const ensembles: Map<FlowVector, Group<number>>[] = [];
  for (const [part, own] of byPart(all)) ensembles.push(await loadTotals(part, own, flows, time, call));
  const measured = flows.map((flow) => ({
    ...flow,
    historical: totalAt(history, historyKey(flow.key), flow, reference.summary.start, time),
    groups: ensembles.flatMap((totals) => totals.get(flow) ?? []),
  }));
  return { time, flows: measured.filter(({ groups, historical }) => groups.length && Number.isFinite(historical)) };
}

/** A row for each realization and flow. One whose run does not reach the end of the history has no simulated value. */
export async function wellMatchTable(scope: Scope, call: Call): Promise<Table> {
  const production = await loadProduction(scope, call);
  if (!production?.flows.length)
    throw call.noData(`${call.name}: no well has a total or a rate with its history, such as WOPT with WOPTH.`);
  const tables = scope.parts.map((part) => {
    const flows = production.flows.map((flow) => {
      const group = flow.groups.find(({ name }) => name === (part.name ?? ''));
      return { flow, totals: new Map(group?.realizations.map((realization, n) => [realization, group.values[n]])) };
    });
    const rows = part.members.flatMap(({ realization }) =>
      flows.map(({ flow, totals }) => ({ realization, flow, simulated: totals.get(realization) ?? NaN })),
    );
    const table = tableOfRows(rows, {
      REAL: ['int', ({ realization }) => realization],
      WELL: ['text', ({ flow }) => flow.well],
      KEYWORD: ['text', ({ flow }) => flow.keyword],
      DATE: ['date', () => production.time],
      SIMVALUE: ['float', ({ simulated }) => simulated],
      OBSVALUE: ['float', ({ flow }) => flow.historical],
      MISMATCH: ['float', ({ flow, simulated }) => simulated - flow.historical],
      UNIT: ['text', ({ flow }) => flow.unit],
    });
    return [part, table] as const;
  });
  return stackParts(scope, tables, call);
}
