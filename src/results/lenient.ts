import { Call } from '../base/call.js';
import { Findings } from '../base/findings.js';

/**
 * A part of a call that does not throw under `strict`, for work that may come to nothing or that nobody asked for.
 * Unlike `call.branch`, it shares only the findings: other shared things warn just once, and its warnings may be dropped.
 */
export function lenientBranch(call: Call): Call {
  const branch = new Call(call.name, { signal: call.options.signal });
  branch.borrow(Findings, call);
  return branch;
}
