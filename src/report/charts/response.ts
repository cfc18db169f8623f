import { type Group, toGroup } from '../../analysis/samples.js';
import {
  checkFrameFits,
  responsesOf,
  type ResponseSource,
  type ResponseValues,
} from '../../analysis/sensitivity/response.js';
import type { Call } from '../../base/call.js';
import { formatTime, isDate } from '../../base/dates.js';
import { groupsOf } from '../../base/group.js';
import { formatList } from '../../base/wording.js';
import { type EnsembleState, findMember, type ResultsState } from '../../model/state.js';
import { formatCell } from '../../table/cells.js';
import type { Column } from '../../table/column.js';
import { plural } from '../shared/labels.js';
import { noteDifferences } from './ensembles.js';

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
function noteNever({ ensemble, never = [] }: ResponseValues & { ensemble: EnsembleState }): string[] {
  const own = never.filter((realization) => findMember(ensemble, realization));
  return own.length
    ? [`Not shown: ${plural(own.length, 'realization')} of ${ensemble.name} in which it never comes`]
    : [];
}

/**
 * A response in each ensemble that has it. Volumes give one for each zone or other group. A vector without a date is
 * taken at each ensemble's own last date.
 */
export async function loadResponses(
  state: ResultsState,
  source: ResponseSource,
  call: Call,
): Promise<LabelledResponse[]> {
  checkFrameFits(state, source, call);
  const { ensembles } = state;
  const found: (ResponseValues & { ensemble: EnsembleState })[] = [];
  for (const ensemble of ensembles) {
    const load = () => responsesOf(ensemble, [source], call);
    const own = await call.attemptOneOf(ensembles.length, { ensemble: ensemble.name }, load);
    for (const response of own ?? []) found.push({ ...response, ensemble });
  }
  if (!found.length) throw call.noData(`${call.name}: no ensemble has the response.`);
  const nameOf = ({ group = [] }: ResponseValues) => JSON.stringify(group.map((column) => formatCell(column, 0)));
  return groupsOf(found, nameOf).map((sampled) => {
    const [{ label, unit = '', group = [] }] = sampled;
    const isSame = sampled.every((own) => own.label === label);
    const dates = sampled.map((own) => `${own.ensemble.name}: ${own.label}`).join('; ');
    return {
      label: isSame ? label : label.replace(/ at \S+$/, ' at the last date'),
      unit,
      notes: [
        ...(isSame ? [] : [dates]),
        ...noteFilter(source),
        ...sampled.flatMap(noteNever),
        ...noteDifferences(ensembles),
      ],
      group,
      groups: sampled.map(({ ensemble, values }) => toGroup(ensemble.name, [...values])),
    };
  });
}

/** The title that was given, if any. A group's name is added, since each group has a panel. */
export function titleOf({ group }: LabelledResponse, { title }: { title?: string | undefined }): string | undefined {
  if (title === undefined || !group.length) return title;
  return `${title} (${group.map((column) => formatCell(column, 0)).join(', ')})`;
}
