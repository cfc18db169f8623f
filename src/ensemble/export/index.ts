import type { CallOptions } from '../../base/call.js';
import { checkValue } from '../../base/options.js';
import type { Frame } from '../../frame/frame.js';
import { beginCall, scopeOf } from '../../model/scope.js';
import { SMRY_RULES, type SmryOptions } from '../../results/summary/options.js';
import { frameFrom } from '../calls.js';
import type { Results } from '../results.js';

/** The options of `convert`. */
export interface ConvertOptions extends CallOptions {
  /** Keys or wildcards. By default every vector, TIME included. */
  columnKeys?: string | readonly string[] | undefined;
  /** The folder in each runpath to write `<CASE>.arrow` in. By default `share/results/unsmry`. */
  folder?: string | undefined;
  /** For one case: the `.arrow` file to write. It cannot be combined with `folder`. */
  output?: string | undefined;
}

/** The options of `exportParquet`: those of `getSmry`, and these. */
export interface ExportOptions extends SmryOptions {
  /** Add each realization's parameters to its rows. */
  parameters?: boolean | undefined;
  /** Replace an earlier export in the folder. Nothing else is ever replaced. */
  overwrite?: boolean | undefined;
}

/**
 * Writes each realization's summary as `share/results/unsmry/<CASE>.arrow` in its runpath, replacing a file of that
 * name. webviz reads these, and an ensemble opens from them alone. Returns `PATH`, `STEPS`, `VECTORS` and `UNFINISHED`
 * (the reason, if any) for each file. A file with steps that the simulator's files have lost is never replaced. That, and
 * any finished run that could not be converted, gets the diagnostic `not-converted`.
 *
 * @example
 * await convert(ens, { columnKeys: 'F*' });
 */
export function convert(source: Results, options: ConvertOptions = {}): Promise<Frame> {
  const rules = { columnKeys: 'strings', folder: 'string', output: 'string' } as const;
  return frameFrom(source, 'convert', options, rules, async (scope, call) =>
    (await import('./convert.js')).convertScope(scope, options, call),
  );
}

/**
 * Writes the rows of `getSmry` as `ENSEMBLE=<name>/REAL=<index>/smry.parquet` in a new or empty folder, holding one
 * realization in memory at a time. The folder appears whole or not at all. Returns `PATH` and `ROWS` for each file.
 *
 * @example
 * await exportParquet(set, 'smry', { columnKeys: 'F*', timeIndex: 'yearly', parameters: true });
 */
export function exportParquet(source: Results, folder: string, options: ExportOptions = {}): Promise<Frame> {
  const rules = { ...SMRY_RULES, parameters: 'boolean', overwrite: 'boolean' } as const;
  return frameFrom(source, 'exportParquet', options, rules, async (scope, call) => {
    checkValue('exportParquet: the folder', folder, 'string');
    return (await import('./partitions.js')).exportPartitions(scope, folder, options, call);
  });
}

/**
 * Writes the CSV file of ERT's `CSV_EXPORT2` job: the summary vectors of each realization over its own span, monthly by
 * default, and then its parameters.
 */
export async function csvExport2(source: Results, path: string, options: SmryOptions = {}): Promise<void> {
  const scope = scopeOf(source, 'csvExport2: the source');
  const call = beginCall(scope, 'csvExport2', options, SMRY_RULES);
  checkValue('csvExport2: the path', path, 'string');
  await (await import('./csv-export2.js')).writeCsvExport2(scope, path, options, call);
  call.finish();
}
