// Up to storage version 24, an experiment's configuration and observations are files beside its index.json. They are read
// into the shape that the index has held since.
import { join } from 'node:path';
import type { Call } from '../base/call.js';
import { formatTime } from '../base/dates.js';
import { listFolder } from '../io/folder.js';
import { findColumn, type Table } from '../table/column.js';
import { JsonFields } from './fields.js';
import { loadStoredTable, storedNumbers, textsOf, timesOf } from './files.js';

type Declaration = Record<string, unknown>;

/** Version 11 has the name of a Python class where later ones have a `type`. */
const TYPE_OF_CLASS = new Map([
  ['GenKwConfig', 'gen_kw'],
  ['GenDataConfig', 'gen_data'],
  ['SummaryConfig', 'summary'],
]);

function loadConfigs(path: string): Declaration[] {
  const file = JsonFields.load(path);
  return Object.keys(file.values).map((name) => {
    const config = file.object(name);
    if (config.has('type')) return config.values;
    const className = config.text('_ert_kind');
    return { ...config.values, type: TYPE_OF_CLASS.get(className) ?? className };
  });
}

/** The last version whose releases wrote `DESIGN_MATRIX:` before a design's names in parameters.txt. */
const LAST_WITH_DESIGN_GROUP = 15;

export function loadSeparateConfig(folder: string, version: number): JsonFields {
  const config = {
    parameter_configuration: loadConfigs(join(folder, 'parameter.json')),
    names_design_group: version <= LAST_WITH_DESIGN_GROUP,
    response_configuration: loadConfigs(join(folder, 'responses.json')),
  };
  return new JsonFields(config, folder);
}

/** What an observation of one kind of response has beyond its name, value and error, by row. */
function ownFields(kind: string, table: Table, path: string): (row: number) => Declaration {
  const keys = textsOf(table, 'response_key', path);
  if (kind === 'summary') {
    const times = timesOf(table, 'time', path);
    return (row) => ({ type: 'summary_observation', key: keys[row], date: formatTime(times[row]) });
  }
  if (kind === 'gen_data') {
    const [steps, indices] = ['report_step', 'index'].map((name) => storedNumbers(table, name, path));
    return (row) => ({ type: 'general_observation', data: keys[row], restart: steps[row], index: indices[row] });
  }
  if (kind !== 'rft') return () => ({ type: `${kind}_observation` });
  const cell = (name: string, row: number) => {
    const value = findColumn(table, name)?.values[row];
    return Number.isNaN(value) ? null : value;
  };
  return (row) => {
    // The key is WELL:DATE:PROPERTY.
    const parts = keys[row]?.split(':') ?? [];
    const place = ['east', 'north', 'tvd', 'md', 'zone'].map((name) => [name, cell(name, row)] as const);
    const [date, property] = parts.slice(-2);
    return {
      type: 'rft_observation',
      well: parts.slice(0, -2).join(':'),
      date,
      property,
      ...Object.fromEntries(place),
    };
  };
}

/** The observations, which have a Parquet file for each kind of response. */
export async function loadSeparateObservations(folder: string, call: Call): Promise<Declaration[]> {
  const lists: Declaration[][] = [];
  for (const kind of listFolder(join(folder, 'observations')).filter((name) => /^[a-z_]+$/.test(name))) {
    const path = join(folder, 'observations', kind);
    const table = await loadStoredTable(path, undefined, call);
    if (!table.numRows) continue;
    const [values, errors] = ['observations', 'std'].map((name) => storedNumbers(table, name, path));
    const own = ownFields(kind, table, path);
    const names = textsOf(table, 'observation_key', path);
    lists.push(names.map((name, row) => ({ name, value: values[row], error: errors[row], ...own(row) })));
  }
  return lists.flat();
}
