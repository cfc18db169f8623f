// An asynchronous call preloads the standard files that it will use, so that their first use does not block.
import type { Call, CallOptions } from '../../base/call.js';
import { type OptionRules, toList } from '../../base/options.js';
import { resolveKey } from '../../model/keys.js';
import { countMembers, type EnsembleState, type ResultsState, type StateLookup } from '../../model/state.js';
import type { Table } from '../../table/column.js';
import { loadStates } from '../status.js';
import { datasetOf, dataTable } from './get.js';
import { STANDARD_KEYS } from './standard.js';

/** The options of `preload`. */
export interface PreloadOptions extends CallOptions {
  /** What to read, by default STATUS, parameters.txt and OK. A saved table, also read at its first use, may be named. */
  keys?: string | readonly string[] | undefined;
  /** Also read how each run stands. The next `getStatus` gives that, and later ones look again. */
  status?: boolean | undefined;
}

export const PRELOAD_RULES: OptionRules<PreloadOptions> = {
  keys: 'strings',
  status: 'boolean',
};

/** Reads a key of an ensemble, if that has been put off. A combination's is made of its operands'. */
export async function preloadEnsemble(ensemble: EnsembleState, key: string, call: Call): Promise<void> {
  const entry = ensemble.store.get(key);
  if (!entry) return;
  for (const term of ensemble.terms ?? []) await preloadEnsemble(term.ensemble, key, call);
  await Promise.all(entry.sourcesOf(ensemble.members).map((source) => source.preload(call)));
  await call.pace();
}

/** The table that `getDf(name)` gives, without blocking. */
export async function loadDataTable(state: ResultsState, name: string, call: Call): Promise<Table> {
  const key = resolveKey(state, name);
  for (const ensemble of state.ensembles) await preloadEnsemble(ensemble, key, call);
  return dataTable(state, name, {}, call);
}

export async function preloadResults(state: ResultsState, options: PreloadOptions, call: Call): Promise<void> {
  const keys = toList(options.keys ?? STANDARD_KEYS).map((key) =>
    STANDARD_KEYS.includes(key) ? key : resolveKey(state, key),
  );
  call.expect(countMembers(state) * (keys.length + Number(options.status ?? false)));
  const states = new Map<EnsembleState, StateLookup>();
  for (const ensemble of options.status ? state.ensembles : [])
    states.set(ensemble, await loadStates(ensemble, call, () => call.advance()));
  for (const key of keys) {
    for (const ensemble of state.ensembles) {
      await preloadEnsemble(ensemble, key, call);
      // Otherwise the diagnostics wait for the first use of the data.
      if (options.strict && ensemble.store.get(key)) datasetOf(ensemble, key, call);
      call.advance(ensemble.members.length);
    }
  }
  if (options.status) state.preloadedStates = states;
}
