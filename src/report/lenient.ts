import { Call } from '../base/call.js';

/** A part of a call that does not throw under `strict`, for work that may come to nothing or that nobody asked for. */
export function lenientBranch({ name, options }: Call): Call {
  return new Call(name, { signal: options.signal });
}
