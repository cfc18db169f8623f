// Where a runpath keeps its summary as an Arrow file.
import { basename, join } from 'node:path';
import type { Call } from '../base/call.js';
import { CaseFiles, type SimulatorCase, toCaseBase } from '../eclipse/case-files.js';
import { kindOfPathAsync } from '../io/folder.js';
import { checkDerived, checkResult } from '../io/stale.js';

/** Where `convert` writes, unless another folder is asked for. */
export const CONVERTED_FOLDER = 'share/results/unsmry';
/** Where converted files are looked for, in order. The second is where Drogon, FMU's model case, keeps them. */
export const CONVERTED_FOLDERS = [CONVERTED_FOLDER, 'share/results/tables/ecl_summary'];

/** The name of the converted file of the case at `path`. */
export function convertedName(path: string): string {
  return `${basename(toCaseBase(path))}.arrow`;
}

/** Throws if a converted file is from an earlier run than that of the case which it stands for. */
export async function checkConverted(path: string, simulated: SimulatorCase, call: Call): Promise<void> {
  const { rerun } = simulated;
  await checkResult(path, rerun, call);
  for (const header of (await CaseFiles.list(simulated, call)).all('smspec'))
    await checkDerived(path, header, rerun, call);
}

/** The converted copy of a case whose own summary data has been deleted. It is the same case, not another. */
export async function findConverted(
  runpath: string,
  simulated: SimulatorCase,
  call: Call,
): Promise<string | undefined> {
  if ((await CaseFiles.list(simulated, call)).all('unsmry').length) return undefined;
  for (const folder of CONVERTED_FOLDERS) {
    const path = join(runpath, folder, convertedName(simulated.base));
    if ((await kindOfPathAsync(path, call)) === 'file') return path;
  }
  return undefined;
}
