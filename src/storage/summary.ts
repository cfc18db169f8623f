import type { Call } from '../base/call.js';
import { DataError, NotFoundError } from '../base/errors.js';
import type { Catalog } from '../eclipse/summary/catalog.js';
import type { StepSource } from '../eclipse/summary/step-source.js';
import { kindOfPathAsync } from '../io/folder.js';
import { sharedHeader } from '../io/header-cache.js';
import { openTableFile, type TableFile } from '../io/tables/read.js';
import { catalogOfFields } from '../results/summary/run/table-steps.js';
import { strided } from '../series/resample.js';
import { storedNumbers, storedValues } from './fields.js';

function sharedCatalog(keys: readonly string[]): Catalog {
  const make = () => catalogOfFields(keys.map((name) => ({ name, type: 'float32' })));
  return sharedHeader(['stored summary', JSON.stringify(keys)], make);
}

const LABELS = ['response_key', 'time'];

/** The file has a row for each value, sorted by time. `rows` tells where each vector has each step, if they are not in order. */
async function decodeLayout(file: TableFile, path: string, call: Call) {
  const labels = await file.read(LABELS, call);
  const names = storedValues(labels, 'response_key', 'text', path);
  const dates = storedValues(labels, 'time', 'date', path);
  if (!names.length) throw new DataError('truncated', 'it holds no steps', { path });
  const columns = new Map<string | null, number>();
  const columnOfRow = new Int32Array(names.length);
  for (let row = 0; row < names.length; row++) {
    // Mostly a row repeats the key that stood one step before, which is quicker to see than to look up.
    const before = row - columns.size;
    const column = before < row && names[before] === names[row] ? columnOfRow[before] : columns.get(names[row]);
    columnOfRow[row] = column ?? columns.set(names[row], columns.size).size - 1;
  }
  const width = columns.size;
  const times = dates.filter((_, row) => columnOfRow[row] === 0);
  const [filled, rows] = [new Int32Array(width), new Int32Array(names.length)];
  let isWhole = names.length === width * times.length && times.every((time, n) => time >= (times[n - 1] ?? time));
  for (let row = 0; isWhole && row < names.length; row++) {
    const step = filled[columnOfRow[row]]++;
    isWhole = dates[row] === times[step];
    rows[step * width + columnOfRow[row]] = row;
  }
  if (!isWhole) throw new DataError('corrupt', 'its vectors do not all have the same ascending dates', { path });
  const catalog = sharedCatalog(Array.from(columns.keys(), String));
  return { catalog, width, times, rows: rows.every((row, n) => row === n) ? undefined : rows };
}

/** Opens a realization's summary.parquet, which has the report steps alone, without units or the start date. */
export async function openStoredSummary(path: string, call: Call): Promise<StepSource> {
  if (!(await kindOfPathAsync(path, call))) throw new NotFoundError('missing-file', 'ERT has stored no summary for it');
  const file = await openTableFile(path, call);
  // Most realizations have the same keys and times, which are then decoded once. An error must still name this file.
  const decode = () => decodeLayout(file, path, call);
  const layout = sharedHeader(['stored summary labels', ...(await file.readStored(LABELS, call))], decode);
  const { catalog, width, times, rows } = await layout.catch(decode);
  const steps = { times, reports: new Uint8Array(times.length).fill(1), stepOffsets: strided(times.length, width) };
  const loadValues = async () => {
    const stored = storedNumbers(await file.read(['values'], call), 'values', path);
    if (rows) return Float64Array.from(rows, (row) => stored[row]);
    return stored instanceof Int32Array ? Float64Array.from(stored) : stored;
  };
  return {
    path,
    catalog,
    start: times[0],
    end: times[times.length - 1],
    cut: undefined,
    reportsOnly: true,
    async read(columns) {
      const values = columns.length ? await loadValues() : new Float32Array(0);
      return { ...steps, values, columnOffsets: Int32Array.from(columns) };
    },
  };
}
