import { formatTime } from '../../../base/dates.js';
import { parsePlainNumber } from '../../../io/text/numbers.js';
import { type RftObservation, toRftObservation } from '../model.js';
import { DeclarationKeys, formatAsPython } from './block.js';
import type { ObservationReading } from './reading.js';
import type { Statement } from './syntax.js';
import { loadObservationRows, type ObservationRow } from './table.js';

const POINT_KEYS = ['WELL', 'DATE', 'VALUE', 'ERROR', 'EAST', 'NORTH', 'TVD', 'MD', 'ZONE'];
const NO_DATA = "the value -1 with the error 0, which is fmu-tools' mark of missing data. Remove it";

/** What is written the same inline and in a table. */
function readMeasurement(fields: DeclarationKeys | ObservationRow, valueKey: string) {
  const value = fields.number(valueKey);
  if (value === -1 && parsePlainNumber(fields.text('ERROR')) === 0) throw fields.fault(`has ${NO_DATA}`);
  const [east, north, tvd] = ['EAST', 'NORTH', 'TVD'].map((key) => fields.number(key));
  return { value, error: fields.positive('ERROR'), time: fields.date('DATE'), east, north, tvd };
}

function readInline(block: DeclarationKeys, { settings }: ObservationReading): RftObservation {
  const [well, property] = [block.text('WELL'), block.text('PROPERTY')];
  const measurement = readMeasurement(block, 'VALUE');
  const { time, east, north, tvd } = measurement;
  const [given, day] = [block.text('DATE'), formatTime(time).slice(0, 10)];
  if (given !== day) {
    const message = `${given} is read as ${day}. ERT compares an RFT's date as text, and finds no value unless it is written so`;
    block.warn('bad-date', message, 'DATE');
  }
  const zone = block.has('ZONE') ? block.text('ZONE') : undefined;
  const md = block.has('MD') ? block.number('MD') : NaN;
  const name =
    block.name ?? [well, given, property, [east, north, tvd].map(formatAsPython), zone ?? []].flat().join(':');
  return toRftObservation({ name, well, property, ...measurement, zone, md, ...settings.rft });
}

function loadRows(block: DeclarationKeys, reading: ObservationReading): RftObservation[] {
  const { options, settings, call } = reading;
  const ignored = POINT_KEYS.find((key) => block.has(key));
  if (ignored) block.warn('unused-field', `${ignored} is not used beside CSV`, ignored);
  const property = block.has('PROPERTY') ? block.text('PROPERTY') : 'PRESSURE';
  const required = ['WELL_NAME', 'DATE', property, 'ERROR', 'EAST', 'NORTH', 'TVD'];
  const { rows } = loadObservationRows(block.path('CSV'), { required, names: ['WELL_NAME', 'ZONE'] }, options, call);
  const list: RftObservation[] = [];
  for (const row of rows) {
    list.push(
      toRftObservation({
        // ERT names the rows of a table without a name so too.
        name: `${block.name ?? 'None'}[${row.index}]`,
        well: row.text('WELL_NAME'),
        property,
        ...readMeasurement(row, property),
        zone: row.cell('ZONE'),
        md: row.cell('MD') === undefined ? NaN : row.number('MD'),
        ...settings.rft,
      }),
    );
  }
  return list;
}

/** An `RFT_OBSERVATION`: one point, or a table of them. */
export function loadRftObservations(statement: Statement, reading: ObservationReading): RftObservation[] {
  const block = new DeclarationKeys(statement, [...POINT_KEYS, 'PROPERTY', 'CSV', 'LOCALIZATION'], reading.call);
  return block.has('CSV') ? loadRows(block, reading) : [readInline(block, reading)];
}
