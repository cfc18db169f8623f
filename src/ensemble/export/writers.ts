// The public functions that write results as files. The work of each is loaded at its first use.
import { Frame } from '../../frame/frame.js';
import { stateOf } from '../../model/state.js';
import { SMRY_RULES, type SmryOptions } from '../../results/summary/options.js';
import { frameFrom } from '../calls.js';
import type { Results } from '../results.js';
import type { ConvertOptions } from './convert.js';
import type { ExportOptions } from './partitions.js';

/**
 * Writes each realization's summary as `share/results/unsmry/<CASE>.arrow` in its runpath, replacing a file of that
 * name. webviz reads these, and an ensemble opens from them alone. Returns `PATH`, `STEPS`, `VECTORS` and `UNFINISHED`
 * (the reason, if any) for each file. A file with steps that the simulator's files have lost is never replaced. That, and
 * any finished run that could not be converted, gets the diagnostic `not-converted`.
 *
 * @example
 * await convert(ens, { columnKeys: 'F*' });
 */
export async function convert(source: Results, options: ConvertOptions = {}): Promise<Frame> {
  const state = stateOf(source);
  const { convertRuns } = await import('./convert.js');
  const rules = { columnKeys: 'strings', folder: 'string', output: 'string' } as const;
  return frameFrom(state, 'convert', rules, convertRuns, options);
}

/**
 * Writes the rows of `getSmry` as `ENSEMBLE=<name>/REAL=<index>/smry.parquet` in a new or empty folder, holding one
 * realization in memory at a time. The folder appears whole or not at all. Returns `PATH` and `ROWS` for each file.
 *
 * @example
 * await exportParquet(set, 'smry', { columnKeys: 'F*', timeIndex: 'yearly', parameters: true });
 */
export async function exportParquet(source: Results, folder: string, options: ExportOptions = {}): Promise<Frame> {
  const state = stateOf(source);
  const { exportPartitions } = await import('./partitions.js');
  const rules = { ...SMRY_RULES, parameters: 'boolean', overwrite: 'boolean' } as const;
  return frameFrom(state, 'exportParquet', rules, exportPartitions, folder, options);
}

/**
 * Writes the CSV file of ERT's `CSV_EXPORT2` job: the summary vectors of each realization over its own span, monthly by
 * default, and then its parameters.
 */
export async function csvExport2(source: Results, path: string, options: SmryOptions = {}): Promise<void> {
  const state = stateOf(source, 'csvExport2: the source');
  const { writeCsvExport2 } = await import('./csv-export2.js');
  return writeCsvExport2(state, path, options);
}
