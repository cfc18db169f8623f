// What every section of the report is made from, and the verdict that each adds its line to.
import { tellOrder } from '../../analysis/checks/parameter-update.js';
import type { Observation } from '../../analysis/observations/model.js';
import type { Convention } from '../../series/statistics.js';
import type { Drawing } from '../charts/ensembles.js';
import type { Content } from '../markup.js';
import { shorten } from '../shared/labels.js';
import type { Embedder } from './embedder.js';
import type { RunOutcome } from './failures.js';

/** What a reader in a hurry takes away from a section. */
export interface Finding {
  readonly tone: 'good' | 'plain' | 'warn' | 'bad';
  readonly text: Content;
}

export interface ReportContext extends Drawing {
  /** How each realization of each ensemble has ended. */
  readonly runs: readonly RunOutcome[];
  readonly observations: readonly Observation[];
  readonly convention: Convention | undefined;
  /** The vectors to draw in place of the usual ones. */
  readonly columnKeys: readonly string[];
  /** The files of volumes to show in place of those in the usual places. */
  readonly volumes: readonly string[];
  /** The characters that the explorer's vectors may take. */
  readonly budget: number;
  readonly embedder: Embedder;
  /** The few lines that the page opens with, by the id of the section that each links to. */
  readonly verdict: Map<string, Finding>;
}

/** The widths of figures that stand two, three and four in a row. */
export const HALF = 580;
export const THIRD = 382;
export const QUARTER = 284;

/** Words that say which ensemble is meant. A lone run has none. */
export const within = (ensemble: string | undefined): string => (ensemble ? ` in ${shorten(ensemble, 40)}` : '');

/** Whether the first of some ensembles is known to come before the last. If not, no change between them is judged. */
export function isInOrder({ state }: Drawing, names: readonly string[]): boolean {
  return names.length > 1 && tellOrder(state.ensembles.filter(({ name = '' }) => names.includes(name)));
}
