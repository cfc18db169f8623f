import { dirname, resolve } from 'node:path';
import { type Call, CallError } from '../../base/call.js';
import { DataError, FileError, NotFoundError } from '../../base/errors.js';
import { checkLimit } from '../../base/limits.js';
import { openFile } from '../../io/disk/disk-file.js';
import { onceInCall } from '../../io/disk/disk.js';
import { followLinksAsync } from '../../io/folder.js';
import { checkDerived, checkResult } from '../../io/stale.js';
import { runPaced } from '../../io/tables/steps.js';
import { CaseFiles, type SimulatorCase, toCaseBase } from '../case-files.js';
import { openEsmry } from './esmry.js';
import { joinChain } from './restart-chain.js';
import { decodeSmspec, type Smspec } from './smspec.js';
import type { CaseSource, StepSource, Warn, Workspace } from './step-source.js';
import { openSummaryData, type RunRole } from './unsmry.js';

/**
 * The first header that a call reads. The others are often the very same bytes, and then need not even be indexed. It is
 * not in `sharedHeader`, since files that all differ would push the catalog that they share out of that cache.
 */
class FirstSmspec {
  #first: { bytes: Uint8Array; spec: Promise<Smspec | undefined> } | undefined;

  async decode(bytes: Uint8Array, path: string, call: Call): Promise<Smspec> {
    const known = this.#first && Buffer.compare(this.#first.bytes, bytes) === 0 ? await this.#first.spec : undefined;
    const spec = known ?? runPaced(decodeSmspec(bytes, path), call);
    // An error is not shared, since it must name each caller's own file.
    this.#first ??= { bytes: new Uint8Array(bytes), spec: Promise.resolve(spec).catch(() => undefined) };
    return spec;
  }
}

async function loadSmspec(path: string, workspace: Workspace): Promise<Smspec> {
  const { call } = workspace;
  const bytes = await openFile(path, call, async (file) => {
    if (file.size >= 2 ** 31) throw new DataError('corrupt', 'it is too large to be a summary header', { path });
    const whole = new Uint8Array(workspace.take(file.size), 0, file.size);
    await file.load(whole, 0);
    return whole;
  });
  return call.shared(FirstSmspec).decode(bytes, path, call);
}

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

async function openRun(simulated: SimulatorCase, role: RunRole, workspace: Workspace, warn: Warn): Promise<CaseSource> {
  const { call } = workspace;
  const files = await findSummaryFiles(simulated, call, warn);
  if ('esmry' in files) return openEsmry(files.esmry, call, warn);
  const spec = await onceInCall(call, 'smspec', files.header, () => loadSmspec(files.header, workspace));
  return openSummaryData(spec, files.data, role, workspace, warn);
}

/** Opens the run that `child` names. A deck from Windows has backslashes, which elsewhere may also be letters of a name. */
async function openParent(child: CaseSource, name: string, workspace: Workspace, warn: Warn): Promise<CaseSource> {
  // The simulator resolved `..` from the real folder, not from a link to it.
  const folder = await followLinksAsync(dirname(child.path));
  try {
    return await openRun({ base: resolve(folder, name) }, 'parent', workspace, warn);
  } catch (error) {
    if (!(error instanceof NotFoundError) || !name.includes('\\')) throw error;
    return openRun({ base: resolve(folder, name.replaceAll('\\', '/')) }, 'parent', workspace, warn);
  }
}

/** A run's ancestors, as far as they can be read. */
async function openAncestors(run: CaseSource, workspace: Workspace, warn: Warn): Promise<CaseSource[]> {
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
      parent = await openParent(child, child.restart.base, workspace, warn);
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
  workspace: Workspace,
  warn: Warn,
): Promise<StepSource> {
  const run = await openRun(simulated, 'own', workspace, warn);
  const ancestors = includeRestart && run.restart ? await openAncestors(run, workspace, warn) : [];
  return ancestors.length ? joinChain([run, ...ancestors], workspace, warn) : run;
}
