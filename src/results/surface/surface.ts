// getSurface: statistics of an Irap file that each runpath has.
import { basename, dirname, join, posix } from 'node:path';
import type { Call, CallOptions, Subject } from '../../base/call.js';
import { NotFoundError } from '../../base/errors.js';
import { mostAlike } from '../../base/group.js';
import type { OptionRules } from '../../base/options.js';
import { sideBySide } from '../../base/side-by-side.js';
import { adviseOn } from '../../base/command-names.js';
import { suggest } from '../../base/wording.js';
import { kindOfPathAsync, listFolderAsync } from '../../io/folder.js';
import type { IrapHeader } from '../../io/irap/header.js';
import { IrapFile } from '../../io/irap/read.js';
import { loadLogAsync } from '../../io/text/load.js';
import { toKey } from '../../model/keys.js';
import { weightedMembers } from '../../model/operands.js';
import { type EnsembleState, requireMembers, type ResultsState } from '../../model/state.js';
import { checkCurrent, loadWhyUnfinished, type Member, subjectOf, withIndex } from '../../realization/member.js';
import { type Convention, CONVENTIONS, type Statistic } from '../../series/statistics.js';
import { toAggMeasures } from '../grid/aggregate.js';
import { describeGeometry } from './geometry.js';
import { aggregateNodes, layoutOf, type NodeSource, type SurfaceData } from './nodes.js';

/** The options of `getSurface`. */
export interface SurfaceOptions extends CallOptions {
  /** The statistic over realizations, by default `mean`. A list gives columns such as `VALUE_mean` and `VALUE_p10`. */
  agg?: Statistic | readonly Statistic[] | undefined;
  /** Whether `p10` is the low value (`statistical`, the default) or the high one (`oil`). */
  convention?: Convention | undefined;
  /**
   * What an undefined node in one realization does. `skip`, the default: the others give the statistic. `spread`: the
   * statistic is undefined too. `zero`: it counts as 0, which suits maps of thickness or volume.
   */
  gaps?: 'skip' | 'spread' | 'zero' | undefined;
}

export const SURFACE_RULES: OptionRules<SurfaceOptions> = {
  agg: 'strings',
  convention: CONVENTIONS,
  gaps: ['skip', 'spread', 'zero'],
};

/** One realization's surface: one file, or for a combination the weighted sum of its operands' files. */
interface SurfaceRun extends Subject {
  readonly owner: EnsembleState;
  readonly path: string;
  readonly terms: readonly { readonly file: IrapFile; readonly factor: number }[];
}

const pathOf = (member: Member, key: string) => join(member.runpath ?? '', withIndex(key, member));

async function openRun(ensemble: EnsembleState, whole: Member, key: string, call: Call): Promise<SurfaceRun> {
  const terms = [];
  for (const { ensemble: owner, member, factor } of weightedMembers(ensemble, whole)) {
    if (member.runpath === undefined) throw new NotFoundError('no-files', 'it has no runpath');
    const path = pathOf(member, key);
    await checkCurrent(member, path, call);
    terms.push({ file: await IrapFile.open(path, call), factor });
    const why = await loadWhyUnfinished(member, call);
    const subject = { ...subjectOf(owner.name, member), path };
    if (why !== undefined) call.warn(subject, 'unfinished', `its ${key} counts, though it is unfinished (${why})`);
  }
  return { ...subjectOf(ensemble.name, whole), owner: ensemble, path: terms[0].file.input.path, terms };
}

/** Opens the surface in each runpath. One with another geometry than most is left out, with a diagnostic. */
async function openSurfaces(state: ResultsState, key: string, call: Call): Promise<[IrapHeader, SurfaceRun[]]> {
  const wanted = state.ensembles.flatMap((ensemble) => ensemble.members.map((member) => ({ ensemble, member })));
  const onDisk = wanted
    .flatMap(({ ensemble, member }) => weightedMembers(ensemble, member))
    .find(({ member }) => member.runpath !== undefined);
  if (!onDisk) throw new NotFoundError('no-files', `${call.name} reads files in runpaths, and there are none.`);
  const attempts = await sideBySide(wanted, call, ({ ensemble, member }, own) =>
    own.attempt(subjectOf(ensemble.name, member), () => openRun(ensemble, member, key, own)),
  );
  const runs = attempts.filter((run) => run !== undefined);
  if (!runs.length) {
    const names = await listFolderAsync(dirname(pathOf(onDisk.member, key)), call);
    const nearest = names.includes(basename(key)) ? '' : suggest(basename(key), names);
    throw call.noData(`${call.name}: no realization has a usable ${key}.${nearest}`);
  }
  const headers = runs.flatMap(({ terms }) => terms.map(({ file }) => file.header));
  const [header] = mostAlike(headers, describeGeometry);
  const usual = describeGeometry(header);
  const alike = runs.filter((run) => {
    const odd = run.terms.find(({ file }) => describeGeometry(file.header) !== usual)?.file;
    if (!odd) return true;
    const message = `${odd.input.path} is left out: it has ${describeGeometry(odd.header)}, and most have ${usual}`;
    call.warn(run, 'other-geometry', message);
    return false;
  });
  return [header, alike];
}

/** fmu-dataio marks, in a file beside the map, those whose undefined nodes mean 0. */
async function noteIfGapsAreZero({ path }: SurfaceRun, call: Call): Promise<void> {
  const sidecar = join(dirname(path), `.${basename(path)}.yml`);
  if ((await kindOfPathAsync(sidecar, call)) !== 'file') return;
  if (!/undef_is_zero: *true/i.test(await loadLogAsync(sidecar, call))) return;
  const advice = adviseOn('gaps', (option) => `; set ${option} to zero to count them so`);
  call.note({ path }, 'gaps-are-zero', `the metadata of ${basename(path)} says that undefined nodes mean 0${advice}`);
}

function isOneFile({ terms }: SurfaceRun): boolean {
  return terms.length === 1 && terms[0].factor === 1;
}

function toNodeSource(run: SurfaceRun, gapsAreZero: boolean): NodeSource {
  const fill: NodeSource['fill'] = async (into, first, _, call) => {
    if (isOneFile(run) && !gapsAreZero) return run.terms[0].file.fill(into, first, call);
    const own = new Float64Array(into.length);
    into.fill(0);
    for (const { file, factor } of run.terms) {
      await file.fill(own, first, call);
      for (let node = 0; node < own.length; node++) into[node] += factor * (gapsAreZero ? own[node] || 0 : own[node]);
    }
  };
  return { ...run, fill };
}

/** Each ensemble's statistics of a surface in its runpaths. */
export async function surfaceData(
  state: ResultsState,
  path: string,
  options: SurfaceOptions,
  call: Call,
): Promise<SurfaceData> {
  const { gaps } = options;
  const key = toKey(`${call.name}: the path`, path);
  const measures = toAggMeasures(options, call);
  requireMembers(state, call);
  const [header, runs] = await openSurfaces(state, key, call);
  if (gaps === undefined && runs.length > 1) await call.attempt(runs[0], () => noteIfGapsAreZero(runs[0], call));
  const ensembles = [];
  for (const ensemble of state.ensembles) {
    const own = runs.filter((run) => run.owner === ensemble);
    const isFloat32 = own.every((run) => isOneFile(run) && run.terms[0].file.isBinary);
    const maps = own.map((run) => toNodeSource(run, gaps === 'zero'));
    const statistics = await aggregateNodes(maps, header, { measures, isFloat32, gaps }, call);
    if (statistics) ensembles.push({ ensemble: ensemble.name, ...statistics });
  }
  if (!ensembles.length) throw call.noData(`${call.name}: no realization has a usable ${key}.`);
  return { ...layoutOf(state, options), key, title: posix.parse(key).name, header, measures, ensembles };
}
