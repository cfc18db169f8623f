import { Call, type CallOptions, type StrictOptions } from '../../base/call.js';
import type { Diagnostic } from '../../base/diagnostics.js';
import { checkValue, type OptionRule } from '../../base/options.js';
import { formatCount } from '../../base/wording.js';
import { finishFrame, type Frame, toFrame } from '../../frame/frame.js';
import { TEXT_RULES } from '../../io/text/options.js';
import { beginCall, scopeOf } from '../../model/scope.js';
import { PERIODS } from '../../series/time-index.js';
import { tableOf } from '../../table/column.js';
import { chooseObservations, type SkippedDeclaration } from './choose.js';
import { toObservations } from './from-object.js';
import { type Observation, observationColumns, type OutlierSettings } from './model.js';
import type {
  CoverageOptions,
  FilterObservationsOptions,
  FromRealizationOptions,
  LoadObservationsOptions,
  MisfitOptions,
  ObservationsSource,
  SaveObservationsOptions,
  Simulated,
} from './types.js';
import type * as Writers from './write/index.js';

const FILTER_RULES = { include: 'strings', exclude: 'strings' } as const;

/** Measured values, to compare realizations with. It is immutable. */
export class Observations {
  #list: readonly Observation[];
  #diagnostics: readonly Diagnostic[];
  #skipped: readonly SkippedDeclaration[] = [];
  #outliers: OutlierSettings = {};

  /** From an object in the shape of fmu-ensemble's YAML. */
  constructor(source: ObservationsSource, options: StrictOptions = {}) {
    const call = new Call('Observations', options);
    this.#list = toObservations(source, undefined, call);
    this.#diagnostics = call.finish();
  }

  static #of(
    list: readonly Observation[],
    call: Call,
    skipped: readonly SkippedDeclaration[] = [],
    outliers: OutlierSettings = {},
  ): Observations {
    const observations = new Observations({});
    observations.#list = list;
    observations.#skipped = skipped;
    observations.#outliers = outliers;
    observations.#diagnostics = call.finish();
    return observations;
  }

  /** Those of an experiment in ERT's storage. @internal */
  static ofExperiment(source: ObservationsSource, outliers: OutlierSettings): Observations {
    const observations = new Observations(source);
    observations.#outliers = outliers;
    return observations;
  }

  /** What the plots draw. @internal */
  static listOf(observations: Observations): readonly Observation[] {
    return observations.#list;
  }

  /** ERT's rule for outliers, where it came with them. @internal */
  static outliersOf(observations: Observations): OutlierSettings {
    return observations.#outliers;
  }

  /**
   * Reads fmu-ensemble's YAML, ERT's observation config, or the `OBS_CONFIG` of an ERT main config.
   *
   * @example
   * const obs = await Observations.load('test/data/auk/auk.ert');
   */
  static async load(
    file: string,
    options: LoadObservationsOptions & FilterObservationsOptions = {},
  ): Promise<Observations> {
    const rules = {
      ...TEXT_RULES,
      ...FILTER_RULES,
      ertConfig: 'string',
      resultFiles: 'object',
      refcase: 'string',
    } as const;
    const call = new Call('Observations.load', options, rules);
    checkValue('Observations.load: the file', file, 'string');
    const { loadObservations } = await import('./load.js');
    const loaded = await loadObservations(file, options, call);
    const { list, skipped } = chooseObservations(loaded.list, loaded.skipped ?? [], options);
    call.adopt(skipped.map(({ diagnostic }) => diagnostic));
    if (!loaded.list.length)
      call.warn({ path: file }, 'empty-file', `${file} has no observations that can be evaluated`);
    return Observations.#of(list, call, skipped, loaded.outliers);
  }

  /** Takes a realization's summary values as observed, to find the realizations that are most like it. */
  static async fromRealization(realization: Simulated, options: FromRealizationOptions): Promise<Observations> {
    const scope = scopeOf(realization, 'Observations.fromRealization: the argument');
    const call = beginCall(scope, 'Observations.fromRealization', options, {
      columnKeys: 'strings',
      timeIndex: 'any',
      startDate: 'any',
      endDate: 'any',
      periods: PERIODS,
      error: 'number',
      relativeError: 'number',
    });
    const { observeRealization } = await import('./from-realization.js');
    return Observations.#of(await observeRealization(scope, options ?? {}, call), call);
  }

  /** The number of observations: the rows of `toFrame`. */
  get size(): number {
    return this.#list.length;
  }

  /** What was skipped or assumed when they were read. Every result carries these. */
  get diagnostics(): readonly Diagnostic[] {
    return this.#diagnostics;
  }

  /**
   * Some of the observations, chosen by their names or keys. The diagnostics of those that are not chosen go with them.
   *
   * @example
   * await obs.filter({ include: 'F*', exclude: 'FPR' }).misfit(ens);
   */
  filter(options: FilterObservationsOptions): Observations {
    const call = new Call('Observations.filter', options, FILTER_RULES);
    const { list, skipped } = chooseObservations(this.#list, this.#skipped, options ?? {});
    const settled = new Set(this.#skipped.filter((one) => !skipped.includes(one)).map(({ diagnostic }) => diagnostic));
    call.adopt(this.#diagnostics.filter((diagnostic) => !settled.has(diagnostic)));
    return Observations.#of(list, call, skipped, this.#outliers);
  }

  /** A row for each observation: `DATE`, `OBSTYPE`, `OBSKEY`, `OBSNAME`, `LABEL`, `OBSINDEX`, `OBSVALUE`, `MEASERROR`. */
  toFrame(): Frame {
    return toFrame(tableOf(observationColumns(this.#list)), this.#diagnostics);
  }

  /**
   * The rows of `toFrame` for each realization, with `SIMVALUE`, `MISMATCH` (simulated − observed), `L1`, `L2` (the
   * square) and `SIGN`. They are missing where the realization has no value: nothing is extrapolated.
   */
  async mismatch(simulated: Simulated, options: CallOptions = {}): Promise<Frame> {
    const { scope, call } = this.#beginComparing('mismatch', simulated, options);
    const { mismatchTable } = await import('../compare/mismatch.js');
    return finishFrame(await mismatchTable(scope, this.#list, call), call);
  }

  /**
   * A row for each realization: `MISFIT` = Σ (mismatch / error)², its `RANK` in its ensemble (1 is best), the `COUNT` of
   * observations that it has a value for, the number `MISSING`, and `MEAN_MISFIT` for one observation. With any missing,
   * it has no misfit and no `RANK`. An observation that no realization of the ensemble can answer is left out, with a
   * diagnostic.
   *
   * @example
   * ens.filter(await obs.misfit(ens), { column: 'RANK', lte: 3 }); // keep the three best
   */
  async misfit(simulated: Simulated, options: MisfitOptions = {}): Promise<Frame> {
    const rules = { by: ['key', 'name', 'well'], defaultError: 'number', common: 'boolean' } as const;
    const { scope, call } = this.#beginComparing('misfit', simulated, options, rules);
    const { misfitTable } = await import('../compare/misfit.js');
    return finishFrame(await misfitTable(scope, this.#list, options, call), call);
  }

  /**
   * Which observations an ensemble can explain, before an update is spent on them. A row for each has the `COUNT`, `MEAN`,
   * `STD`, `MIN` and `MAX` of the finished realizations' values, whether it is `COVERED` by that range, and the `STATUS`
   * that ERT would give it: `missing`, `collapsed`, `outlier` or `active`.
   *
   * @example
   * console.log((await obs.coverage(ens)).filter({ STATUS: 'outlier' }));
   */
  async coverage(simulated: Simulated, options: CoverageOptions = {}): Promise<Frame> {
    const rules = { alpha: 'number', stdCutoff: 'number', inflation: 'number', defaultError: 'number' } as const;
    const { scope, call } = this.#beginComparing('coverage', simulated, options, rules);
    const { alpha = this.#outliers.alpha, stdCutoff = this.#outliers.stdCutoff } = options;
    const { coverageTable } = await import('../compare/coverage.js');
    return finishFrame(await coverageTable(scope, this.#list, { ...options, alpha, stdCutoff }, call), call);
  }

  /**
   * The RFT observations beside what each realization has there, in the columns of ERT's `rft_ert.csv`, which webviz's
   * RFT plotter reads.
   *
   * @example
   * const auk = await EnsembleSet.open('auk', 'test/data/auk');
   * const obs = await Observations.load('test/data/auk/auk.ert');
   * await (await obs.rftTable(auk)).write('rft_ert.csv');
   */
  async rftTable(simulated: Simulated, options: CallOptions = {}): Promise<Frame> {
    const { scope, call } = this.#beginComparing('rftTable', simulated, options);
    const { observedRftTable } = await import('../rft/table.js');
    return finishFrame(await observedRftTable(scope, this.#list, call), call);
  }

  /** As fmu-ensemble's YAML. Observations that still need a reference case are left out, with a diagnostic. */
  toYaml(options: CallOptions = {}): Promise<string> {
    return this.#write('toYaml', options, {}, ({ formatYaml }, call) => formatYaml(this.#list, call));
  }

  /** As ERT's observation config. What that cannot hold in one text is left out, with a diagnostic. */
  async toErt2Observations(options: CallOptions = {}): Promise<string> {
    const name = 'toErt2Observations';
    return (await this.#write(name, options, {}, ({ formatErt }, call) => formatErt(this.#list, call))).config;
  }

  /** Writes a file that `load` reads. ERT's format has the values of general observations beside it, in `<file>.N.obs`. */
  toDisk(file: string, options: SaveObservationsOptions = {}): Promise<void> {
    return this.#write('toDisk', options, { format: ['yaml', 'ert'] }, ({ saveObservations }, call) => {
      checkValue('toDisk: the file', file, 'string');
      return saveObservations(this.#list, file, options, call);
    });
  }

  #beginComparing(name: string, simulated: Simulated, options: CallOptions, rules?: Record<string, OptionRule>) {
    const scope = scopeOf(simulated, `${name}: the argument`);
    const call = beginCall(scope, name, options, rules);
    call.adopt(this.#diagnostics);
    return { scope, call };
  }

  async #write<T>(
    name: string,
    options: CallOptions,
    rules: Record<string, OptionRule>,
    work: (writers: typeof Writers, call: Call) => T | Promise<T>,
  ): Promise<T> {
    const call = new Call(name, options, rules);
    // What was skipped in reading is missing from the output too.
    call.adopt(this.#diagnostics);
    const result = await work(await import('./write/index.js'), call);
    call.finish();
    return result;
  }

  /** Its class and its size. */
  toString(): string {
    return `Observations (${formatCount(this.size)})`;
  }

  /** What `console.log` shows. @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }
}
