import { type ParameterUpdateOptions, UPDATE_RULES } from '../analysis/checks/options.js';
import {
  CORRELATE_RULES,
  type CorrelateOptions,
  REPRESENTATIVE_RULES,
  type RepresentativeOptions,
  type ResponseSource,
  TORNADO_RULES,
  type TornadoOptions,
} from '../analysis/sensitivity/options.js';
import type { CallOptions, StrictOptions } from '../base/call.js';
import { UsageError } from '../base/errors.js';
import type { Indices } from '../base/options.js';
import { type Frame, isFrame, unwrapFrame } from '../frame/frame.js';
import { beginCall, copyOf, countMembers, liveScopeOf, mapParts, type Scope, scopeOf } from '../model/scope.js';
import { calculateScope } from '../results/summary/calculate.js';
import { AGG_RULES, type AggOptions, aggregateScope } from '../results/tables/agg.js';
import {
  chooseByKey,
  chooseByTable,
  type Chooser,
  FILTER_RULES,
  type FilterOptions,
} from '../results/tables/filter.js';
import type { Statistic } from '../series/statistics.js';
import { frameFrom } from './calls.js';
import { addScopes, type CombineOptions, scaleScope } from './combine.js';
import { detach, removeMembers } from './members.js';
import { applyToEach, type Realization, toRealization, VirtualRealization } from './realization.js';
import { Results, type TableData } from './results.js';

/** What `filter` chooses by: the key of internalized data, a frame with `REAL`, or a test of each realization. */
export type FilterSource = string | Frame | ((realization: Realization) => boolean);

/** The options of `apply`. */
export interface ApplyOptions extends CallOptions {
  /** Internalize the result under this key. */
  localPath?: string | undefined;
}

function chooseByTest(test: (realization: Realization) => unknown): Chooser {
  return (part) =>
    part.members.filter((member) => {
      const verdict = test(toRealization(part, member));
      if (typeof verdict === 'boolean') return verdict;
      const advice = 'For a test that must await, compute a frame with apply and filter on that.';
      throw new UsageError('bad-option', `filter: the predicate must return true or false. ${advice}`);
    });
}

/**
 * The calls of ensembles and of sets of them.
 * @typeParam Virtual - What a copy is.
 * @typeParam Combined - What a sum is.
 */
export abstract class Collection<Virtual, Combined> extends Results {
  /** @internal */
  protected abstract asVirtual(scope: Scope): Virtual;
  /** @internal */
  protected abstract asCombined(scope: Scope): Combined;

  /** The number of realizations. */
  get size(): number {
    return countMembers(scopeOf(this));
  }

  /**
   * `PARAMETER`, `PEARSON`, `SPEARMAN` and `COUNT` for each parameter that varies, the strongest first, and the `RESPONSE`.
   *
   * @example
   * console.log(await ens.correlate({ vector: 'FOPT', date: '2024-01-01' }));
   */
  correlate(response: ResponseSource, options: CorrelateOptions = {}): Promise<Frame> {
    return frameFrom(this, 'correlate', options, CORRELATE_RULES, async (scope, call) =>
      (await import('../analysis/sensitivity/correlate.js')).correlationTable(scope, response, options, call),
    );
  }

  /**
   * A row for each `SENSNAME` of a one-by-one design, the largest first: `LOW` and `HIGH` as differences from
   * `REFERENCE`, with `LOW_CASE`, `HIGH_CASE`, `LOW_COUNT` and `HIGH_COUNT`.
   */
  tornado(response: ResponseSource, options: TornadoOptions = {}): Promise<Frame> {
    return frameFrom(this, 'tornado', options, TORNADO_RULES, async (scope, call) =>
      (await import('../analysis/sensitivity/tornado.js')).tornadoTable(scope, response, options, call),
    );
  }

  /**
   * The realization that is closest to each statistic of one or more responses: `REAL`, `STATISTIC`, `RESPONSE`, its
   * `VALUE`, the statistic's `TARGET`, and the `DISTANCE` in standard deviations.
   *
   * @example
   * console.log(await ens.representative('FOPT', { statistics: ['p10', 'p50', 'p90'] }));
   */
  representative(
    responses: ResponseSource | readonly ResponseSource[],
    options: RepresentativeOptions = {},
  ): Promise<Frame> {
    return frameFrom(this, 'representative', options, REPRESENTATIVE_RULES, async (scope, call) =>
      (await import('../analysis/sensitivity/representative.js')).representativeTable(scope, responses, options, call),
    );
  }

  /**
   * A row for each `PARAMETER` that varies, the most changed first, with its mean and deviation in the prior and the
   * posterior. `SHIFT` is the change of the mean and `SPREAD` the deviation that is left, both in deviations of the
   * prior, and of logarithms where `SCALE` is `log`.
   *
   * @example
   * console.log(await set.getParameterUpdate({ prior: 'iter-0', posterior: 'iter-1' }));
   */
  getParameterUpdate(options: ParameterUpdateOptions = {}): Promise<Frame> {
    return frameFrom(this, 'getParameterUpdate', options, UPDATE_RULES, async (scope, call) =>
      (await import('../analysis/checks/parameter-update.js')).parameterUpdateTable(scope, options, call),
    );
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
    const scope = liveScopeOf(this);
    const rules = typeof source === 'function' ? { inplace: FILTER_RULES.inplace } : FILTER_RULES;
    const call = beginCall(scope, 'filter', options, rules);
    let choose: Chooser;
    if (typeof source === 'function') choose = chooseByTest(source);
    else if (isFrame(source)) choose = chooseByTable(scope, unwrapFrame(source), options, call);
    else choose = chooseByKey(scope, source, options, call);
    const kept = scope.parts.map(choose);
    call.finish();
    if (options.inplace === false) return this.asVirtual(mapParts(scope, (part, n) => copyOf(part, kept[n])));
    for (const [n, part] of scope.parts.entries()) part.members = kept[n];
    return this;
  }

  /** Removes realizations by index: a number, a list, or ranges such as `'0-9,15'`. One that is absent is a diagnostic. No file is changed. */
  removeRealizations(indices: Indices, options?: StrictOptions): this {
    removeMembers(liveScopeOf(this), indices, options);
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
    return applyToEach(this, callback, options);
  }

  /**
   * A statistic of the internalized data, as a realization. A set's has an `ENSEMBLE` column.
   *
   * @example
   * await ens.loadCsv('share/results/volumes/geogrid--oil.csv');
   * console.log(ens.agg('mean').getDf('geogrid--oil'));
   */
  agg(statistic: Statistic, options: AggOptions = {}): VirtualRealization {
    const scope = scopeOf(this);
    const call = beginCall(scope, 'agg', options, AGG_RULES);
    const result = new VirtualRealization(aggregateScope(scope, statistic, options, call));
    call.finish();
    return result;
  }

  /** The sum, over the realizations and the data that both have. One realization is added to each. It is lazy. */
  add(other: Results, options?: CombineOptions): Combined {
    return this.asCombined(addScopes(scopeOf(this), scopeOf(other, 'add: the argument'), 1, options));
  }

  /**
   * The difference, over the realizations and the data that both have. One realization is taken from each.
   *
   * @example
   * const update = set.ensemble('iter-1').sub(set.ensemble('iter-0'));
   * console.log(await update.getSmryStats({ columnKeys: 'FOPT', timeIndex: 'last' }));
   */
  sub(other: Results, options?: CombineOptions): Combined {
    return this.asCombined(addScopes(scopeOf(this), scopeOf(other, 'sub: the argument'), -1, options));
  }

  /** All its quantities times a number. */
  mul(factor: number): Combined {
    return this.asCombined(scaleScope(scopeOf(this), factor));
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
    return this.asCombined(calculateScope(scopeOf(this), vectors));
  }

  /** A copy of what is internalized, which needs no files. */
  toVirtual(): Virtual {
    return this.asVirtual(mapParts(scopeOf(this), detach));
  }
}
