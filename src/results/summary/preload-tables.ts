import type { Call } from '../../base/call.js';
import { FmuError } from '../../base/errors.js';
import type { Part } from '../../model/scope.js';
import { preloadPart } from '../tables/preload.js';
import { isSummaryKey } from './stored.js';

/** Reads the summary tables of a save, which are put off until their first use. */
export async function preloadSummaryTables(part: Part, call: Call): Promise<void> {
  for (const key of part.store.keys().filter(isSummaryKey)) {
    try {
      await preloadPart(part, key, call);
    } catch (error) {
      // Each realization that needs the table meets the fault again, and names it.
      if (!(error instanceof FmuError)) throw error;
    }
  }
}
