import type { CallOptions } from '../base/call.js';
import { checkValue } from '../base/options.js';
import type { Frame } from '../frame/frame.js';
import { mapParts, type Part, realizationScope, scopeOf, viewOf } from '../model/scope.js';
import { type Member, NO_INDEX } from '../realization/member.js';
import { calculateScope } from '../results/summary/calculate.js';
import { applyTable } from '../results/tables/add.js';
import { frameFrom } from './calls.js';
import type { ApplyOptions } from './collection.js';
import { addScopes, type CombineOptions, scaleScope } from './combine.js';
import { detach } from './members.js';
import type { OpenRealizationOptions } from './open/options.js';
import { openRealization } from './open/parts.js';
import { Results, type TableData } from './results.js';

const memberOf = (realization: Realization) => scopeOf(realization).parts.at(0)?.members[0];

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
    return applyToEach(this, callback, options);
  }

  /** The sum, over the data that both have. Nothing is computed until it is asked for. */
  add(other: Realization, options?: CombineOptions): Realization {
    return new Realization(addScopes(scopeOf(this), scopeOf(other, 'add: the argument'), 1, options));
  }

  /** The difference, over the data that both have. */
  sub(other: Realization, options?: CombineOptions): Realization {
    return new Realization(addScopes(scopeOf(this), scopeOf(other, 'sub: the argument'), -1, options));
  }

  /** All its quantities times a number. */
  mul(factor: number): Realization {
    return new Realization(scaleScope(scopeOf(this), factor));
  }

  /** A lazy copy with more summary vectors, such as `{ OE: 'FOPT + FGPT / 1000' }`. Their operands are resampled first. */
  calculate(vectors: Readonly<Record<string, string>>): Realization {
    return new Realization(calculateScope(scopeOf(this), vectors));
  }

  /** A copy of what is internalized, which needs no files. */
  toVirtual(): VirtualRealization {
    return new VirtualRealization(mapParts(scopeOf(this), detach));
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
    return new Promise((resolve) =>
      resolve(new ScratchRealization(realizationScope(openRealization(folder, options)))),
    );
  }
}

/** One realization in memory: a copy, or a statistic from `agg`. */
export class VirtualRealization extends Realization {
  /** Opens what a realization's `toDisk` wrote. */
  static async fromDisk(folder: string, options: CallOptions = {}): Promise<VirtualRealization> {
    const { loadSave } = await import('./save/load.js');
    return new VirtualRealization((await loadSave(folder, options, 'VirtualRealization')).scope);
  }
}

/** One member of a part, as a realization. */
export function toRealization(part: Part, member: Member): Realization {
  const scope = realizationScope(viewOf(part, [member]));
  if (part.terms) return new Realization(scope);
  return member.runpath === undefined ? new VirtualRealization(scope) : new ScratchRealization(scope);
}

/** The call `apply`. */
export function applyToEach(
  owner: Results,
  callback: (realization: Realization) => unknown,
  options: ApplyOptions,
): Promise<Frame> {
  return frameFrom(owner, 'apply', options, { localPath: 'string' }, (scope, call) => {
    checkValue('apply: the callback', callback, 'function');
    return applyTable(scope, (part, member) => callback(toRealization(part, member)), options.localPath, call);
  });
}
