import { basename, dirname } from 'node:path';
import type { Call, CallOptions } from '../base/call.js';
import { DataError, NotFoundError } from '../base/errors.js';
import { checkValue } from '../base/options.js';
import { suggest } from '../base/wording.js';
import { caseBaseOf, toCaseBase } from '../eclipse/case-files.js';
import type { Frame } from '../frame/frame.js';
import { kindOfPath, listFolder } from '../io/folder.js';
import { asRealization, type EnsembleState, mapEnsembles, type ResultsState, stateOf, viewOf } from '../model/state.js';
import { isTableFile } from '../realization/find-case.js';
import { type Member, NO_INDEX } from '../realization/member.js';
import { addCalculations } from '../results/summary/calculate.js';
import { applyTable } from '../results/tables/add.js';
import { frameFrom } from './calls.js';
import type { ApplyOptions } from './collection.js';
import { addResults, type CombineOptions, scaleResults } from './combine.js';
import { detach } from './members.js';
import { openRealization } from './open/ensembles.js';
import type { OpenRealizationOptions } from './open/options.js';
import { Results, type TableData } from './results.js';

const memberOf = (realization: Realization) => stateOf(realization).ensembles.at(0)?.members[0];

/** One realization, on disk, in memory or combined from others. Its tables have no `REAL` column. */
export class Realization extends Results {
  /** Its index, or `null` if it has none, as a statistic of an ensemble has not. */
  get index(): number | null {
    const index = memberOf(this)?.realization ?? NO_INDEX;
    return index === NO_INDEX ? null : index;
  }

  /** Its folder, or `null` if it is not on disk. */
  get runpath(): string | null {
    return memberOf(this)?.runpath ?? null;
  }

  /** The table that the callback gives for this realization, as an ensemble's `apply` gathers it from each. */
  apply(
    callback: (realization: Realization) => TableData | undefined | Promise<TableData | undefined>,
    options: ApplyOptions = {},
  ): Promise<Frame> {
    return frameFrom(stateOf(this), 'apply', APPLY_RULES, applyToEach, callback, options);
  }

  /** The sum, over the data that both have. Nothing is computed until it is asked for. */
  add(other: Realization, options?: CombineOptions): Realization {
    return new Realization(addResults(stateOf(this), stateOf(other, 'add: the argument'), 1, options));
  }

  /** The difference, over the data that both have. */
  sub(other: Realization, options?: CombineOptions): Realization {
    return new Realization(addResults(stateOf(this), stateOf(other, 'sub: the argument'), -1, options));
  }

  /** All its quantities times a number. */
  mul(factor: number): Realization {
    return new Realization(scaleResults(stateOf(this), factor));
  }

  /** A lazy copy with more summary vectors, such as `{ OE: 'FOPT + FGPT / 1000' }`. Their operands are resampled first. */
  calculate(vectors: Readonly<Record<string, string>>): Realization {
    return new Realization(addCalculations(stateOf(this), vectors));
  }

  /** A copy of what is internalized, which needs no files. */
  toVirtual(): VirtualRealization {
    return new VirtualRealization(mapEnsembles(stateOf(this), (ensemble) => detach(ensemble)));
  }

  /** Its class, its index and its folder. */
  override toString(): string {
    return [this.constructor.name, this.index, this.runpath].filter((piece) => piece !== null).join(' ');
  }
}

/** One realization in its runpath. */
export class ScratchRealization extends Realization {
  /** Opens a runpath, or any folder with simulator output. No file is read yet. */
  static open(folder: string, options?: OpenRealizationOptions): Promise<ScratchRealization> {
    return new Promise((resolve) => resolve(new ScratchRealization(asRealization(openRealization(folder, options)))));
  }
}

/** One realization in memory: a copy, or a statistic from `agg`. */
export class VirtualRealization extends Realization {
  /** Opens what a realization's `toDisk` wrote. */
  static async fromDisk(folder: string, options: CallOptions = {}): Promise<VirtualRealization> {
    const { loadSave } = await import('./save/load.js');
    return new VirtualRealization((await loadSave(folder, options, 'VirtualRealization')).state);
  }
}

/** One member of an ensemble, as a realization. */
export function toRealization(ensemble: EnsembleState, member: Member): Realization {
  const state = asRealization(viewOf(ensemble, [member]));
  if (ensemble.terms) return new Realization(state);
  return member.runpath === undefined ? new VirtualRealization(state) : new ScratchRealization(state);
}

export const APPLY_RULES = { localPath: 'string' } as const;

/** The work of `apply`. */
export function applyToEach(
  state: ResultsState,
  callback: (real: Realization) => unknown,
  options: ApplyOptions,
  call: Call,
) {
  checkValue('apply: the callback', callback, 'function');
  return applyTable(state, (ensemble, member) => callback(toRealization(ensemble, member)), options.localPath, call);
}

/** The extension of the grid format that came before EGRID. */
const OLD_GRID = /\.F?GRID$/i;

/** Whether a path is a simulator's deck or output, or a converted summary. */
export function isCaseFile(path: string): boolean {
  return toCaseBase(path) !== path || isTableFile(path) || OLD_GRID.test(path);
}

/** Opens one simulation by its base name, its deck or any of its output files, for `getSmry`, `getEclgrid` and the rest. */
export async function openCase(path: string): Promise<ScratchRealization> {
  checkValue('openCase: the path', path, 'string');
  if (OLD_GRID.test(path) && kindOfPath(path)) {
    const advice = 'Open the case by its EGRID, INIT or SMSPEC file. A simulator writes EGRID with "GRIDFILE 0 1 /"';
    throw new DataError('older-format', `it is a grid in the old GRID format, which is not read. ${advice}`, { path });
  }
  const [folder, eclbase] = [dirname(path), basename(path)];
  const cases = listFolder(folder).flatMap((name) => (isTableFile(name) ? name : (caseBaseOf(name) ?? [])));
  if (!cases.includes(toCaseBase(eclbase))) {
    throw new NotFoundError('missing-file', `there is no simulator output by that name.${suggest(eclbase, cases)}`, {
      path,
    });
  }
  return ScratchRealization.open(folder, { eclbase });
}
