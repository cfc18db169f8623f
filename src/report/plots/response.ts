import { type Group, toGroup } from '../../analysis/samples.js';
import { checkFrameFits } from '../../analysis/sensitivity/frame-response.js';
import type { ResponseSource } from '../../analysis/sensitivity/options.js';
import { responsesOf, type ResponseValues } from '../../analysis/sensitivity/response.js';
import type { Call } from '../../base/call.js';
import { formatTime, isDate } from '../../base/dates.js';
import { formatList } from '../../base/wording.js';
import { ensembleScope, findMember, type Part, type Scope } from '../../model/scope.js';
import { openRuns } from '../../results/summary/open.js';
import { toRequest } from '../../results/summary/options.js';
import { findVectors } from '../../results/summary/vectors.js';
import { formatCell } from '../../table/cells.js';
import type { Column } from '../../table/column.js';
import { plural } from '../labels.js';
import { noteDifferences } from './combination.js';

/** A response's values, and the words that say what they are. */
export interface LabelledResponse {
  readonly label: string;
  readonly unit: string;
  /** Lines for below the title: its filter, and whether it is a difference. */
  readonly notes: readonly string[];
  /** For one of several, such as a zone's volume: columns of one row that name it. */
  readonly group: readonly Column[];
  /** Its values in each ensemble. */
  readonly groups: readonly Group<number>[];
}

const RELATIONS: Record<string, string> = { value: '=', in: '=', not: '≠', lt: '<', lte: '≤', gt: '>', gte: '≥' };

function describeCondition(column: string, relation: string, operand: unknown): string {
  if (relation === 'not' && typeof operand === 'boolean') return operand ? `${column} reversed` : '';
  const values = [operand].flat().map((value) => (isDate(value) ? formatTime(value.getTime()) : String(value)));
  return `${column} ${RELATIONS[relation]} ${formatList(values)}`;
}

/** The rows that a response sums: `Where ZONE = Upper, Lower and PORO > 0.1`. */
function noteFilter(response: ResponseSource): string[] {
  const where = typeof response === 'object' && 'where' in response ? response.where : undefined;
  const tests = Object.entries(where ?? {}).flatMap(([column, given]) => {
    const isConditions = typeof given === 'object' && !isDate(given) && !Array.isArray(given);
    return Object.entries(isConditions ? given : { in: given })
      .filter(([, operand]) => operand !== undefined)
      .map(([relation, operand]) => describeCondition(column, relation, operand));
  });
  return tests.length ? [`Where ${tests.filter(Boolean).join(' and ')}`] : [];
}

/** Without this, the dates of an event would look earlier than they are. */
function noteNever({ part, never = [] }: ResponseValues & { part: Part }): string[] {
  const own = never.filter((realization) => findMember(part, realization));
  return own.length ? [`Not shown: ${plural(own.length, 'realization')} of ${part.name} in which it never comes`] : [];
}

/** Only a summary vector has a unit. */
async function unitOf(part: Part, response: ResponseSource, label: string, call: Call): Promise<string> {
  const vector = typeof response === 'string' ? response : 'vector' in response && response.vector;
  if (!vector || !label.startsWith(`${vector} at `)) return '';
  const request = toRequest({ columnKeys: vector }, 'last');
  const runs = await openRuns(ensembleScope(part), request, call);
  call.advance(runs.length);
  return findVectors(runs, request, call)[0].meta.unit;
}

/**
 * A response in each ensemble that has it. Volumes give one for each zone or other group. A vector without a date is
 * taken at each ensemble's own last date.
 */
export async function loadResponses(scope: Scope, source: ResponseSource, call: Call): Promise<LabelledResponse[]> {
  checkFrameFits(scope, source, call);
  const { parts } = scope;
  const found: (ResponseValues & { part: Part; group: readonly Column[]; id: string })[] = [];
  for (const part of parts) {
    const load = () => responsesOf(part, source, call);
    const own = parts.length > 1 ? await call.attempt({ ensemble: part.name }, load) : await load();
    for (const { group = [], ...response } of own ?? []) {
      found.push({ ...response, part, group, id: JSON.stringify(group.map((column) => formatCell(column, 0))) });
    }
  }
  if (!found.length) throw call.noData(`${call.name}: no ensemble has the response.`);
  const unit = await unitOf(found[0].part, source, found[0].label, call);
  return [...new Set(found.map(({ id }) => id))].map((id) => {
    const ensembles = found.filter((own) => own.id === id);
    const [{ label, group }] = ensembles;
    const isSame = ensembles.every((own) => own.label === label);
    const dates = ensembles.map((own) => `${own.part.name}: ${own.label}`).join('; ');
    return {
      label: isSame ? label : label.replace(/ at \S+$/, ' at the last date'),
      unit,
      notes: [
        ...(isSame ? [] : [dates]),
        ...noteFilter(source),
        ...ensembles.flatMap(noteNever),
        ...noteDifferences(parts),
      ],
      group,
      groups: ensembles.map(({ part, values }) => toGroup(part.name, [...values])),
    };
  });
}

/** The title that was given, if any. A group's name is added, since each group has a panel. */
export function titleOf({ group }: LabelledResponse, { title }: { title?: string | undefined }): string | undefined {
  if (title === undefined || !group.length) return title;
  return `${title} (${group.map((column) => formatCell(column, 0)).join(', ')})`;
}
