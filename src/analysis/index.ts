export type { CheckOptions } from './checks/check.js';
export type { ParameterUpdateOptions } from './checks/parameter-update.js';
export type { EventsOptions, EventStatsOptions } from './forecast/events.js';
export type { PresentValueOptions, PresentValueStatsOptions } from './forecast/present-value.js';
export { Observations } from './observations/observations.js';
export type {
  CoverageOptions,
  FilterObservationsOptions,
  FromRealizationOptions,
  LoadObservationsOptions,
  Measurement,
  MisfitOptions,
  ObservationNotes,
  ObservationsSource,
  SaveObservationsOptions,
  Simulated,
} from './observations/types.js';
export type { CorrelateOptions } from './sensitivity/correlate.js';
export type { RepresentativeOptions } from './sensitivity/representative.js';
export type { ResponseSource, VectorResponse } from './sensitivity/response.js';
export type { DataResponse, FrameResponse, VolumeResponse } from './sensitivity/table-responses.js';
export type { TornadoOptions } from './sensitivity/tornado.js';
export type { VolumeChoice, VolumesOptions, VolumeStatsOptions } from '../results/volumes/sums.js';
export type { Where } from '../results/tables/where.js';
