import type { CheckOptions } from '../analysis/checks/check.js';
import type { EventsOptions, EventStatsOptions } from '../analysis/forecast/events.js';
import type { PresentValueOptions, PresentValueStatsOptions } from '../analysis/forecast/present-value.js';
import type { CallOptions, StrictOptions } from '../base/call.js';
import { UsageError } from '../base/errors.js';
import { checkValue } from '../base/options.js';
import type { Frame } from '../frame/frame.js';
import { listKeys, PARAMETERS_KEY, toKey } from '../model/keys.js';
import { beginCall, bindState, copyOf, liveStateOf, mapEnsembles, type ResultsState, stateOf } from '../model/state.js';
import {
  GRID_MAP_RULES,
  GRID_RULES,
  type GridMapOptions,
  type GridOptions,
  REGION_RULES,
  REGION_STATS_RULES,
  type RegionOptions,
  type RegionStatsOptions,
} from '../results/grid/options.js';
import type { RftOptions } from '../results/rft/table.js';
import { statusTable } from '../results/status.js';
import { loadSmryTable } from '../results/summary/load.js';
import {
  DESCRIBE_KEYS_RULES,
  type DescribeKeysOptions,
  keysTable,
  type Patterns,
  smryDates,
  smryKeys,
  smryMeta,
  smryNames,
} from '../results/summary/names.js';
import { SMRY_RULES, type SmryDatesOptions, type SmryOptions, type VectorOptions } from '../results/summary/options.js';
import { planRates, RATES_RULES, type RatesOptions } from '../results/summary/rates.js';
import {
  RATE_STATS_RULES,
  type RateStatsOptions,
  rateStatsTable,
  type SmryStatsOptions,
  STATS_RULES,
  statsTable,
} from '../results/summary/stats.js';
import { planSmry } from '../results/summary/table.js';
import type { SurfaceOptions } from '../results/surface/surface.js';
import { addData } from '../results/tables/add.js';
import { type FileType, guessFileType } from '../results/tables/collect/guess-type.js';
import { dropData, type DropOptions, removeData } from '../results/tables/drop.js';
import { filesTable, FIND_RULES, type FindFilesOptions, findFilesTable } from '../results/tables/files.js';
import { dataTable, GET_RULES, type GetDfOptions } from '../results/tables/get.js';
import type {
  LoadCsvOptions,
  LoaderName,
  LoadOptions,
  LoadScalarOptions,
  LoadTableOptions,
} from '../results/tables/load.js';
import { dataFrames, type StreamOptions } from '../results/tables/pieces.js';
import { PRELOAD_RULES, type PreloadOptions, preloadResults } from '../results/tables/preload.js';
import type { VolumesOptions, VolumeStatsOptions } from '../results/volumes/sums.js';
import type { Value, VectorMeta } from '../table/column.js';
import { frameFrom, frameNow, framesFrom, loadFrame, surfaceFrom, wholeTable } from './calls.js';
import { refreshResults } from './members.js';
import type { Surface } from './surface.js';
import type { WatchEvent } from './watch/follower.js';
import type { WatchOptions } from './watch/watch.js';

/** The options of `toDisk`. */
export interface SaveOptions extends CallOptions {
  /** Replace an earlier save in the folder. Nothing else is ever replaced. */
  overwrite?: boolean | undefined;
}

/** The options of `loadFile`. Those for text apply only if the file is text. */
export interface LoadFileOptions extends LoadScalarOptions, LoadCsvOptions {
  /** What the file is. By default that is told from its extension, else from its lines. */
  type?: FileType | undefined;
}

const LOADER_OF_TYPE = {
  csv: 'loadCsv',
  txt: 'loadTxt',
  scalar: 'loadScalar',
  json: 'loadJson',
  'gen-data': 'loadGenData',
  table: 'loadTable',
} as const satisfies Record<FileType, LoaderName>;

/** A table that you supply: a Frame, rows, columns, or one row. */
export type TableData =
  Frame | readonly Record<string, Value | undefined>[] | Record<string, ArrayLike<Value> | Value | undefined>;

/**
 * The calls that a realization, an ensemble and a set all answer, whether they are on disk, in memory or combined.
 * Those that compare realizations or choose among them are in `Collection`.
 * An ensemble's tables have a `REAL` column, and a set's `ENSEMBLE` too.
 */
export abstract class Results {
  /** @internal */
  constructor(state: ResultsState) {
    if (!Array.isArray((state as Partial<ResultsState> | undefined)?.ensembles)) {
      throw new UsageError(
        'bad-option',
        `${new.target.name} is not made with new. Use ScratchEnsemble.open or the like, with await.`,
      );
    }
    bindState(this, state);
  }

  /**
   * Summary vectors, by default all of them at the simulator's own steps, as float32.
   *
   * @example
   * const smry = await ens.getSmry({ columnKeys: ['FOPT', 'WOPR:*'], timeIndex: 'monthly' });
   */
  getSmry(options: SmryOptions = {}): Promise<Frame> {
    return frameFrom(stateOf(this), 'getSmry', SMRY_RULES, wholeTable(planSmry), options);
  }

  /**
   * The rows of `getSmry`, one realization at a time. Every frame has the same columns.
   *
   * @example
   * for await (const frame of ens.iterSmry({ timeIndex: 'yearly' })) console.log(frame.numRows);
   */
  iterSmry(options: SmryOptions & StreamOptions = {}): AsyncGenerator<Frame, void, undefined> {
    return framesFrom(stateOf(this), 'iterSmry', SMRY_RULES, planSmry, options);
  }

  /**
   * `STATISTIC`, `DATE` and the vectors, over each ensemble's realizations. Monthly by default.
   *
   * @example
   * await ens.getSmryStats({ columnKeys: 'FOPT', timeIndex: 'yearly', convention: 'oil' });
   */
  getSmryStats(options: SmryStatsOptions = {}): Promise<Frame> {
    return frameFrom(stateOf(this), 'getSmryStats', STATS_RULES, statsTable, options);
  }

  /** As `getSmry`, each realization over its own span, and internalized as `share/results/tables/unsmry--<timeIndex>.csv`. */
  loadSmry(options: SmryOptions = {}): Promise<Frame> {
    return frameFrom(stateOf(this), 'loadSmry', SMRY_RULES, loadSmryTable, options);
  }

  /**
   * The differences of totals, so `FOPT` gives `FOPR`. A row holds until the next one, and the last is missing.
   *
   * @example
   * await ens.getVolumetricRates({ columnKeys: 'FOPT', timeIndex: 'yearly', timeUnit: 'days' });
   */
  getVolumetricRates(options: RatesOptions = {}): Promise<Frame> {
    return frameFrom(stateOf(this), 'getVolumetricRates', RATES_RULES, wholeTable(planRates), options);
  }

  /** The rows of `getVolumetricRates`, one realization at a time. */
  iterVolumetricRates(options: RatesOptions & StreamOptions = {}): AsyncGenerator<Frame, void, undefined> {
    return framesFrom(stateOf(this), 'iterVolumetricRates', RATES_RULES, planRates, options);
  }

  /**
   * `STATISTIC`, `DATE` and the volumes of `getVolumetricRates`, over each ensemble's realizations. Monthly by default.
   *
   * @example
   * await ens.getVolumetricRateStats({ columnKeys: 'FOPT', timeIndex: 'yearly', convention: 'oil' });
   */
  getVolumetricRateStats(options: RateStatsOptions = {}): Promise<Frame> {
    return frameFrom(stateOf(this), 'getVolumetricRateStats', RATE_STATS_RULES, rateStatsTable, options);
  }

  /**
   * The dates of the `FIRST` and the `LAST` step at which an expression holds, and the `DAYS` for which it does. With a
   * wildcard, there is a row for each `NAME` that it matches.
   *
   * @example
   * console.log(await ens.getEvents('`WWCT:*` > 0.5'));
   */
  async getEvents(expression: string, options: EventsOptions = {}): Promise<Frame> {
    const state = stateOf(this);
    const { EVENTS_RULES, eventsTable } = await import('../analysis/forecast/events.js');
    return frameFrom(state, 'getEvents', EVENTS_RULES, eventsTable, expression, options);
  }

  /** `STATISTIC` and the columns of `getEvents`. Never is later than any date, and a statistic that needs it is missing. */
  async getEventStats(expression: string, options: EventStatsOptions = {}): Promise<Frame> {
    const state = stateOf(this);
    const { EVENT_STATS_RULES, eventStatsTable } = await import('../analysis/forecast/events.js');
    return frameFrom(state, 'getEventStats', EVENT_STATS_RULES, eventStatsTable, expression, options);
  }

  /**
   * The `NPV` of an expression for one year's cash flow. A total stands for that year's volume, and the other names are
   * columns of `prices` or parameters.
   *
   * @example
   * await ens.getPresentValue('FOPT * 400 - FWIT * 5', { discountRate: 0.08, discountTo: 2020 });
   */
  async getPresentValue(expression: string, options: PresentValueOptions): Promise<Frame> {
    const state = stateOf(this);
    const { PRESENT_VALUE_RULES, presentValueTable } = await import('../analysis/forecast/present-value.js');
    return frameFrom(state, 'getPresentValue', PRESENT_VALUE_RULES, presentValueTable, expression, options ?? {});
  }

  /** `STATISTIC` and the `NPV` of `getPresentValue`, over each ensemble's realizations. */
  async getPresentValueStats(expression: string, options: PresentValueStatsOptions): Promise<Frame> {
    const state = stateOf(this);
    const { PRESENT_VALUE_STATS_RULES: rules, presentValueStatsTable } =
      await import('../analysis/forecast/present-value.js');
    return frameFrom(state, 'getPresentValueStats', rules, presentValueStatsTable, expression, options ?? {});
  }

  /**
   * Each well's totals where the history ends: a row for each realization, `WELL` and `KEYWORD`, with `DATE`, `SIMVALUE`,
   * `OBSVALUE`, `MISMATCH` (simulated − observed) and `UNIT`. A run that stops earlier has no `SIMVALUE`.
   *
   * @example
   * console.log((await ens.getWellMatch()).filter({ KEYWORD: 'WOPT' }));
   */
  async getWellMatch(options: CallOptions = {}): Promise<Frame> {
    const state = stateOf(this);
    const { wellMatchTable } = await import('../analysis/checks/well-match.js');
    return frameFrom(state, 'getWellMatch', {}, (_state, _options, call) => wellMatchTable(state, call), options);
  }

  /**
   * A row for each limit and ensemble: the `CHECK`, its `VALUE` and `LIMIT`, the `RESULT` (`pass` or `fail`), and a
   * `DETAIL` that names the culprits. A check that cannot be made fails.
   *
   * @example
   * console.log(await set.check({ minSuccess: 0.9, minSpread: 0.1, always: 'FPR > 150' }));
   */
  async check(options: CheckOptions = {}): Promise<Frame> {
    const state = stateOf(this);
    const { CHECK_RULES, checkTable } = await import('../analysis/checks/check.js');
    return frameFrom(state, 'check', CHECK_RULES, checkTable, options);
  }

  /** The keys that match, by default all but TIME, in any realization. */
  async getSmryKeys(columnKeys: Patterns | Omit<VectorOptions, 'kinds'> = {}): Promise<string[]> {
    return smryKeys(stateOf(this), columnKeys);
  }

  /** The unit and the kind of each vector that matches. */
  async getSmryMeta(columnKeys: Patterns | VectorOptions = {}): Promise<Record<string, VectorMeta>> {
    return smryMeta(stateOf(this), columnKeys);
  }

  /**
   * A row for each summary vector: its `KEY`, `UNIT` and `KIND`, and how many `REALIZATIONS` have it. With `of`, a row for
   * each `WELL`, `GROUP` or `PARAMETER`.
   *
   * @example
   * console.log(await ens.describeKeys({ names: 'W*:OP_1' }));
   */
  describeKeys(options: DescribeKeysOptions = {}): Promise<Frame> {
    return frameFrom(stateOf(this), 'describeKeys', DESCRIBE_KEYS_RULES, keysTable, options);
  }

  /** The dates of a time index, by default `monthly`, over all the realizations. */
  getSmryDates(options: SmryDatesOptions = {}): Promise<Date[]> {
    return smryDates(stateOf(this), options);
  }

  /** The wells that have a summary vector, and whose names match. */
  getWellNames(patterns: Patterns | CallOptions = '*', options: CallOptions = {}): Promise<string[]> {
    return smryNames(stateOf(this), 'getWellNames', patterns, options);
  }

  /** The groups that have a summary vector, and whose names match. */
  getGroupNames(patterns: Patterns | CallOptions = '*', options: CallOptions = {}): Promise<string[]> {
    return smryNames(stateOf(this), 'getGroupNames', patterns, options);
  }

  /**
   * A row for each grid cell, with its place and its properties aggregated over the realizations.
   *
   * @example
   * await set.ensemble('iter-0').getEclgrid({ props: ['PERMX', 'PRESSURE'], report: 3, agg: 'p10' });
   */
  async getEclgrid(options: GridOptions = {}): Promise<Frame> {
    const state = stateOf(this);
    const { eclgridTable } = await import('../results/grid/tables.js');
    return frameFrom(state, 'getEclgrid', GRID_RULES, eclgridTable, options);
  }

  /**
   * Sums and weighted means of cell properties: a row for each realization, date and region, with its number of `CELLS`.
   *
   * @example
   * const prior = set.ensemble('iter-0');
   * await prior.getRegions({ by: 'FIPNUM', sum: { OIL: 'PORV * SOIL' }, mean: { P: 'PRESSURE' }, report: 'all' });
   */
  async getRegions(options: RegionOptions = {}): Promise<Frame> {
    const state = stateOf(this);
    const { regionsTable } = await import('../results/grid/tables.js');
    return frameFrom(state, 'getRegions', REGION_RULES, regionsTable, options);
  }

  /** `STATISTIC`, the dates, the regions and the columns of `getRegions`, over each ensemble's realizations. */
  async getRegionStats(options: RegionStatsOptions = {}): Promise<Frame> {
    const state = stateOf(this);
    const { regionStatsTable } = await import('../results/grid/tables.js');
    return frameFrom(state, 'getRegionStats', REGION_STATS_RULES, regionStatsTable, options);
  }

  /**
   * A map of the layers' sum or weighted mean in each realization's own grid, aggregated over each ensemble's realizations.
   *
   * @example
   * const oil = await set.ensemble('iter-0').getGridMap({ sum: 'DZ * PORO * SOIL', date: 'last', agg: 'p10' });
   * await oil.write('oil.gri');
   */
  async getGridMap(options: GridMapOptions = {}): Promise<Surface> {
    const state = stateOf(this);
    const { gridMapData } = await import('../results/grid/map.js');
    return surfaceFrom(state, 'getGridMap', GRID_MAP_RULES, gridMapData, options);
  }

  /** `REPORT` (from 0) and `DATE` of the reports in the restart files. */
  async getUnrstReportDates(options: CallOptions = {}): Promise<Frame> {
    const state = stateOf(this);
    const { gridDatesTable } = await import('../results/grid/tables.js');
    return frameFrom(
      state,
      'getUnrstReportDates',
      {},
      (_state, _options, call) => gridDatesTable(state, call),
      options,
    );
  }

  /** The cell properties that there are: `PROPERTY`, `KIND` (`static` or `dynamic`) and how many `REALIZATIONS` have it. */
  async getGridProperties(options: CallOptions = {}): Promise<Frame> {
    const state = stateOf(this);
    const { gridNamesTable } = await import('../results/grid/tables.js');
    return frameFrom(state, 'getGridProperties', {}, (_state, _options, call) => gridNamesTable(state, call), options);
  }

  /**
   * A row for each connection in the RFT files: `DATE`, `WELL`, its cell `CONIPOS`, `CONJPOS` and `CONKPOS` (from 1),
   * and the file's arrays under their own names, such as `DEPTH`, `PRESSURE` and `CONORAT`.
   *
   * @example
   * const auk = await EnsembleSet.open('auk', 'test/data/auk');
   * console.log(await auk.getRft({ wells: 'OP_*', dates: '2020-07-01' }));
   */
  async getRft(options: RftOptions = {}): Promise<Frame> {
    const state = stateOf(this);
    const { RFT_RULES, rftTable } = await import('../results/rft/table.js');
    return frameFrom(state, 'getRft', RFT_RULES, rftTable, options);
  }

  /**
   * In-place volumes from a file of RMS, fmu-dataio or PRTVOL2CSV in each runpath: a row for each realization and group,
   * with the sums `BULK`, `PORV`, `STOIIP` and so on, and then their ratios, such as `PORO` and `SW`.
   *
   * @example
   * await ens.getVolumes('share/results/volumes/geogrid--oil.csv', { by: 'ZONE', where: { REGION: 'West' } });
   */
  async getVolumes(path: string, options: VolumesOptions = {}): Promise<Frame> {
    const state = stateOf(this);
    const { VOLUMES_RULES } = await import('../results/volumes/sums.js');
    const { volumesTable } = await import('../results/volumes/tables.js');
    return frameFrom(state, 'getVolumes', VOLUMES_RULES, volumesTable, path, options);
  }

  /** `STATISTIC`, the groups and the columns of `getVolumes`, over each ensemble's realizations. */
  async getVolumeStats(path: string, options: VolumeStatsOptions = {}): Promise<Frame> {
    const state = stateOf(this);
    const { VOLUME_STATS_RULES } = await import('../results/volumes/sums.js');
    const { volumeStatsTable } = await import('../results/volumes/tables.js');
    return frameFrom(state, 'getVolumeStats', VOLUME_STATS_RULES, volumeStatsTable, path, options);
  }

  /**
   * Statistics of an Irap map in each runpath, node by node, over each ensemble's realizations.
   *
   * @example
   * const auk = await EnsembleSet.open('auk', 'test/data/auk');
   * const depth = await auk.getSurface('share/results/maps/top--depth.gri', { agg: 'p10' });
   * await depth.write('p10.gri');
   */
  async getSurface(path: string, options: SurfaceOptions = {}): Promise<Surface> {
    const state = stateOf(this);
    const { SURFACE_RULES, surfaceData } = await import('../results/surface/surface.js');
    return surfaceFrom(state, 'getSurface', SURFACE_RULES, surfaceData, path, options);
  }

  /**
   * Reads STATUS, parameters.txt and OK side by side, so that `parameters` and `getDf` need not wait for the disk.
   *
   * @example
   * await ens.preload({ status: true });
   * console.log(ens.parameters, ens.getStatus());
   */
  async preload(options: PreloadOptions = {}): Promise<this> {
    const state = liveStateOf(this);
    await preloadResults(state, options, beginCall(state, 'preload', options, PRELOAD_RULES));
    return this;
  }

  /** A column for each parameter in parameters.txt, or in parameters.json where that is all there is. */
  get parameters(): Frame {
    return frameNow(this, 'parameters', {}, (state, call) => dataTable(state, PARAMETERS_KEY, {}, call));
  }

  /**
   * A row for each realization as it stands now: `STATE`, the running or failed `STEP`, the `REASON` and the end of its `STDERR`.
   *
   * @example
   * console.log(set.getStatus().filter({ STATE: 'failure' }));
   */
  getStatus(options: StrictOptions = {}): Frame {
    return frameNow(this, 'getStatus', {}, statusTable, options);
  }

  /** The keys of the internalized data. STATUS, parameters.txt and OK are listed before they are read. */
  keys(): string[] {
    return listKeys(stateOf(this));
  }

  /**
   * Internalized data. The key's folder and extension may be left out where that is unambiguous.
   *
   * @example
   * await ens.loadScalar('npv.txt');
   * console.log(ens.getDf('npv', { merge: 'parameters' }));
   */
  getDf(key: string, options: GetDfOptions = {}): Frame {
    return frameNow(this, 'getDf', GET_RULES, (state, call) => dataTable(state, key, options, call), options);
  }

  /**
   * The rows of `getDf`, some at a time. With `parameters`, only those rows take the memory for them.
   *
   * @example
   * await ens.loadCsv('share/results/volumes/geogrid--oil.csv');
   * for await (const frame of ens.iterDf('geogrid--oil', { parameters: true })) console.log(frame.numRows);
   */
  iterDf(key: string, options: CallOptions & StreamOptions = {}): AsyncGenerator<Frame, void, undefined> {
    return dataFrames(stateOf(this), key, options);
  }

  /**
   * Internalizes a file of `KEY value` lines from each runpath.
   *
   * @example
   * console.log(await ens.loadTxt('outputs.txt'));
   */
  loadTxt(path: string, options?: LoadOptions): Promise<Frame> {
    return loadFrame(stateOf(this), 'loadTxt', path, options);
  }

  /** Internalizes a file of one value from each runpath. The column is named as the file. */
  loadScalar(path: string, options?: LoadScalarOptions): Promise<Frame> {
    return loadFrame(stateOf(this), 'loadScalar', path, options);
  }

  /**
   * Internalizes a delimited table from each runpath. Its own `REAL` column becomes `REAL_ORIG`.
   *
   * @example
   * await ens.loadCsv('share/results/volumes/geogrid--oil.csv', { columns: ['ZONE', 'STOIIP*'] });
   */
  loadCsv(path: string, options?: LoadCsvOptions): Promise<Frame> {
    return loadFrame(stateOf(this), 'loadCsv', path, options);
  }

  /** Internalizes a JSON object from each runpath, with nested names joined by `:`. */
  loadJson(path: string, options?: LoadOptions): Promise<Frame> {
    return loadFrame(stateOf(this), 'loadJson', path, options);
  }

  /** Internalizes a GEN_DATA file from each runpath, as `INDEX` and `VALUE`. Masked values are missing. */
  loadGenData(path: string, options?: LoadOptions): Promise<Frame> {
    return loadFrame(stateOf(this), 'loadGenData', path, options);
  }

  /** Internalizes an Arrow or Parquet file from each runpath. */
  loadTable(path: string, options?: LoadTableOptions): Promise<Frame> {
    return loadFrame(stateOf(this), 'loadTable', path, options);
  }

  /** Internalizes a file of any of the kinds above from each runpath, with the loader that fits it. */
  async loadFile(path: string, options: LoadFileOptions = {}): Promise<Frame> {
    checkValue('loadFile: the options', options, 'object');
    const state = stateOf(this);
    const key = toKey('loadFile: the path', path);
    const { type = await guessFileType(state, key, options), ...others } = options;
    checkValue('loadFile: type', type, Object.keys(LOADER_OF_TYPE));
    const given = Object.entries(others).filter(([, value]) => value !== undefined);
    return loadFrame(state, LOADER_OF_TYPE[type], key, Object.fromEntries(given));
  }

  /** Finds files in each runpath and adds them to `files`. A simulator case among them is the one that is read. */
  findFiles(globs: Patterns, options: FindFilesOptions = {}): Promise<Frame> {
    return frameFrom(stateOf(this), 'findFiles', FIND_RULES, findFilesTable, globs, options);
  }

  /** All that `findFiles` has found. */
  get files(): Frame {
    return frameNow(this, 'files', {}, filesTable);
  }

  /** Internalizes a copy of a table, in place of what `getDf(key)` gives. It has `REAL`, and `ENSEMBLE`, where this object's tables have them. */
  addData(key: string, data: TableData): this {
    addData(stateOf(this), key, data);
    return this;
  }

  /**
   * Removes columns, keys or rows from internalized data, or with no options all of it. They stay out through every
   * `refresh`. What is absent is a diagnostic. No file is changed.
   */
  drop(key: string, options?: DropOptions): this {
    dropData(stateOf(this), key, options);
    return this;
  }

  /** Removes internalized data until it is loaded again. A key that is absent is a diagnostic. No file is changed. */
  removeData(keys: string | readonly string[], options?: StrictOptions): this {
    removeData(stateOf(this), keys, options);
    return this;
  }

  /** Finds the realizations that have appeared since, and reads again all that was internalized from files. */
  async refresh(options: CallOptions = {}): Promise<this> {
    await refreshResults(liveStateOf(this), options);
    return this;
  }

  /**
   * Follows the runs until all have ended: an event for how each realization stands now, and one for each change.
   * Realizations that appear meanwhile, and in a set iterations, are added to this object.
   *
   * @example
   * for await (const event of ens.watch()) console.log(event.realization, event.state);
   */
  async *watch(options: WatchOptions = {}): AsyncGenerator<WatchEvent, void, undefined> {
    const { watchResults } = await import('./watch/watch.js');
    for await (const events of watchResults(liveStateOf(this), options)) yield* events;
  }

  /**
   * Saves what is internalized in a new or empty folder, for `fromDisk`. The save appears whole or not at all.
   *
   * @example
   * await ens.loadSmry({ columnKeys: 'F*' });
   * await ens.toDisk('saved');
   * const saved = await VirtualEnsemble.fromDisk('saved');
   */
  async toDisk(folder: string, options: SaveOptions = {}): Promise<void> {
    const state = mapEnsembles(stateOf(this), (ensemble) => copyOf(ensemble));
    const call = beginCall(state, 'toDisk', options, { overwrite: 'boolean' });
    checkValue('toDisk: the folder', folder, 'string');
    const { saveResults } = await import('./save/save.js');
    await saveResults(state, (this as { name?: string }).name, folder, options.overwrite, call);
    call.finish();
  }

  /** What `console.log` shows. @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }

  /** Its class, its name and its realizations. */
  abstract toString(): string;
}
