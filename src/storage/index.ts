export { ErtStorage } from './storage.js';
export type { ErtEnsembleInfo, ErtExperiment } from './types.js';
