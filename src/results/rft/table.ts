import { type Call, type CallOptions, noneHas } from '../../base/call.js';
import { type DateLike, DAY, formatTime, toTime } from '../../base/dates.js';
import { NotFoundError } from '../../base/errors.js';
import { checkLimit } from '../../base/limits.js';
import { hasWildcard, wildcardToRegExp } from '../../base/names.js';
import { type OptionRule, toList } from '../../base/options.js';
import { remember } from '../../base/remember.js';
import { sideBySide } from '../../base/side-by-side.js';
import { formatList, formatRanges, suggest } from '../../base/wording.js';
import type { RftData, RftRecord, Survey } from '../../eclipse/rft/records.js';
import { countMembers, type Part, requireMembers, type Scope } from '../../model/scope.js';
import { stackParts, withReal } from '../../model/stack.js';
import { loadWhyUnfinished, type Member, subjectOf } from '../../realization/member.js';
import { matchNames } from '../../table/choose-columns.js';
import type { Table } from '../../table/column.js';
import { concatTables } from '../../table/concat.js';
import { openRftSource } from './open.js';
import { connectionRows, isNoPressure, segmentRows } from './rows.js';

/** The options of `getRft`. */
export interface RftOptions extends CallOptions {
  /** Names or wildcards. By default all. */
  wells?: string | readonly string[] | undefined;
  /** The days of the records. By default all. */
  dates?: DateLike | readonly DateLike[] | undefined;
  /** Gives a row for each segment of the multisegment wells, in place of one for each connection. */
  segments?: boolean | undefined;
}

export const RFT_RULES: Record<string, OptionRule> = { wells: 'strings', dates: 'any', segments: 'boolean' };

/** The wells and days that are asked for. An empty list leaves nothing out. */
interface Choice {
  readonly wells: readonly string[];
  readonly hasWell: (well: string) => boolean;
  readonly dates: readonly number[];
}

/** What one realization has. */
export interface RftRun extends RftData {
  readonly member: Member;
}

export function describeSurvey({ well, date }: Survey): string {
  return `${well} at ${formatTime(date)}`;
}

function toChoice({ wells, dates }: RftOptions, call: Call): Choice {
  const names = new Set(toList(wells));
  const wildcards = [...names].filter(hasWildcard).map(wildcardToRegExp);
  return {
    wells: [...names],
    hasWell: remember((well) => !names.size || names.has(well) || wildcards.some((wildcard) => wildcard.test(well))),
    dates: toList(dates).map((date) => DAY * Math.floor(toTime(`${call.name}: a date`, date) / DAY)),
  };
}

function isChosen({ hasWell, dates }: Choice, { well, date }: Survey): boolean {
  return hasWell(well) && (!dates.length || dates.includes(date));
}

/** A well or a date that no realization has is a diagnostic, or an error if nothing else is left. */
function checkChoice(choice: Choice, runs: readonly RftRun[], call: Call): void {
  const surveys = runs.flatMap((run) => run.surveys);
  const wells = [...new Set(surveys.map(({ well }) => well))];
  const ofWells = surveys.filter((survey) => isChosen({ ...choice, dates: [] }, survey));
  const dates = [...new Set(ofWells.map(({ date }) => date))].sort((a, b) => a - b);
  const faults = [
    ...choice.wells
      .filter((pattern) => !matchNames(pattern, wells).length)
      .map((pattern) => `no well with RFT data matches "${pattern}".${suggest(pattern, wells)}`),
    ...choice.dates
      .filter((date) => dates.length && !dates.includes(date))
      .map((date) => `there is no RFT data at ${formatTime(date)}, only at ${formatList(dates.map(formatTime))}.`),
  ];
  if (faults.length && !runs.some(({ records }) => records.length))
    throw new NotFoundError('unknown-key', `${call.name}: ${faults[0]}`);
  for (const fault of faults) call.warn({}, 'unknown-key', fault);
}

async function loadRun(part: Part, member: Member, choice: Choice, call: Call): Promise<RftRun> {
  const subject = subjectOf(part.name, member);
  const source = await openRftSource(part, member, call);
  const data = await source.loadRecords((survey) => isChosen(choice, survey));
  if (data.damage) call.absorb(subject, data.damage);
  const why = await loadWhyUnfinished(member, call);
  if (why !== undefined)
    call.warn(subject, 'unfinished', `it is unfinished (${why}), so later RFT data may be missing`);
  return { ...data, member };
}

/** A well that is shut, or has only inactive cells, gets no record. So realizations differ, and nothing is amiss. */
function noteAbsentRecords(ensemble: string | undefined, runs: readonly RftRun[], call: Call): void {
  const owned = runs.map(({ records }) => new Set(records.map(describeSurvey)));
  const patchy = [...new Set(owned.flatMap((own) => [...own]))].filter(
    (survey) => !owned.every((own) => own.has(survey)),
  );
  if (!patchy.length) return;
  const lacking = runs
    .filter((_, n) => patchy.some((survey) => !owned[n].has(survey)))
    .map(({ member }) => member.realization);
  call.note(
    { ensemble },
    'absent-survey',
    `not every realization has a record of ${formatList(patchy, 3)}: see ${formatRanges(lacking)}`,
  );
}

/** Says what is easily misread in an ensemble's rows. */
function noteOddities(ensemble: string | undefined, runs: readonly RftRun[], segments: boolean, call: Call): void {
  const note = (code: string, surveys: readonly Survey[], what: string) => {
    if (surveys.length)
      call.note({ ensemble }, code, `${formatList([...new Set(surveys.map(describeSurvey))], 3)}: ${what}`);
  };
  const hasZero = (record: RftRecord) =>
    [...(segments ? record.segments : record.connections)].some(([name, values]) =>
      values.some((value) => isNoPressure(name, value)),
    );
  const zeros = runs.flatMap(({ records }) => records.filter(hasZero));
  note('zero-pressure', zeros, 'a pressure of 0 is no measurement, so it is missing');
  const repeated = runs.flatMap(({ records }) => {
    const lastOf = new Map(records.map((record) => [describeSurvey(record), record]));
    return records.filter((record) => lastOf.get(describeSurvey(record)) !== record);
  });
  note('repeated-date', repeated, 'there are several records for the day, and all are given; TIME tells them apart');
}

/** The chosen records of each realization that has RFT data, by ensemble. */
export async function loadRftRuns(scope: Scope, options: RftOptions, call: Call): Promise<Map<Part, RftRun[]>> {
  const choice = toChoice(options, call);
  requireMembers(scope, call);
  call.expect(countMembers(scope));
  const loaded = new Map<Part, RftRun[]>();
  for (const part of scope.parts) {
    const runs = await sideBySide(part.members, call, async (member, own) => {
      const run = await own.attempt(subjectOf(part.name, member), () => loadRun(part, member, choice, own));
      call.advance();
      return run ?? [];
    });
    loaded.set(part, runs.flat());
  }
  const all = [...loaded.values()].flat();
  if (!all.length) throw call.noData(noneHas(call, 'RFT data.'));
  checkChoice(choice, all, call);
  for (const [part, runs] of loaded) noteAbsentRecords(part.name, runs, call);
  return loaded;
}

/** The rows of `getRft`, by realization and then in the order of the file. */
export async function rftTable(scope: Scope, options: RftOptions, call: Call): Promise<Table> {
  const { segments = false } = options;
  const loaded = await loadRftRuns(scope, options, call);
  const tables: [Part, Table][] = [];
  let bytes = 0;
  for (const [part, runs] of loaded) {
    const pieces: Table[] = [];
    for (const { member, records } of runs) {
      const own = records.map(segments ? segmentRows : connectionRows).filter(({ numRows }) => numRows);
      if (!own.length) continue;
      const table = withReal(concatTables(own), member.realization);
      bytes += 4 * table.numRows * (table.columns.length + 2);
      checkLimit('resultBytes', bytes, 'The size in bytes of the result of getRft');
      pieces.push(table);
      await call.pace();
    }
    noteOddities(part.name, runs, segments, call);
    if (pieces.length) tables.push([part, concatTables(pieces)]);
  }
  if (!tables.length) throw call.noData(`getRft: the records have no ${segments ? 'segments' : 'connections'}.`);
  return stackParts(scope, tables, call);
}
