/**
 * Dataframes from ERT ensembles. Start with {@link ScratchEnsemble.open} or {@link EnsembleSet.open}.
 *
 * In the examples, `set` is the case `test/data/tern` of a clone, `ens` is its `iter-1`, and `obs` has its observations.
 * @module fmu-frames
 */
export * from './analysis/index.js';
export * from './storage/index.js';
export type { CallOptions, Progress, StrictOptions } from './base/call.js';
export type { DateLike } from './base/dates.js';
export { type Diagnostic, type Logger, setLogger } from './base/diagnostics.js';
export { DataError, FileError, FmuError, LimitError, NotFoundError, UsageError } from './base/errors.js';
export { type Limits, setLimits } from './base/limits.js';
export { type Note, type NoteLogger, setNoteLogger } from './base/notes.js';
export type { TableFormat } from './base/table-formats.js';
export type { ApplyOptions, Collection, FilterSource } from './ensemble/collection.js';
export { EnsembleSet } from './ensemble/ensemble-set.js';
export { type AddRealizationsOptions, type Ensemble, ScratchEnsemble, VirtualEnsemble } from './ensemble/ensemble.js';
export {
  convert,
  type ConvertOptions,
  csvExport2,
  exportParquet,
  type ExportOptions,
} from './ensemble/export/index.js';
export { writeGrdecl } from './ensemble/grdecl.js';
export { type Realization, ScratchRealization, VirtualRealization } from './ensemble/realization.js';
export type { PreloadOptions } from './results/tables/preload.js';
export type { LoadFileOptions, Results, SaveOptions, TableData } from './ensemble/results.js';
export { Frame } from './frame/frame.js';
export type {
  ColumnValues,
  CsvOptions,
  DanfoFrame,
  FrameGroups,
  FrameReadOptions,
  FrameSource,
  FrameWriteOptions,
  HtmlOptions,
  JoinOptions,
  NewColumns,
  MeltOptions,
  PivotOptions,
  PrintOptions,
  Row,
  RowConditions,
  SortOptions,
  ConventionOptions,
  Statistics,
} from './frame/types.js';
export { type ByteWriter, writeFrames, type WriteFramesOptions } from './frame/write-frames.js';
export type { FileType } from './results/tables/collect/guess-type.js';
export { openSource } from './source/open-source.js';
export type { OpenedSource, SourceObservationsOptions, SourceOptions } from './source/options.js';
export type { TextOptions } from './io/text/options.js';
export type { AggOptions } from './results/tables/agg.js';
export type { CombineOptions } from './ensemble/combine.js';
export type { Conditions, Operand } from './frame/conditions.js';
export type { DescribeKeysOptions } from './results/describe-keys.js';
export type { DropOptions } from './results/tables/drop.js';
export type { FindFilesOptions } from './results/tables/files.js';
export type { FilterOptions } from './results/tables/filter.js';
export type { GetDfOptions } from './results/tables/get.js';
export type { LoadCsvOptions, LoadOptions, LoadScalarOptions, LoadTableOptions } from './results/tables/load.js';
export type { OpenOptions, OpenRealizationOptions, OpenSetOptions, RunpathOptions } from './ensemble/open/options.js';
export type { RftOptions } from './results/rft/table.js';
export type { Patterns } from './results/summary/names.js';
export type { SmryDatesOptions, SmryOptions, VectorOptions } from './results/summary/options.js';
export type { RatesOptions } from './results/summary/rates.js';
export type { RateStatsOptions, SmryStatsOptions } from './results/summary/stats.js';
export type { StreamOptions } from './results/tables/pieces.js';
export type { WatchEvent, WatchOptions } from './ensemble/watch/types.js';
export type { Indices } from './base/options.js';
export type { DiscoverOptions } from './ensemble/open/discover.js';
export type { GrdeclOptions } from './results/grid/index.js';
export type {
  CellOptions,
  CellSumOptions,
  GridMapOptions,
  GridOptions,
  RegionOptions,
  RegionStatsOptions,
} from './results/grid/options.js';
export type { Surface, SurfaceChoice, SurfaceWriteOptions } from './ensemble/surface.js';
export type { SurfaceGeometry } from './io/irap/header.js';
export type { SurfaceOptions } from './results/surface/surface.js';
export type { StatisticsOptions } from './series/measures.js';
export type { VectorKind } from './series/resample.js';
export type { Convention, Statistic } from './series/statistics.js';
export type { Frequency, Periods, TimeIndex, TimeOptions, TimeUnit } from './series/time-index.js';
export type { Value, VectorMeta } from './table/column.js';
