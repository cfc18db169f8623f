// getRft: each realization's records of the chosen wells and days, and their rows.
import { type Call, type CallOptions, noneHas } from '../../base/call.js';
import { type DateLike, DAY, formatTime, toTime } from '../../base/dates.js';
import { NotFoundError } from '../../base/errors.js';
import { checkLimit } from '../../base/limits.js';
import { hasWildcard, wildcardToRegExp } from '../../base/names.js';
import { type OptionRule, toList } from '../../base/options.js';
import { remember } from '../../base/remember.js';
import { sideBySide } from '../../base/side-by-side.js';
import { formatList, formatRanges, suggest } from '../../base/wording.js';
import { isPressure, type RftData, type RftRecord, type Survey } from '../../eclipse/rft/records.js';
import { countMembers, type EnsembleState, requireMembers, type ResultsState } from '../../model/state.js';
import { stackEnsembles, withReal } from '../../model/stack.js';
import { loadWhyUnfinished, type Member, subjectOf } from '../../realization/member.js';
import { matchNames } from '../../table/choose-columns.js';
import {
  type Column,
  dateColumn,
  intColumn,
  numericColumn,
  type Table,
  textColumn,
  withUnit,
} from '../../table/column.js';
import { concatTables } from '../../table/concat.js';
import { openRftSource } from './open.js';
import type { Numbers } from '../../eclipse/grid/sections.js';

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

export type RftRuns = ReadonlyMap<EnsembleState, readonly RftRun[]>;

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

/** A well or a date that no realization has is a diagnostic, or an error if nothing else is left. */
function checkChoice(choice: Choice, runs: readonly RftRun[], call: Call): void {
  const surveys = runs.flatMap((run) => run.surveys);
  const wells = [...new Set(surveys.map(({ well }) => well))];
  const ofWells = surveys.filter(({ well }) => choice.hasWell(well));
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

async function loadRun(ensemble: EnsembleState, member: Member, { hasWell, dates }: Choice, call: Call) {
  const subject = subjectOf(ensemble.name, member);
  const source = await openRftSource(ensemble, member, call);
  const data = await source.loadRecords(({ well, date }) => hasWell(well) && (!dates.length || dates.includes(date)));
  if (data.damage) call.absorb(subject, data.damage);
  const why = await loadWhyUnfinished(member, call);
  if (why !== undefined)
    call.warn(subject, 'unfinished', `it is unfinished (${why}), so later RFT data may be missing`);
  return { ...data, member };
}

/** A well that is shut, or has only inactive cells, gets no record. So realizations differ, and nothing is amiss. */
function noteAbsentRecords(ensemble: string | undefined, runs: readonly RftRun[], call: Call): void {
  const owned = runs.map(({ records }) => new Set(records.map(describeSurvey)));
  const all = new Set(owned.flatMap((own) => [...own]));
  const patchy = [...all].filter((survey) => !owned.every((own) => own.has(survey)));
  if (!patchy.length) return;
  const lacking = runs.filter((_, n) => owned[n].size < all.size).map(({ member }) => member.realization);
  const remark = `not every realization has a record of ${formatList(patchy, 3)}: see ${formatRanges(lacking)}`;
  call.note({ ensemble }, 'absent-survey', remark);
}

/** A pressure of 0 is what a simulator writes where it has none, as for a shut well. */
export function isNoPressure(array: string, value: number): boolean {
  return value === 0 && isPressure(array);
}

function toColumn(name: string, given: Numbers, unit: string | undefined): Column {
  const values = given instanceof Int32Array ? given : given.map((value) => (isNoPressure(name, value) ? NaN : value));
  return withUnit(numericColumn(name, values), unit);
}

function toRows(record: RftRecord, length: number, columns: readonly Column[]): Table {
  const { date, well, elapsed, units } = record;
  const time = Number.isNaN(elapsed)
    ? []
    : [toColumn('TIME', new Float32Array(length).fill(elapsed), units.get('TIME'))];
  const labels = [
    dateColumn('DATE', new Float64Array(length).fill(date)),
    textColumn('WELL', new Array<string>(length).fill(well)),
  ];
  return { columns: [...labels, ...columns, ...time], numRows: length };
}

/** A row for each connection. `CONMD`, the middle of a connection along the well, is there for webviz. */
function connectionRows(record: RftRecord): Table {
  const { connections, hostGrids, units } = record;
  const columns = Array.from(connections, ([name, values]) => toColumn(name, values, units.get(name)));
  const [starts, ends] = [connections.get('CONLENST'), connections.get('CONLENEN')];
  if (starts && ends && !connections.has('CONMD')) {
    const middles = Float32Array.from(starts, (start, n) => (start + ends[n]) / 2);
    columns.push(toColumn('CONMD', middles, units.get('CONLENST')));
  }
  const localGrids = hostGrids.map((name) => name || null);
  if (hostGrids.some(Boolean)) columns.push(textColumn('HOSTGRID', localGrids));
  return toRows(record, hostGrids.length, columns);
}

/** A row for each segment. `SEGIDX` counts from 1, as `CONSEGNO` and `SEGNXT` do. */
function segmentRows(record: RftRecord): Table {
  const columns = Array.from(record.segments, ([name, values]) => toColumn(name, values, record.units.get(name)));
  const length = columns.at(0)?.values.length ?? 0;
  const numbers = Int32Array.from({ length }, (_, n) => n + 1);
  return toRows(record, length, [intColumn('SEGIDX', numbers), ...columns]);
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
export async function loadRftRuns(state: ResultsState, options: RftOptions, call: Call): Promise<RftRuns> {
  const choice = toChoice(options, call);
  requireMembers(state, call);
  call.expect(countMembers(state));
  const loaded = new Map<EnsembleState, RftRun[]>();
  for (const ensemble of state.ensembles) {
    const runs = await sideBySide(ensemble.members, call, async (member, own) => {
      const run = await own.attempt(subjectOf(ensemble.name, member), () => loadRun(ensemble, member, choice, own));
      call.advance();
      return run ?? [];
    });
    loaded.set(ensemble, runs.flat());
  }
  const all = [...loaded.values()].flat();
  if (!all.length) throw call.noData(noneHas(call, 'RFT data.'));
  checkChoice(choice, all, call);
  for (const [ensemble, runs] of loaded) noteAbsentRecords(ensemble.name, runs, call);
  return loaded;
}

/** The rows of `getRft`, by realization and then in the order of the file. */
export async function rftTable(state: ResultsState, options: RftOptions, call: Call): Promise<Table> {
  const { segments = false } = options;
  const loaded = await loadRftRuns(state, options, call);
  const tables: [EnsembleState, Table][] = [];
  let bytes = 0;
  for (const [ensemble, runs] of loaded) {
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
    noteOddities(ensemble.name, runs, segments, call);
    if (pieces.length) tables.push([ensemble, concatTables(pieces)]);
  }
  if (!tables.length) throw call.noData(`getRft: the records have no ${segments ? 'segments' : 'connections'}.`);
  return stackEnsembles(state, tables, call);
}
