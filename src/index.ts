/**
 * Dataframes from ERT ensembles. Start with {@link ScratchEnsemble.open} or {@link EnsembleSet.open}.
 *
 * In the examples, `set` is the case `test/data/tern` of a clone, `ens` is its `iter-1`, and `obs` has its observations.
 * @module fmu-frames
 */
export * from './analysis/index.js';
export type { ErtExperiment } from './storage/experiment.js';
export type { ErtEnsembleInfo } from './storage/layout.js';
export { ErtStorage } from './storage/storage.js';
export type { CallOptions, Progress, StrictOptions } from './base/call.js';
export type { DateLike } from './base/dates.js';
export { type Diagnostic, type Logger, setLogger } from './base/diagnostics.js';
export { DataError, FileError, FmuError, LimitError, NotFoundError, UsageError } from './base/errors.js';
export { type Limits, setLimits } from './base/limits.js';
export { type Note, type NoteLogger, setNoteLogger } from './base/diagnostics.js';
export type { TableFormat } from './base/table-formats.js';
export type { ApplyOptions, Collection, FilterSource } from './ensemble/collection.js';
export { EnsembleSet } from './ensemble/ensemble-set.js';
export { type AddRealizationsOptions, type Ensemble, ScratchEnsemble, VirtualEnsemble } from './ensemble/ensemble.js';
export type { ConvertOptions } from './ensemble/export/convert.js';
export type { ExportOptions } from './ensemble/export/partitions.js';
export { convert, csvExport2, exportParquet } from './ensemble/export/writers.js';
export { type Realization, ScratchRealization, VirtualRealization } from './ensemble/realization.js';
export type { PreloadOptions } from './results/tables/preload.js';
export type { LoadFileOptions, Results, SaveOptions, TableData } from './ensemble/results.js';
export type { Conditions, Operand, RowConditions } from './frame/conditions.js';
export type { DanfoFrame } from './frame/danfo.js';
export { type CsvOptions, Frame, type FrameGroups, type FrameWriteOptions } from './frame/frame.js';
export type { FrameSource } from './frame/from.js';
export type { HtmlOptions, PrintOptions } from './frame/print.js';
export type { FrameReadOptions } from './frame/read.js';
export type { MeltOptions, PivotOptions } from './frame/reshape.js';
export type { ColumnValues, Row } from './frame/rows.js';
export type { ConventionOptions, Statistics } from './frame/statistics.js';
export type { JoinOptions, NewColumns, SortOptions } from './frame/verbs.js';
export { type ByteWriter, writeFrames, type WriteFramesOptions } from './frame/write-frames.js';
export type { FileType } from './results/tables/collect/guess-type.js';
export { openSource } from './source/open-source.js';
export type { OpenedSource, SourceObservationsOptions, SourceOptions } from './source/open-source.js';
export type { TextOptions } from './io/text/options.js';
export type { AggOptions } from './results/tables/agg.js';
export type { CombineOptions } from './ensemble/combine.js';
export type { DropOptions } from './results/tables/drop.js';
export type { FindFilesOptions } from './results/tables/files.js';
export type { FilterOptions } from './results/tables/filter.js';
export type { GetDfOptions } from './results/tables/get.js';
export type { LoadCsvOptions, LoadOptions, LoadScalarOptions, LoadTableOptions } from './results/tables/load.js';
export type { OpenOptions, OpenRealizationOptions, OpenSetOptions, RunpathOptions } from './ensemble/open/options.js';
export type { RftOptions } from './results/rft/table.js';
export type { DescribeKeysOptions, Patterns } from './results/summary/names.js';
export type { SmryDatesOptions, SmryOptions, VectorOptions } from './results/summary/options.js';
export type { RatesOptions } from './results/summary/rates.js';
export type { RateStatsOptions, SmryStatsOptions } from './results/summary/stats.js';
export type { StreamOptions } from './results/tables/pieces.js';
export type { WatchEvent } from './ensemble/watch/follower.js';
export type { WatchOptions } from './ensemble/watch/watch.js';
export type { Indices } from './base/options.js';
export type { DiscoverOptions } from './ensemble/open/discover.js';
export { type GrdeclOptions, writeGrdecl } from './results/grid/grdecl.js';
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
export type { StatisticsOptions } from './series/statistics.js';
export type { VectorKind } from './series/resample.js';
export type { Convention, Statistic } from './series/statistics.js';
export type { Frequency, Periods, TimeIndex, TimeOptions, TimeUnit } from './series/time-index.js';
export type { Value, VectorMeta } from './table/column.js';
