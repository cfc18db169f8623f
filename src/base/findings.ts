import { Call } from './call.js';

/** What a call has found out about its files so far. */
export class Findings extends Map<string, Promise<unknown>> {}

/**
 * What `load` finds out about a path, kept for the rest of the call. It must give no diagnostics, since a later asker would
 * miss them. An error is not shared: each asker meets its own.
 */
export function onceInCall<T>(call: Call, kind: string, path: string, load: () => Promise<T>): Promise<T> {
  const findings = call.shared(Findings);
  const key = `${kind} ${path}`;
  const earlier = findings.get(key) as Promise<T> | undefined;
  const finding = earlier ? earlier.catch(load) : load();
  findings.set(key, finding);
  return finding;
}

/**
 * A part of a call that does not throw under `strict`, for work that may come to nothing or that nobody asked for.
 * Unlike `call.branch`, it shares only the findings: other shared things warn just once, and its warnings may be dropped.
 */
export function lenientBranch(call: Call): Call {
  const branch = new Call(call.name, { signal: call.options.signal });
  branch.borrow(Findings, call);
  return branch;
}
