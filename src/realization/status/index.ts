export { loadRunState, type RunState, whyUnfinished } from './run-state.js';
