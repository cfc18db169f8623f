import type { Observations } from '../analysis/observations/observations.js';
import type { CallOptions } from '../base/call.js';
import { UsageError } from '../base/errors.js';
import { toList } from '../base/options.js';
import { spell } from '../base/spelling.js';
import type { Results } from '../ensemble/results.js';
import { beginCall, requireMembers, scopeOf } from '../model/scope.js';
import { type Convention, CONVENTIONS } from '../series/statistics.js';
import { priorFirst } from '../analysis/iteration.js';
import { Embedder } from './page/embedder.js';
import { describeState, loadRuns } from './page/failures.js';
import { renderPage } from './page/page.js';
import { toObservationList } from '../analysis/observations/given.js';
import { loadCanvas } from './svg/canvas.js';
import { coloursOf } from './svg/colours.js';

/** The options of `reportHtml`. */
export interface ReportOptions extends CallOptions {
  /** The page's heading. By default it has the source's name. */
  title?: string | undefined;
  /** Observations, or the path of their file, for the misfit and the charts. */
  observations?: Observations | string | undefined;
  /** Keys or wildcards of the vectors to draw, which also come first in the explorer. By default the main field vectors. */
  columnKeys?: string | readonly string[] | undefined;
  /** Whether the legends call the low value P10 (`statistical`, the default) or P90 (`oil`). */
  convention?: Convention | undefined;
  /** The files of in-place volumes in each runpath. By default those that RMS and fmu-dataio write. */
  volumes?: string | readonly string[] | undefined;
  /** The megabytes that the explorer's vectors may take, up to 400. By default 10. With 0 there is no explorer. */
  budget?: number | undefined;
}

const RULES = {
  title: 'string',
  observations: 'any',
  columnKeys: 'strings',
  convention: CONVENTIONS,
  volumes: 'strings',
  budget: 'number',
} as const;
/** In megabytes. The page is one string, and Node's longest has 512 million characters. */
const BUDGET = { usual: 10, largest: 400 };

/**
 * The quality-control report, as the text of one HTML page that needs no network. It gives what failed and why, the
 * vectors, parameters, volumes and misfit, and all the warnings. In a browser its vectors can be explored.
 *
 * @example
 * await writePage('qc.html', await reportHtml(set, { observations: obs }));
 */
export async function reportHtml(source: Results, options: ReportOptions = {}): Promise<string> {
  const scope = priorFirst(scopeOf(source, 'reportHtml: the source'));
  const call = beginCall(scope, 'reportHtml', options, RULES);
  requireMembers(scope, call);
  const name = (source as { name?: string }).name ?? scope.parts[0].members[0].runpath;
  const { title = name ? `QC report: ${name}` : 'QC report', columnKeys, convention, budget = BUDGET.usual } = options;
  if (!(budget >= 0 && budget <= BUDGET.largest)) {
    const range = `from 0 to ${BUDGET.largest} megabytes`;
    throw new UsageError('bad-option', `reportHtml: ${spell('budget')} must be ${range}, not ${budget}.`);
  }
  const observations = await toObservationList(options.observations, call);
  const runs = await loadRuns(scope, call);
  const context = {
    scope,
    call,
    canvas: await loadCanvas(),
    colours: coloursOf(scope.parts.map(({ name = '' }) => name)),
    convention,
    columnKeys: toList(columnKeys),
    volumes: toList(options.volumes),
    budget: Math.round(1e6 * budget),
    embedder: new Embedder(scope, runs.map(describeState)),
    verdict: new Map(),
  };
  return (await renderPage(context, title, runs, observations)).text;
}
