import type { Observation } from '../../analysis/observations/model.js';
import { type Call, CallError } from '../../base/call.js';
import { FmuError, NotFoundError, UsageError } from '../../base/errors.js';
import { plural, shorten } from '../labels.js';
import { type Content, Markup, markup } from '../markup.js';
import { resolveObservations } from '../plots/observed.js';
import { note } from './blocks.js';
import type { ReportContext } from './context.js';
import { correlationsSection } from './correlations.js';
import { failuresSection, findShortRuns, loadRuns, verdict } from './failures.js';
import { misfitSection } from './misfit.js';
import { parametersSection } from './parameters.js';
import { stepsSection } from './steps.js';
import { STYLE } from './style.js';
import { loadVectors, vectorsSection } from './vectors.js';
import { warningsSection } from './warnings.js';

/** A browser then runs and fetches nothing, whatever the page holds. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

/** Missing or bad data gives a sentence in place of the result, since a report is most needed when things go wrong. */
async function attempt<T>(
  call: Call,
  work: () => T | Promise<T>,
  asked?: 'keys' | 'observations',
): Promise<T | Markup> {
  await call.pace();
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof FmuError) || error instanceof UsageError) throw error;
    if (asked === 'keys' && error.code === 'unknown-key') throw error;
    if (error instanceof CallError && call.options.strict) throw error;
    const cause = error.message.split('\n')[0].replace(`${call.name}: `, '');
    if (asked || !(error instanceof NotFoundError)) call.warn({ path: error.path }, error.code, cause);
    return note(`Nothing to show: ${shorten(cause, 500)}`);
  }
}

/** The whole page. It ends the call, so that it can list all its warnings. */
export async function renderPage(
  context: ReportContext,
  title: string,
  given: readonly Observation[],
): Promise<Markup> {
  const { scope, call } = context;
  const hasKeys = context.columnKeys.length > 0;
  const runs = await loadRuns(context);
  const vectors = await attempt(call, () => loadVectors(context), hasKeys ? 'keys' : undefined);
  const short = vectors instanceof Markup ? [] : findShortRuns(runs, call.diagnostics);
  const observed = await attempt(call, () => resolveObservations(scope, given, call), 'observations');
  const points = observed instanceof Markup ? given : observed;
  const fans = vectors instanceof Markup ? [] : vectors.fans;
  const sections: [id: string, heading: string, content: Content][] = [
    ['failures', 'Failures', failuresSection(context, runs, short)],
    ['steps', 'Step run times', await attempt(call, () => stepsSection(context))],
    [
      'vectors',
      hasKeys ? 'Vectors' : 'Field vectors',
      vectors instanceof Markup ? vectors : await vectorsSection(context, vectors, points),
    ],
    ['parameters', 'Parameters', await attempt(call, () => parametersSection(context))],
    ['correlations', 'Correlations', await attempt(call, () => correlationsSection(context, fans))],
    [
      'misfit',
      'Misfit',
      observed instanceof Markup
        ? observed
        : await attempt(call, () => misfitSection(context, observed), 'observations'),
    ],
  ];
  const diagnostics = call.finish();
  sections.push(['warnings', 'Warnings', warningsSection(diagnostics)]);
  const written = new Date().toISOString().slice(0, 16).replace('T', ' ');
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${STYLE}</style>
</head>
<body>
<header><h1>${title}</h1>${note(`Written by fmu-frames on ${written} UTC`)}
<p id="verdict">${verdict(runs, short)}${diagnostics.length > 0 && markup`<a class="badge warn" href="#warnings">${plural(diagnostics.length, 'warning')}</a>`}</p></header>
<nav><div>${sections.map(([id, heading]) => markup`<a href="#${id}">${heading}</a>`)}</div></nav>
<main>
${sections.map(([id, heading, content]) => markup`<section id="${id}"><h2>${heading}</h2>\n${content}</section>\n`)}</main>
</body>
</html>
`;
}
