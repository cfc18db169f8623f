import type { Call } from '../../../base/call.js';
import type { BreakthroughObservation } from '../model.js';
import { toBreakthrough } from '../rft.js';
import { DeclarationKeys, formatAsPython } from './block.js';
import type { Statement } from './syntax.js';

/** A `BREAKTHROUGH_OBSERVATION`, or the `BREAKTHROUGH` of a `well` in a `SUMMARY`, whose key need not name the well. */
export function readBreakthrough(statement: Statement, call: Call, well?: string): BreakthroughObservation {
  const block = new DeclarationKeys(statement, ['KEY', 'THRESHOLD', 'DATE', 'ERROR', 'LOCALIZATION'], call);
  const given = block.text('KEY');
  const key = well === undefined || given.endsWith(`:${well}`) ? given : `${given}:${well}`;
  const threshold = block.number('THRESHOLD');
  const name = block.name ?? `BREAKTHROUGH:${key}:${formatAsPython(threshold)}`;
  return toBreakthrough({ key, name, threshold, time: block.date('DATE'), error: block.positive('ERROR') });
}
