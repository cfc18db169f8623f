export { collectOk } from './collect-ok.js';
export { collectSteps } from './collect-steps.js';
export { loadRunState, type RunState, whyUnfinished } from './run-state.js';
