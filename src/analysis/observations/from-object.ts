import type { Call } from '../../base/call.js';
import { isDate } from '../../base/dates.js';
import { DataError, messageOf } from '../../base/errors.js';
import { describeValue } from '../../base/options.js';
import { suggest } from '../../base/wording.js';
import { parseDate } from '../../io/text/dates.js';
import { isRecord } from '../../io/text/documents.js';
import { warnAbout } from '../../io/text/messages.js';
import { parsePlainNumber } from '../../io/text/numbers.js';
import { parseTimeOptions, type TimeIndex, type TimeRequest } from '../../series/time-index.js';
import { type Observation, toBreakthrough, toRftObservation } from './model.js';

interface DocumentContext {
  readonly path: string | undefined;
  /** Each field that is not used, where it first stands and what might have been meant. */
  readonly unused: Map<string, string>;
}

const NOTES = ['name', 'label', 'comment'];

/** One mapping of the document, and the way to it. */
class Item {
  readonly #fields: Record<string, unknown>;

  constructor(
    value: unknown,
    readonly where: string,
    known: readonly string[],
    readonly context: DocumentContext,
  ) {
    if (!isRecord(value)) throw this.fault(`must be a mapping with ${known.join(', ')}, not ${describeValue(value)}`);
    this.#fields = value;
    for (const field of Object.keys(value)) {
      if (known.includes(field) || NOTES.includes(field) || context.unused.has(field)) continue;
      context.unused.set(field, `${where} has the field "${field}", which is not used.${suggest(field, known)}`);
    }
  }

  fault(cause: string): DataError {
    return new DataError('bad-observation', `${this.where} ${cause}`, { path: this.context.path });
  }

  has(field: string): boolean {
    return (this.#fields[field] ?? undefined) !== undefined;
  }

  #get<T>(field: string, expected: string, convert: (value: unknown) => T | undefined): T {
    if (!this.has(field)) throw this.fault(`has no ${field}`);
    const value = convert(this.#fields[field]);
    if (value !== undefined) return value;
    throw this.fault(`has ${describeValue(this.#fields[field])} as its ${field}, where ${expected} is needed`);
  }

  text(field: string): string {
    return this.#get(field, 'text', (value) =>
      typeof value === 'string' || typeof value === 'number' ? String(value).trim() : undefined,
    );
  }

  optionalText(field: string): string | undefined {
    return this.has(field) ? this.text(field) : undefined;
  }

  number(field: string): number {
    return this.#get(field, 'a finite number', (value) => {
      const number = typeof value === 'string' ? parsePlainNumber(value.trim()) : value;
      return Number.isFinite(number) ? (number as number) : undefined;
    });
  }

  flag(field: string): boolean {
    return (
      this.has(field) && this.#get(field, 'true or false', (value) => (typeof value === 'boolean' ? value : undefined))
    );
  }

  count(field: string, fallback: number): number {
    const number = this.has(field) ? this.number(field) : fallback;
    if (Number.isInteger(number) && number >= 0) return number;
    throw this.fault(`has ${number} as its ${field}, where a whole number from 0 is needed`);
  }

  date(field: string): number {
    return this.#get(field, 'an unambiguous date such as 2024-07-01', (value) => {
      if (isDate(value)) return Number.isNaN(value.getTime()) ? undefined : value.getTime();
      if (typeof value !== 'string') return undefined;
      const readings = new Set([parseDate(value, 'dmy'), parseDate(value, 'mdy')]);
      readings.delete(NaN);
      return readings.size === 1 ? [...readings][0] : undefined;
    });
  }

  timeIndex(field: string): TimeRequest {
    try {
      return parseTimeOptions({ timeIndex: (this.#fields[field] ?? undefined) as TimeIndex | undefined }, 'report');
    } catch (error) {
      throw this.fault(`has a bad ${field}: ${messageOf(error)}`);
    }
  }

  items(field: string, known: readonly string[]): Item[] {
    const list = this.#get(field, 'a list', (value) => (Array.isArray(value) ? (value as unknown[]) : undefined));
    return list.map((value, n) => new Item(value, `${this.where}.${field}[${n}]`, known, this.context));
  }
}

function notesAndError(item: Item, group: Item) {
  return {
    name: item.optionalText('name') ?? group.optionalText('name'),
    label: item.optionalText('label') ?? group.optionalText('label'),
    comment: item.optionalText('comment'),
    groupComment: group === item ? undefined : group.optionalText('comment'),
    error: item.has('error') ? item.number('error') : NaN,
  };
}

const common = (item: Item, group = item) => ({ key: group.text('key'), ...notesAndError(item, group) });
const measured = (item: Item, group = item) => ({ ...common(item, group), value: item.number('value') });

function readRftPoint(item: Item, group: Item): Observation {
  const [value, east, north, tvd] = ['value', 'east', 'north', 'tvd'].map((field) => item.number(field));
  return toRftObservation({
    ...notesAndError(item, group),
    well: group.text('well'),
    time: group.date('date'),
    property: group.optionalText('property') ?? 'PRESSURE',
    zoneMap: group.optionalText('zoneMap'),
    approximate: group.flag('approximate'),
    value,
    east,
    north,
    tvd,
    md: item.has('md') ? item.number('md') : NaN,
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
      group
        .items('observations', ['date', 'value', 'error'])
        .map((item) => ({ type: 'smry', ...measured(item, group), time: item.date('date') })),
  },
  smryh: {
    fields: ['key', 'histvec', 'time_index', 'error'],
    read: (item) => ({
      type: 'smryh',
      ...common(item),
      value: NaN,
      histvec: item.text('histvec'),
      dates: item.timeIndex('time_index'),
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
      group.items('observations', ['index', 'value', 'error']).map((item, n) => ({
        type: 'general',
        ...measured(item, group),
        step: group.count('reportStep', 0),
        index: item.count('index', n),
        localpath: group.optionalText('localpath'),
      })),
  },
  rft: {
    fields: ['well', 'date', 'property', 'zoneMap', 'approximate', 'observations'],
    read: (group) =>
      group
        .items('observations', ['east', 'north', 'tvd', 'md', 'zone', 'value', 'error'])
        .map((item) => readRftPoint(item, group)),
  },
  breakthrough: {
    fields: ['key', 'threshold', 'date', 'error'],
    read: (item) => toBreakthrough({ ...common(item), threshold: item.number('threshold'), time: item.date('date') }),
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
    if (!types.includes(type)) {
      warn('unsupported-observation', `"${type}" is skipped: the types that are evaluated are ${types.join(', ')}`);
      return [];
    }
    if (type === 'rft' && isForeignRft(items)) {
      warn('unsupported-observation', '"rft" is skipped: its observations need east, north and tvd');
      return [];
    }
    if (!Array.isArray(items)) throw fault(`${type} must be a list, not ${describeValue(items)}`);
    return items.flatMap((item, n) => TYPES[type].read(new Item(item, `${type}[${n}]`, TYPES[type].fields, context)));
  });
  for (const message of context.unused.values()) warn('unused-field', message);
  return list;
}
