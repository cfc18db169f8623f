import { Call } from '../base/call.js';
import { Disk } from '../io/disk/disk.js';

/**
 * A part of a call that does not throw under `strict`, for work that may come to nothing or that nobody asked for.
 * Unlike `call.branch`, it shares only the disk: other shared things warn just once, and its warnings may be dropped.
 */
export function lenientBranch(call: Call): Call {
  const branch = new Call(call.name, { signal: call.options.signal });
  branch.borrow(Disk, call);
  return branch;
}
