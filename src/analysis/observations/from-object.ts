import type { Call } from '../../base/call.js';
import { isDate } from '../../base/dates.js';
import { DataError, messageOf } from '../../base/errors.js';
import { describeValue } from '../../base/options.js';
import { suggest } from '../../base/wording.js';
import { parseInBothOrders } from '../../io/text/dates.js';
import { isRecord } from '../../io/text/documents.js';
import { warnAbout } from '../../io/text/messages.js';
import { parseTimeOptions, type TimeIndex, type TimeRequest } from '../../series/time-index.js';
import { Fields } from '../fields.js';
import { type Observation, toBreakthrough, toRftObservation } from './model.js';

interface DocumentContext {
  readonly path: string | undefined;
  /** Each field that is not used, where it first stands and what might have been meant. */
  readonly unused: Map<string, string>;
}

const NOTES = ['name', 'label', 'comment'];

/** One mapping of the document, and the way to it. */
class Item extends Fields {
  constructor(
    value: unknown,
    readonly where: string,
    known: readonly string[],
    readonly context: DocumentContext,
  ) {
    const fault = (cause: string) => new DataError('bad-observation', `${where} ${cause}`, { path: context.path });
    if (!isRecord(value)) throw fault(`must be a mapping with ${known.join(', ')}, not ${describeValue(value)}`);
    super((field) => (typeof value[field] === 'string' ? value[field].trim() : (value[field] ?? undefined)), fault);
    for (const field of Object.keys(value)) {
      if (known.includes(field) || NOTES.includes(field) || context.unused.has(field)) continue;
      context.unused.set(field, `${where} has the field "${field}", which is not used.${suggest(field, known)}`);
    }
  }

  date(): number {
    const value = this.get('date');
    const readings = isDate(value) ? [value.getTime()] : parseInBothOrders(typeof value === 'string' ? value : '');
    const times = [...new Set(readings)].filter(Number.isFinite);
    if (times.length !== 1) throw this.invalid('date', 'an unambiguous date such as 2024-07-01');
    return times[0];
  }

  timeIndex(): TimeRequest {
    try {
      return parseTimeOptions({ timeIndex: this.get('time_index') as TimeIndex | undefined }, 'report');
    } catch (error) {
      throw this.fault(`has a bad time_index: ${messageOf(error)}`);
    }
  }

  /** The observations of a group. `known` are their fields beside `value` and `error`. */
  members(...known: string[]): Item[] {
    const { where, context } = this;
    const list = this.get('observations');
    if (!Array.isArray(list)) throw this.invalid('observations', 'a list');
    return list.map(
      (value, n) => new Item(value, `${where}.observations[${n}]`, [...known, 'value', 'error'], context),
    );
  }
}

function notesAndError(item: Item, group: Item) {
  return {
    name: item.optionalText('name') ?? group.optionalText('name'),
    label: item.optionalText('label') ?? group.optionalText('label'),
    comment: item.optionalText('comment'),
    groupComment: group === item ? undefined : group.optionalText('comment'),
    error: item.optionalNumber('error'),
  };
}

const common = (item: Item, group = item) => ({ key: group.text('key'), ...notesAndError(item, group) });
const measured = (item: Item, group = item) => ({ ...common(item, group), value: item.number('value') });

function readRftPoint(item: Item, group: Item): Observation {
  const approximate = group.get('approximate') ?? false;
  if (typeof approximate !== 'boolean') throw group.invalid('approximate', 'true or false');
  return toRftObservation({
    ...notesAndError(item, group),
    well: group.text('well'),
    time: group.date(),
    property: group.optionalText('property') ?? 'PRESSURE',
    zoneMap: group.optionalText('zoneMap'),
    approximate,
    value: item.number('value'),
    east: item.number('east'),
    north: item.number('north'),
    tvd: item.number('tvd'),
    md: item.optionalNumber('md'),
    zone: item.optionalText('zone'),
  });
}

/** Other tools have `rft` in such files too, with points that are given in other ways, such as by their cells. */
function isForeignRft(groups: unknown): boolean {
  if (!Array.isArray(groups)) return true;
  const points = groups.flatMap((group): unknown => isRecord(group) && group.observations);
  return groups.length > 0 && !points.some((point) => isRecord(point) && 'east' in point);
}

const TYPES: Record<string, { fields: string[]; read(item: Item): Observation | Observation[] }> = {
  smry: {
    fields: ['key', 'observations'],
    read: (group) =>
      group.members('date').map((item) => ({ type: 'smry', ...measured(item, group), time: item.date() })),
  },
  smryh: {
    fields: ['key', 'histvec', 'time_index', 'error'],
    read: (item) => ({
      type: 'smryh',
      ...common(item),
      value: NaN,
      histvec: item.text('histvec'),
      dates: item.timeIndex(),
    }),
  },
  txt: {
    fields: ['localpath', 'key', 'value', 'error'],
    read: (item) => ({ type: 'txt', ...measured(item), localpath: item.text('localpath') }),
  },
  scalar: {
    fields: ['key', 'value', 'error'],
    read: (item) => ({ type: 'scalar', ...measured(item), localpath: item.text('key') }),
  },
  general: {
    fields: ['key', 'reportStep', 'localpath', 'observations'],
    read: (group) =>
      group.members('index').map((item, n) => ({
        type: 'general',
        ...measured(item, group),
        step: group.has('reportStep') ? group.count('reportStep') : 0,
        index: item.has('index') ? item.count('index') : n,
        localpath: group.optionalText('localpath'),
      })),
  },
  rft: {
    fields: ['well', 'date', 'property', 'zoneMap', 'approximate', 'observations'],
    read: (group) => group.members('east', 'north', 'tvd', 'md', 'zone').map((item) => readRftPoint(item, group)),
  },
  breakthrough: {
    fields: ['key', 'threshold', 'date', 'error'],
    read: (item) => toBreakthrough({ ...common(item), threshold: item.number('threshold'), time: item.date() }),
  },
};

/** The observations of a document in fmu-ensemble's shape. `path` is the file that it came from, if any. */
export function toObservations(source: unknown, path: string | undefined, call: Call): Observation[] {
  const types = Object.keys(TYPES);
  const fault = (message: string) => new DataError('bad-observation', message, { path });
  if (!isRecord(source)) {
    const advice = typeof source === 'string' && path === undefined ? ' For a file, use Observations.load.' : '';
    const given = describeValue(typeof source === 'string' ? source.slice(0, 60) : source);
    throw fault(`Observations must be a mapping with any of ${types.join(', ')}, not ${given}.${advice}`);
  }
  const warn = path === undefined ? call.warn.bind(call, {}) : warnAbout({ path }, call);
  const context: DocumentContext = { path, unused: new Map() };
  const list = Object.entries(source).flatMap(([type, items]) => {
    if (items === undefined || items === null) return [];
    if (!types.includes(type) || (type === 'rft' && isForeignRft(items))) {
      const evaluated = type === 'rft' ? 'points with east, north and tvd' : `the types ${types.join(', ')}`;
      warn('unsupported-observation', `"${type}" is skipped: only ${evaluated} are evaluated`);
      return [];
    }
    if (!Array.isArray(items)) throw fault(`${type} must be a list, not ${describeValue(items)}`);
    return items.flatMap((item, n) => TYPES[type].read(new Item(item, `${type}[${n}]`, TYPES[type].fields, context)));
  });
  for (const message of context.unused.values()) warn('unused-field', message);
  return list;
}
