// The few lines that the page opens with. Each section adds its own.
import { shorten } from '../labels.js';
import { type Content, type Markup, markup } from '../markup.js';

/** What a reader in a hurry takes away from a section. */
export interface Finding {
  readonly tone: 'good' | 'plain' | 'warn' | 'bad';
  readonly text: Content;
}

/** The topics in their order, by the id of the section that each links to. */
const TOPICS = {
  failures: 'Runs',
  misfit: 'Match',
  wells: 'Worst wells',
  parameters: 'Parameters',
  coverage: 'Outliers',
  warnings: 'Warnings',
};

export type ReportVerdict = Map<keyof typeof TOPICS, Finding>;

/** Words that say which ensemble is meant. A lone run has none. */
export const within = (ensemble: string | undefined): string => (ensemble ? ` in ${shorten(ensemble, 40)}` : '');

export function renderVerdict(findings: ReportVerdict): Markup {
  const lines = Object.entries(TOPICS).map(([id, topic]) => {
    const finding = findings.get(id as keyof typeof TOPICS);
    return (
      finding !== undefined &&
      markup`<a class="${finding.tone}" href="#${id}"><b>${topic}</b> <span>${finding.text}</span></a>\n`
    );
  });
  return markup`<div id="verdict">${lines}</div>`;
}
