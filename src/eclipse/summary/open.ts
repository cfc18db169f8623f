import { dirname, resolve } from 'node:path';
import { type Call, CallError } from '../../base/call.js';
import { DataError, FileError, NotFoundError } from '../../base/errors.js';
import { checkLimit } from '../../base/limits.js';
import { followLinksAsync } from '../../io/folder.js';
import { checkDerived, checkResult } from '../../io/stale.js';
import { CaseFiles, type SimulatorCase, toCaseBase } from '../case-files.js';
import { openEsmry } from './esmry.js';
import { findFileGaps, joinChain, lacksFiles } from './restart-chain.js';
import type { CaseSource, StepSource, Warn } from './step-source.js';
import { openUnsmry, type RunRole } from './unsmry.js';

/** The files of one run's summary. ESMRY is a copy that can lag behind, so it is taken only if named or alone. */
async function findSummaryFiles(
  { base: named, rerun }: SimulatorCase,
  call: Call,
  warn: Warn,
): Promise<{ header: string; data: string[] } | { esmry: string }> {
  const base = toCaseBase(named);
  const files = await CaseFiles.list({ base, rerun }, call);
  const namesEsmry = /\.ESMRY$/i.test(named);
  const data = namesEsmry ? [] : await files.steps('unsmry', warn);
  const isFormatted = /\.(FUNSMRY|A\d+)$/i.test(data[0] ?? '');
  const headers = files.all('smspec');
  const header = headers.find((path) => /\.FSMSPEC$/i.test(path) === isFormatted) ?? headers.at(0);
  if (header && data.length) return { header, data };
  const esmry = namesEsmry ? named : files.all('esmry').at(0);
  if (esmry) {
    await checkResult(esmry, rerun, call);
    if (header) await checkDerived(esmry, header, rerun, call);
    return { esmry };
  }
  let lacking = 'there is no SMSPEC or ESMRY';
  if (header) lacking = 'its SMSPEC has no UNSMRY';
  if (data.length) lacking = 'its UNSMRY has no SMSPEC';
  throw new NotFoundError('missing-file', `no summary data: ${lacking}`, { path: base });
}

async function openRun(simulated: SimulatorCase, role: RunRole, call: Call, warn: Warn): Promise<CaseSource> {
  const files = await findSummaryFiles(simulated, call, warn);
  if ('esmry' in files) return openEsmry(files.esmry, call, warn);
  const run = await openUnsmry(files.header, files.data, role, call, warn);
  return lacksFiles(run) ? { ...run, gaps: findFileGaps(run, await run.read([], call)) } : run;
}

/** Opens the run that `child` names. A deck from Windows has backslashes, which elsewhere may also be letters of a name. */
async function openParent(child: CaseSource, name: string, call: Call, warn: Warn): Promise<CaseSource> {
  // The simulator resolved `..` from the real folder, not from a link to it.
  const folder = await followLinksAsync(dirname(child.path));
  try {
    return await openRun({ base: resolve(folder, name) }, 'parent', call, warn);
  } catch (error) {
    if (!(error instanceof NotFoundError) || !name.includes('\\')) throw error;
    return openRun({ base: resolve(folder, name.replaceAll('\\', '/')) }, 'parent', call, warn);
  }
}

/** A run's ancestors, as far as they can be read. */
async function openAncestors(run: CaseSource, call: Call, warn: Warn): Promise<CaseSource[]> {
  const ancestors: CaseSource[] = [];
  const seen = new Set([await followLinksAsync(run.path)]);
  for (let child = run; child.restart;) {
    checkLimit('restartDepth', ancestors.length + 1, 'The depth of its restart chain', { path: run.path });
    const lost = `so there is nothing before the first step of ${child.path}`;
    if (!child.restart.base) {
      const unnamed = `it restarts from report ${child.restart.step} of a run that its header does not name`;
      const cause = 'Flow leaves out a path of over 72 characters';
      if (child.start > child.origin) warn('missing-parent', `${unnamed}, ${lost} (${cause})`, child.path);
      break;
    }
    let parent: CaseSource;
    try {
      parent = await openParent(child, child.restart.base, call, warn);
    } catch (error) {
      const isUnreadable = error instanceof NotFoundError || error instanceof DataError || error instanceof FileError;
      if (!isUnreadable || error instanceof CallError) throw error;
      warn('missing-parent', `the run that it restarts from cannot be read, ${lost} (${error.message})`, error.path);
      break;
    }
    const real = await followLinksAsync(parent.path);
    if (seen.has(real)) {
      warn('restart-cycle', `its restart chain leads back to ${parent.path}, ${lost}`, child.path);
      break;
    }
    seen.add(real);
    ancestors.push(parent);
    child = parent;
  }
  return ancestors;
}

/** Opens a simulator's summary, named by its base name or any of its files. */
export async function openCaseSummary(
  simulated: SimulatorCase,
  includeRestart: boolean,
  call: Call,
  warn: Warn,
): Promise<StepSource> {
  const run = await openRun(simulated, 'own', call, warn);
  const ancestors = includeRestart && run.restart ? await openAncestors(run, call, warn) : [];
  return ancestors.length ? joinChain([run, ...ancestors], call, warn) : run;
}
