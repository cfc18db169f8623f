import { DAY, formatTime } from '../../base/dates.js';
import type { Diagnostic } from '../../base/diagnostics.js';
import { formatList } from '../../base/wording.js';
import type { TimeRequest } from '../../series/time-index.js';
import type { Column } from '../../table/column.js';
import { tableOfRows } from '../../table/from-rows.js';

interface Common {
  readonly key: string;
  readonly name?: string | undefined;
  readonly label?: string | undefined;
  readonly comment?: string | undefined;
  /** The comment on the group that it stood in. */
  readonly groupComment?: string | undefined;
  /** NaN where it comes from a simulation. */
  readonly value: number;
  /** NaN if none is given. */
  readonly error: number;
}

/** A time that only a reference case can turn into a date or a report step. */
export type Moment = { readonly step: number } | { readonly elapsed: number } | { readonly time: number };

/** How ERT derives an error from a value. */
export interface ErrorModel {
  readonly mode: 'ABS' | 'REL' | 'RELMIN';
  readonly error: number;
  readonly min: number;
}

export interface SummaryObservation extends Common {
  readonly type: 'smry';
  /** NaN while there is a `moment`. */
  readonly time: number;
  readonly moment?: Moment | undefined;
}

export interface VectorPair extends Common {
  readonly type: 'smryh';
  readonly histvec: string;
  readonly dates: TimeRequest;
}

export interface FileObservation extends Common {
  readonly type: 'txt' | 'scalar';
  readonly localpath: string;
}

export interface GeneralObservation extends Common {
  readonly type: 'general';
  /** NaN while there is a `moment`. */
  readonly step: number;
  readonly moment?: Moment | undefined;
  readonly index: number;
  readonly localpath?: string | undefined;
}

/** ERT's HISTORY_OBSERVATION: a summary observation at each report step of a reference case. */
export interface HistoryObservation extends Common {
  readonly type: 'history';
  /** The reference case's vector. */
  readonly histvec: string;
  readonly model: ErrorModel;
  /** Other errors for the report steps `[start, stop)`, counted from 0. */
  readonly segments: readonly { start: number; stop: number; model: ErrorModel }[];
}

/** A property at a point of a well, on a day. */
export interface RftObservation extends Common {
  readonly type: 'rft';
  readonly well: string;
  readonly time: number;
  readonly property: string;
  readonly east: number;
  readonly north: number;
  readonly tvd: number;
  /** NaN if none is given. */
  readonly md: number;
  readonly zone: string | undefined;
  /** `ZONEMAP`: relative to the runpath, with `<IENS>` and `<ITER>` still in it. */
  readonly zoneMap?: string | undefined;
  /** `APPROXIMATE_MISSING_RFT_VALUES`. */
  readonly approximate?: boolean | undefined;
}

/** The date at which the vector `key` first reached a threshold. Its error is in days. */
export interface BreakthroughObservation extends Common {
  readonly type: 'breakthrough';
  readonly time: number;
  readonly threshold: number;
}

export type Observation =
  | SummaryObservation
  | VectorPair
  | FileObservation
  | GeneralObservation
  | HistoryObservation
  | RftObservation
  | BreakthroughObservation;

/** `ENKF_ALPHA` and `STD_CUTOFF`, where ERT's config or storage gives them. */
export interface OutlierSettings {
  readonly alpha?: number | undefined;
  readonly stdCutoff?: number | undefined;
}

/** A declaration that could not be read: the names that it goes by, and the diagnostic that says so. */
export interface SkippedDeclaration {
  readonly names: readonly string[];
  readonly diagnostic: Diagnostic;
}

/** What an `Observations` holds. */
export interface ObservationSet {
  readonly list: readonly Observation[];
  readonly skipped?: readonly SkippedDeclaration[];
  readonly outliers?: OutlierSettings;
}

export function errorOf({ mode, error, min }: ErrorModel, value: number): number {
  return mode === 'ABS' ? error : Math.max(Math.abs(value) * error, mode === 'RELMIN' ? min : 0);
}

/** Whether it is of a type for which fmu-ensemble's format has no error, and takes it to be 1. */
export function hasUnitError({ type, error }: Observation): boolean {
  return Number.isNaN(error) && (type === 'txt' || type === 'scalar' || type === 'smryh');
}

/** Whether it lacks a date, a report step or values that only a reference case has. */
export function needsReference(one: Observation): boolean {
  return one.type === 'history' || ('moment' in one && one.moment !== undefined);
}

/** The summary vectors that it needs. */
export function vectorsOf(one: Observation): string[] {
  if ('histvec' in one) return [one.key, one.histvec];
  return one.type === 'smry' || one.type === 'breakthrough' ? [one.key] : [];
}

/** Its `OBSKEY`. */
export function observedKey(observation: Observation): string {
  if (observation.type === 'txt') return `${observation.localpath}/${observation.key}`;
  if (observation.type === 'breakthrough') return `BREAKTHROUGH:${observation.key}`;
  return observation.type === 'general' && !observation.moment
    ? `${observation.key}@${observation.step}`
    : observation.key;
}

/** What an observation can be chosen by: its name, its `OBSKEY`, its key without the report step, and its table's name. */
export function namesOf(one: Observation): string[] {
  const table = one.type === 'rft' ? one.name?.replace(/\[\d{1,9}\]$/, '') : undefined;
  return [one.name ?? [], observedKey(one), one.key, table ?? []].flat();
}

/** What ERT calls a general observation that is declared without a name. */
export function defaultName(one: GeneralObservation): string | undefined {
  return one.moment ? undefined : `${one.key}:${one.step}:${one.index}`;
}

/** An observation as a message names it. */
export function describe(observation: Observation): string {
  const key = observedKey(observation);
  if (observation.type === 'smry' && !observation.moment) return `${key} at ${formatTime(observation.time)}`;
  if (observation.type === 'rft') return `${key} at the depth ${Number(observation.tvd.toFixed(2))}`;
  return observation.type === 'general' ? `${key} at index ${observation.index}` : key;
}

/** Observations by their names and keys. The points of one declaration are named once. */
export function nameAll(list: readonly Observation[], most = 20): string {
  const labels = new Map<string, string>();
  for (const one of list) {
    const id = one.name ?? describe(one);
    if (!labels.has(id)) labels.set(id, one.name === undefined ? id : `${id} of ${describe(one)}`);
  }
  return formatList([...labels.values()], most);
}

/** What is known of each observation before anything is compared. */
export function observationColumns(list: readonly Observation[]): readonly Column[] {
  const has = (wanted: Observation['type']) => list.some(({ type }) => type === wanted);
  const rft = (one: Observation) => (one.type === 'rft' ? one : undefined);
  return tableOfRows(list, {
    DATE: ['date', (one) => ('time' in one ? one.time : NaN)],
    OBSTYPE: ['text', ({ type }) => type],
    OBSKEY: ['text', observedKey],
    OBSNAME: ['text', ({ name }) => name ?? null],
    LABEL: ['text', ({ label }) => label ?? null],
    OBSINDEX: ['float', (one) => (one.type === 'general' ? one.index : NaN)],
    ...(has('smryh') && { TIME_INDEX: ['text', (one) => (one.type === 'smryh' ? one.dates.kind : null)] }),
    ...(has('rft') && {
      WELL: ['text', (one) => rft(one)?.well ?? null],
      ZONE: ['text', (one) => rft(one)?.zone ?? null],
      EAST: ['float', (one) => rft(one)?.east ?? NaN],
      NORTH: ['float', (one) => rft(one)?.north ?? NaN],
      TVD: ['float', (one) => rft(one)?.tvd ?? NaN],
      MD: ['float', (one) => rft(one)?.md ?? NaN],
    }),
    ...(has('breakthrough') && { THRESHOLD: ['float', (one) => (one.type === 'breakthrough' ? one.threshold : NaN)] }),
    OBSVALUE: ['float', ({ value }) => value],
    MEASERROR: ['float', (one) => (hasUnitError(one) ? 1 : one.error)],
  }).columns;
}

/** An RFT observation, with the key that ERT gives its response. Records are of whole days, so its time is too. */
export function toRftObservation(fields: Omit<RftObservation, 'type' | 'key'>): RftObservation {
  const time = DAY * Math.floor(fields.time / DAY);
  return { ...fields, type: 'rft', key: `${fields.well}:${formatTime(time)}:${fields.property}`, time };
}

/** A breakthrough. What is simulated is how many days late it comes, so what is observed is 0. */
export function toBreakthrough(fields: Omit<BreakthroughObservation, 'type' | 'value'>): BreakthroughObservation {
  return { ...fields, type: 'breakthrough', value: 0 };
}
