// Opens each realization's summary: its files, its internalized tables, or the operands of a combination.
import { join, parse } from 'node:path';
import { type Call, noneHas, type Subject } from '../../base/call.js';
import { NotFoundError } from '../../base/errors.js';
import { groupByKey } from '../../base/group.js';
import { remember } from '../../base/remember.js';
import { sideBySide } from '../../base/side-by-side.js';
import { formatList } from '../../base/wording.js';
import { type SimulatorCase, toCaseBase } from '../../eclipse/case-files.js';
import { openCaseSummary } from '../../eclipse/summary/open.js';
import type { StepSource, Warn } from '../../eclipse/summary/step-source.js';
import { editedTerms, hasOwnTable } from '../../model/operands.js';
import {
  countMembers,
  findDataset,
  operandOf,
  type Part,
  readsFiles,
  requireMembers,
  type Scope,
  type Term,
} from '../../model/scope.js';
import { checkConverted, findCase, findConverted, isTableFile } from '../../realization/find-case.js';
import { loadWhyUnfinished, type Member, subjectOf } from '../../realization/member.js';
import { foundFiles } from '../tables/files.js';
import { openCalculated } from './calculated.js';
import type { SmryRequest } from './options.js';
import { combineSummaries, oneSidedKeys } from './run/combined.js';
import { asReportsOnly, withStoredResults } from './run/partial.js';
import { type Summary, toSummary } from './run/summary.js';
import { isSummaryKey, openStored, whyNotStored } from './stored.js';

/** Undefined for a combination that has no files and was given a summary table of its own. */
function findTerms(part: Part): readonly Term[] | undefined {
  const keys = part.store.changedKeys().filter(isSummaryKey);
  // As in any ensemble, files come before what is internalized.
  if (!keys.length || readsFiles(part)) return part.terms;
  // What `loadSmry` made has an origin, and is no better than the operands that it came from.
  const isUsers = (key: string) => hasOwnTable(part, key) && part.store.get(key) && !findDataset(part, key)?.summary;
  return keys.some(isUsers) ? undefined : editedTerms(part, keys);
}

/** The operands that the summaries of each combination are made from, in one call. */
class SummaryTerms {
  readonly of = remember(findTerms);
}

/** What opening a summary needs beside its place. */
export interface Opening {
  readonly includeRestart: boolean;
  readonly call: Call;
  readonly warn: Warn;
}

async function openTable(path: string, simulated: SimulatorCase, opening: Opening): Promise<StepSource> {
  await checkConverted(path, simulated, opening.call);
  return (await import('./run/converted.js')).openConverted(path, opening);
}

async function openSteps(
  member: Member,
  runpath: string,
  found: readonly string[],
  opening: Opening,
): Promise<StepSource> {
  const { call } = opening;
  const simulated = await findCase(member, runpath, found, 'summary', call);
  const { base, rerun } = simulated;
  // A file that was asked for by name is held against the case of that name in the usual folder.
  if (isTableFile(base))
    return openTable(base, { base: join(runpath, 'eclipse/model', parse(base).name), rerun }, opening);
  try {
    return await openCaseSummary(simulated, opening.includeRestart, opening.call, opening.warn);
  } catch (error) {
    const own = { base: toCaseBase(base), rerun };
    const converted = error instanceof NotFoundError && (await findConverted(runpath, own, call));
    if (converted) return openTable(converted, own, opening);
    throw error;
  }
}

/** The summary in a member's files, or undefined if it has no files. `found` are those that `findFiles` found for it. */
async function openRunSummary(
  member: Member,
  found: readonly string[],
  opening: Opening,
): Promise<Summary | undefined> {
  const { runpath } = member;
  if (runpath === undefined && !member.openSteps) return undefined;
  const { call } = opening;
  // Asked first, and only once: a run that ends meanwhile must not pair "finished" with the steps that it had before.
  const unfinished = await loadWhyUnfinished(member, call);
  try {
    const source =
      runpath === undefined
        ? await member.openSteps?.(opening.warn, call)
        : await openSteps(member, runpath, found, opening);
    const summary = source && toSummary(source, unfinished);
    if (summary && source.nonlinear) return withStoredResults(summary, source.nonlinear, opening.warn);
    return summary && source.reportsOnly ? asReportsOnly(summary, opening.warn) : summary;
  } catch (error) {
    if (!(error instanceof NotFoundError) || unfinished === undefined) throw error;
    throw Object.assign(error, { message: `${error.message} (${unfinished})` });
  }
}

/** A realization whose summary could be opened. */
export interface OpenRun {
  readonly part: Part;
  readonly member: Member;
  readonly subject: Subject;
  readonly summary: Summary;
}

/** A member's summary, with its calculated vectors. */
function openSummary(part: Part, member: Member, request: SmryRequest, call: Call): Promise<Summary> {
  return openCalculated(part, request, call, (own) => openPlainSummary(part, member, own, call));
}

/** A member's files come first. What is internalized serves where there are none. */
async function openPlainSummary(part: Part, member: Member, request: SmryRequest, call: Call): Promise<Summary> {
  const subject = subjectOf(part.name, member);
  const warn: Warn = (code, message, path) => call.warn({ ...subject, path: path ?? subject.path }, code, message);
  const terms = part.terms && call.shared(SummaryTerms).of(part);
  if (terms) {
    const summaries: Summary[] = [];
    for (const term of terms) summaries.push(await openSummary(term.part, operandOf(term, member), request, call));
    const factors = terms.map(({ factor }) => factor);
    const combined = combineSummaries(summaries, factors);
    const lost = oneSidedKeys(combined, summaries, request.patterns);
    if (lost.length) warn('unpaired', `only one side has ${formatList(lost, 5)}, so the combination does not`);
    return combined;
  }
  let absence: NotFoundError | undefined;
  try {
    const opening = { includeRestart: request.includeRestart, call, warn };
    const summary = await openRunSummary(member, foundFiles(part, member), opening);
    if (summary) return summary;
  } catch (error) {
    // If the files are an earlier run's, so is what was internalized from them.
    if (!(error instanceof NotFoundError) || error.code === 'stale-file') throw error;
    absence = error;
  }
  const stored = openStored(part, member, request, warn, call);
  if (stored) return stored;
  if (absence) throw absence;
  const why = whyNotStored(part, member) ?? 'no summary is internalized: call loadSmry before toVirtual or toDisk';
  throw new NotFoundError('missing-file', why);
}

/** Opens every realization's summary. Those that have none get a diagnostic, and none at all is an error. */
export async function openRuns(scope: Scope, request: SmryRequest, call: Call): Promise<OpenRun[]> {
  requireMembers(scope, call);
  call.expect(countMembers(scope));
  const members = scope.parts.flatMap((part) => part.members.map((member) => ({ part, member })));
  const opened = await sideBySide(members, call, async ({ part, member }, own): Promise<OpenRun[]> => {
    const subject = subjectOf(part.name, member);
    const summary = await own.attempt(subject, () => openSummary(part, member, request, own));
    if (summary) return [{ part, member, subject: { ...subject, path: summary.path ?? subject.path }, summary }];
    call.advance();
    return [];
  });
  const runs = opened.flat();
  if (!runs.length) throw call.noData(noneHas(call, 'summary data.'));
  return runs;
}

/** The runs of each part that has any. */
export function byPart<T extends OpenRun>(runs: readonly T[]): Map<Part, T[]> {
  return groupByKey(runs, ({ part }) => part);
}
