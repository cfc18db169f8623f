// Opens each realization's summary: its files, its internalized tables, or the operands of a combination.
import { join, parse } from 'node:path';
import { type Call, noneHas, type Subject } from '../../base/call.js';
import { NotFoundError } from '../../base/errors.js';
import { groupByKey } from '../../base/group.js';
import { remember } from '../../base/remember.js';
import { sideBySide } from '../../base/side-by-side.js';
import { formatList } from '../../base/wording.js';
import { toCaseBase } from '../../eclipse/case-files.js';
import { Catalog } from '../../eclipse/summary/catalog.js';
import { openCaseSummary } from '../../eclipse/summary/open.js';
import type { StepSource, Warn } from '../../eclipse/summary/step-source.js';
import { editedTerms, hasOwnTable } from '../../model/operands.js';
import {
  countMembers,
  type EnsembleState,
  findDataset,
  operandOf,
  readsFiles,
  requireMembers,
  type ResultsState,
  type Term,
} from '../../model/state.js';
import { checkConverted, findCase, findConverted, isTableFile } from '../../realization/find-case.js';
import { hasFiles, loadWhyUnfinished, type Member, subjectOf } from '../../realization/member.js';
import { foundFiles } from '../tables/files.js';
import type { SmryRequest } from './options.js';
import { toCalculator, withOperands } from './run/calculations.js';
import { joinCatalogs, sumOfSummaries } from './run/combined.js';
import { type Summary, toSummary } from './run/summary.js';
import { isSummaryKey, storedOpener } from './stored.js';

/** A realization whose summary could be opened. */
export interface OpenRun {
  readonly ensemble: EnsembleState;
  readonly member: Member;
  readonly subject: Subject;
  readonly summary: Summary;
}

/** Opens the members of one ensemble for one request. Those that share a layout get one catalog. */
type Opener = (member: Member, call: Call) => Promise<Summary>;

export function warnerOf(subject: Subject, call: Call): Warn {
  return (code, message, path = subject.path) => call.warn({ ...subject, path }, code, message);
}

/** The steps in a member's files: the simulator's, or else those that were converted from them. */
async function openSteps(
  ensemble: EnsembleState,
  member: Member,
  includeRestart: boolean,
  call: Call,
  warn: Warn,
): Promise<StepSource> {
  const { runpath = '' } = member;
  if (!runpath && member.openSteps) return member.openSteps(warn, call);
  const simulated = await findCase(member, runpath, foundFiles(ensemble, member), 'summary', call);
  const openTable = async (path: string, base: string) => {
    await checkConverted(path, { ...simulated, base }, call);
    const { openConverted } = await import('./run/converted.js');
    return openConverted(path, includeRestart, call, warn);
  };
  // A file that was asked for by name is held against the case of that name in the usual folder.
  if (isTableFile(simulated.base))
    return openTable(simulated.base, join(runpath, 'eclipse/model', parse(simulated.base).name));
  try {
    return await openCaseSummary(simulated, includeRestart, call, warn);
  } catch (error) {
    const base = toCaseBase(simulated.base);
    const converted = error instanceof NotFoundError && (await findConverted(runpath, { ...simulated, base }, call));
    if (converted) return openTable(converted, base);
    throw error;
  }
}

/** A member's files come first. What is internalized serves where there are none. */
function ownOpener(ensemble: EnsembleState, request: SmryRequest): Opener {
  // Made at its first use, since it reads the tables of a save.
  let openStored: ReturnType<typeof storedOpener> | undefined;
  return async (member, call) => {
    const warn = warnerOf(subjectOf(ensemble.name, member), call);
    let unfinished: string | undefined;
    let absence: NotFoundError | undefined;
    try {
      if (hasFiles(member)) {
        // Asked first, and only once: a run that ends meanwhile must not pair "finished" with the steps that it had before.
        unfinished = await loadWhyUnfinished(member, call);
        return toSummary(await openSteps(ensemble, member, request.includeRestart, call, warn), unfinished, warn);
      }
    } catch (error) {
      if (!(error instanceof NotFoundError)) throw error;
      if (unfinished !== undefined) error.message += ` (${unfinished})`;
      // If the files are an earlier run's, so is what was internalized from them.
      if (error.code === 'stale-file') throw error;
      absence = error;
    }
    openStored ??= storedOpener(ensemble, request);
    return openStored(member, call, warn, absence);
  };
}

/** A combination's operands. Undefined if it has no files and was given a summary table of its own. */
function findTerms(ensemble: EnsembleState): readonly Term[] | undefined {
  const keys = ensemble.store.changedKeys().filter(isSummaryKey);
  // As in any ensemble, files come before what is internalized.
  if (!keys.length || readsFiles(ensemble)) return ensemble.terms;
  // What `loadSmry` made has an origin, and is no better than the operands that it came from.
  const isUsers = (key: string) =>
    hasOwnTable(ensemble, key) && ensemble.store.get(key) && !findDataset(ensemble, key)?.summary;
  return keys.some(isUsers) ? undefined : editedTerms(ensemble, keys);
}

function combinationOpener(ensemble: EnsembleState, terms: readonly Term[], request: SmryRequest): Opener {
  const openers = terms.map((term) => toOpener(term.ensemble, request));
  const join = remember((left: Catalog) => remember((right: Catalog) => joinCatalogs(left, right)));
  return async (member, call) => {
    const summaries: Summary[] = [];
    for (const [n, term] of terms.entries()) summaries.push(await openers[n](operandOf(term, member), call));
    const catalogs = summaries.map((summary) => summary.catalog);
    const catalog = catalogs.reduce((left, right) => join(left)(right));
    const asked = catalogs.flatMap((own) => (own === catalog ? [] : request.patterns.flatMap((one) => own.match(one))));
    const lost = [...new Set(asked.filter((key) => catalog.columnOf(key) < 0))];
    if (lost.length) {
      const message = `only one side has ${formatList(lost, 5)}, so the combination does not`;
      call.warn(subjectOf(ensemble.name, member), 'unpaired', message);
    }
    return sumOfSummaries(summaries, terms, catalog);
  };
}

/** An ensemble's own summaries or the sum of its operands', with its calculated vectors on top. */
function toOpener(ensemble: EnsembleState, request: SmryRequest): Opener {
  if (ensemble.calculations) {
    const open = toOpener({ ...ensemble, calculations: undefined }, withOperands(ensemble.calculations, request));
    const calculate = toCalculator(ensemble, request.kinds);
    return async (member, call) => calculate(await open(member, call));
  }
  const terms = ensemble.terms && findTerms(ensemble);
  return terms ? combinationOpener(ensemble, terms, request) : ownOpener(ensemble, request);
}

/** Opens every realization's summary. Those that have none get a diagnostic, and none at all is an error. */
export async function openRuns(state: ResultsState, request: SmryRequest, call: Call): Promise<OpenRun[]> {
  requireMembers(state, call);
  call.expect(countMembers(state));
  const openerOf = remember((ensemble: EnsembleState) => toOpener(ensemble, request));
  const members = state.ensembles.flatMap((ensemble) => ensemble.members.map((member) => ({ ensemble, member })));
  const opened = await sideBySide(members, call, async ({ ensemble, member }, own): Promise<OpenRun[]> => {
    const subject = subjectOf(ensemble.name, member);
    const summary = await own.attempt(subject, () => openerOf(ensemble)(member, own));
    if (summary) return [{ ensemble, member, subject: { ...subject, path: summary.path ?? subject.path }, summary }];
    call.advance();
    return [];
  });
  const runs = opened.flat();
  if (!runs.length) throw call.noData(noneHas(call, 'summary data.'));
  return runs;
}

/** The runs of each ensemble that has any. */
export function perEnsemble<T extends OpenRun>(runs: readonly T[]): Map<EnsembleState, T[]> {
  return groupByKey(runs, ({ ensemble }) => ensemble);
}
