import { createHash } from 'node:crypto';
import type { Observation } from '../../analysis/observations/model.js';
import { Markup, markup } from '../markup.js';
import { note } from './blocks.js';
import type { ReportContext } from './context.js';
import type { RunOutcome } from './failures.js';
import { makeSections } from './sections.js';
import { LIVE_STYLE, STYLE } from './style.js';
import { renderVerdict } from './verdict.js';

/** A browser then fetches nothing and runs only this script, whatever the page holds. */
function policyFor(script: string): string {
  const hash = createHash('sha256').update(script).digest('base64');
  return `default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'`;
}

/** The whole page. It ends the call, so that it can list all its warnings. */
export async function renderPage(
  context: ReportContext,
  title: string,
  runs: readonly RunOutcome[],
  observations: readonly Observation[],
): Promise<Markup> {
  const { SCRIPT, UPLOT_STYLE } = await import('virtual:page-script');
  const { sections, packed } = await makeSections(context, runs, observations);
  const explorer = packed?.data.vectors.length ? packed.data : undefined;
  const data = await context.embedder.finish(explorer, context.convention === 'oil');
  const written = new Date().toISOString().slice(0, 16).replace('T', ' ');
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policyFor(SCRIPT)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${new Markup(UPLOT_STYLE)}${STYLE}${LIVE_STYLE}</style>
</head>
<body>
<header><h1>${title}</h1>${note(`Written by fmu-frames on ${written} UTC`)}
${renderVerdict(context.verdict)}</header>
<nav><div>${sections.map(({ id, heading }) => markup`<a href="#${id}">${heading}</a>`)}</div></nav>
<main>
${sections.map(({ id, heading, content }) => markup`<section id="${id}"><h2>${heading}</h2>\n${content}</section>\n`)}</main>
${data}${packed?.elements}<script>${new Markup(SCRIPT)}</script>
</body>
</html>
`;
}
