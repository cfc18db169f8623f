// Takes one file from each realization, in the realizations' order, whichever is read first.
import type { Call } from '../../base/call.js';
import { workAhead } from '../../base/side-by-side.js';
import { diskOf } from '../../io/disk/disk.js';
import { Crew } from '../../io/threads/crew.js';
import { type Member, subjectOf } from '../../realization/member.js';
import type { FileOwner, ReadFile } from './collector.js';

/** The most files that are read at once. A small file costs only a few round trips, so it is many. */
const MOST_LANES = 256;
/** The memory for files that wait for their turn. */
const WAITING_BYTES = 2 ** 25;
/** A file of up to so many bytes counts as small. */
const SMALL_BYTES = 2 ** 18;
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

/** Reads the files one after the other, blocking. */
export function gatherNow({ ensemble, members, call }: Gathering, load: LoadOne<ReadFile>): void {
  for (const member of members) {
    try {
      load(member, ownerOf(ensemble, member), call).takeIn();
    } catch (error) {
      call.absorb(subjectOf(ensemble, member), error);
    }
  }
}

/** Reads the files side by side. `onDone` hears of each member that has had its turn. */
export async function gather(
  { ensemble, members, call }: Gathering,
  load: LoadOne<Promise<ReadFile>>,
  onDone?: () => void,
): Promise<void> {
  let crew = new Crew(0);
  const loadOne = async (member: MemberOnDisk, own: Call) => {
    const file = await own.attempt(subjectOf(ensemble, member), () => load(member, ownerOf(ensemble, member), own));
    if (file?.parseIn && crew.isWorthSending((file.bytes ?? 0) / PARSING_SPEED)) {
      const thread = await crew.findThread();
      if (thread) await file.parseIn(thread);
    }
    return file;
  };
  let done = 0;
  let largest = 0;
  let suitsThreads = false;
  const take = async (file: ReadFile | undefined) => {
    await call.attempt(subjectOf(ensemble, members[done]), () => file?.takeIn());
    largest = Math.max(largest, file?.bytes ?? 0);
    suitsThreads ||= file?.parseIn !== undefined;
    done++;
    onDone?.();
  };
  // The first two show how large the files are.
  for await (const file of workAhead(members.slice(0, 2), call, loadOne, 2)) await take(file);
  if (suitsThreads) crew = new Crew((largest * (members.length - done)) / PARSING_SPEED);
  // Small files on a fast disk leave nothing to wait for, so lanes would only cost time.
  const isAtHand = () => !crew.size && largest <= SMALL_BYTES && !diskOf(call).isSlow;
  while (done < members.length && isAtHand()) await take(await loadOne(members[done], call));
  const lanes = Math.max(2, Math.min(MOST_LANES, Math.floor(WAITING_BYTES / largest)));
  for await (const file of workAhead(members.slice(done), call, loadOne, lanes)) await take(file);
}
