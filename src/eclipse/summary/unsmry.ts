import type { DataError } from '../../base/errors.js';
import { onceInCall } from '../../io/disk/disk.js';
import { dropSuperseded } from './clock.js';
import { changed, costOfPass, type DataFile, type Pass, peekEnd, scanFiles, scanAndKeep } from './passes.js';
import type { Smspec } from './smspec.js';
import type { CaseSource, Warn, Workspace } from './step-source.js';
import type { KeptSteps } from './taken-along.js';

/** Whether a run is opened for itself, or as the history of a restart. */
export type RunRole = 'own' | 'parent';

/** What a call knows of a run's data files. A report opens each run many times, and then sees it as it first was. */
interface DataSurvey {
  readonly files: DataFile[];
  readonly start: number;
  readonly end: number;
  /** Why the steps stop early. */
  readonly cut: DataError | undefined;
  /** The warning that time runs backwards, if the survey has met that. Each opener gives it. */
  readonly reversal?: Parameters<Warn> | undefined;
  /** Set once the steps have been looked for. */
  kept: KeptSteps | undefined;
}

async function surveyFiles(spec: Smspec, paths: readonly string[], workspace: Workspace): Promise<DataSurvey> {
  const files = paths.map((path): DataFile => ({ path }));
  const origin = spec.clock.start;
  const end = files.length === 1 && !spec.restart ? await peekEnd(spec, files[0], workspace.call) : undefined;
  if (end !== undefined) return { files, start: origin, end, cut: undefined, kept: undefined };
  const { block, damage, kept } = await scanAndKeep(spec, files, workspace);
  if (damage && !block.times.length) throw damage;
  const warnings: Parameters<Warn>[] = [];
  const { times } = dropSuperseded(block, paths[0], (...warning) => warnings.push(warning));
  const start = spec.restart ? times[0] : origin;
  return { files, start, end: times[times.length - 1], cut: damage, reversal: warnings.at(0), kept };
}

const SPLIT_FILE = /\.[SA]\d{4}$/i;
const stepOf = (path: string) => Number(path.slice(-4));

function warnOfGaps(paths: readonly string[], isRestart: boolean, warn: Warn): void {
  const after = paths.find((path, n) => n + 1 < paths.length && stepOf(paths[n + 1]) > stepOf(path) + 1);
  const [first] = paths;
  if (!isRestart && SPLIT_FILE.test(first) && stepOf(first) > 1)
    warn('missing-steps', `${first}: the files before it are missing, so earlier values are estimates`, first);
  if (after)
    warn(
      'missing-steps',
      `${after}: the file that should follow it is missing, so values across the gap are interpolated`,
      after,
    );
}

/**
 * Opens the data that goes with a header: one unified file, or one for each report step. A parent is opened without
 * asking whether it has finished, so what was seen of it then must not serve when it is opened for itself.
 */
export async function openSummaryData(
  spec: Smspec,
  paths: readonly string[],
  role: RunRole,
  workspace: Workspace,
  warn: Warn,
): Promise<CaseSource> {
  const [path] = paths;
  const survey = await onceInCall(workspace.call, `${role} survey`, path, () => surveyFiles(spec, paths, workspace));
  const { files, start, end, cut } = survey;
  if (survey.reversal) warn(...survey.reversal);
  warnOfGaps(paths, Boolean(spec.restart), warn);
  const checked = <Read extends Pass>(pass: Read): Read => {
    if (pass.block.times.at(-1) !== end || (pass.damage && !cut)) throw pass.damage ?? changed(path);
    return pass;
  };
  return {
    path,
    catalog: spec.catalog,
    restart: spec.restart,
    fileNumbers: SPLIT_FILE.test(path) ? paths.map(stepOf) : undefined,
    origin: spec.clock.start,
    start,
    end,
    cut: cut?.message ?? (spec.isUnfinished ? 'the simulator is still running, or was killed' : undefined),
    costOf: (columns, call) =>
      survey.kept?.has(columns) ? { bytes: 0, milliseconds: 0 } : costOfPass(spec, files, columns, call),
    async read(columns, space) {
      const findSteps = async () => checked(await scanAndKeep(spec, files, space)).kept;
      // Many restarts may share this run as their history, and ask at once.
      if (!columns.length) survey.kept ??= await onceInCall(space.call, `${role} steps`, path, findSteps);
      const block = survey.kept?.read(columns) ?? checked(await scanFiles(spec, files, columns, space)).block;
      return dropSuperseded(block, path, warn);
    },
  };
}
