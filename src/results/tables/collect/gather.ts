// Takes one file from each realization: many are read at once, and they are decoded in the realizations' order.
import type { Call } from '../../../base/call.js';
import { workAhead } from '../../../base/side-by-side.js';
import type { Member } from '../../../realization/member.js';
import type { Table } from '../../../table/column.js';

/** Enough small files at once to keep a network disk busy. */
const CONCURRENCY = 32;

/** A member with a folder to read from. */
export type MemberOnDisk = Member & { readonly runpath: string };

export function membersOnDisk(members: readonly Member[]): MemberOnDisk[] {
  return members.filter((member): member is MemberOnDisk => member.runpath !== undefined);
}

/** One realization's file. It serves as the subject of diagnostics. */
export interface MemberFile {
  readonly ensemble: string | undefined;
  readonly realization: number;
  readonly path: string;
  readonly member: MemberOnDisk;
}

/** The file that `pathOf` names, for each member that has a runpath. */
export function filesOf(
  ensemble: string | undefined,
  members: readonly Member[],
  pathOf: (member: MemberOnDisk) => string,
): MemberFile[] {
  return membersOnDisk(members).map((member) => ({
    ensemble,
    realization: member.realization,
    path: pathOf(member),
    member,
  }));
}

/** Makes one table of a file from each realization, so that a column's type is decided over the whole ensemble. */
export interface Collector<Contents = unknown> {
  /** Does all the reading for one file, and changes nothing. */
  load(file: MemberFile, call: Call): Promise<Contents>;
  /** Decodes what has been read. If this throws, nothing of the file is kept. */
  add(file: MemberFile, contents: Contents): void;
  /** Throws a `LimitError` if what has been added will not fit. */
  checkSize?(): void;
  /** All that was added, with `REAL` (int32) first. With nothing it has no rows. Called once. */
  finish(): Table;
}

/** A collector that serves synchronous getters too. */
export interface BlockingCollector<Contents = unknown> extends Collector<Contents> {
  loadNow(file: MemberFile, call: Call): Contents;
}

/** The table of some files. One that is missing or bad is a diagnostic of `call`. `onDone` hears of each. */
export async function gather(
  files: readonly MemberFile[],
  collector: Collector,
  call: Call,
  onDone?: () => void,
): Promise<Table> {
  const load = (file: MemberFile, own: Call) =>
    collector.load(file, own).then(
      (contents) => ({ file, contents }),
      (error: unknown) => own.absorb(file, error),
    );
  for await (const loaded of workAhead(files, call, load, CONCURRENCY)) {
    if (loaded) await call.attempt(loaded.file, () => collector.add(loaded.file, loaded.contents));
    collector.checkSize?.();
    onDone?.();
  }
  await call.pace();
  return collector.finish();
}

/** As `gather`, one file after the other, blocking. */
export function gatherNow(files: readonly MemberFile[], collector: BlockingCollector, call: Call): Table {
  for (const file of files) {
    try {
      collector.add(file, collector.loadNow(file, call));
    } catch (error) {
      call.absorb(file, error);
    }
  }
  return collector.finish();
}
