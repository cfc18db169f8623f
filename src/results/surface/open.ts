import { basename, dirname, join } from 'node:path';
import type { Call, Subject } from '../../base/call.js';
import { NotFoundError } from '../../base/errors.js';
import { mostAlike } from '../../base/group.js';
import { sideBySide } from '../../base/side-by-side.js';
import { suggest } from '../../base/wording.js';
import { listFolderAsync } from '../../io/folder.js';
import { InputFile } from '../../io/input-file.js';
import { decodeIrapStart, HEADER_ROOM, type IrapHeader, type IrapStart } from '../../io/irap/header.js';
import { type WeightedMember, weightedMembers } from '../../model/operands.js';
import type { Part, Scope } from '../../model/scope.js';
import { checkCurrent, loadWhyUnfinished, type Member, subjectOf, withIndex } from '../../realization/member.js';
import { describeGeometry } from './geometry.js';

/** A surface's file, whose header has been read. */
export interface SurfaceFile {
  readonly path: string;
  readonly input: InputFile;
  readonly start: IrapStart;
  /** What its values are multiplied by. */
  readonly factor: number;
}

/** One realization's surface: one file, or for a combination the weighted sum of its operands' files. */
export interface SurfaceRun {
  readonly part: Part;
  readonly subject: Subject;
  readonly files: readonly SurfaceFile[];
}

const pathOf = (member: Member, key: string) => join(member.runpath ?? '', withIndex(key, member));

async function openOne({ part, member, factor }: WeightedMember, key: string, call: Call): Promise<SurfaceFile> {
  if (member.runpath === undefined) throw new NotFoundError('no-files', 'it has no runpath');
  const path = pathOf(member, key);
  const subject = { ...subjectOf(part.name, member), path };
  await checkCurrent(member, path, call);
  const input = new InputFile(path);
  const start = await input.open(call, async (file) =>
    decodeIrapStart(await file.read(0, HEADER_ROOM), file.size, path),
  );
  const why = await loadWhyUnfinished(member, call);
  if (why !== undefined) call.warn(subject, 'unfinished', `its ${key} counts, though it is unfinished (${why})`);
  return { path, input, start, factor };
}

async function openRun(part: Part, member: Member, key: string, call: Call): Promise<SurfaceRun> {
  const files: SurfaceFile[] = [];
  for (const operand of weightedMembers(part, member)) files.push(await openOne(operand, key, call));
  return { part, subject: { ...subjectOf(part.name, member), path: files[0].path }, files };
}

/** Opens the surface in each runpath. One with another geometry than most is left out, with a diagnostic. */
export async function openSurfaces(scope: Scope, key: string, call: Call): Promise<[IrapHeader, SurfaceRun[]]> {
  const wanted = scope.parts.flatMap((part) => part.members.map((member) => ({ part, member })));
  const onDisk = wanted
    .flatMap(({ part, member }) => weightedMembers(part, member))
    .find(({ member }) => member.runpath !== undefined);
  if (!onDisk) throw new NotFoundError('no-files', `${call.name} reads files in runpaths, and there are none.`);
  const attempts = await sideBySide(wanted, call, ({ part, member }, own) =>
    own.attempt(subjectOf(part.name, member), () => openRun(part, member, key, own)),
  );
  const runs = attempts.filter((run) => run !== undefined);
  if (!runs.length) {
    const names = await listFolderAsync(dirname(pathOf(onDisk.member, key)), call);
    const nearest = names.includes(basename(key)) ? '' : suggest(basename(key), names);
    throw call.noData(`${call.name}: no realization has a usable ${key}.${nearest}`);
  }
  const header = mostAlike(
    runs.flatMap(({ files }) => files.map(({ start }) => start.header)),
    describeGeometry,
  )[0];
  const usual = describeGeometry(header);
  const alike = runs.filter(({ subject, files }) => {
    const odd = files.find(({ start }) => describeGeometry(start.header) !== usual);
    if (!odd) return true;
    const message = `${odd.path} is left out: it has ${describeGeometry(odd.start.header)}, and most have ${usual}`;
    call.warn(subject, 'other-geometry', message);
    return false;
  });
  return [header, alike];
}
