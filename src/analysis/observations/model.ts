import { formatTime } from '../../base/dates.js';
import type { TimeRequest } from '../../series/time-index.js';
import { type Column, dateColumn, floatColumn, textColumn } from '../../table/column.js';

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
  /** Set for an end of a table that may have been widened to a whole period. */
  readonly isEdge?: boolean | undefined;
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

export type Observation = SummaryObservation | VectorPair | FileObservation | GeneralObservation | HistoryObservation;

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

/** Its `OBSKEY`. */
export function observedKey(observation: Observation): string {
  if (observation.type === 'txt') return `${observation.localpath}/${observation.key}`;
  return observation.type === 'general' && !observation.moment
    ? `${observation.key}@${observation.step}`
    : observation.key;
}

/** An observation as a message names it. */
export function describe(observation: Observation): string {
  const key = observedKey(observation);
  if (observation.type === 'smry' && !observation.moment) return `${key} at ${formatTime(observation.time)}`;
  return observation.type === 'general' ? `${key} at index ${observation.index}` : key;
}

/** What is known of each observation before anything is compared. */
export function observationColumns(list: readonly Observation[]): Column[] {
  const text = (name: string, get: (one: Observation) => string | undefined) =>
    textColumn(
      name,
      list.map((one) => get(one) ?? null),
    );
  return [
    dateColumn(
      'DATE',
      list.map((one) => (one.type === 'smry' ? one.time : NaN)),
    ),
    text('OBSTYPE', ({ type }) => type),
    text('OBSKEY', observedKey),
    text('OBSNAME', ({ name }) => name),
    text('LABEL', ({ label }) => label),
    floatColumn(
      'OBSINDEX',
      list.map((one) => (one.type === 'general' ? one.index : NaN)),
    ),
    ...(list.some(({ type }) => type === 'smryh')
      ? [text('TIME_INDEX', (one) => (one.type === 'smryh' ? one.dates.kind : undefined))]
      : []),
    floatColumn(
      'OBSVALUE',
      list.map(({ value }) => value),
    ),
    floatColumn(
      'MEASERROR',
      list.map((one) => (hasUnitError(one) ? 1 : one.error)),
    ),
  ];
}
