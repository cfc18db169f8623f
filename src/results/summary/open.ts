import { noneHas } from '../../base/absence.js';
import type { Call, Subject } from '../../base/call.js';
import { NotFoundError } from '../../base/errors.js';
import { groupByKey } from '../../base/group.js';
import { sideBySide } from '../../base/side-by-side.js';
import { formatList } from '../../base/wording.js';
import type { Warn } from '../../eclipse/summary/step-source.js';
import { countMembers, operandOf, type Part, requireMembers, type Scope } from '../../model/scope.js';
import { type Member, subjectOf } from '../../realization/member.js';
import { foundFiles } from '../tables/files.js';
import { openCalculated } from './calculated.js';
import type { SmryRequest } from './options.js';
import { combineSummaries, oneSidedKeys } from './run/combined.js';
import { openRunSummary } from './run/open-run.js';
import type { Summary } from './run/summary.js';
import { openStored, whyNotStored } from './stored.js';
import { SummaryTerms } from './terms.js';

/** A realization whose summary could be opened. */
export interface OpenRun {
  readonly part: Part;
  readonly member: Member;
  readonly subject: Subject;
  readonly summary: Summary;
}

/** A member's summary, with its calculated vectors. */
function openSummary(part: Part, member: Member, request: SmryRequest, call: Call): Promise<Summary> {
  return openCalculated(part, request, call, (own) => openPlainSummary(part, member, own, call));
}

/** A member's files come first. What is internalized serves where there are none. */
async function openPlainSummary(part: Part, member: Member, request: SmryRequest, call: Call): Promise<Summary> {
  const subject = subjectOf(part.name, member);
  const warn: Warn = (code, message, path) => call.warn({ ...subject, path: path ?? subject.path }, code, message);
  const terms = call.shared(SummaryTerms).of(part);
  if (terms) {
    const summaries: Summary[] = [];
    for (const term of terms) summaries.push(await openSummary(term.part, operandOf(term, member), request, call));
    const factors = terms.map(({ factor }) => factor);
    const combined = combineSummaries(summaries, factors);
    const lost = oneSidedKeys(combined, summaries, request.patterns);
    if (lost.length) warn('unpaired', `only one side has ${formatList(lost, 5)}, so the combination does not`);
    return combined;
  }
  let absence: NotFoundError | undefined;
  try {
    const summary = await openRunSummary(member, foundFiles(part, member), {
      includeRestart: request.includeRestart,
      call,
      warn,
    });
    if (summary) return summary;
  } catch (error) {
    if (!(error instanceof NotFoundError)) throw error;
    absence = error;
  }
  const stored = openStored(part, member, request, warn, call);
  if (stored) return stored;
  throw (
    absence ??
    new NotFoundError(
      'missing-file',
      whyNotStored(part, member) ?? 'no summary is internalized: call loadSmry before toVirtual or toDisk',
    )
  );
}

/** Opens every realization's summary. Those that have none get a diagnostic, and none at all is an error. */
export async function openRuns(scope: Scope, request: SmryRequest, call: Call): Promise<OpenRun[]> {
  requireMembers(scope, call);
  call.expect(countMembers(scope));
  const members = scope.parts.flatMap((part) => part.members.map((member) => ({ part, member })));
  const opened = await sideBySide(members, call, async ({ part, member }, own): Promise<OpenRun[]> => {
    const subject = subjectOf(part.name, member);
    const summary = await own.attempt(subject, () => openSummary(part, member, request, own));
    if (summary) return [{ part, member, subject: { ...subject, path: summary.path ?? subject.path }, summary }];
    call.advance();
    return [];
  });
  const runs = opened.flat();
  if (!runs.length) throw call.noData(noneHas(call, 'summary data.'));
  return runs;
}

/** The runs of each part that has any. */
export function byPart<T extends OpenRun>(runs: readonly T[]): Map<Part, T[]> {
  return groupByKey(runs, ({ part }) => part);
}
