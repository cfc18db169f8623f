// An asynchronous call preloads the standard files that it will use, so that their first use does not block.
import type { Call, CallOptions } from '../../base/call.js';
import { type OptionRules, toList } from '../../base/options.js';
import { resolveKey } from '../../model/keys.js';
import { countMembers, type Part, type Scope, type StateLookup } from '../../model/scope.js';
import { datasetOf } from './get.js';
import { isStandardKey, STANDARD_KEYS } from './standard.js';
import { loadStates } from '../status.js';

/** The options of `preload`. */
export interface PreloadOptions extends CallOptions {
  /** What to read, by default STATUS, parameters.txt and OK. A saved table, also read at its first use, may be named. */
  keys?: string | readonly string[] | undefined;
  /** Also read how each run stands. The next `getStatus` gives that, and later ones look again. */
  status?: boolean | undefined;
}

export const PRELOAD_RULES: OptionRules<Omit<PreloadOptions, keyof CallOptions>> = {
  keys: 'strings',
  status: 'boolean',
};

/** Reads a key of a part, if that has been put off. A combination's is made of its operands'. */
export async function preloadPart(part: Part, key: string, call: Call): Promise<void> {
  const entry = part.store.get(key);
  if (!entry) return;
  for (const term of part.terms ?? []) await preloadPart(term.part, key, call);
  await entry.preload(part, call);
  await call.pace();
}

export async function preloadKey({ parts }: Scope, key: string, call: Call): Promise<void> {
  for (const part of parts) await preloadPart(part, key, call);
}

/** How a part's members stand. Its `STATUS` table is made from the same files, so that is preloaded too. */
export async function loadStatesAndStatus(part: Part, call: Call, onEach?: () => void): Promise<StateLookup> {
  const states = await loadStates(part, call, onEach);
  await preloadPart(part, 'STATUS', call);
  return states;
}

export async function preloadScope(scope: Scope, options: PreloadOptions, call: Call): Promise<void> {
  const keys = toList(options.keys ?? STANDARD_KEYS).map((key) => (isStandardKey(key) ? key : resolveKey(scope, key)));
  call.expect(countMembers(scope) * (keys.length + Number(options.status ?? false)));
  const states = new Map<Part, StateLookup>();
  const load = keys.includes('STATUS') ? loadStatesAndStatus : loadStates;
  for (const part of options.status ? scope.parts : []) states.set(part, await load(part, call, () => call.advance()));
  for (const key of keys) {
    for (const part of scope.parts) {
      await preloadPart(part, key, call);
      // Otherwise the diagnostics wait for the first use of the data.
      if (options.strict && part.store.get(key)) datasetOf(part, key, call);
      call.advance(part.members.length);
    }
  }
  if (options.status) scope.preloadedStates = states;
}
