import type { Call } from '../../../base/call.js';
import { groupByKey } from '../../../base/group.js';
import { formatList } from '../../../base/wording.js';
import { describe, needsReference, type Observation } from '../model.js';

/** Why an observation may be left out, by the diagnostic's code. The log shows one message for each code. */
const REASONS = {
  'no-refcase': 'it takes a reference case; give refcase to Observations.load',
  'unwritable-type': 'ERT has nothing like smryh, txt or scalar',
  'unwritable-error': 'ERT needs an error above 0',
  'unwritable-key': "ERT's syntax cannot hold that key or zone",
  'unwritable-index': "an index above 0 needs an OBS_FILE, which toDisk writes with format: 'ert'",
};

export type Refusal = keyof typeof REASONS;

/** The observations that a form can hold. Each reason for which `whyNot` refuses some is a diagnostic. */
export function keepWritable(
  list: readonly Observation[],
  call: Call,
  whyNot: (one: Observation) => Refusal | undefined = () => undefined,
): Observation[] {
  const groups = groupByKey(list, (one): Refusal | undefined => (needsReference(one) ? 'no-refcase' : whyNot(one)));
  for (const [why, own] of groups) {
    if (why)
      call.warn({}, why, `${formatList(own.map(describe))} ${own.length > 1 ? 'are' : 'is'} left out: ${REASONS[why]}`);
  }
  return groups.get(undefined) ?? [];
}
