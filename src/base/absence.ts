// How an error says that what was asked for is nowhere: in an ensemble's realizations, or in one case.
import type { Call } from './call.js';

class Asked {
  /** Undefined until the call has said what it works on. */
  isLoneCase: boolean | undefined;
}

/** Records what a call works on. One that works on an ensemble too goes on speaking of realizations. */
export function noteWhoIsAsked(call: Call, isLoneCase: boolean): void {
  const asked = call.shared(Asked);
  asked.isLoneCase = (asked.isLoneCase ?? true) && isLoneCase;
}

/** `getSmry: no realization has WHAT`, or of a lone case that it does not have it. */
export function noneHas(call: Call, what: string): string {
  const who = call.shared(Asked).isLoneCase ? 'the case does not have' : 'no realization has';
  return `${call.name}: ${who} ${what}`;
}
