// Takes one file from each realization, in the realizations' order, whichever is read first.
import type { Call } from '../../../base/call.js';
import { workAhead } from '../../../base/side-by-side.js';
import { isTurnDue } from '../../../base/turns.js';
import { type Disk, diskOf } from '../../../io/disk/disk.js';
import { runOnFastDisk, settle } from '../../../io/disk/settle.js';
import { SMALL_FILE } from '../../../io/disk/small-task.js';
import { fetchFiles } from '../../../io/small-files.js';
import { Crew } from '../../../io/threads/crew.js';
import { type Member, subjectOf } from '../../../realization/member.js';
import type { FileOwner, ReadFile } from './collector.js';

/** The most files that are read at once. A small file costs only a few round trips, so it is many. */
const MOST_LANES = 256;
/** The memory for files that wait for their turn. */
const WAITING_BYTES = 2 ** 25;
/** The bytes of text that are parsed in a millisecond, roughly. */
const PARSING_SPEED = 200_000;

/** A member with a folder to read from. */
export type MemberOnDisk = Member & { readonly runpath: string };

export function membersOnDisk(members: readonly Member[]): MemberOnDisk[] {
  return members.filter((member): member is MemberOnDisk => member.runpath !== undefined);
}

/** Whose files are gathered. */
export interface Gathering {
  readonly ensemble: string | undefined;
  readonly members: readonly MemberOnDisk[];
  /** Hears of a file that is missing or bad. */
  readonly call: Call;
}

type LoadOne<Result> = (member: MemberOnDisk, owner: FileOwner, own: Call) => Result;

function ownerOf(ensemble: string | undefined, member: Member): FileOwner {
  return { ...subjectOf(ensemble, member), realization: member.realization };
}

/** Does one member's share of the work. If its data is bad: a diagnostic, and `undefined`. */
function attemptNow<T>({ ensemble, call }: Gathering, member: Member, work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    call.absorb(subjectOf(ensemble, member), error);
    return undefined;
  }
}

/** Reads the files one after the other, blocking. */
export function gatherNow(gathering: Gathering, load: LoadOne<ReadFile>): void {
  const { ensemble, members, call } = gathering;
  for (const member of members) {
    attemptNow(gathering, member, () => load(member, ownerOf(ensemble, member), call).takeIn());
  }
}

/** Reads a member's files by synchronous code that is fit for `settle`. */
export interface TextLoader {
  readonly load: LoadOne<ReadFile>;
  /** The files that `load` mostly reads, or looks for. A slow disk is asked for them beforehand. */
  readonly pathsOf: (member: MemberOnDisk) => string[];
}

export type MemberLoader = TextLoader | { readonly loadLater: LoadOne<Promise<ReadFile>> };

/** Takes the files in turn, and chooses from the first ones how to read the rest. */
class GatheringInProgress {
  #done = 0;
  /** The bytes of the largest file so far. */
  #largest = 0;
  #suitsThreads = false;
  #crew = new Crew(0);

  constructor(
    private readonly gathering: Gathering,
    private readonly loader: MemberLoader,
    private readonly onDone?: () => void,
  ) {}

  async run(): Promise<void> {
    const { members, call } = this.gathering;
    // The first two show how large the files are.
    await this.#takeInLanes(2, 2);
    if (this.#suitsThreads) this.#crew = new Crew((this.#largest * (members.length - this.#done)) / PARSING_SPEED);
    while ('load' in this.loader && this.#isNextAtHand()) {
      await call.pace();
      this.#takeAtHand(this.loader.load);
    }
    const lanes = Math.max(2, Math.min(MOST_LANES, Math.floor(WAITING_BYTES / this.#largest)));
    await this.#takeInLanes(members.length, lanes);
  }

  /** Small files on a fast disk leave nothing to wait for, so lanes would only cost time. */
  #isNextAtHand(): boolean {
    const { members, call } = this.gathering;
    return this.#done < members.length && !this.#crew.size && this.#largest <= SMALL_FILE && !diskOf(call).isSlow;
  }

  /** Takes files one after the other, until the event loop is due to turn. */
  #takeAtHand(load: LoadOne<ReadFile>): void {
    const { ensemble, members, call } = this.gathering;
    const disk = diskOf(call);
    do {
      call.options.signal?.throwIfAborted();
      const member = members[this.#done];
      const loadNow = () => runOnFastDisk(disk, () => load(member, ownerOf(ensemble, member), call));
      this.#take(attemptNow(this.gathering, member, loadNow));
    } while (this.#isNextAtHand() && !isTurnDue());
  }

  /** Takes the files that are left before the member at `end`, with several under way at once. */
  async #takeInLanes(end: number, lanes: number): Promise<void> {
    const { members, call } = this.gathering;
    const loadOne = (member: MemberOnDisk, own: Call) => this.#loadInLane(member, own);
    for await (const file of workAhead(members.slice(this.#done, end), call, loadOne, lanes)) {
      if (isTurnDue()) await call.pace();
      this.#take(file);
    }
  }

  async #loadInLane(member: MemberOnDisk, lane: Call): Promise<ReadFile | undefined> {
    const file = await lane.attempt(subjectOf(this.gathering.ensemble, member), () => this.#load(member, lane));
    if (file?.parseIn && this.#crew.isWorthSending((file.bytes ?? 0) / PARSING_SPEED)) {
      const thread = await this.#crew.findThread();
      if (thread) await file.parseIn(thread);
    }
    return file;
  }

  async #load(member: MemberOnDisk, lane: Call): Promise<ReadFile> {
    const { loader } = this;
    const owner = ownerOf(this.gathering.ensemble, member);
    if ('loadLater' in loader) return loader.loadLater(member, owner, lane);
    const disk = diskOf(lane);
    const fetched = this.#fetchesAhead(disk) ? await fetchFiles(loader.pathsOf(member), disk) : undefined;
    return settle(lane, (own) => loader.load(member, owner, own), fetched);
  }

  /** A large file would be opened in vain, so the files must have been seen to be small. Kept ones are at hand. */
  #fetchesAhead(disk: Disk): boolean {
    return disk.isSlow && !disk.contents && this.#done > 0 && this.#largest <= SMALL_FILE;
  }

  /** Gives the next member its turn. */
  #take(file: ReadFile | undefined): void {
    attemptNow(this.gathering, this.gathering.members[this.#done], () => file?.takeIn());
    this.#largest = Math.max(this.#largest, file?.bytes ?? 0);
    this.#suitsThreads ||= file?.parseIn !== undefined;
    this.#done++;
    this.onDone?.();
  }
}

/** Reads the files without holding the event loop. `onDone` hears of each member that has had its turn. */
export function gather(gathering: Gathering, loader: MemberLoader, onDone?: () => void): Promise<void> {
  return new GatheringInProgress(gathering, loader, onDone).run();
}
