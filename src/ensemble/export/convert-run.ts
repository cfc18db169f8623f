// What `convert` must know of the run around a case.
import { realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Call } from '../../base/call.js';
import { kindOfPath } from '../../io/folder.js';
import { loadRunState, loadStanding, type Standing } from '../../realization/status/index.js';

const isRunpath = (folder: string) => ['STATUS', 'jobs.json', 'OK'].some((name) => kindOfPath(join(folder, name)));

/** The runpath of a case that was named by its file: the folder with ERT's files, or the one above `eclipse/model`. */
export function runpathAround(folder: string): string {
  const above = [folder, dirname(folder), dirname(dirname(folder))];
  const isUsual = basename(above[0]) === 'model' && basename(above[1]) === 'eclipse';
  return above.find(isRunpath) ?? (isUsual ? above[2] : folder);
}

/** Whether this process is the running step. ERT tells its steps their runpath; failing that, the step's name tells. */
function isOwnStep(runpath: string): boolean {
  const { state, step } = loadRunState(runpath);
  if (state !== 'running') return false;
  const own = process.env._ERT_RUNPATH;
  if (own && kindOfPath(own) === 'folder' && realpathSync(own) === realpathSync(runpath)) return true;
  return /fmu.?frames|convert/i.test(step ?? '');
}

/**
 * How a run that is being converted stands. One that only waits for this conversion has as good as succeeded. Any other
 * that is running may have a simulator that is still writing, or was killed between two steps.
 */
export async function loadStandingNow(runpath: string, call: Call): Promise<Standing> {
  const standing = await loadStanding(runpath, call);
  if (standing.unfinished === undefined || !isOwnStep(runpath)) return standing;
  return { unfinished: undefined, rerun: standing.rerun && { ...standing.rerun, resultsFrom: -Infinity } };
}
