import type { Call } from '../../base/call.js';
import type { Scope } from '../../model/scope.js';
import type { Convention } from '../../series/statistics.js';
import type { Plotter } from '../svg/plotter.js';
import type { Embedder } from './embedder.js';
import type { ReportVerdict } from './verdict.js';

/** What every section of the report is made from. */
export interface ReportContext {
  readonly scope: Scope;
  readonly call: Call;
  readonly plotter: Plotter;
  /** By ensemble. */
  readonly colours: ReadonlyMap<string, string>;
  readonly convention: Convention | undefined;
  /** The vectors to draw in place of the usual ones. */
  readonly columnKeys: readonly string[];
  /** The files of volumes to show in place of those in the usual places. */
  readonly volumes: readonly string[];
  /** The characters that the explorer's vectors may take. */
  readonly budget: number;
  readonly embedder: Embedder;
  readonly verdict: ReportVerdict;
}

/** The widths of figures that stand two, three and four in a row. */
export const HALF = 580;
export const THIRD = 382;
export const QUARTER = 284;
