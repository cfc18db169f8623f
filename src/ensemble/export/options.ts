import type { CallOptions } from '../../base/call.js';
import type { SmryOptions } from '../../results/summary/options.js';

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
