import type { Call } from '../../base/call.js';
import { NotFoundError } from '../../base/errors.js';
import type { Part } from '../../model/scope.js';
import { findCase } from '../../realization/find-case.js';
import { type Member, subjectOf } from '../../realization/member.js';
import { CaseRftSource } from './case-source.js';
import type { RftSource } from '../../realization/rft-source.js';
import { foundFiles } from '../tables/files.js';

/** Where a realization's RFT data is: in ERT's storage, or in its runpath. */
export async function openRftSource(part: Part, member: Member, call: Call): Promise<RftSource> {
  const { runpath, openRft } = member;
  if (openRft) return openRft(call);
  if (runpath === undefined) {
    const why = part.terms ? 'a combination has none' : 'it has no runpath';
    throw new NotFoundError('no-files', `RFT data is read from the simulator's files, and ${why}`);
  }
  const simulated = await findCase(member, runpath, foundFiles(part, member), 'rft', call);
  return new CaseRftSource({ ...simulated, runpath, subject: subjectOf(part.name, member) }, call);
}
