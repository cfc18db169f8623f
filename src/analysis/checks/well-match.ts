// What each well has produced and injected by the end of its history, as simulated and as measured.
import type { Call } from '../../base/call.js';
import { DAY } from '../../base/dates.js';
import { historyKey } from '../../base/names.js';
import { sideBySide } from '../../base/side-by-side.js';
import { isCombined, type ResultsState, withEnsembles } from '../../model/state.js';
import { stackEnsembles } from '../../model/stack.js';
import { findHistoryKey } from '../../results/summary/history.js';
import { perEnsemble, type OpenRun, openRuns } from '../../results/summary/open.js';
import { toRequest } from '../../results/summary/options.js';
import { isLater, type PlannedRun, planRows } from '../../results/summary/rows.js';
import type { Selection, Summary } from '../../results/summary/run/summary.js';
import { concurrencyFor } from '../../results/summary/table.js';
import { matchKeys } from '../../results/summary/vectors.js';
import type { Table } from '../../table/column.js';
import { tableOfRows } from '../../table/from-rows.js';
import { findHistoryEnds } from '../compare/history.js';
import { type Group, toGroup } from '../samples.js';
import { oneOfEachLayout, sampleVectors, selectKeys } from '../vectors.js';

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

export const FLOW_KEYWORDS = ['WOPT', 'WWPT', 'WGPT', 'WWIT', 'WGIT'];

const wellOf = (key: string) => key.slice(key.indexOf(':') + 1);
const isRate = (key: string) => key[3] === 'R';

/** The vector of each flow that has a history: its total, or else its rate. */
function findFlows(runs: readonly OpenRun[]): string[] {
  const withHistory = (keyword: string) => matchKeys(runs, `${keyword}:*`).filter((key) => findHistoryKey(runs, key));
  return FLOW_KEYWORDS.flatMap((keyword) => {
    const totals = new Set(withHistory(keyword));
    const rates = withHistory(keyword.replace(/T$/, 'R')).filter((key) => !totals.has(`${keyword}:${wellOf(key)}`));
    return [...totals, ...rates];
  });
}

/** The run that is taken for the history: the longest of the ensemble that ends first, which is no prediction. */
function chooseReference(runs: readonly OpenRun[]): OpenRun {
  // Of runs that are as long, one may lack a well that another has.
  const sizeOf = ({ summary }: OpenRun) => summary.catalog.keys.length;
  const longest = [...perEnsemble(runs).values()].map((own) =>
    own.reduce((a, b) => ((b.summary.end - a.summary.end || sizeOf(b) - sizeOf(a)) > 0 ? b : a)),
  );
  const whole = longest.filter(({ summary }) => !summary.unfinished && summary.knownFrom === undefined);
  return (whole.length ? whole : longest).reduce((a, b) => (b.summary.end < a.summary.end ? b : a));
}

/** Rates add up to a total only over all the simulator's own steps, from the start. */
function hasEveryStep({ path, reportsOnly, knownFrom, gaps = [] }: Summary, time: number): boolean {
  return path !== undefined && !reportsOnly && knownFrom === undefined && gaps.every(([from]) => from >= time);
}

/** The total of each selected flow at `time`. A rate holds backwards over each step. */
async function loadTotals(summary: Summary, selection: Selection, time: number, call: Call): Promise<number[]> {
  const sumsRates = selection.vectors.some(({ key }) => isRate(key)) && hasEveryStep(summary, time);
  const steps = sumsRates ? (await summary.steps(call)).times.filter((step) => step < time) : [];
  const times = Float64Array.from([...steps, time]);
  const vectors = await sampleVectors(summary, selection, { times }, call);
  return selection.vectors.map(({ key, meta }, n) => {
    if (!isRate(key)) return vectors[n][steps.length];
    const sum = vectors[n].reduce((own, rate, row) => own + rate * (times[row] - (times[row - 1] ?? summary.start)), 0);
    return sumsRates ? sum / (/\/H/i.test(meta.unit) ? DAY / 24 : DAY) : NaN;
  });
}

/** An ensemble's totals at `time`, by the key of each flow. A run that stops earlier is left out. */
async function loadGroups(runs: readonly OpenRun[], keys: readonly string[], time: number, call: Call) {
  const layouts = oneOfEachLayout(runs);
  const present = keys.filter((key) => matchKeys(layouts, key).length);
  if (!present.length) return undefined;
  const { selection, placeOf } = selectKeys(runs, present, call);
  const planned = await planRows(runs, toRequest({ extrapolate: false }, [new Date(time)]), 'shared', call);
  const readRun = ({ subject, summary, sampling }: PlannedRun, own: Call) =>
    sampling.times.length ? own.attempt(subject, () => loadTotals(summary, selection, time, own)) : undefined;
  const totals = await sideBySide(planned, call, readRun, concurrencyFor(selection));
  const groupOf = (key: string) => {
    const pairs = planned.map(({ member }, n) => [member.realization, totals[n]?.[placeOf(key)] ?? NaN] as const);
    const known = pairs.filter(([, total]) => Number.isFinite(total));
    return toGroup(runs[0].ensemble.name, known);
  };
  return new Map(present.map((key) => [key, groupOf(key)]));
}

/** The flows at the `time` when the history ends. Nothing if no well has a history, which a sum or a difference has not. */
export async function loadProduction(state: ResultsState, call: Call) {
  const ensembles = state.ensembles.filter((ensemble) => !isCombined(ensemble));
  if (!ensembles.length) return undefined;
  const all = await openRuns(withEnsembles(state, ensembles), toRequest({}, 'raw'), call);
  call.advance(all.length);
  const groups = [...perEnsemble(all).values()];
  const having = groups.filter((runs) => findFlows(runs).length).flat();
  if (!having.length) return undefined;
  const reference = chooseReference(having);
  const { summary } = reference;
  const steps = await summary.steps(call);
  const { produced, injected } = await findHistoryEnds(summary, steps, call);
  // A table in memory may have a row after its run's end.
  const lastStep = steps.times.findLast((step) => !isLater(step, summary.end, summary)) ?? -Infinity;
  const time = Math.min(lastStep, produced > -Infinity ? produced : injected);
  if (time === -Infinity) return undefined;

  const keys = findFlows([reference]);
  const history = selectKeys([reference], keys.map(historyKey), call);
  const measured = await loadTotals(summary, history.selection, time, call);
  const loaded: (Map<string, Group<number>> | undefined)[] = [];
  for (const runs of groups)
    loaded.push(await call.attempt({ ensemble: runs[0].ensemble.name }, () => loadGroups(runs, keys, time, call)));
  const flows = keys.map((key): WellFlow => ({
    key,
    well: wellOf(key),
    keyword: `${key.slice(0, 3)}T`,
    unit: summary.catalog.meta(key).unit.split('/')[0],
    historical: measured[history.placeOf(historyKey(key))],
    groups: loaded.flatMap((own) => own?.get(key) ?? []).filter(({ values }) => values.length),
  }));
  return { time, flows: flows.filter((flow) => flow.groups.length && Number.isFinite(flow.historical)) };
}

/** A row for each realization and flow. One whose run does not reach the end of the history has no simulated value. */
export async function wellMatchTable(state: ResultsState, call: Call): Promise<Table> {
  const production = await loadProduction(state, call);
  if (!production?.flows.length)
    throw call.noData(`${call.name}: no well has a total or a rate with its history, such as WOPT with WOPTH.`);
  const tables = state.ensembles.map((ensemble) => {
    const flows = production.flows.map((flow) => {
      const group = flow.groups.find(({ name }) => name === (ensemble.name ?? ''));
      return { flow, totals: new Map(group?.realizations.map((realization, n) => [realization, group.values[n]])) };
    });
    const rows = ensemble.members.flatMap(({ realization }) =>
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
    return [ensemble, table] as const;
  });
  return stackEnsembles(state, tables, call);
}
