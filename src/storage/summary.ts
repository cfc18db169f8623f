import type { Call } from '../base/call.js';
import { DataError, NotFoundError } from '../base/errors.js';
import { strided } from '../base/strided.js';
import type { Catalog } from '../eclipse/summary/catalog.js';
import type { StepSource } from '../eclipse/summary/step-source.js';
import { settle } from '../io/disk/settle.js';
import { kindOfPath } from '../io/folder.js';
import { sharedHeaderNow } from '../io/header-cache.js';
import type { TableFile } from '../io/tables/read.js';
import { catalogOfFields } from '../results/summary/run/table-steps.js';
import { storedNumbers, textsOf, timesOf } from './columns.js';
import { openStoredTable } from './files.js';

function sharedCatalog(keys: readonly string[]): Catalog {
  const make = () => catalogOfFields(keys.map((name) => ({ name, type: 'float32' })));
  return sharedHeaderNow(['stored summary', JSON.stringify(keys)], make);
}

/** The file has a row for each value, sorted by time. `rows` tells where each vector has each step. */
async function loadLayout(file: TableFile, path: string, call: Call) {
  const labels = await file.read(['response_key', 'time'], call);
  const [names, dates] = [textsOf(labels, 'response_key', path), timesOf(labels, 'time', path)];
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
  return { keys: Array.from(columns.keys(), String), times, rows };
}

/** The layout less its `rows`, which are too large to keep for every realization. */
async function loadOutline(file: TableFile, path: string, call: Call) {
  const { keys, times, rows } = await loadLayout(file, path, call);
  return { catalog: sharedCatalog(keys), width: keys.length, times, isInOrder: rows.every((row, n) => row === n) };
}

/** Opens a realization's summary.parquet, which has the report steps alone, without units or the start date. */
export async function openStoredSummary(path: string, call: Call): Promise<StepSource> {
  if (!(await settle(call, () => kindOfPath(path))))
    throw new NotFoundError('missing-file', 'ERT has stored no summary for it');
  const file = await openStoredTable(path, call);
  const { catalog, width, times, isInOrder } = await loadOutline(file, path, call);
  const steps = { times, reports: new Uint8Array(times.length).fill(1), stepOffsets: strided(times.length, width) };
  const loadValues = async () => {
    const stored = storedNumbers(await file.read(['values'], call), 'values', path);
    if (isInOrder && !(stored instanceof Int32Array)) return stored;
    return Float64Array.from((await loadLayout(file, path, call)).rows, (row) => stored[row]);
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
