import { type Call, CallError } from '../../base/call.js';
import { type Diagnostic, distinctNotes, formatNote } from '../../base/diagnostics.js';
import { FmuError, NotFoundError, UsageError } from '../../base/errors.js';
import { lenientBranch } from '../../base/findings.js';
import { resolveObservations } from '../charts/fan-data.js';
import { type Content, Markup } from '../markup.js';
import { plural, shorten } from '../shared/labels.js';
import { note, whoseOf } from './blocks.js';
import type { ReportContext } from './context.js';
import { correlationsSection } from './correlations.js';
import { coverageSection } from './coverage.js';
import { explorerSection } from './explorer.js';
import { failuresSection, findShortRuns } from './failures.js';
import { misfitSection } from './misfit.js';
import { parametersSection } from './parameters.js';
import { rftSection } from './rft.js';
import { stepsSection } from './steps.js';
import { loadVectors, vectorsSection } from './vectors.js';
import { volumesSection } from './volumes.js';
import { warningsSection } from './warnings.js';
import { wellsSection } from './wells.js';

export interface PageSection {
  readonly id: string;
  readonly heading: string;
  /** `false` if the case has no data of its kind, and the page then has no such section. */
  readonly content: Content;
}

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

/** The diagnostics that say something new. That a failed run lacks files, or is unfinished, has been said. */
function withoutRepeats(more: readonly Diagnostic[], { call, runs }: ReportContext): Diagnostic[] {
  const idOf = (diagnostic: Diagnostic) => `${whoseOf(diagnostic)} ${diagnostic.message}`;
  const seen = new Set(call.diagnostics.map(idOf));
  const failed = new Set(runs.filter(({ state }) => state === 'failure').map(whoseOf));
  const isExpected = (one: Diagnostic) => failed.has(whoseOf(one)) && ['missing-file', 'unfinished'].includes(one.code);
  return more.filter((diagnostic) => !seen.has(idOf(diagnostic)) && !isExpected(diagnostic));
}

/** Makes every section, and ends the call. */
export async function makeSections(given: ReportContext): Promise<PageSection[]> {
  const { state, call, runs, embedder } = given;
  const hasKeys = given.columnKeys.length > 0;
  const vectors = await attempt(call, () => loadVectors(given), hasKeys ? 'keys' : undefined);
  const short = vectors instanceof Markup ? [] : findShortRuns(runs, call.diagnostics);
  const observed = await attempt(call, () => resolveObservations(given, given.observations), 'observations');
  const context = observed instanceof Markup ? given : { ...given, observations: observed };
  const { fans, keys } = vectors instanceof Markup ? { fans: [], keys: [] } : vectors;

  const steps = await attempt(call, () => stepsSection(context));
  const charts = vectors instanceof Markup ? vectors : await vectorsSection(context, vectors);
  const parameters = await attempt(call, () => parametersSection(context));
  const correlations = await attempt(call, () => correlationsSection(context, fans));
  const misfit =
    observed instanceof Markup ? observed : await attempt(call, () => misfitSection(context), 'observations');

  // These sections look for data that nobody named, so what is wrong with it is listed but does not stop a strict call.
  const extra = { ...context, call: lenientBranch(call) };
  const optional = <T>(work: () => T | Promise<T>) => attempt(extra.call, work);
  const wells = keys.length > 0 && (await optional(() => wellsSection(extra)));
  const volumes = await (context.volumes.length
    ? attempt(call, () => volumesSection(context))
    : optional(() => volumesSection(extra)));
  const coverage = !(misfit instanceof Markup) && (await optional(() => coverageSection(extra)));
  const rft = await optional(() => rftSection(extra));
  const first = [
    ...(hasKeys ? keys : []),
    ...embedder.shownVectors,
    ...state.ensembles.flatMap(({ calculations = [] }) => calculations.map(({ name }) => name)),
    ...context.observations.flatMap(({ type, key }) => (type === 'smry' ? key : [])),
  ];
  const explorer = keys.length > 0 && context.budget > 0 && (await optional(() => explorerSection(extra, first)));

  const fresh = withoutRepeats(extra.call.diagnostics, context);
  // The explorer's section says what its budget left out. That note is for the log.
  const notes = [...call.notes, ...extra.call.notes.filter(({ code }) => code !== 'over-budget')];
  call.adoptNotes(extra.call.notes.filter(({ code }) => code === 'over-budget'));
  if (fresh.length) {
    const more = `the page lists ${plural(fresh.length, 'more warning')}, of its explorer, wells, volumes, coverage or RFT`;
    call.note({}, 'more-warnings', `${more}. The first: ${formatNote(fresh[0])}`);
  }
  const diagnostics = [...call.finish(), ...fresh];
  if (diagnostics.length)
    context.verdict.set('warnings', { tone: 'warn', text: plural(diagnostics.length, 'warning') });
  const sections: PageSection[] = [
    { id: 'failures', heading: 'Failures', content: failuresSection(context, short) },
    { id: 'steps', heading: 'Step run times', content: steps },
    { id: 'explorer', heading: 'Explorer', content: explorer },
    { id: 'vectors', heading: hasKeys ? 'Vectors' : 'Field vectors', content: charts },
    { id: 'wells', heading: 'Wells', content: wells },
    { id: 'volumes', heading: 'Volumes', content: volumes },
    { id: 'parameters', heading: 'Parameters', content: parameters },
    { id: 'correlations', heading: 'Correlations', content: correlations },
    { id: 'misfit', heading: 'Misfit', content: misfit },
    { id: 'coverage', heading: 'Coverage', content: coverage },
    { id: 'rft', heading: 'RFT', content: rft },
    { id: 'warnings', heading: 'Warnings', content: warningsSection(diagnostics, distinctNotes(notes)) },
  ];
  return sections.filter(({ content }) => content !== false);
}
