import { realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { kindOfPath } from '../../io/folder.js';
import { loadRunState, whyUnfinished } from '../../realization/status/index.js';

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
 * Why a run that is being converted is unfinished. One that only waits for this conversion is not. Any other that is
 * running may have a simulator that is still writing, or was killed between two steps.
 */
export function whyUnfinishedNow(runpath: string): string | undefined {
  const reason = whyUnfinished(runpath);
  return reason === undefined || isOwnStep(runpath) ? undefined : reason;
}
