// What each declaration of ERT's observation config means.
import { DAY, formatTime } from '../../../base/dates.js';
import { FileError, type FmuError, NotFoundError, UsageError } from '../../../base/errors.js';
import { groupByKey } from '../../../base/group.js';
import { historyKey } from '../../../base/names.js';
import { parseIndices } from '../../../base/options.js';
import { formatCount, suggest } from '../../../base/wording.js';
import { including } from '../../../io/ert/config.js';
import { quote } from '../../../io/text/messages.js';
import type { Fields } from '../../fields.js';
import {
  defaultName,
  type ErrorModel,
  errorOf,
  type Moment,
  type Observation,
  toBreakthrough,
  toRftObservation,
} from '../model.js';
import {
  ConfigBlock,
  type ConfigReading,
  faultAt,
  includedPath,
  isInclude,
  loadStatements,
  readErtDate,
  type Statement,
  type Token,
  warnAt,
  withIncludes,
} from './syntax.js';
import { loadBulkObservations, loadNumbers, loadObservationRows, loadObsFile } from './value-files.js';

const ERROR_KEYS = ['ERROR', 'ERROR_MODE', 'ERROR_MIN'];
const LOCATION_KEYS = ['LOCALIZATION', 'LOCATION_X', 'LOCATION_Y', 'LOCATION_RANGE'];
/** Of several in one declaration, older ERT took the one that is first here. */
const TIME_KEYS = ['RESTART', 'DATE', 'DAYS', 'HOURS'];
const POINT_KEYS = ['WELL', 'DATE', 'VALUE', 'ERROR', 'EAST', 'NORTH', 'TVD', 'MD', 'ZONE'];
const BREAKTHROUGH_KEYS = ['KEY', 'THRESHOLD', 'DATE', 'ERROR', 'LOCALIZATION'];

/** A number as Python prints it, which is how ERT has it in the name that it gives an observation without one. */
function formatAsPython(value: number): string {
  return Number.isInteger(value) ? value.toFixed(1) : String(value);
}

/** Its `ERROR`, `ERROR_MODE` and `ERROR_MIN`. Without a default `error`, it must have one. */
function readErrorModel(block: ConfigBlock, defaultMode: ErrorModel['mode'], error?: number): ErrorModel {
  const mode = block.optionalText('ERROR_MODE') ?? defaultMode;
  if (mode !== 'ABS' && mode !== 'REL' && mode !== 'RELMIN') throw block.invalid('ERROR_MODE', 'ABS, REL or RELMIN');
  const fromZero = (key: string) => block.number(key, 'a number from 0', (value) => value >= 0);
  const min = block.has('ERROR_MIN') ? fromZero('ERROR_MIN') : 0.1;
  if (error !== undefined && !block.has('ERROR')) return { mode, error, min };
  // With a floor under it, an ERROR of 0 still gives an error that can be divided by.
  return { mode, error: mode === 'RELMIN' && min > 0 ? fromZero('ERROR') : block.positive('ERROR'), min };
}

/** When a declaration says that it is observed, if it does. */
function readMoment(block: ConfigBlock): Moment | undefined {
  const key = TIME_KEYS.find((one) => block.has(one));
  if (key === undefined) return undefined;
  if (key === 'DATE') return { time: readErtDate(block, key) };
  if (key === 'RESTART') return { step: block.count(key) };
  const amount = block.number(key, 'a number from 0', (value) => value >= 0 && value < 1e7);
  return { elapsed: Math.round(amount * (key === 'DAYS' ? DAY : DAY / 24)) };
}

function readSummary(block: ConfigBlock): Observation {
  const [key, value, moment] = [block.text('KEY'), block.number('VALUE'), readMoment(block)];
  if (!moment) throw block.fault('has no DATE');
  const error = errorOf(readErrorModel(block, 'ABS'), value);
  if (error === 0)
    throw block.fault('gets the error 0, as a fraction of the value 0. Use ERROR_MODE = RELMIN or ABS', 'ERROR_MODE');
  const when = 'time' in moment ? moment : { time: NaN, moment };
  const name = block.name ?? ('time' in moment ? `${key}:${block.text('DATE')}` : undefined);
  return { type: 'smry', key, name, value, error, ...when };
}

function readHistory(block: ConfigBlock): Observation {
  const { name } = block;
  if (name === undefined) throw block.fault('needs a summary key as its name');
  const segments = block.blocks('SEGMENT', [...ERROR_KEYS, 'START', 'STOP']).map((segment) => {
    const [start, stop] = ['START', 'STOP'].map((key) => segment.number(key, 'a whole number', Number.isInteger));
    return { start, stop, model: readErrorModel(segment, 'RELMIN', 0.1) };
  });
  const model = readErrorModel(block, 'RELMIN', 0.1);
  return { type: 'history', key: name, name, histvec: historyKey(name), value: NaN, error: NaN, model, segments };
}

/** A `BREAKTHROUGH_OBSERVATION`, or the `BREAKTHROUGH` of a `well` in a `SUMMARY`, whose key need not name the well. */
function readBreakthrough(block: ConfigBlock, well?: string): Observation {
  const given = block.text('KEY');
  const key = well === undefined || given.endsWith(`:${well}`) ? given : `${given}:${well}`;
  const threshold = block.number('THRESHOLD');
  const name = block.name ?? `BREAKTHROUGH:${key}:${formatAsPython(threshold)}`;
  return toBreakthrough({ key, name, threshold, time: readErtDate(block, 'DATE'), error: block.positive('ERROR') });
}

function readBulk(block: ConfigBlock): Observation[] {
  const breakthroughs = block.blocks('WELL', ['LOCALIZATION', 'BREAKTHROUGH']).flatMap(({ statement, name }) => {
    const own = statement.body?.filter(({ keyword }) => keyword.text === 'BREAKTHROUGH') ?? [];
    return own.map((one) => readBreakthrough(new ConfigBlock(one, BREAKTHROUGH_KEYS, block.reading), name));
  });
  return [...loadBulkObservations(block.path('VALUES'), block.reading), ...breakthroughs];
}

/** The indices of `INDEX_LIST`, ascending and each once. It stops once there are more than `most`. */
function listIndices(block: ConfigBlock, most: number): number[] {
  let ranges: [number, number][];
  try {
    ranges = parseIndices('INDEX_LIST', block.text('INDEX_LIST').replace(/,$/, ''));
  } catch (error) {
    throw error instanceof UsageError ? block.invalid('INDEX_LIST', 'a list such as 0,2,5-9') : error;
  }
  const indices = new Set<number>();
  for (const [from, to] of ranges)
    for (let index = from; index <= to && indices.size <= most; index++) indices.add(index);
  return [...indices].sort((a, b) => a - b);
}

/** The indices of `INDEX_LIST` or `INDEX_FILE`, if there is one. A list is cut a little after `most`. */
function loadIndices(block: ConfigBlock, most: number): number[] | undefined {
  const key = block.oneOf('INDEX_LIST', 'INDEX_FILE');
  if (key === undefined) return undefined;
  if (key === 'INDEX_LIST') return listIndices(block, most);
  const indices = loadNumbers(block.path(key), block.reading);
  if (indices.every((index) => Number.isInteger(index) && index >= 0)) return indices;
  throw block.invalid(key, 'a file of whole numbers from 0');
}

/** The index that a lone `VALUE` is compared with. ERT has changed its mind on this, so any but 0 gets a diagnostic. */
function indexOfValue(block: ConfigBlock): number {
  const [index, ...more] = loadIndices(block, 1) ?? [0];
  const warn = (code: string, message: string) => block.warn('VALUE', code, message);
  if (more.length)
    warn('unused-field', 'one VALUE has several indices; as in ERT from 20 on, it is compared with index 0');
  else if (index)
    warn('ambiguous-index', `VALUE is compared with index ${index}, as up to ERT 19; later releases take 0`);
  return more.length ? 0 : index;
}

function loadPoints(block: ConfigBlock): { index: number; value: number; error: number }[] {
  if (!block.oneOf('OBS_FILE', 'VALUE')) throw block.fault('needs OBS_FILE, or VALUE and ERROR');
  if (block.oneOf('OBS_FILE', 'ERROR') !== 'OBS_FILE')
    return [{ index: indexOfValue(block), value: block.number('VALUE'), error: block.positive('ERROR') }];
  const path = block.path('OBS_FILE');
  const points = loadObsFile(path, block.reading);
  const indices = loadIndices(block, points.length) ?? [...points.keys()];
  if (indices.length === points.length) return points.map((point, n) => ({ ...point, index: indices[n] }));
  const relation = indices.length > points.length ? 'more' : 'fewer';
  throw block.fault(`has ${relation} indices than the ${formatCount(points.length)} values in ${path}`);
}

function readGeneral(block: ConfigBlock): Observation[] {
  const moment = readMoment(block) ?? { step: 0 };
  const when = 'step' in moment ? moment : { step: NaN, moment };
  const shared = { type: 'general', key: block.text('DATA'), ...when } as const;
  const points = loadPoints(block).map((point) => ({ ...shared, ...point }));
  return points.map((point) => ({ ...point, name: block.name ?? defaultName(point) }));
}

/** What is written the same in an `RFT_OBSERVATION` and in a row of its table. */
function readMeasurement(fields: Fields, valueKey: string) {
  const value = fields.number(valueKey);
  if (value === -1 && fields.number('ERROR') === 0)
    throw fields.fault("has the value -1 with the error 0, which is fmu-tools' mark of missing data. Remove it");
  const [east, north, tvd] = ['EAST', 'NORTH', 'TVD'].map((key) => fields.number(key));
  const [zone, md] = [fields.optionalText('ZONE'), fields.optionalNumber('MD')];
  return { value, error: fields.positive('ERROR'), time: readErtDate(fields, 'DATE'), east, north, tvd, md, zone };
}

function readRftPoint(block: ConfigBlock): Observation {
  const [well, property] = [block.text('WELL'), block.text('PROPERTY')];
  const measurement = readMeasurement(block, 'VALUE');
  const { time, east, north, tvd, zone } = measurement;
  const [given, day] = [block.text('DATE'), formatTime(time).slice(0, 10)];
  if (given !== day) {
    const message = `${given} is read as ${day}. ERT compares an RFT's date as text, and finds no value unless it is written so`;
    block.warn('DATE', 'bad-date', message);
  }
  const ertName = [well, given, property, [east, north, tvd].map(formatAsPython), zone ?? []].flat().join(':');
  return toRftObservation({ name: block.name ?? ertName, well, property, ...measurement });
}

function readRftTable(block: ConfigBlock): Observation[] {
  const ignored = POINT_KEYS.find((key) => block.has(key));
  if (ignored) block.warn(ignored, 'unused-field', `${ignored} is not used beside CSV`);
  const property = block.optionalText('PROPERTY') ?? 'PRESSURE';
  const required = ['WELL_NAME', 'DATE', property, 'ERROR', 'EAST', 'NORTH', 'TVD'];
  const rows = loadObservationRows(block.path('CSV'), { required, names: ['WELL_NAME', 'ZONE'] }, block.reading);
  return rows.map((row, n) => {
    // ERT names the rows of a table without a name so too.
    const name = `${block.name ?? 'None'}[${n}]`;
    return toRftObservation({ name, well: row.text('WELL_NAME'), property, ...readMeasurement(row, property) });
  });
}

/** Each type that is evaluated: its keys, and how it is read. */
const TYPES: Record<string, [keys: string[], read: (block: ConfigBlock) => Observation | Observation[]]> = {
  SUMMARY_OBSERVATION: [['KEY', 'VALUE', ...ERROR_KEYS, ...TIME_KEYS, ...LOCATION_KEYS], readSummary],
  GENERAL_OBSERVATION: [['DATA', 'VALUE', 'ERROR', 'OBS_FILE', 'INDEX_LIST', 'INDEX_FILE', ...TIME_KEYS], readGeneral],
  HISTORY_OBSERVATION: [[...ERROR_KEYS, 'SEGMENT'], readHistory],
  RFT_OBSERVATION: [
    [...POINT_KEYS, 'PROPERTY', 'CSV', 'LOCALIZATION'],
    (block) => (block.has('CSV') ? readRftTable(block) : readRftPoint(block)),
  ],
  BREAKTHROUGH_OBSERVATION: [BREAKTHROUGH_KEYS, readBreakthrough],
  SUMMARY: [['VALUES', 'WELL'], readBulk],
};
const SKIPPED = ['SEISMIC_OBSERVATION', 'BLOCK_OBSERVATION'];

/** What a declaration can be chosen by, even if it cannot be read. */
function declaredNames(statement: Statement): string[] {
  if (isInclude(statement)) return [];
  const key = statement.body?.find(({ keyword }) => keyword.text === 'KEY' || keyword.text === 'DATA')?.value;
  return [statement.name?.text ?? [], key?.text ?? []].flat();
}

/**
 * The observations of an ERT observation config, in its order. A declaration whose file is missing or unreadable goes to
 * `skip`. `chain` has the files that include this one.
 */
export function loadObsConfig(
  path: string,
  reading: ConfigReading,
  skip: (names: string[], cause: FmuError) => void,
  chain: readonly string[] = [],
): Observation[] {
  const within = including(chain, path);
  const unsupported: Token[] = [];
  const read = (statement: Statement) => {
    const { keyword, body = [] } = statement;
    if (isInclude(statement)) return loadObsConfig(includedPath(statement), reading, skip, within);
    if (Object.hasOwn(TYPES, keyword.text)) {
      const [keys, readType] = TYPES[keyword.text];
      return readType(new ConfigBlock({ ...statement, body: withIncludes(body, reading, within) }, keys, reading));
    }
    if (!/^[A-Z_]+_OBSERVATION$/.test(keyword.text)) {
      const nearest = suggest(keyword.text, [...Object.keys(TYPES), ...SKIPPED]);
      throw faultAt(keyword, `${quote(keyword.text)} is not a type of observation.${nearest}`, 'bad-syntax');
    }
    unsupported.push(keyword);
    return [];
  };
  const lists = Array.from(loadStatements(path, reading), (statement) => {
    try {
      return read(statement);
    } catch (error) {
      if (!(error instanceof NotFoundError || error instanceof FileError)) throw error;
      skip(declaredNames(statement), error);
      return [];
    }
  });
  for (const [type, [first, ...more]] of groupByKey(unsupported, ({ text }) => text)) {
    const which = more.length ? `this and ${formatCount(more.length)} more are` : 'it is';
    const nearest = SKIPPED.includes(type) ? '' : `.${suggest(type, Object.keys(TYPES))}`;
    warnAt(first, 'unsupported-observation', `${type} is not evaluated, so ${which} skipped${nearest}`, reading.call);
  }
  return lists.flat();
}
