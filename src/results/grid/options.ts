import type { CallOptions } from '../../base/call.js';
import type { DateLike } from '../../base/dates.js';
import type { OptionRules } from '../../base/options.js';
import type { SurfaceGeometry } from '../../io/irap/header.js';
import {
  type Convention,
  CONVENTIONS,
  type Statistic,
  STATISTICS_RULES,
  type StatisticsOptions,
} from '../../series/statistics.js';

/** The options of every call that reads cell properties. */
export interface CellOptions extends CallOptions {
  /** More properties, such as `{ HC: 'DZ * PORO * SOIL' }`. Expressions also take `i`, `j`, `k` and `cell_x`, `cell_y`, `cell_z`. */
  calculate?: Readonly<Record<string, string>> | undefined;
  /** The report at which dynamic properties are read: a `REPORT` of `getUnrstReportDates`, from 0. -1 is the last. */
  report?: number | undefined;
  /** The same choice as `report`, by its date, or as `'first'` or `'last'`. */
  date?: DateLike | undefined;
  /** The date of another report, or `'first'`. The result is then the change from that report to the chosen one. */
  since?: DateLike | undefined;
}

/** The options of `getEclgrid`. */
export interface GridOptions extends CellOptions {
  /** Cell properties from the INIT and restart files, such as `PERMX` and `PRESSURE`. By default none. Those of `calculate` follow. */
  props?: string | readonly string[] | undefined;
  /** The statistic over realizations, by default `mean`, or `mode` for an integer property. A list gives columns such as `PERMX_mean` and `PERMX_p10`. */
  agg?: Statistic | readonly Statistic[] | undefined;
  /** Whether `p10` is the low value (`statistical`, the default) or the high one (`oil`). */
  convention?: Convention | undefined;
  /** Keep only the cells that are active in some realization. */
  activeOnly?: boolean | undefined;
  /** The coordinates to give: the eight `corners` and the centre (the default), the `centre` alone, or `none`. */
  geometry?: 'corners' | 'centre' | 'none' | undefined;
}

/** The options of the calls that add cells up. */
export interface CellSumOptions extends CellOptions {
  /** What a mean is weighted by. By default `PORV`; `'1'` counts all cells alike. */
  weight?: string | undefined;
  /** A condition that the cells must meet, such as `'SOIL > 0.2 && k < 10'`. */
  where?: string | undefined;
}

/** The options of `getRegions`. */
export interface RegionOptions extends Omit<CellSumOptions, 'report' | 'date'> {
  /** The properties that number the regions, such as `FIPNUM` or `k`. By default the whole field is one. */
  by?: string | readonly string[] | undefined;
  /** Expressions to sum, by column: `{ OIL: 'PORV * SOIL' }`. Without a name, the column is named as the expression. */
  sum?: Readonly<Record<string, string>> | string | readonly string[] | undefined;
  /** Expressions to take the weighted mean of, as `sum`. */
  mean?: Readonly<Record<string, string>> | string | readonly string[] | undefined;
  /** One or more `REPORT`s of `getUnrstReportDates`, from 0, or `'all'`. -1 is the last. */
  report?: number | readonly number[] | 'all' | undefined;
  /** The same choice as `report`, by dates, `'first'`, `'last'` or `'all'`. */
  date?: DateLike | readonly DateLike[] | undefined;
}

/** The options of `getRegionStats`. */
export interface RegionStatsOptions extends RegionOptions, StatisticsOptions {}

/** The options of `getGridMap`. */
export interface GridMapOptions extends CellSumOptions, Pick<GridOptions, 'convention'> {
  /** An expression to sum over the layers, such as `'DZ * PORO * SOIL'`. */
  sum?: string | undefined;
  /** An expression to take the weighted mean of over the layers, in place of `sum`. */
  mean?: string | undefined;
  /** The distance between the map's nodes. By default about half a cell's width. */
  cellSize?: number | undefined;
  /** The nodes to use, in place of `cellSize`: those of a `Surface`, a geometry, or the Irap file at a path. */
  like?:
    | {
        /** As a `Surface` has it. */
        readonly geometry: SurfaceGeometry;
      }
    | SurfaceGeometry
    | string
    | undefined;
  /** The statistic over realizations, by default `mean`, or a list of them. */
  agg?: Statistic | readonly Statistic[] | undefined;
}

const CELL_RULES: OptionRules<CellOptions> = { calculate: 'object', report: 'number', date: 'any', since: 'any' };
const CELL_SUM_RULES: OptionRules<CellSumOptions> = { ...CELL_RULES, weight: 'string', where: 'string' };

export const GRID_RULES: OptionRules<GridOptions> = {
  ...CELL_RULES,
  props: 'strings',
  agg: 'strings',
  convention: CONVENTIONS,
  activeOnly: 'boolean',
  geometry: ['corners', 'centre', 'none'],
};

export const REGION_RULES: OptionRules<RegionOptions> = {
  ...CELL_SUM_RULES,
  by: 'strings',
  sum: 'any',
  mean: 'any',
  report: 'any',
};

export const REGION_STATS_RULES: OptionRules<RegionStatsOptions> = { ...REGION_RULES, ...STATISTICS_RULES };

export const GRID_MAP_RULES: OptionRules<GridMapOptions> = {
  ...CELL_SUM_RULES,
  sum: 'string',
  mean: 'string',
  cellSize: 'number',
  like: 'any',
  agg: 'strings',
  convention: CONVENTIONS,
};
