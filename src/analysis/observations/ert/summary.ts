import type { Call } from '../../../base/call.js';
import { DAY } from '../../../base/dates.js';
import {
  type BreakthroughObservation,
  errorOf,
  type HistoryObservation,
  type Moment,
  type SummaryObservation,
  toBreakthrough,
} from '../model.js';
import { DeclarationKeys, formatAsPython } from './block.js';
import type { ObservationReading } from './main-config.js';
import type { Statement } from './syntax.js';

const ERROR_KEYS = ['ERROR', 'ERROR_MODE', 'ERROR_MIN'];
const LOCATION_KEYS = ['LOCALIZATION', 'LOCATION_X', 'LOCATION_Y', 'LOCATION_RANGE'];
/** Of several in one declaration, older ERT took the one that is first here. */
export const TIME_KEYS = ['RESTART', 'DATE', 'DAYS', 'HOURS'];

/** When a declaration says that it is observed, if it does. */
export function momentOf(block: DeclarationKeys): Moment | undefined {
  const key = TIME_KEYS.find((one) => block.has(one));
  if (key === undefined) return undefined;
  if (key === 'DATE') return { time: block.date(key) };
  if (key === 'RESTART') return { step: block.count(key) };
  const amount = block.number(key, 'a number from 0', (value) => value >= 0 && value < 1e7);
  return { elapsed: Math.round(amount * (key === 'DAYS' ? DAY : DAY / 24)) };
}

export function toSummaryObservation(statement: Statement, { call }: ObservationReading): SummaryObservation {
  const block = new DeclarationKeys(statement, ['KEY', 'VALUE', ...ERROR_KEYS, ...TIME_KEYS, ...LOCATION_KEYS], call);
  const [key, value, moment] = [block.text('KEY'), block.number('VALUE'), momentOf(block)];
  if (!moment) throw block.fault('has no DATE');
  const error = errorOf(block.errorModel('ABS'), value);
  if (error === 0)
    throw block.fault('gets the error 0, as a fraction of the value 0. Use ERROR_MODE = RELMIN or ABS', 'ERROR_MODE');
  const when = 'time' in moment ? moment : { time: NaN, moment };
  const name = block.name ?? ('time' in moment ? `${key}:${block.text('DATE')}` : undefined);
  return { type: 'smry', key, name, value, error, ...when };
}

/** With `REFCASE_SIMULATED`, the reference case's own vector is the observation, not its history. */
export function toHistoryObservation(statement: Statement, { settings, call }: ObservationReading): HistoryObservation {
  const block = new DeclarationKeys(statement, [...ERROR_KEYS, 'SEGMENT'], call);
  const { name } = block;
  if (name === undefined) throw block.fault('needs a summary key as its name');
  const segments = block.blocks('SEGMENT', [...ERROR_KEYS, 'START', 'STOP']).map((segment) => {
    const [start, stop] = ['START', 'STOP'].map((key) => segment.number(key, 'a whole number', Number.isInteger));
    return { start, stop, model: segment.errorModel('RELMIN', 0.1) };
  });
  const histvec = settings.isSimulated ? name : name.replace(/:|$/, 'H$&');
  const model = block.errorModel('RELMIN', 0.1);
  return { type: 'history', key: name, name, histvec, value: NaN, error: NaN, model, segments };
}

/** A `BREAKTHROUGH_OBSERVATION`, or the `BREAKTHROUGH` of a `well` in a `SUMMARY`, whose key need not name the well. */
export function readBreakthrough(statement: Statement, call: Call, well?: string): BreakthroughObservation {
  const block = new DeclarationKeys(statement, ['KEY', 'THRESHOLD', 'DATE', 'ERROR', 'LOCALIZATION'], call);
  const given = block.text('KEY');
  const key = well === undefined || given.endsWith(`:${well}`) ? given : `${given}:${well}`;
  const threshold = block.number('THRESHOLD');
  const name = block.name ?? `BREAKTHROUGH:${key}:${formatAsPython(threshold)}`;
  return toBreakthrough({ key, name, threshold, time: block.date('DATE'), error: block.positive('ERROR') });
}
