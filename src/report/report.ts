import { createHash } from 'node:crypto';
import { priorFirst } from '../analysis/iteration.js';
import { Observations } from '../analysis/observations/observations.js';
import type { CallOptions } from '../base/call.js';
import { UsageError } from '../base/errors.js';
import { toList } from '../base/options.js';
import { formatOption } from '../base/command-names.js';
import type { Results } from '../ensemble/results.js';
import { beginCall, ensembleNamesOf, requireMembers, stateOf } from '../model/state.js';
import { type Convention, CONVENTIONS } from '../series/statistics.js';
import { colourEnsembles } from './charts/ensembles.js';
import { Markup, markup } from './markup.js';
import { note } from './page/blocks.js';
import type { ReportContext } from './page/context.js';
import { Embedder } from './page/embedder.js';
import { describeState, loadRuns } from './page/failures.js';
import { makeSections, type PageSection } from './page/sections.js';
import { STYLE } from './page/style.js';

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

/** The topics of the verdict in their order, by the id of the section that each links to. */
const TOPICS = {
  failures: 'Runs',
  misfit: 'Match',
  wells: 'Worst wells',
  parameters: 'Parameters',
  coverage: 'Outliers',
  warnings: 'Warnings',
};

/** A browser then fetches nothing and runs only this script, whatever the page holds. */
function policyFor(script: string): string {
  const hash = createHash('sha256').update(script).digest('base64');
  return `default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'`;
}

async function renderPage(context: ReportContext, title: string, sections: readonly PageSection[]): Promise<Markup> {
  const { SCRIPT, UPLOT_STYLE } = await import('virtual:page-script');
  const data = await context.embedder.finish(context, context.convention === 'oil');
  const verdict = Object.entries(TOPICS).map(([id, topic]) => {
    const finding = context.verdict.get(id);
    return (
      finding && markup`<a class="${finding.tone}" href="#${id}"><b>${topic}</b> <span>${finding.text}</span></a>\n`
    );
  });
  const written = new Date().toISOString().slice(0, 16).replace('T', ' ');
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policyFor(SCRIPT)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${new Markup(UPLOT_STYLE)}${STYLE}</style>
</head>
<body>
<header><h1>${title}</h1>${note(`Written by fmu-frames on ${written} UTC`)}
<div id="verdict">${verdict}</div></header>
<nav><div>${sections.map(({ id, heading }) => markup`<a href="#${id}">${heading}</a>`)}</div></nav>
<main>
${sections.map(({ id, heading, content }) => markup`<section id="${id}"><h2>${heading}</h2>\n${content}</section>\n`)}</main>
${data}<script>${new Markup(SCRIPT)}</script>
</body>
</html>
`;
}

/**
 * The quality-control report, as the text of one HTML page that needs no network. It gives what failed and why, the
 * vectors, parameters, volumes and misfit, and all the warnings. In a browser its vectors can be explored.
 *
 * @example
 * await writePage('qc.html', await reportHtml(set, { observations: obs }));
 */
export async function reportHtml(source: Results, options: ReportOptions = {}): Promise<string> {
  const state = priorFirst(stateOf(source, 'reportHtml: the source'));
  const call = beginCall(state, 'reportHtml', options, RULES);
  requireMembers(state, call);
  const name = (source as { name?: string }).name ?? state.ensembles[0].members[0].runpath;
  const { title = name ? `QC report: ${name}` : 'QC report', columnKeys, convention, budget = BUDGET.usual } = options;
  if (!(budget >= 0 && budget <= BUDGET.largest)) {
    const range = `from 0 to ${BUDGET.largest} megabytes`;
    throw new UsageError('bad-option', `reportHtml: ${formatOption('budget')} must be ${range}, not ${budget}.`);
  }
  const { list: observations } = await Observations.fromOption(options.observations, call);
  const runs = await loadRuns(state, call);
  const colourOf = colourEnsembles(ensembleNamesOf(state));
  const pageRuns = state.ensembles
    .flatMap(({ name: ensemble = '', members }) => members.map(({ realization }) => ({ ensemble, realization })))
    .map((run, n) => ({ ...run, colour: colourOf(run.ensemble), state: describeState(runs[n]) }));
  const context = {
    state,
    call,
    colourOf,
    runs,
    observations,
    convention,
    columnKeys: toList(columnKeys),
    volumes: toList(options.volumes),
    budget: Math.round(1e6 * budget),
    embedder: new Embedder(pageRuns),
    verdict: new Map(),
  };
  return (await renderPage(context, title, await makeSections(context))).text;
}
