export type { CheckOptions, ParameterUpdateOptions } from './checks/options.js';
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
export type {
  CorrelateOptions,
  DataResponse,
  FrameResponse,
  RepresentativeOptions,
  ResponseSource,
  TornadoOptions,
  VectorResponse,
  VolumeResponse,
} from './sensitivity/options.js';
export type {
  EventsOptions,
  EventStatsOptions,
  PresentValueOptions,
  PresentValueStatsOptions,
} from './forecast/options.js';
export type { VolumeChoice, VolumesOptions, VolumeStatsOptions } from '../results/volumes/sums.js';
export type { Where } from '../results/tables/where.js';
