// Up to storage version 24, an experiment's configuration and observations are files beside its index.json. They are read
// into the shape that the index has held since.
import { join } from 'node:path';
import type { Call } from '../base/call.js';
import { formatTime } from '../base/dates.js';
import { FmuError } from '../base/errors.js';
import { listFolder } from '../io/folder.js';
import { JsonFields } from './fields.js';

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

/** A row of the observations of one kind of response, as the index would declare it. */
function toDeclaration(kind: string, cells: Record<string, unknown>): Declaration {
  const row = Object.fromEntries(Object.entries(cells).filter(([, cell]) => !Number.isNaN(cell)));
  const { observation_key: name, response_key: key, observations: value, std: error } = row;
  const own = { ...row, type: `${kind}_observation`, name, value, error };
  if (kind === 'summary') return { ...own, key, date: typeof row.time === 'number' ? formatTime(row.time) : null };
  if (kind === 'gen_data') return { ...own, type: 'general_observation', data: key, restart: row.report_step };
  // An RFT's key is WELL:DATE:PROPERTY.
  const [, well, date, property] = /^(.*):([^:]*):([^:]*)$/.exec(String(key)) ?? [];
  return { ...own, well, date, property };
}

/** The observations, which have a Parquet file for each kind of response. */
async function loadSeparateObservations(folder: string, call: Call): Promise<Declaration[]> {
  const { loadParquetRecords } = await import('../io/tables/parquet/read.js');
  const lists: Declaration[][] = [];
  for (const kind of listFolder(join(folder, 'observations')).filter((name) => /^[a-z_]+$/.test(name))) {
    const rows = await loadParquetRecords(join(folder, 'observations', kind), call);
    lists.push(rows.map((row) => toDeclaration(kind, row)));
  }
  return lists.flat();
}

/** The last version whose releases wrote `DESIGN_MATRIX:` before a design's names in parameters.txt. */
const LAST_WITH_DESIGN_GROUP = 15;

export async function loadSeparateFiles(folder: string, version: number, call: Call) {
  const config = {
    parameter_configuration: loadConfigs(join(folder, 'parameter.json')),
    names_design_group: version <= LAST_WITH_DESIGN_GROUP,
    response_configuration: loadConfigs(join(folder, 'responses.json')),
  };
  try {
    const observations = await loadSeparateObservations(folder, call);
    return { config: new JsonFields({ ...config, observations }, folder) };
  } catch (error) {
    if (!(error instanceof FmuError)) throw error;
    return { config: new JsonFields(config, folder), observationsFault: error };
  }
}
