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
export { convert, type ConvertOptions, csvExport2, exportParquet, type ExportOptions } from './ensemble/export.js';
export { writeGrdecl } from './ensemble/grdecl.js';
export { type Realization, ScratchRealization, VirtualRealization } from './ensemble/realization.js';
export type { PreloadOptions } from './query/preload.js';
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
  PivotOptions,
  PrintOptions,
  Row,
  RowConditions,
  SortOptions,
  Statistics,
} from './frame/types.js';
export { type ByteWriter, writeFrames, type WriteFramesOptions } from './frame/write-frames.js';
export type { FileType } from './query/collect/guess-type.js';
export { openSource } from './source/open-source.js';
export type { OpenedSource, SourceObservationsOptions, SourceOptions } from './source/options.js';
export type { TextOptions } from './io/text/options.js';
export type { AggOptions } from './query/data/agg.js';
export type { CombineOptions } from './query/combine.js';
export type { Conditions, Operand } from './frame/conditions.js';
export type { DescribeKeysOptions } from './query/describe-keys.js';
export type { DropOptions } from './query/data/drop.js';
export type { FindFilesOptions } from './query/data/files.js';
export type { FilterOptions } from './query/data/filter.js';
export type { GetDfOptions } from './query/data/get.js';
export type { LoadCsvOptions, LoadOptions, LoadScalarOptions, LoadTableOptions } from './query/data/load.js';
export type { OpenOptions, OpenRealizationOptions, OpenSetOptions, RunpathOptions } from './query/open/options.js';
export type { RftOptions } from './query/rft/options.js';
export type { Patterns } from './query/summary/names.js';
export type { SmryDatesOptions, SmryOptions, VectorOptions } from './query/summary/options.js';
export type { RatesOptions } from './query/summary/rates.js';
export type { SmryStatsOptions } from './query/summary/stats.js';
export type { StreamOptions } from './query/summary/stream.js';
export type { WatchEvent, WatchOptions } from './query/watch/types.js';
export type { DiscoverOptions, Indices } from './query/open/discover.js';
export type { GrdeclOptions, GridOptions } from './query/grid/index.js';
export type { Surface, SurfaceChoice, SurfaceWriteOptions } from './ensemble/surface.js';
export type { SurfaceGeometry } from './io/irap/header.js';
export type { SurfaceOptions } from './query/surface/options.js';
export type { StatisticsOptions } from './series/measures.js';
export type { VectorKind } from './series/resample.js';
export type { Convention, Statistic } from './series/statistics.js';
export type { Frequency, Periods, TimeIndex, TimeOptions, TimeUnit } from './series/time-index.js';
export type { Value, VectorMeta } from './table/column.js';
