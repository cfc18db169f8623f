import type { Observations } from '../analysis/observations/observations.js';
import type { CallOptions } from '../base/call.js';
import { toList } from '../base/options.js';
import type { Results } from '../ensemble/results.js';
import { beginCall, requireMembers, scopeOf } from '../model/scope.js';
import { type Convention, CONVENTIONS } from '../series/statistics.js';
import { priorFirst } from './chart.js';
import { renderPage } from './page/page.js';
import { toObservationList } from './plots/observed.js';
import { loadCanvas } from './svg/canvas.js';
import { coloursOf } from './svg/colours.js';

/** The options of `reportHtml`. */
export interface ReportOptions extends CallOptions {
  /** The page's heading. By default it has the source's name. */
  title?: string | undefined;
  /** Observations, or the path of their file, for the misfit and the charts. */
  observations?: Observations | string | undefined;
  /** Keys or wildcards of the vectors to draw. By default the main field vectors. */
  columnKeys?: string | readonly string[] | undefined;
  /** Whether the legends call the low value P10 (`statistical`, the default) or P90 (`oil`). */
  convention?: Convention | undefined;
}

const RULES = { title: 'string', observations: 'any', columnKeys: 'strings', convention: CONVENTIONS } as const;

/**
 * The quality-control report, as the text of one HTML page that needs no script and no network. It gives what failed
 * and why, step run times, field vectors, parameters, correlations, misfit, and all the warnings.
 */
export async function reportHtml(source: Results, options: ReportOptions = {}): Promise<string> {
  const scope = priorFirst(scopeOf(source, 'reportHtml: the source'));
  const call = beginCall(scope, 'reportHtml', options, RULES);
  requireMembers(scope, call);
  const name = (source as { name?: string }).name ?? scope.parts[0].members[0].runpath;
  const { title = name ? `QC report: ${name}` : 'QC report', columnKeys, convention } = options;
  const colours = coloursOf(scope.parts.map(({ name = '' }) => name));
  const context = { scope, call, canvas: await loadCanvas(), colours, convention, columnKeys: toList(columnKeys) };
  return (await renderPage(context, title, await toObservationList(options.observations, call))).text;
}
