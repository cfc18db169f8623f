import { join } from 'node:path';
import { formatTime } from '../../base/dates.js';
import { kindOfPath } from '../../io/folder.js';
import { type Member, NO_INDEX } from '../../realization/member.js';
import type { RunState } from '../../realization/status/index.js';
import { loadRun } from '../../realization/status/steps.js';
import type { Part } from '../../model/scope.js';
import { memberState } from '../../results/status.js';
import { loadLastWrite, loadStamp } from './signs.js';
import type { WatchEvent } from './types.js';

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

/** Whether a member's state can change: it is in a runpath or in a storage, or is combined from such. */
export function isLive({ terms }: Part, member: Member): boolean {
  if (terms) return terms.some(({ part }) => part.members.some((operand) => isLive(part, operand)));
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
    readonly part: Part,
    readonly member: Member,
    readonly stallAfter: number,
  ) {}

  /** Whether there is no reason to wait for it. */
  get isOver(): boolean {
    return hasEnded(this.#run) || this.#stalled;
  }

  /** What has happened since the last look, and the follower for the next one. This one stays as it is, as `settle` needs. */
  look(now: number): { events: WatchEvent[]; next: Follower } {
    const next = new Follower(this.part, this.member, this.stallAfter);
    next.#run = this.#run;
    next.#stamp = this.#stamp;
    next.#settled = this.#settled;
    next.#stalled = this.#stalled;
    next.#awaitedReason = this.#awaitedReason;
    next.#changedAt = this.#changedAt;
    next.#searchAt = this.#searchAt;
    next.#lastWrite = this.#lastWrite;
    return { events: next.#advance(now), next };
  }

  #advance(now: number): WatchEvent[] {
    const runpath = this.part.terms ? undefined : this.member.runpath;
    if (runpath === undefined) return this.#read(undefined);
    const stamp = loadStamp(runpath, hasEnded(this.#run) ? ['.'] : ['.', 'STATUS', 'status.json']);
    if (stamp !== this.#stamp) {
      this.#stamp = stamp;
      this.#changedAt = now;
      this.#settled = false;
      this.#lastWrite = undefined;
      this.#searchAt = 0;
      return this.#read(runpath);
    }
    if (!this.#settled && (this.#awaitedReason || now - this.#changedAt >= SETTLING)) {
      this.#settled = !this.#awaitedReason;
      return this.#read(runpath, false);
    }
    return hasEnded(this.#run) || now < this.#searchAt ? [] : this.#searchForLife(runpath, now);
  }

  #read(runpath: string | undefined, hasWritten = true): WatchEvent[] {
    const [before, run] = [this.#run, memberState(this.part, this.member)];
    if (!run) return [];
    const isSame = before?.state === run.state && before.step === run.step && before.stepIndex === run.stepIndex;
    if (isSame && !(this.#stalled && hasWritten)) return [];
    if (before && runpath !== undefined && this.#isHalfWritten(runpath, before, run)) return [];
    this.#run = run;
    this.#stalled = false;
    this.#awaitedReason = false;
    return [this.#event('state', run), ...(run.state === 'success' ? [this.#event('ready', run)] : [])];
  }

  #isHalfWritten(runpath: string, before: RunState, run: RunState): boolean {
    if (run.state === 'failure' && !run.reason) {
      // The reason may be on its way. It is awaited for one look.
      this.#awaitedReason = !this.#awaitedReason;
      return this.#awaitedReason;
    }
    // The last step has ended or the first not begun, and the line that says so is on its way.
    if (run.state === 'running' && run.step === null && before.state === 'running') return true;
    return rankOf(run) < rankOf(before) && loadRun(runpath).problems.some(({ code }) => code === 'bad-json');
  }

  #searchForLife(runpath: string, now: number): WatchEvent[] {
    const run = this.#run;
    const witnessed = Math.min(this.stallAfter, WITNESSED);
    if (!run || now - this.#changedAt < witnessed) return [];
    this.#searchAt = now + witnessed;
    // A kill is told only by logs, which are not in the stamp.
    const events = this.#read(runpath, false);
    if (events.length) return events;
    // A queue may hold a job for any length of time.
    if (run.state === 'waiting' && kindOfPath(join(runpath, 'jobs.json'))) return [];
    const [earlier, last] = [this.#lastWrite, loadLastWrite(runpath)];
    this.#lastWrite = last;
    if (earlier !== undefined && earlier !== last) {
      this.#changedAt = now;
      return this.#read(runpath);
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
    const who = { ensemble: this.part.name ?? null, realization: realization === NO_INDEX ? null : realization };
    return { type, time: new Date(), ...who, ...run, progress: progressOf(run) };
  }
}
