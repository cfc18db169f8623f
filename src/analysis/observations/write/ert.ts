import type { Call } from '../../../base/call.js';
import { formatTime } from '../../../base/dates.js';
import { formatList } from '../../../base/wording.js';
import { defaultName, describe, type GeneralObservation, type Observation } from '../model.js';
import { keepWritable, type Refusal } from './writable.js';

/** An observation config, and the text of each `OBS_FILE` that it names. */
export interface ErtFiles {
  readonly config: string;
  readonly files: ReadonlyMap<string, string>;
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

function whyNot(one: Observation, hasFiles: boolean): Refusal | undefined {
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

/** Observations in ERT's current syntax, with absolute errors. Without the config's `fileName`, it names no other file. */
export function formatErt(given: readonly Observation[], call: Call, fileName?: string): ErtFiles {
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
