import type { ParameterUpdateOptions } from '../analysis/checks/parameter-update.js';
import type { CorrelateOptions } from '../analysis/sensitivity/correlate.js';
import type { RepresentativeOptions } from '../analysis/sensitivity/representative.js';
import type { ResponseSource } from '../analysis/sensitivity/response.js';
import type { TornadoOptions } from '../analysis/sensitivity/tornado.js';
import type { CallOptions, StrictOptions } from '../base/call.js';
import { UsageError } from '../base/errors.js';
import type { Indices } from '../base/options.js';
import type { Frame } from '../frame/frame.js';
import {
  beginCall,
  copyOf,
  countMembers,
  liveStateOf,
  mapEnsembles,
  type ResultsState,
  stateOf,
} from '../model/state.js';
import type { Member } from '../realization/member.js';
import { addCalculations } from '../results/summary/calculate.js';
import { AGG_RULES, type AggOptions, aggregateResults } from '../results/tables/agg.js';
import { chooseMembers, FILTER_RULES, type FilterOptions } from '../results/tables/filter.js';
import type { Statistic } from '../series/statistics.js';
import { frameFrom } from './calls.js';
import { addResults, type CombineOptions, scaleResults } from './combine.js';
import { detach, removeMembers } from './members.js';
import { APPLY_RULES, applyToEach, type Realization, toRealization, VirtualRealization } from './realization.js';
import { Results, type TableData } from './results.js';

/** What `filter` chooses by: the key of internalized data, a frame with `REAL`, or a test of each realization. */
export type FilterSource = string | Frame | ((realization: Realization) => boolean);

/** The options of `apply`. */
export interface ApplyOptions extends CallOptions {
  /** Internalize the result under this key. */
  localPath?: string | undefined;
}

function chooseByTest({ ensembles }: ResultsState, test: (realization: Realization) => unknown): Member[][] {
  const passes = (realization: Realization) => {
    const verdict = test(realization);
    if (typeof verdict === 'boolean') return verdict;
    const advice = 'For a test that must await, compute a frame with apply and filter on that.';
    throw new UsageError('bad-option', `filter: the predicate must return true or false. ${advice}`);
  };
  return ensembles.map((ensemble) => ensemble.members.filter((member) => passes(toRealization(ensemble, member))));
}

/**
 * The calls of ensembles and of sets of them.
 * @typeParam Virtual - What a copy is.
 * @typeParam Combined - What a sum is.
 */
export abstract class Collection<Virtual, Combined> extends Results {
  /** @internal */
  protected abstract asVirtual(state: ResultsState): Virtual;
  /** @internal */
  protected abstract asCombined(state: ResultsState): Combined;

  /** The number of realizations. */
  get size(): number {
    return countMembers(stateOf(this));
  }

  /**
   * `PARAMETER`, `PEARSON`, `SPEARMAN` and `COUNT` for each parameter that varies, the strongest first, and the `RESPONSE`.
   *
   * @example
   * console.log(await ens.correlate({ vector: 'FOPT', date: '2024-01-01' }));
   */
  async correlate(response: ResponseSource, options: CorrelateOptions = {}): Promise<Frame> {
    const state = stateOf(this);
    const { CORRELATE_RULES, correlationTable } = await import('../analysis/sensitivity/correlate.js');
    return frameFrom(state, 'correlate', CORRELATE_RULES, correlationTable, response, options);
  }

  /**
   * A row for each `SENSNAME` of a one-by-one design, the largest first: `LOW` and `HIGH` as differences from
   * `REFERENCE`, with `LOW_CASE`, `HIGH_CASE`, `LOW_COUNT` and `HIGH_COUNT`.
   */
  async tornado(response: ResponseSource, options: TornadoOptions = {}): Promise<Frame> {
    const state = stateOf(this);
    const { TORNADO_RULES, tornadoTable } = await import('../analysis/sensitivity/tornado.js');
    return frameFrom(state, 'tornado', TORNADO_RULES, tornadoTable, response, options);
  }

  /**
   * The realization that is closest to each statistic of one or more responses: `REAL`, `STATISTIC`, `RESPONSE`, its
   * `VALUE`, the statistic's `TARGET`, and the `DISTANCE` in standard deviations.
   *
   * @example
   * console.log(await ens.representative('FOPT', { statistics: ['p10', 'p50', 'p90'] }));
   */
  async representative(
    responses: ResponseSource | readonly ResponseSource[],
    options: RepresentativeOptions = {},
  ): Promise<Frame> {
    const state = stateOf(this);
    const { REPRESENTATIVE_RULES, representativeTable } = await import('../analysis/sensitivity/representative.js');
    return frameFrom(state, 'representative', REPRESENTATIVE_RULES, representativeTable, responses, options);
  }

  /**
   * A row for each `PARAMETER` that varies, the most changed first, with its mean and deviation in the prior and the
   * posterior. `SHIFT` is the change of the mean and `SPREAD` the deviation that is left, both in deviations of the
   * prior, and of logarithms where `SCALE` is `log`.
   *
   * @example
   * console.log(await set.getParameterUpdate({ prior: 'iter-0', posterior: 'iter-1' }));
   */
  async getParameterUpdate(options: ParameterUpdateOptions = {}): Promise<Frame> {
    const state = stateOf(this);
    const { UPDATE_RULES, parameterUpdateTable } = await import('../analysis/checks/parameter-update.js');
    return frameFrom(state, 'getParameterUpdate', UPDATE_RULES, parameterUpdateTable, options);
  }

  /**
   * Keeps the realizations that pass, and leaves this object as it is.
   *
   * @example
   * const tight = ens.filter('parameters', { key: 'PERM_MEAN', lt: 300, inplace: false });
   */
  filter(source: FilterSource, options: FilterOptions & { inplace: false }): Virtual;
  /**
   * Keeps the realizations that pass.
   *
   * @example
   * set.filter('OK');
   */
  filter(source: FilterSource, options?: FilterOptions & { inplace?: true | undefined }): this;
  /** Keeps the realizations that pass, here or in a copy. */
  filter(source: FilterSource, options?: FilterOptions): this | Virtual;
  filter(source: FilterSource, options: FilterOptions = {}): this | Virtual {
    const state = liveStateOf(this);
    const isTest = typeof source === 'function';
    const call = beginCall(state, 'filter', options, isTest ? { inplace: 'boolean' } : FILTER_RULES);
    const kept = isTest ? chooseByTest(state, source) : chooseMembers(state, source, options, call);
    call.finish();
    if (options.inplace === false)
      return this.asVirtual(mapEnsembles(state, (ensemble, n) => copyOf(ensemble, kept[n])));
    for (const [n, ensemble] of state.ensembles.entries()) ensemble.members = kept[n];
    return this;
  }

  /** Removes realizations by index: a number, a list, or ranges such as `'0-9,15'`. One that is absent is a diagnostic. No file is changed. */
  removeRealizations(indices: Indices, options?: StrictOptions): this {
    removeMembers(liveStateOf(this), indices, options);
    return this;
  }

  /**
   * Gathers a table from each realization. One for which the callback meets bad or missing data gets a diagnostic.
   *
   * @example
   * await ens.apply((real) => real.getSmry({ columnKeys: 'FOPT', timeIndex: 'last' }));
   */
  apply(
    callback: (realization: Realization) => TableData | undefined | Promise<TableData | undefined>,
    options: ApplyOptions = {},
  ): Promise<Frame> {
    return frameFrom(stateOf(this), 'apply', APPLY_RULES, applyToEach, callback, options);
  }

  /**
   * A statistic of the internalized data, as a realization. A set's has an `ENSEMBLE` column.
   *
   * @example
   * await ens.loadCsv('share/results/volumes/geogrid--oil.csv');
   * console.log(ens.agg('mean').getDf('geogrid--oil'));
   */
  agg(statistic: Statistic, options: AggOptions = {}): VirtualRealization {
    const state = stateOf(this);
    const call = beginCall(state, 'agg', options, AGG_RULES);
    const result = new VirtualRealization(aggregateResults(state, statistic, options, call));
    call.finish();
    return result;
  }

  /** The sum, over the realizations and the data that both have. One realization is added to each. It is lazy. */
  add(other: Results, options?: CombineOptions): Combined {
    return this.asCombined(addResults(stateOf(this), stateOf(other, 'add: the argument'), 1, options));
  }

  /**
   * The difference, over the realizations and the data that both have. One realization is taken from each.
   *
   * @example
   * const update = set.ensemble('iter-1').sub(set.ensemble('iter-0'));
   * console.log(await update.getSmryStats({ columnKeys: 'FOPT', timeIndex: 'last' }));
   */
  sub(other: Results, options?: CombineOptions): Combined {
    return this.asCombined(addResults(stateOf(this), stateOf(other, 'sub: the argument'), -1, options));
  }

  /** All its quantities times a number. */
  mul(factor: number): Combined {
    return this.asCombined(scaleResults(stateOf(this), factor));
  }

  /**
   * A lazy copy with more summary vectors. Their operands are resampled first, and each expression is then evaluated in
   * each realization.
   *
   * @example
   * const more = ens.calculate({ OE: 'FOPT + FGPT / 1000', BHP: 'WOPR:OP_1 > 0 ? WBHP:OP_1 : null' });
   * await more.getSmryStats({ columnKeys: ['OE', 'BHP'], timeIndex: 'yearly' });
   */
  calculate(vectors: Readonly<Record<string, string>>): Combined {
    return this.asCombined(addCalculations(stateOf(this), vectors));
  }

  /** A copy of what is internalized, which needs no files. */
  toVirtual(): Virtual {
    return this.asVirtual(mapEnsembles(stateOf(this), (ensemble) => detach(ensemble)));
  }
}
