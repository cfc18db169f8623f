export { Observations } from './observations/observations.js';
export type {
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
  RepresentativeOptions,
  ResponseSource,
  TornadoOptions,
  VectorResponse,
} from './sensitivity/options.js';
