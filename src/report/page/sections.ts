import type { Observation } from '../../analysis/observations/model.js';
import { type Call, CallError } from '../../base/call.js';
import type { Diagnostic } from '../../base/diagnostics.js';
import { FmuError, NotFoundError, UsageError } from '../../base/errors.js';
import { lenientBranch } from '../../base/findings.js';
import { distinctNotes, formatNote } from '../../base/notes.js';
import { type PackedVectors, packVectors } from '../explorer/pack.js';
import { plural, shorten } from '../labels.js';
import { type Content, Markup } from '../markup.js';
import { resolveObservations } from '../plots/observed.js';
import { note, type Who } from './blocks.js';
import type { ReportContext } from './context.js';
import { correlationsSection } from './correlations.js';
import { coverageSection } from './coverage.js';
import { explorerSection } from './explorer.js';
import { failuresSection, findShortRuns, type RunOutcome } from './failures.js';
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

export interface PageContents {
  readonly sections: readonly PageSection[];
  readonly packed: PackedVectors | undefined;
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
function withoutRepeats(
  more: readonly Diagnostic[],
  known: readonly Diagnostic[],
  runs: readonly RunOutcome[],
): Diagnostic[] {
  const whoseOf = ({ ensemble, realization }: Who) => `${realization} ${ensemble}`;
  const idOf = (diagnostic: Diagnostic) => `${whoseOf(diagnostic)} ${diagnostic.message}`;
  const seen = new Set(known.map(idOf));
  const failed = new Set(runs.filter(({ state }) => state === 'failure').map(whoseOf));
  const isExpected = (one: Diagnostic) => failed.has(whoseOf(one)) && ['missing-file', 'unfinished'].includes(one.code);
  return more.filter((diagnostic) => !seen.has(idOf(diagnostic)) && !isExpected(diagnostic));
}

/** Makes every section, and ends the call. */
export async function makeSections(
  context: ReportContext,
  runs: readonly RunOutcome[],
  given: readonly Observation[],
): Promise<PageContents> {
  const { scope, call, embedder } = context;
  const hasKeys = context.columnKeys.length > 0;
  const vectors = await attempt(call, () => loadVectors(context), hasKeys ? 'keys' : undefined);
  const short = vectors instanceof Markup ? [] : findShortRuns(runs, call.diagnostics);
  const observed = await attempt(call, () => resolveObservations(scope, given, call), 'observations');
  const points = observed instanceof Markup ? given : observed;
  const { fans, keys } = vectors instanceof Markup ? { fans: [], keys: [] } : vectors;

  const steps = await attempt(call, () => stepsSection(context));
  const charts = vectors instanceof Markup ? vectors : await vectorsSection(context, vectors, points);
  const parameters = await attempt(call, () => parametersSection(context));
  const correlations = await attempt(call, () => correlationsSection(context, fans));
  const misfit =
    observed instanceof Markup ? observed : await attempt(call, () => misfitSection(context, observed), 'observations');

  // These sections look for data that nobody named, so what is wrong with it is listed but does not stop a strict call.
  const extra = { ...context, call: lenientBranch(call) };
  const optional = <T>(work: () => T | Promise<T>) => attempt(extra.call, work);
  const wells = keys.length > 0 && (await optional(() => wellsSection(extra)));
  const volumes = await (context.volumes.length
    ? attempt(call, () => volumesSection(context))
    : optional(() => volumesSection(extra)));
  const coverage =
    !(observed instanceof Markup || misfit instanceof Markup) &&
    (await optional(() => coverageSection(extra, observed)));
  const rft = await optional(() => rftSection(extra, points));
  const first = [
    ...(hasKeys ? keys : []),
    ...embedder.shownVectors,
    ...scope.parts.flatMap(({ calculations = [] }) => calculations.map(({ name }) => name)),
    ...points.flatMap(({ type, key }) => (type === 'smry' ? key : [])),
  ];
  const loaded = keys.length > 0 && context.budget > 0 && (await optional(() => packVectors(extra, first, points)));
  const packed = loaded && !(loaded instanceof Markup) ? loaded : undefined;
  const explorer = packed ? explorerSection(context, packed) : loaded instanceof Markup && loaded;

  const fresh = withoutRepeats(extra.call.diagnostics, call.diagnostics, runs);
  const notes = [...call.notes.filter(({ code }) => code !== 'over-budget'), ...extra.call.notes];
  if (fresh.length) {
    const more = `the page lists ${plural(fresh.length, 'more warning')}, of its explorer, wells, volumes, coverage or RFT`;
    call.note({}, 'more-warnings', `${more}. The first: ${formatNote(fresh[0])}`);
  }
  const diagnostics = [...call.finish(), ...fresh];
  if (diagnostics.length)
    context.verdict.set('warnings', { tone: 'warn', text: plural(diagnostics.length, 'warning') });
  const sections: PageSection[] = [
    { id: 'failures', heading: 'Failures', content: failuresSection(context, runs, short) },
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
  return { sections: sections.filter(({ content }) => content !== false), packed };
}
