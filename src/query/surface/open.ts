import { basename, dirname, join } from 'node:path';
import type { Call, Subject } from '../../base/call.js';
import { NotFoundError } from '../../base/errors.js';
import { sideBySide } from '../../base/side-by-side.js';
import { suggest } from '../../base/wording.js';
import { openFile } from '../../io/disk/disk-file.js';
import { settle } from '../../io/disk/settle.js';
import { listFolder } from '../../io/folder.js';
import { decodeIrapStart, HEADER_ROOM, type IrapHeader, type IrapStart } from '../../io/irap/header.js';
import type { Part, Scope } from '../../model/scope.js';
import { type Member, subjectOf, whyMemberUnfinished } from '../../realization/member.js';
import { describeGeometry } from './geometry.js';

/** One realization's surface, whose header has been read. */
export interface SurfaceFile {
  readonly part: Part;
  readonly subject: Subject;
  readonly path: string;
  readonly size: number;
  readonly start: IrapStart;
}

const pathOf = ({ runpath = '', realization }: Member, key: string) =>
  join(runpath, key.replaceAll('<IENS>', String(realization)));

async function openOne(part: Part, member: Member, key: string, call: Call): Promise<SurfaceFile> {
  if (member.runpath === undefined) throw new NotFoundError('no-files', 'it has no runpath');
  const path = pathOf(member, key);
  const subject = { ...subjectOf(part.name, member), path };
  const opened = await openFile(path, call, async (file) => {
    const bytes = Buffer.alloc(Math.min(file.size, HEADER_ROOM));
    await file.fetch([{ position: 0, length: bytes.length }]);
    file.read(bytes, 0, bytes.length, 0);
    return { part, subject, path, size: file.size, start: decodeIrapStart(bytes, file.size, path) };
  });
  const why = await settle(call, () => whyMemberUnfinished(member));
  if (why !== undefined) call.warn(subject, 'unfinished', `its ${key} counts, though it is unfinished (${why})`);
  return opened;
}

/** The header that most of the files have. Of two that are as common, the first. */
function commonestHeader(files: readonly SurfaceFile[]): IrapHeader {
  const groups = new Map<string, { header: IrapHeader; count: number }>();
  for (const { header } of files.map(({ start }) => start)) {
    const group = groups.get(describeGeometry(header)) ?? { header, count: 0 };
    groups.set(describeGeometry(header), group);
    group.count++;
  }
  return [...groups.values()].sort((a, b) => b.count - a.count)[0].header;
}

/** Opens the surface in each runpath. One with another geometry than most is left out, with a diagnostic. */
export async function openSurfaces(scope: Scope, key: string, call: Call): Promise<[IrapHeader, SurfaceFile[]]> {
  const wanted = scope.parts.flatMap((part) => part.members.map((member) => ({ part, member })));
  const onDisk = wanted.find(({ member }) => member.runpath !== undefined);
  if (!onDisk) throw new NotFoundError('no-files', `${call.name} reads files in runpaths, and there are none.`);
  const attempts = await sideBySide(wanted, call, ({ part, member }, own) =>
    own.attempt(subjectOf(part.name, member), () => openOne(part, member, key, own)),
  );
  const files = attempts.filter((file) => file !== undefined);
  if (!files.length) {
    const names = await settle(call, () => listFolder(dirname(pathOf(onDisk.member, key))));
    const nearest = names.includes(basename(key)) ? '' : suggest(basename(key), names);
    throw call.noData(`${call.name}: no realization has a usable ${key}.${nearest}`);
  }
  const header = commonestHeader(files);
  const usual = describeGeometry(header);
  const alike = files.filter(({ subject, start, path }) => {
    const own = describeGeometry(start.header);
    if (own !== usual)
      call.warn(subject, 'other-geometry', `${path} is left out: it has ${own}, and most have ${usual}`);
    return own === usual;
  });
  return [header, alike];
}
