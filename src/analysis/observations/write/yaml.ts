import type { Call } from '../../../base/call.js';
import { formatTime } from '../../../base/dates.js';
import { groupByKey } from '../../../base/group.js';
import type { TimeRequest } from '../../../series/time-index.js';
import type { Observation } from '../model.js';
import { keepWritable } from './writable.js';

// Python reads YAML 1.1 and we read 1.2. Scalars are spelled so that both take them alike.
const text = (value: string | undefined) =>
  value &&
  JSON.stringify(value).replace(
    /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g,
    (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
const number = (value: number) => (Number.isNaN(value) ? undefined : String(value).replace(/^(-?\d)e/, '$1.0e'));

function timeIndex({ kind, dates }: TimeRequest): string | undefined {
  // That is the default, and Python does not know it.
  if (kind === 'report') return undefined;
  if (kind !== 'custom') return kind;
  // Python skips the observation if a lone date is not text.
  return dates.length === 1 ? `"${formatTime(dates[0])}"` : `[${Array.from(dates, formatTime).join(', ')}]`;
}

function fields(values: Record<string, string | undefined>): string[] {
  return Object.entries(values).flatMap(([name, value]) => (value ? `${name}: ${value}` : []));
}

/** What an observation shares with the others of its group, or undefined for the types that have no groups. */
function headOf(one: Observation): string | undefined {
  if (one.type === 'rft') {
    const survey = { well: text(one.well), date: formatTime(one.time), property: text(one.property) };
    const settings = { zoneMap: text(one.zoneMap), approximate: one.approximate ? 'true' : undefined };
    return fields({ ...survey, ...settings, comment: text(one.groupComment) }).join('\n    ');
  }
  if (one.type !== 'smry' && one.type !== 'general') return undefined;
  const place = one.type === 'general' && { reportStep: number(one.step), localpath: text(one.localpath) };
  return fields({ key: text(one.key), ...place, comment: text(one.groupComment) }).join('\n    ');
}

function ownFields(one: Observation): Record<string, string | undefined> {
  if (one.type === 'smry') return { date: formatTime(one.time) };
  if (one.type === 'general') return { index: number(one.index) };
  if (one.type === 'rft')
    return {
      east: number(one.east),
      north: number(one.north),
      tvd: number(one.tvd),
      md: number(one.md),
      zone: text(one.zone),
    };
  if (one.type === 'breakthrough')
    return { key: text(one.key), threshold: number(one.threshold), date: formatTime(one.time) };
  if (one.type === 'smryh') return { key: text(one.key), histvec: text(one.histvec), time_index: timeIndex(one.dates) };
  return { key: text(one.key), localpath: one.type === 'txt' ? text(one.localpath) : undefined };
}

function formatEntry(one: Observation): string {
  // Python needs the field on every summary observation.
  const error = number(one.error) ?? (one.type === 'smry' ? 'null' : undefined);
  const notes = { name: text(one.name), label: text(one.label), comment: text(one.comment) };
  const value = one.type === 'breakthrough' ? undefined : number(one.value);
  return `- { ${fields({ ...ownFields(one), value, error, ...notes }).join(', ')} }\n`;
}

/** Observations as fmu-ensemble's YAML: type by type, and in their order within each. */
export function formatYaml(given: readonly Observation[], call: Call): string {
  let yaml = '';
  for (const [type, own] of groupByKey(keepWritable(given, call), (one) => one.type)) {
    yaml += `${type}:\n`;
    let before: string | undefined;
    for (const one of own) {
      const head = headOf(one);
      if (head !== before) yaml += `  - ${head}\n    observations:\n`;
      yaml += (head === undefined ? '  ' : '      ') + formatEntry(one);
      before = head;
    }
  }
  return yaml || '{}\n';
}
