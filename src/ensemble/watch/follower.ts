import { join } from 'node:path';
import type { Call } from '../../base/call.js';
import { formatTime } from '../../base/dates.js';
import { FmuError } from '../../base/errors.js';
import { kindOfPathAsync, listFolderAsync, statPathAsync } from '../../io/folder.js';
import type { EnsembleState } from '../../model/state.js';
import { type Member, NO_INDEX } from '../../realization/member.js';
import { loadRunAsync, type RunState } from '../../realization/status/index.js';
import { loadMemberState } from '../../results/status.js';

/** Something that `watch` has seen, with how the realization stands after it. */
export interface WatchEvent {
  /**
   * `state`: it is seen for the first time, or its state or its step has changed. `ready`: it has succeeded, and its
   * results can be read. `stalled`: it has not ended, but shows no sign of life.
   */
  readonly type: 'state' | 'ready' | 'stalled';
  /** When it was seen. */
  readonly time: Date;
  /** The ensemble's name, if it has one. */
  readonly ensemble: string | null;
  /** The realization's index, if it has one. */
  readonly realization: number | null;
  /** As `STATE` in `getStatus`. */
  readonly state: 'waiting' | 'running' | 'success' | 'failure';
  /** The name of the running or failed step. */
  readonly step: string | null;
  /** That step's position, from 0. */
  readonly stepIndex: number | null;
  /** The number of steps in the forward model, if that is known. */
  readonly stepCount: number | null;
  /** The share of the steps that are done, from 0 to 1, if that is known. */
  readonly progress: number | null;
  /** Why it failed or counts as stalled, or that it waits in a runpath that holds an earlier run. */
  readonly reason: string | null;
  /** The last lines of the failed step's stderr. */
  readonly stderr: string | null;
}

/** The milliseconds after a change at which the files are read once more, since some disks keep times in whole seconds. */
const SETTLING = 2000;
/**
 * The milliseconds of silence that we must have seen ourselves before a file's time, which is by the server's clock,
 * counts as a sign of a stall. ERT rewrites status.json every five seconds.
 */
const WITNESSED = 20_000;

const hasEnded = (run: RunState | undefined) => run?.state === 'success' || run?.state === 'failure';

/** A number that grows as a run goes on: waiting, started, at each step in turn, ended. */
function rankOf(run: RunState): number {
  if (hasEnded(run)) return Infinity;
  if (run.state === 'waiting') return -2;
  return run.stepIndex ?? -1;
}

function progressOf({ state, stepIndex, stepCount }: RunState): number | null {
  if (state === 'success' || state === 'waiting') return Number(state === 'success');
  return stepIndex !== null && stepCount ? stepIndex / stepCount : null;
}

/** Text that changes when the named files of a runpath do. `.` is the folder, which changes as files come and go. */
async function loadStamp(runpath: string, names: readonly string[], call: Call): Promise<string> {
  const stats = await Promise.all(names.map((name) => statPathAsync(join(runpath, name), call)));
  return stats.map((one) => one && `${one.mtimeMs} ${one.size}`).join();
}

/** When anything was last written where steps keep their logs and the simulator its output. 0 if nothing is there. */
async function loadLastWrite(runpath: string, call: Call): Promise<number> {
  let last = 0;
  for (const folder of [runpath, join(runpath, 'eclipse', 'model')]) {
    try {
      const names = ['.', ...(await listFolderAsync(folder, call))];
      const stats = await Promise.all(names.map((name) => statPathAsync(join(folder, name), call)));
      for (const one of stats) last = Math.max(last, one?.mtimeMs ?? 0);
    } catch (error) {
      if (!(error instanceof FmuError)) throw error;
    }
  }
  return last;
}

/** Whether a member's state can change: it is in a runpath or in a storage, or is combined from such. */
export function isLive({ terms }: EnsembleState, member: Member): boolean {
  if (terms) return terms.some(({ ensemble }) => ensemble.members.some((operand) => isLive(ensemble, operand)));
  return member.runpath !== undefined || (member.openSteps !== undefined && member.state !== undefined);
}

/** Turns looks at one realization into events. Its files are read only when their sizes or times have changed. */
export class Follower {
  #run: RunState | undefined;
  #stamp: string | undefined;
  #settled = false;
  #stalled = false;
  #awaitedReason = false;
  /** On the monotonic clock: when the stamp last changed, and when the runpath is next searched for signs of life. */
  #changedAt = 0;
  #searchAt = 0;
  #lastWrite: number | undefined;

  constructor(
    readonly ensemble: EnsembleState,
    readonly member: Member,
    readonly stallAfter: number,
  ) {}

  /** Whether there is no reason to wait for it. */
  get isOver(): boolean {
    return hasEnded(this.#run) || this.#stalled;
  }

  /** What has happened since the last look. */
  async look(call: Call): Promise<WatchEvent[]> {
    const now = performance.now();
    const { runpath } = this.member;
    if (runpath === undefined) return this.#read(call);
    const stamp = await loadStamp(runpath, hasEnded(this.#run) ? ['.'] : ['.', 'STATUS', 'status.json'], call);
    if (stamp !== this.#stamp) {
      const events = await this.#read(call);
      this.#stamp = stamp;
      this.#changedAt = now;
      this.#settled = false;
      this.#lastWrite = undefined;
      this.#searchAt = 0;
      return events;
    }
    if (!this.#settled && (this.#awaitedReason || now - this.#changedAt >= SETTLING)) {
      this.#settled = !this.#awaitedReason;
      return this.#read(call, false);
    }
    return hasEnded(this.#run) || now < this.#searchAt ? [] : this.#searchForLife(runpath, now, call);
  }

  async #read(call: Call, hasWritten = true): Promise<WatchEvent[]> {
    const [before, run] = [this.#run, await loadMemberState(this.ensemble, this.member, call)];
    if (!run) return [];
    const isSame = before?.state === run.state && before.step === run.step && before.stepIndex === run.stepIndex;
    if (isSame && !(this.#stalled && hasWritten)) return [];
    if (before && (await this.#isHalfWritten(before, run, call))) return [];
    this.#run = run;
    this.#stalled = false;
    this.#awaitedReason = false;
    return [this.#event('state', run), ...(run.state === 'success' ? [this.#event('ready', run)] : [])];
  }

  async #isHalfWritten(before: RunState, run: RunState, call: Call): Promise<boolean> {
    const { runpath } = this.member;
    if (runpath === undefined) return false;
    if (run.state === 'failure' && !run.reason) {
      // The reason may be on its way. It is awaited for one look.
      this.#awaitedReason = !this.#awaitedReason;
      return this.#awaitedReason;
    }
    // The last step has ended or the first not begun, and the line that says so is on its way.
    if (run.state === 'running' && run.step === null && before.state === 'running') return true;
    if (rankOf(run) >= rankOf(before)) return false;
    return (await loadRunAsync(runpath, call)).problems.some(({ code }) => code === 'bad-json');
  }

  async #searchForLife(runpath: string, now: number, call: Call): Promise<WatchEvent[]> {
    const run = this.#run;
    const witnessed = Math.min(this.stallAfter, WITNESSED);
    if (!run || now - this.#changedAt < witnessed) return [];
    this.#searchAt = now + witnessed;
    // A kill is told only by logs, which are not in the stamp.
    const events = await this.#read(call, false);
    if (events.length) return events;
    // A queue may hold a job for any length of time.
    if (run.state === 'waiting' && (await kindOfPathAsync(join(runpath, 'jobs.json'), call))) return [];
    const [earlier, last] = [this.#lastWrite, await loadLastWrite(runpath, call)];
    this.#lastWrite = last;
    if (earlier !== undefined && earlier !== last) {
      this.#changedAt = now;
      return this.#read(call);
    }
    const silence = Math.max(Date.now() - last, now - this.#changedAt);
    if (this.#stalled || silence < this.stallAfter) return [];
    this.#stalled = true;
    const cause = run.state === 'running' ? 'it was probably killed' : 'ERT has prepared no run in it';
    const since = `nothing has been written since ${formatTime(last - (last % 1000))} UTC; ${cause}`;
    return [this.#event('stalled', { ...run, reason: last ? since : 'its runpath is gone' })];
  }

  #event(type: WatchEvent['type'], run: RunState): WatchEvent {
    const { realization } = this.member;
    const who = { ensemble: this.ensemble.name ?? null, realization: realization === NO_INDEX ? null : realization };
    return { type, time: new Date(), ...who, ...run, progress: progressOf(run) };
  }
}
