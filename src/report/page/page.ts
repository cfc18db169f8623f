import { CallError } from '../../base/call.js';
import { FmuError, NotFoundError, UsageError } from '../../base/errors.js';
import { plural, shorten } from '../labels.js';
import { type Content, type Markup, markup } from '../markup.js';
import { note } from './blocks.js';
import type { Context } from './context.js';
import { failuresSection, loadRuns, verdict } from './failures.js';
import { parametersSection } from './parameters.js';
import { stepsSection } from './steps.js';
import { STYLE } from './style.js';
import { vectorsSection } from './vectors.js';
import { warningsSection } from './warnings.js';

/** A browser then runs and fetches nothing, whatever the page holds. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

/** A section whose data is missing or bad says so, since a report is most needed when things have gone wrong. */
async function attempt(context: Context, section: (context: Context) => Content | Promise<Content>): Promise<Content> {
  const { call, columnKeys } = context;
  await call.pace();
  try {
    return await section(context);
  } catch (error) {
    if (!(error instanceof FmuError) || error instanceof UsageError) throw error;
    if (error instanceof CallError && call.options.strict) throw error;
    if (error.code === 'unknown-key' && section === vectorsSection && columnKeys.length) throw error;
    const cause = error.message.split('\n')[0].replace(`${call.name}: `, '');
    if (!(error instanceof NotFoundError)) call.warn({ path: error.path }, error.code, cause);
    return note(`Nothing to show: ${shorten(cause, 500)}`);
  }
}

/** The whole page. It ends the call, so that it can list all its warnings. */
export async function renderPage(context: Context, title: string): Promise<Markup> {
  const runs = await loadRuns(context);
  const sections: [id: string, heading: string, content: Content][] = [
    ['failures', 'Failures', failuresSection(context, runs)],
    ['steps', 'Step run times', await attempt(context, stepsSection)],
    ['vectors', context.columnKeys.length ? 'Vectors' : 'Field vectors', await attempt(context, vectorsSection)],
    ['parameters', 'Parameters', await attempt(context, parametersSection)],
  ];
  const diagnostics = context.call.finish();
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
<p id="verdict">${verdict(runs)}${diagnostics.length > 0 && markup`<a class="badge warn" href="#warnings">${plural(diagnostics.length, 'warning')}</a>`}</p></header>
<nav><div>${sections.map(([id, heading]) => markup`<a href="#${id}">${heading}</a>`)}</div></nav>
<main>
${sections.map(([id, heading, content]) => markup`<section id="${id}"><h2>${heading}</h2>\n${content}</section>\n`)}</main>
</body>
</html>
`;
}
