import { join, parse } from 'node:path';
import type { Call } from '../../../base/call.js';
import { NotFoundError } from '../../../base/errors.js';
import { type SimulatorCase, toCaseBase } from '../../../eclipse/case-files.js';
import { openCaseSummary } from '../../../eclipse/summary/open.js';
import type { StepSource, Warn } from '../../../eclipse/summary/step-source.js';
import { checkConverted, findConverted } from '../../../realization/converted-files.js';
import { findCase, isTableFile } from '../../../realization/find-case.js';
import { loadWhyUnfinished, type Member } from '../../../realization/member.js';
import { asReportsOnly } from './reports-only.js';
import { withStoredResults } from './stored-results.js';
import { type Summary, toSummary } from './summary.js';

/** What opening a summary needs beside its place. */
export interface Opening {
  readonly includeRestart: boolean;
  readonly call: Call;
  readonly warn: Warn;
}

async function openTable(path: string, simulated: SimulatorCase, opening: Opening): Promise<StepSource> {
  await checkConverted(path, simulated, opening.call);
  return (await import('./converted.js')).openConverted(path, opening);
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
export async function openRunSummary(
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
