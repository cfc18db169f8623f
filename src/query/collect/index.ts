export { parseCsvTable } from '../../io/text/csv.js';
export type { Collector } from './collector.js';
export { collectCsv } from './csv.js';
export { collectGenData } from './gen-data.js';
export { collectJson } from './json.js';
export { collectScalar } from './scalar.js';
export { collectTxt } from './txt.js';
export { collectOk } from './ok.js';
export { collectSteps } from './steps.js';
