import { evaluate } from '../../analysis/compare/evaluate.js';
import type { Observation, RftObservation } from '../../analysis/observations/model.js';
import type { Call } from '../../base/call.js';
import { type DateLike, formatTime } from '../../base/dates.js';
import { DataError, FmuError, NotFoundError, UsageError } from '../../base/errors.js';
import { lenientBranch } from '../../base/findings.js';
import { adviseOn } from '../../base/spelling.js';
import { formatList, suggest } from '../../base/wording.js';
import type { RftRecord } from '../../eclipse/rft/records.js';
import type { Part, Scope } from '../../model/scope.js';
import { isNoPressure } from '../../results/rft/rows.js';
import { loadRftRuns, type RftRun } from '../../results/rft/table.js';
import { uniqueTimes } from '../../series/step-dates.js';

/** What is drawn of a well. */
export interface ProfileChoice {
  readonly date?: DateLike | undefined;
  readonly property?: string | undefined;
}

/** One realization's values along the well, in the order of its connections. */
export interface DepthProfile {
  readonly ensemble: string;
  readonly realization: number;
  readonly depths: readonly number[];
  readonly values: readonly number[];
}

/** An observation, and what each realization has in its cell, which the misfit compares it with. */
export interface ComparedPoint extends RftObservation {
  readonly simulated: readonly { readonly ensemble: string; readonly realization: number; readonly value: number }[];
}

/** A property of one well on one day. */
export interface WellProfiles {
  readonly well: string;
  readonly date: number;
  /** The well's other days, if none was asked for. */
  readonly otherDates: readonly number[];
  readonly property: string;
  readonly unit: string;
  readonly depthUnit: string;
  readonly profiles: readonly DepthProfile[];
  readonly observed: readonly ComparedPoint[];
}

/** Flow is at the connection's own depth, and the rest at that of its cell. */
function depthArrayOf({ connections }: RftRecord, property: string): string | undefined {
  const names = property.startsWith('CON') ? ['CONDEPTH', 'DEPTH'] : ['DEPTH', 'CONDEPTH'];
  return names.find((name) => connections.has(name));
}

export function canBeDrawn(record: RftRecord, property: string): boolean {
  return record.connections.has(property) && depthArrayOf(record, property) !== undefined;
}

function unitOf(records: readonly RftRecord[], arrayOf: (record: RftRecord) => string | undefined, call: Call): string {
  const units = [...new Set(records.flatMap((record) => record.units.get(arrayOf(record) ?? '') ?? []))];
  if (units.length < 2) return units.at(0) ?? '';
  throw new DataError('unit-mismatch', `${call.name}: the realizations have different units (${formatList(units)}).`);
}

/** A point that cannot be compared is still drawn, and it is left to the misfit to say why. */
export async function comparePoints(scope: Scope, list: readonly Observation[], call: Call): Promise<ComparedPoint[]> {
  const points = list.filter((one) => one.type === 'rft');
  if (!points.length) return [];
  const comparison = await evaluate(scope, points, lenientBranch(call)).catch((error: unknown) => {
    if (!(error instanceof FmuError)) throw error;
  });
  const runs = [...(comparison?.outcomes ?? [])].flatMap(([{ name = '' }, outcomes]) =>
    outcomes.map(({ member, simulated }) => ({ ensemble: name, realization: member.realization, simulated })),
  );
  return points.map((point, n) => {
    const all = runs.map(({ simulated, ...whose }) => ({ ...whose, value: simulated[n] }));
    return { ...point, simulated: all.filter(({ value }) => Number.isFinite(value)) };
  });
}

/** A well's profiles. Without a date, it is the first day that is observed, or else the first. */
export async function loadWellProfiles(
  scope: Scope,
  pattern: string,
  { date: given, property = 'PRESSURE' }: ProfileChoice,
  observations: readonly Observation[],
  call: Call,
): Promise<WellProfiles> {
  const runs = await loadRftRuns(scope, { wells: pattern, dates: given }, call);
  const all = [...runs.values()].flat().flatMap(({ records }) => records);
  const [well, ...others] = new Set(all.map((record) => record.well));
  if (others.length)
    throw new UsageError(
      'ambiguous-key',
      `${call.name} draws one well, and ${pattern} matches ${formatList([well, ...others])}.`,
    );
  const dates = [...uniqueTimes([all.filter((record) => canBeDrawn(record, property)).map(({ date }) => date)])];
  if (!dates.length) {
    const arrays = all.flatMap(({ connections }) => [...connections.keys()]);
    throw new NotFoundError(
      'unknown-key',
      `${call.name}: ${pattern} has no ${property} with depths.${suggest(property, arrays)}`,
    );
  }
  const points = observations
    .filter((one) => one.type === 'rft')
    .filter((one) => one.well === well && one.property === property);
  const date = dates.find((day) => points.some(({ time }) => time === day)) ?? dates[0];
  const observed = points.filter(({ time }) => time === date);
  if (observations.length && !observed.length)
    call.warn({}, 'not-observed', `none of the observations is of ${property} in ${well} at ${formatTime(date)}`);
  const otherDates = dates.filter((day) => day !== date);
  if (otherDates.length)
    call.note(
      {},
      'other-dates',
      `${well} is drawn at ${formatTime(date)}${adviseOn('date', (option) => `; ${option} chooses ${formatList(otherDates.map(formatTime), 4)}`)}`,
    );
  const compared = await comparePoints(scope, observed, call);
  return { ...toWellProfiles(runs, { well, date, property }, compared, call), otherDates };
}

/** The profiles of one well on one day, among records that have been read. */
export function toWellProfiles(
  runs: ReadonlyMap<Part, readonly RftRun[]>,
  { well, date, property }: Pick<WellProfiles, 'well' | 'date' | 'property'>,
  points: readonly ComparedPoint[],
  call: Call,
): WellProfiles {
  const observed = points.filter((one) => one.well === well && one.property === property && one.time === date);
  const drawn = [...runs].flatMap(([{ name = '' }, own]) =>
    own.flatMap(({ member, records }) => {
      const record = records.findLast((one) => one.well === well && one.date === date && canBeDrawn(one, property));
      return record ? { ensemble: name, realization: member.realization, record } : [];
    }),
  );
  const profiles = drawn.map(({ record, ...whose }): DepthProfile => {
    const valuesOf = (array = '') =>
      Array.from(record.connections.get(array) ?? [], (value) => (isNoPressure(array, value) ? NaN : value));
    return { ...whose, depths: valuesOf(depthArrayOf(record, property)), values: valuesOf(property) };
  });
  const records = drawn.map(({ record }) => record);
  const unit = unitOf(records, () => property, call);
  const depthUnit = unitOf(records, (record) => depthArrayOf(record, property), call);
  return { well, date, otherDates: [], property, unit, depthUnit, profiles, observed };
}
