import { realpathSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { DataError, FileError, NotFoundError, toFileError } from '../../base/errors.js';
import { checkLimit } from '../../base/limits.js';
import { withFile } from '../../io/file-source.js';
import { listFolder } from '../../io/folder.js';
import { findCaseFiles, toCaseBase } from '../case-files.js';
import { openEsmry } from './esmry.js';
import { joinChain } from './restart-chain.js';
import { decodeSmspec, type Smspec } from './smspec.js';
import type { CaseSource, StepSource, Warn, Workspace } from './step-source.js';
import { openSummaryData } from './unsmry.js';

function loadSmspec(path: string, workspace: Workspace): Promise<Smspec> {
  return withFile(path, (source) => {
    if (source.size >= 2 ** 31) throw new DataError('corrupt', 'it is too large to be a summary header', { path });
    const bytes = new Uint8Array(workspace.take(source.size), 0, source.size);
    source.read(bytes, 0, source.size, 0);
    return decodeSmspec(bytes, path);
  });
}

/** ESMRY is a copy that can lag behind, so it is read only when it is named or is all that there is. */
async function openRun(path: string, workspace: Workspace, warn: Warn): Promise<CaseSource> {
  if (/\.ESMRY$/i.test(path)) return openEsmry(path, warn);
  const base = toCaseBase(path);
  const names = listFolder(dirname(base));
  const data = findCaseFiles(base, 'unsmry', names);
  const formatted = /\.(FUNSMRY|A\d+)$/i.test(data[0] ?? '');
  const ownForm = names.filter((name) => /\.FSMSPEC$/i.test(name) === formatted);
  const header = findCaseFiles(base, 'smspec', ownForm).at(0) ?? findCaseFiles(base, 'smspec', names).at(0);
  if (header && data.length) return openSummaryData(await loadSmspec(header, workspace), data, workspace, warn);
  const esmry = findCaseFiles(base, 'esmry', names).at(0);
  if (esmry) return openEsmry(esmry, warn);
  const lacking = header
    ? 'its SMSPEC has no UNSMRY'
    : data.length
      ? 'its UNSMRY has no SMSPEC'
      : 'there is no SMSPEC or ESMRY';
  throw new NotFoundError('missing-file', `no summary data: ${lacking}`, { path: base });
}

function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch (error) {
    throw toFileError(error, path);
  }
}

/** Opens the run that `child` names. A deck from Windows has backslashes, which elsewhere may also be letters of a name. */
async function openParent(child: CaseSource, name: string, workspace: Workspace, warn: Warn): Promise<CaseSource> {
  // The simulator resolved `..` from the real folder, not from a link to it.
  const folder = realPath(dirname(child.path));
  try {
    return await openRun(resolve(folder, name), workspace, warn);
  } catch (error) {
    if (!(error instanceof NotFoundError) || !name.includes('\\')) throw error;
    return openRun(resolve(folder, name.replaceAll('\\', '/')), workspace, warn);
  }
}

/** A run's ancestors, as far as they can be read. */
async function openAncestors(run: CaseSource, workspace: Workspace, warn: Warn): Promise<CaseSource[]> {
  const ancestors: CaseSource[] = [];
  const seen = new Set([realPath(run.path)]);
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
      parent = await openParent(child, child.restart.base, workspace, warn);
    } catch (error) {
      if (!(error instanceof NotFoundError || error instanceof DataError || error instanceof FileError)) throw error;
      warn('missing-parent', `the run that it restarts from cannot be read, ${lost} (${error.message})`, error.path);
      break;
    }
    if (seen.has(realPath(parent.path))) {
      warn('restart-cycle', `its restart chain leads back to ${parent.path}, ${lost}`, child.path);
      break;
    }
    seen.add(realPath(parent.path));
    ancestors.push(parent);
    child = parent;
  }
  return ancestors;
}

/** Opens a simulator's summary, named by its base name or any of its files. */
export async function openCaseSummary(
  path: string,
  includeRestart: boolean,
  workspace: Workspace,
  warn: Warn,
): Promise<StepSource> {
  const run = await openRun(path, workspace, warn);
  const ancestors = includeRestart && run.restart ? await openAncestors(run, workspace, warn) : [];
  return ancestors.length ? joinChain([run, ...ancestors], workspace, warn) : run;
}
