// Observations as fmu-ensemble's YAML, and as ERT's observation config.
import { basename, dirname, join } from 'node:path';
import type { Call } from '../../base/call.js';
import { formatTime } from '../../base/dates.js';
import { groupByKey } from '../../base/group.js';
import { formatList } from '../../base/wording.js';
import { writeAtomically } from '../../io/atomic.js';
import type { TimeRequest } from '../../series/time-index.js';
import { defaultName, describe, type GeneralObservation, needsReference, type Observation } from './model.js';
import type { SaveObservationsOptions } from './types.js';

/** Why an observation may be left out, by the diagnostic's code. The log shows one message for each code. */
const REASONS = {
  'no-refcase': 'it takes a reference case; give refcase to Observations.load',
  'unwritable-type': 'ERT has nothing like smryh, txt or scalar',
  'unwritable-error': 'ERT needs an error above 0',
  'unwritable-key': "ERT's syntax cannot hold that key or zone",
  'unwritable-index': "an index above 0 needs an OBS_FILE, which toDisk writes with format: 'ert'",
};

type WhyUnwritable = keyof typeof REASONS;

/** The observations that a form can hold. Each reason for which `whyNot` refuses some is a diagnostic. */
function keepWritable(
  list: readonly Observation[],
  call: Call,
  whyNot: (one: Observation) => WhyUnwritable | undefined = () => undefined,
): Observation[] {
  const groups = groupByKey(list, (one): WhyUnwritable | undefined =>
    needsReference(one) ? 'no-refcase' : whyNot(one),
  );
  for (const [why, own] of groups) {
    if (why)
      call.warn({}, why, `${formatList(own.map(describe))} ${own.length > 1 ? 'are' : 'is'} left out: ${REASONS[why]}`);
  }
  return groups.get(undefined) ?? [];
}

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
  if (one.type === 'rft') {
    const point = { east: number(one.east), north: number(one.north), tvd: number(one.tvd) };
    return { ...point, md: number(one.md), zone: text(one.zone) };
  }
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

/** The declaration of each type that ERT has. */
const KEYWORDS: Partial<Record<Observation['type'], string>> = {
  smry: 'SUMMARY_OBSERVATION',
  general: 'GENERAL_OBSERVATION',
  rft: 'RFT_OBSERVATION',
  breakthrough: 'BREAKTHROUGH_OBSERVATION',
};

/** ERT's syntax has no quoting. */
const isWord = (text: string) => /^(?!--|["'])[^\s;{}=]+$/.test(text);

function whyNot(one: Observation, hasFiles: boolean): WhyUnwritable | undefined {
  if (!KEYWORDS[one.type]) return 'unwritable-type';
  if (!(one.error > 0)) return 'unwritable-error';
  if (!isWord(one.key) || (one.type === 'rft' && !isWord(one.zone ?? 'none'))) return 'unwritable-key';
  return one.type === 'general' && one.index > 0 && !hasFiles ? 'unwritable-index' : undefined;
}

function warnOfFields(list: readonly Observation[], call: Call): void {
  const warn = (names: readonly string[], say: (names: string) => string) => {
    if (names.length) call.warn({}, 'field-not-written', say(formatList([...new Set(names)], 3)));
  };
  warn(
    list.flatMap(({ name }) => (name && !isWord(name) ? JSON.stringify(name) : [])),
    (names) => `ERT's syntax cannot hold the name ${names}, so it is left out`,
  );
  warn(
    list.filter(({ label }) => label).map(describe),
    (names) => `ERT has no labels, so that of ${names} is only a comment`,
  );
  warn(
    list.flatMap((one) => (one.type === 'general' && one.localpath ? `${one.key} RESULT_FILE:${one.localpath}` : [])),
    (names) => `result files belong in ERT's main config: GEN_DATA ${names}`,
  );
  const points = list.filter((one) => one.type === 'rft');
  const zoneMaps = points.flatMap(({ zone, zoneMap }) => (zone && zoneMap ? `ZONEMAP ${zoneMap}` : []));
  const approximation = points.some(({ approximate }) => approximate) ? ['APPROXIMATE_MISSING_RFT_VALUES TRUE'] : [];
  warn([...zoneMaps, ...approximation], (lines) => `the RFT observations need this in ERT's main config: ${lines}`);
}

/** A name that ERT would give by itself is not written, so that many observations can share a declaration. */
function declaredName(one: Observation): string | undefined {
  return one.type === 'general' && one.name === defaultName(one) ? undefined : one.name;
}

/** The observations of each declaration. ERT sorts an `INDEX_LIST`, so only ascending indices can share one. */
function toDeclarations(list: readonly Observation[]): Observation[][] {
  const declarations: Observation[][] = [];
  list.forEach((one, n) => {
    const before = list[n - 1] as Observation | undefined;
    const isSame = one.type === 'general' && before?.type === 'general' && one.index > before.index;
    if (isSame && one.key === before.key && declaredName(one) === declaredName(before) && one.step === before.step)
      declarations[declarations.length - 1].push(one);
    else declarations.push([one]);
  });
  return declarations;
}

/** The keys that say what is observed, and where. */
function placeKeys(one: Observation): Record<string, string | number | undefined> {
  if (one.type === 'general') return { DATA: one.key, RESTART: one.step };
  const date = 'time' in one ? formatTime(one.time) : undefined;
  if (one.type === 'breakthrough') return { KEY: one.key, THRESHOLD: one.threshold, DATE: date };
  if (one.type !== 'rft') return { KEY: one.key, DATE: date };
  const { well, property, east, north, tvd, md, zone } = one;
  const point = { EAST: east, NORTH: north, TVD: tvd, MD: Number.isNaN(md) ? undefined : md, ZONE: zone };
  return { WELL: well, DATE: date, PROPERTY: property, ...point };
}

function formatComments(group: readonly Observation[]): string {
  const notes = new Set(group.flatMap(({ groupComment, label, comment }) => [groupComment, label, comment]));
  return [...notes]
    .flatMap((note) => (note ? note.split(/[\n\r\u2028\u2029]+/).map((line) => `-- ${line}\n`) : []))
    .join('');
}

/** A config in ERT's current syntax, and the text of each `OBS_FILE` that it names. Without its `fileName`, it names none. */
export function formatErt(given: readonly Observation[], call: Call, fileName?: string) {
  const list = keepWritable(given, call, (one) => whyNot(one, fileName !== undefined));
  warnOfFields(list, call);
  const files = new Map<string, string>();
  const inFile = (group: readonly GeneralObservation[]) => {
    const name = `${encodeURIComponent(fileName ?? '').replace(/^[-']/, '_$&')}.${files.size + 1}.obs`;
    files.set(name, group.map(({ value, error }) => `${value} ${error}\n`).join(''));
    return { INDEX_LIST: group.map(({ index }) => index).join(), OBS_FILE: name };
  };
  let config = '';
  for (const group of toDeclarations(list)) {
    const [one] = group;
    const inline = { VALUE: one.type === 'breakthrough' ? undefined : one.value, ERROR: one.error };
    const values = one.type === 'general' && (one.index || group.length > 1) ? inFile(group as (typeof one)[]) : inline;
    const keyword = KEYWORDS[one.type];
    const keys = Object.entries({ ...placeKeys(one), ...values }).filter(([, value]) => value !== undefined);
    const body = keys.map(([key, value]) => `${key} = ${value};`);
    const name = declaredName(one);
    const title = name && isWord(name) ? `${keyword} ${name}` : keyword;
    config += `${formatComments(group)}${title} { ${body.join(' ')} };\n`;
  }
  return { config, files };
}

/** Writes the files that a config names before the config itself. Under `strict`, a diagnostic stops it before any. */
export async function saveObservations(
  list: readonly Observation[],
  path: string,
  { format, signal }: SaveObservationsOptions,
  call: Call,
): Promise<void> {
  const save = (file: string, text: string) => writeAtomically(file, [text], signal);
  if (format !== 'ert') return save(path, formatYaml(list, call));
  const { config, files } = formatErt(list, call, basename(path));
  for (const [name, text] of files) await save(join(dirname(path), name), text);
  await save(path, config);
}
