import { NotFoundError } from '../../../base/errors.js';
import { openCaseSummary } from '../../../eclipse/summary/open.js';
import type { StepSource, Warn, Workspace } from '../../../eclipse/summary/step-source.js';
import { settle } from '../../../io/disk/settle.js';
import { findCase, findConverted, isTableFile } from '../../../realization/find-case.js';
import { loadWhyUnfinished, type Member } from '../../../realization/member.js';
import { asReportsOnly } from './reports-only.js';
import { type Summary, toSummary } from './summary.js';

/** What opening a summary needs beside its place. */
export interface Opening {
  readonly includeRestart: boolean;
  readonly workspace: Workspace;
  readonly warn: Warn;
}

async function openTable(path: string, opening: Opening): Promise<StepSource> {
  return (await import('./converted.js')).openConverted(path, opening);
}

async function openSteps(
  member: Member,
  runpath: string,
  found: readonly string[],
  opening: Opening,
): Promise<StepSource> {
  const { call } = opening.workspace;
  const path = await settle(call, () => findCase(member, runpath, found, 'summary'));
  if (isTableFile(path)) return openTable(path, opening);
  try {
    return await openCaseSummary(path, opening.includeRestart, opening.workspace, opening.warn);
  } catch (error) {
    const converted = error instanceof NotFoundError && (await settle(call, () => findConverted(runpath, path)));
    if (converted) return openTable(converted, opening);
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
  const { call } = opening.workspace;
  // Asked first, and only once: a run that ends meanwhile must not pair "finished" with the steps that it had before.
  const unfinished = await loadWhyUnfinished(member, call);
  try {
    const source =
      runpath === undefined
        ? await member.openSteps?.(opening.warn, call)
        : await openSteps(member, runpath, found, opening);
    const summary = source && toSummary(source, unfinished);
    return summary && source.reportsOnly ? asReportsOnly(summary, opening.warn) : summary;
  } catch (error) {
    if (!(error instanceof NotFoundError) || unfinished === undefined) throw error;
    throw Object.assign(error, { message: `${error.message} (${unfinished})` });
  }
}
