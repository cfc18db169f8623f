import { formatTime } from '../../../base/dates.js';
import { parsePlainNumber } from '../../../io/text/numbers.js';
import { type RftObservation, toRftObservation } from '../model.js';
import { DeclarationKeys, Fields, formatAsPython } from './block.js';
import type { ObservationReading } from './main-config.js';
import type { Statement } from './syntax.js';
import { loadObservationRows } from './table.js';

const POINT_KEYS = ['WELL', 'DATE', 'VALUE', 'ERROR', 'EAST', 'NORTH', 'TVD', 'MD', 'ZONE'];
const NO_DATA = "the value -1 with the error 0, which is fmu-tools' mark of missing data. Remove it";

/** What is written the same inline and in a table. */
function readMeasurement(fields: Fields, valueKey: string) {
  const value = fields.number(valueKey);
  if (value === -1 && parsePlainNumber(fields.text('ERROR')) === 0) throw fields.fault(`has ${NO_DATA}`);
  const [east, north, tvd] = ['EAST', 'NORTH', 'TVD'].map((key) => fields.number(key));
  const zone = fields.has('ZONE') ? fields.text('ZONE') : undefined;
  const md = fields.has('MD') ? fields.number('MD') : NaN;
  return { value, error: fields.positive('ERROR'), time: fields.date('DATE'), east, north, tvd, md, zone };
}

function readInline(block: DeclarationKeys, { settings }: ObservationReading): RftObservation {
  const [well, property] = [block.text('WELL'), block.text('PROPERTY')];
  const measurement = readMeasurement(block, 'VALUE');
  const { time, east, north, tvd, zone } = measurement;
  const [given, day] = [block.text('DATE'), formatTime(time).slice(0, 10)];
  if (given !== day) {
    const message = `${given} is read as ${day}. ERT compares an RFT's date as text, and finds no value unless it is written so`;
    block.warn('bad-date', message, 'DATE');
  }
  const name =
    block.name ?? [well, given, property, [east, north, tvd].map(formatAsPython), zone ?? []].flat().join(':');
  return toRftObservation({ name, well, property, ...measurement, ...settings.rft });
}

function loadRows(block: DeclarationKeys, reading: ObservationReading): RftObservation[] {
  const { options, settings, call } = reading;
  const ignored = POINT_KEYS.find((key) => block.has(key));
  if (ignored) block.warn('unused-field', `${ignored} is not used beside CSV`, ignored);
  const property = block.has('PROPERTY') ? block.text('PROPERTY') : 'PRESSURE';
  const required = ['WELL_NAME', 'DATE', property, 'ERROR', 'EAST', 'NORTH', 'TVD'];
  const { rows } = loadObservationRows(block.path('CSV'), { required, names: ['WELL_NAME', 'ZONE'] }, options, call);
  return rows.map((row) => {
    // ERT names the rows of a table without a name so too.
    const name = `${block.name ?? 'None'}[${row.index}]`;
    const well = row.text('WELL_NAME');
    return toRftObservation({ name, well, property, ...readMeasurement(row, property), ...settings.rft });
  });
}

/** An `RFT_OBSERVATION`: one point, or a table of them. */
export function loadRftObservations(statement: Statement, reading: ObservationReading): RftObservation[] {
  const block = new DeclarationKeys(statement, [...POINT_KEYS, 'PROPERTY', 'CSV', 'LOCALIZATION'], reading.call);
  return block.has('CSV') ? loadRows(block, reading) : [readInline(block, reading)];
}
