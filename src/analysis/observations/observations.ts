import { badOption, Call, type CallOptions, type StrictOptions } from '../../base/call.js';
import type { Diagnostic } from '../../base/diagnostics.js';
import { NotFoundError } from '../../base/errors.js';
import { hasWildcard } from '../../base/names.js';
import { checkValue, describeValue, type OptionRule, toList } from '../../base/options.js';
import { formatCount, formatList, suggest } from '../../base/wording.js';
import { finishFrame, type Frame, toFrame } from '../../frame/frame.js';
import { TEXT_RULES } from '../../io/text/options.js';
import { beginCall, stateOf } from '../../model/state.js';
import { PERIODS } from '../../series/time-index.js';
import { matchNames } from '../../table/choose-columns.js';
import { tableOf } from '../../table/column.js';
import { toObservations } from './from-object.js';
import { namesOf, observationColumns, type ObservationSet } from './model.js';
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

const FILTER_RULES = { include: 'strings', exclude: 'strings' } as const;
const LOAD_RULES = { ertConfig: 'string', resultFiles: 'object', refcase: 'string' } as const;
const TIME_RULES = { timeIndex: 'any', startDate: 'any', endDate: 'any', periods: PERIODS } as const;

/** The names that some patterns stand for. A name that is not there is an error, since it is probably misspelt. */
function matchAll(patterns: readonly string[], known: readonly string[]): Set<string> {
  const matched = patterns.flatMap((pattern) => {
    const names = matchNames(pattern, known);
    if (names.length || hasWildcard(pattern)) return names;
    throw new NotFoundError('unknown-key', `No observation has the name or key ${pattern}.${suggest(pattern, known)}`);
  });
  return new Set(matched);
}

/** The observations and the skipped declarations that the options keep. */
function choose(set: ObservationSet, { include, exclude }: FilterObservationsOptions) {
  const { list, skipped = [] } = set;
  const known = [...new Set([...list.flatMap(namesOf), ...skipped.flatMap(({ names }) => names)])];
  const included = include === undefined ? undefined : matchAll(toList(include), known);
  if (included?.size === 0)
    throw new NotFoundError('unknown-key', `No observation's name or key matches ${formatList(toList(include))}.`);
  const excluded = matchAll(toList(exclude), known);
  const isKept = (names: readonly string[]) =>
    (!included || names.some((name) => included.has(name))) && !names.some((name) => excluded.has(name));
  const kept = list.filter((one) => isKept(namesOf(one)));
  return { ...set, list: kept, skipped: skipped.filter(({ names }) => isKept(names)) };
}

/** Measured values, to compare realizations with. It is immutable. */
export class Observations {
  #set: ObservationSet;
  #diagnostics: readonly Diagnostic[];

  /** From an object in the shape of fmu-ensemble's YAML. */
  constructor(source: ObservationsSource, options: StrictOptions = {}) {
    const call = new Call('Observations', options);
    this.#set = { list: toObservations(source, undefined, call) };
    this.#diagnostics = call.finish();
  }

  /** Those that a call has read, with its diagnostics. It ends the call. @internal */
  static of(set: ObservationSet, call: Call): Observations {
    const observations = new Observations({});
    observations.#set = set;
    observations.#diagnostics = call.finish();
    return observations;
  }

  /** What the option `observations` of a call holds. Their diagnostics go to the call. @internal */
  static async fromOption(given: Observations | string | undefined, call: Call): Promise<ObservationSet> {
    if (given === undefined) return { list: [] };
    const { signal, strict } = call.options;
    const observations = typeof given === 'string' ? await Observations.load(given, { signal, strict }) : given;
    if (!(observations instanceof Observations)) {
      const advice = 'an Observations, such as await Observations.load(file), or the path of a file';
      throw badOption(call, `observations must be ${advice}, not ${describeValue(given)}`);
    }
    call.adopt(observations.diagnostics);
    return observations.#set;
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
    const call = new Call('Observations.load', options, { ...TEXT_RULES, ...FILTER_RULES, ...LOAD_RULES });
    checkValue('Observations.load: the file', file, 'string');
    const { loadObservations } = await import('./load.js');
    const loaded = await loadObservations(file, options, call);
    const chosen = choose(loaded, options);
    call.adopt(chosen.skipped.map(({ diagnostic }) => diagnostic));
    if (!loaded.list.length)
      call.warn({ path: file }, 'empty-file', `${file} has no observations that can be evaluated`);
    return Observations.of(chosen, call);
  }

  /** Takes a realization's summary values as observed, to find the realizations that are most like it. */
  static async fromRealization(realization: Simulated, options: FromRealizationOptions): Promise<Observations> {
    const state = stateOf(realization, 'Observations.fromRealization: the argument');
    const rules = { ...TIME_RULES, columnKeys: 'strings', error: 'number', relativeError: 'number' } as const;
    const call = beginCall(state, 'Observations.fromRealization', options, rules);
    const { observeRealization } = await import('./from-realization.js');
    return Observations.of({ list: await observeRealization(state, options ?? {}, call) }, call);
  }

  /** The number of observations: the rows of `toFrame`. */
  get size(): number {
    return this.#set.list.length;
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
    const chosen = choose(this.#set, options ?? {});
    const settled = new Set(this.#set.skipped?.map(({ diagnostic }) => diagnostic));
    for (const { diagnostic } of chosen.skipped) settled.delete(diagnostic);
    call.adopt(this.#diagnostics.filter((diagnostic) => !settled.has(diagnostic)));
    return Observations.of(chosen, call);
  }

  /** A row for each observation: `DATE`, `OBSTYPE`, `OBSKEY`, `OBSNAME`, `LABEL`, `OBSINDEX`, `OBSVALUE`, `MEASERROR`. */
  toFrame(): Frame {
    return toFrame(tableOf(observationColumns(this.#set.list)), this.#diagnostics);
  }

  /**
   * The rows of `toFrame` for each realization, with `SIMVALUE`, `MISMATCH` (simulated − observed), `L1`, `L2` (the
   * square) and `SIGN`. They are missing where the realization has no value: nothing is extrapolated.
   */
  async mismatch(simulated: Simulated, options: CallOptions = {}): Promise<Frame> {
    const { state, call } = this.#beginComparing('mismatch', simulated, options);
    const { mismatchTable } = await import('../compare/misfit.js');
    return finishFrame(await mismatchTable(state, this.#set, call), call);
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
    const { state, call } = this.#beginComparing('misfit', simulated, options, rules);
    const { misfitTable } = await import('../compare/misfit.js');
    return finishFrame(await misfitTable(state, this.#set, options, call), call);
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
    const { state, call } = this.#beginComparing('coverage', simulated, options, rules);
    const { coverageTable } = await import('../compare/coverage.js');
    return finishFrame(await coverageTable(state, this.#set, options, call), call);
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
    const { state, call } = this.#beginComparing('rftTable', simulated, options);
    const { observedRftTable } = await import('../rft/table.js');
    return finishFrame(await observedRftTable(state, this.#set, call), call);
  }

  /** As fmu-ensemble's YAML. Observations that still need a reference case are left out, with a diagnostic. */
  async toYaml(options: CallOptions = {}): Promise<string> {
    const call = this.#beginWriting('toYaml', options);
    const yaml = (await import('./write.js')).formatYaml(this.#set.list, call);
    call.finish();
    return yaml;
  }

  /** As ERT's observation config. What that cannot hold in one text is left out, with a diagnostic. */
  async toErt2Observations(options: CallOptions = {}): Promise<string> {
    const call = this.#beginWriting('toErt2Observations', options);
    const { config } = (await import('./write.js')).formatErt(this.#set.list, call);
    call.finish();
    return config;
  }

  /** Writes a file that `load` reads. ERT's format has the values of general observations beside it, in `<file>.N.obs`. */
  async toDisk(file: string, options: SaveObservationsOptions = {}): Promise<void> {
    const call = this.#beginWriting('toDisk', options, { format: ['yaml', 'ert'] });
    checkValue('toDisk: the file', file, 'string');
    await (await import('./write.js')).saveObservations(this.#set.list, file, options, call);
    call.finish();
  }

  #beginComparing(name: string, simulated: Simulated, options: CallOptions, rules?: Record<string, OptionRule>) {
    const state = stateOf(simulated, `${name}: the argument`);
    const call = beginCall(state, name, options, rules);
    call.adopt(this.#diagnostics);
    return { state, call };
  }

  #beginWriting(name: string, options: CallOptions, rules?: Record<string, OptionRule>): Call {
    const call = new Call(name, options, rules);
    // What was skipped in reading is missing from the output too.
    call.adopt(this.#diagnostics);
    return call;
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
