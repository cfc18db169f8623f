// What a realization has at an observed RFT point, by ERT's rules.
import type { Call } from '../../base/call.js';
import { formatTime } from '../../base/dates.js';
import { groupByKey } from '../../base/group.js';
import { adviseOn } from '../../base/command-names.js';
import { formatList } from '../../base/wording.js';
import type { Position } from '../../eclipse/grid/hexahedron.js';
import type { CellIndex } from '../../eclipse/grid/stacks.js';
import { CELL_ARRAYS, type RftRecord, type Survey } from '../../eclipse/rft/records.js';
import type { EnsembleState } from '../../model/state.js';
import { type Member, subjectOf, withIndex } from '../../realization/member.js';
import type { RftSource, ZoneMap } from '../../realization/rft-source.js';
import { openRftSource } from '../../results/rft/open.js';
import { describeSurvey, isNoPressure } from '../../results/rft/table.js';
import { iterationOf } from '../iteration.js';
import type { RftObservation } from '../observations/model.js';

/** A value at a connection in the main grid. */
interface ConnectionValue {
  readonly cell: CellIndex;
  readonly value: number;
}

/**
 * A property at the connections in one cell, or at all. It is from the last of a well's records of one day that has it,
 * and undefined if none has. Connections in local grids are left out, since their i, j and k are not the main grid's.
 */
function valuesOf(records: readonly RftRecord[], property: string, cell?: CellIndex): ConnectionValue[] | undefined {
  const having = records.filter(({ connections }) => connections.has(property));
  const record = having.findLast(({ hostGrids }) => hostGrids.includes('')) ?? having.at(-1);
  if (!record) return undefined;
  const [is, js, ks, values] = [...CELL_ARRAYS, property].map((name) => record.connections.get(name) ?? []);
  const found: ConnectionValue[] = [];
  for (let n = 0; n < values.length; n++) {
    if (record.hostGrids[n] || (cell && (ks[n] !== cell[2] || js[n] !== cell[1] || is[n] !== cell[0]))) continue;
    found.push({ cell: [is[n], js[n], ks[n]], value: isNoPressure(property, values[n]) ? NaN : values[n] });
  }
  return found;
}

/** The value of a cell: the mean, if it has several connections. NaN if it has none. */
function meanValue(connections: readonly ConnectionValue[] = []): number {
  const known = connections.filter(({ value }) => Number.isFinite(value));
  return known.reduce((sum, { value }) => sum + value, 0) / known.length;
}

/** A connection's value, at the centre of its cell. */
interface PlacedValue {
  readonly centre: Position;
  readonly value: number;
}

/** How far along the line from `from` to `to` a point projects: 0 at the first, 1 at the second. NaN if they are one. */
function project(point: Position, from: Position, to: Position): number {
  let [along, squared] = [0, 0];
  for (let axis = 0; axis < 3; axis++) {
    along += (point[axis] - from[axis]) * (to[axis] - from[axis]);
    squared += (to[axis] - from[axis]) ** 2;
  }
  return along / squared;
}

/**
 * ERT's value for a cell without a connection. Of the pairs of connections, nearest first, it interpolates in the first
 * that the cell's centre projects between, and otherwise extrapolates from the nearest. NaN without two places.
 */
function approximateValue(centre: Position, known: readonly PlacedValue[]): number {
  const distance = (one: PlacedValue) => Math.hypot(...one.centre.map((place, axis) => place - centre[axis]));
  const nearest = known.toSorted((a, b) => distance(a) - distance(b));
  let extrapolated = NaN;
  for (const [n, first] of nearest.entries()) {
    for (const second of nearest.slice(n + 1)) {
      const share = project(centre, first.centre, second.centre);
      const value = Math.fround(first.value + share * (second.value - first.value));
      if (share >= 0 && share <= 1) return value;
      if (Number.isNaN(extrapolated)) extrapolated = value;
    }
  }
  return extrapolated;
}

/** Where an observed point lies in one realization. */
interface LocatedPoint {
  readonly observation: RftObservation;
  /** Undefined outside the grid, and null if that is not known. */
  readonly cell: CellIndex | undefined | null;
  /** The realization's zone map, if it has one. */
  readonly zoneMap: ZoneMap | undefined;
  /** Those of its well and day. */
  readonly records: readonly RftRecord[];
}

/** What one realization has at an observed point. */
export interface RftSample extends LocatedPoint {
  /** Whether its cell is in the zone that the observation names. True if that names none. */
  readonly isInZone: boolean;
  /** A property in its cell, whatever the zone. NaN if there is none. */
  readonly valueOf: (property: string) => number;
  /** What is compared with the observation. */
  readonly value: number;
  /** Why that is NaN. */
  readonly cause: string | undefined;
}

const surveyOf = ({ well, time }: RftObservation) => describeSurvey({ well, date: time });

/** ERT keeps coordinates as float32, whose steps are half a metre at a northing in the North Sea. */
function positionOf({ east, north, tvd }: RftObservation): Position {
  return [Math.fround(east), Math.fround(north), Math.fround(tvd)];
}

function zonesAt(zoneMap: ZoneMap | undefined, cell: LocatedPoint['cell']): readonly string[] {
  return (cell && zoneMap?.get(cell[2])) ?? [];
}

/** An `OBSKEY` in a cell. */
const placeOf = ({ observation, cell }: LocatedPoint) => `${observation.key} ${cell?.join()}`;

/** ERT's values for the cells of points that have none, by their place. Any other point there gets them too. */
async function approximateCells(source: RftSource, points: readonly LocatedPoint[]) {
  const wanted = points.flatMap((point) => {
    const { observation, cell, zoneMap, records } = point;
    const { approximate, zone, property } = observation;
    if (!approximate || zone === undefined || !cell) return [];
    if (!Number.isNaN(meanValue(valuesOf(records, property, cell)))) return [];
    const connections = valuesOf(records, property) ?? [];
    const known = connections.filter((one) => Number.isFinite(one.value) && zonesAt(zoneMap, one.cell).includes(zone));
    return known.length < 2 ? [] : { place: placeOf(point), cell, known };
  });
  const cells = wanted.flatMap(({ cell, known }) => [cell, ...known.map((one) => one.cell)]);
  const centres = cells.length ? await source.loadCentres(cells) : [];
  const centreOf = new Map(cells.map((cell, n) => [cell, centres[n]]));
  const approximated = wanted.map(({ place, cell, known }) => {
    const placed = known.flatMap(({ cell: other, value }) => {
      const centre = centreOf.get(other);
      return centre ? { centre, value } : [];
    });
    const centre = centreOf.get(cell);
    return { place, cell, value: centre ? approximateValue(centre, placed) : NaN };
  });
  return groupByKey(approximated, ({ place }) => place);
}

function whyNoRecord({ well, time }: RftObservation, surveys: readonly Survey[]): string {
  const dates = [...new Set(surveys.filter((one) => one.well === well).map(({ date }) => formatTime(date)))];
  if (dates.length) return `${well} has no RFT record at ${formatTime(time)}, only at ${formatList(dates, 4)}`;
  return `${well} has no RFT record, unlike ${formatList([...new Set(surveys.map((one) => one.well))], 4) || 'none'}`;
}

function whyNoValue({ observation, cell, zoneMap, records }: LocatedPoint, surveys: readonly Survey[]): string {
  const { zone, property, well } = observation;
  if (!records.length) return whyNoRecord(observation, surveys);
  if (cell === null) return "ERT's storage has the cells of only its experiment's own points: read the runpaths";
  if (!cell) return 'the point is outside the grid';
  const zones = zonesAt(zoneMap, cell);
  if (zone !== undefined && !zones.includes(zone)) {
    if (zoneMap)
      return `the point is in layer ${cell[2]}, which is in ${formatList(zones) || 'no zone'}, not in ${zone}`;
    if (observation.zoneMap !== undefined) return 'it names a zone, and the zone map cannot be read';
    return `it names a zone, and no ZONEMAP is known: load the observations from ERT's main config${adviseOn('ertConfig', (option) => `, or give ${option}`)}`;
  }
  const connections = valuesOf(records, property, cell);
  if (!connections) return `the record has no ${property}`;
  if (connections.length) return `${property} is 0 or not a number in cell ${cell.join()}`;
  const isLocal = records.some(({ hostGrids }) => hostGrids.some(Boolean));
  return `${well} has no connection in cell ${cell.join()}${isLocal ? ', and those in local grids are not matched' : ''}`;
}

function toSample(
  point: LocatedPoint,
  approximated: readonly ConnectionValue[] | undefined,
  surveys: readonly Survey[],
): RftSample {
  const { observation, cell, zoneMap, records } = point;
  const isInZone = observation.zone === undefined || zonesAt(zoneMap, cell).includes(observation.zone);
  const valueOf = (property: string) => {
    if (!cell) return NaN;
    const value = meanValue(valuesOf(records, property, cell));
    return Number.isNaN(value) && property === observation.property ? meanValue(approximated) : value;
  };
  const value = isInZone ? valueOf(observation.property) : NaN;
  return { ...point, isInZone, valueOf, value, cause: Number.isNaN(value) ? whyNoValue(point, surveys) : undefined };
}

/** It throws if the realization's RFT data or its grid cannot be read. */
export async function sampleRft(
  ensemble: EnsembleState,
  member: Member,
  list: readonly RftObservation[],
  call: Call,
): Promise<RftSample[]> {
  const subject = subjectOf(ensemble.name, member);
  const source = await openRftSource(ensemble, member, call);
  const bySurvey = new Map(list.map((one): [string, RftRecord[]] => [surveyOf(one), []]));
  const { records, surveys, damage } = await source.loadRecords((survey) => bySurvey.has(describeSurvey(survey)));
  if (damage) call.absorb(subject, damage);
  for (const record of records) bySurvey.get(describeSurvey(record))?.push(record);

  // A zone map that cannot be read is a diagnostic, and costs only the points that name a zone.
  const zoneMaps = new Map<string | undefined, ZoneMap | undefined>();
  for (const file of new Set(list.filter(({ zone }) => zone !== undefined).map(({ zoneMap }) => zoneMap))) {
    const path = file && withIndex(file, member).replaceAll('<ITER>', iterationOf(ensemble));
    zoneMaps.set(file, await call.attempt(subject, () => source.loadZones(path)));
  }
  const cells = await source.findCells(list.map(positionOf));
  const points = list.map((observation, n) => ({
    observation,
    cell: cells[n],
    zoneMap: zoneMaps.get(observation.zoneMap),
    records: bySurvey.get(surveyOf(observation)) ?? [],
  }));
  const approximated = await approximateCells(source, points);
  return points.map((point) => toSample(point, approximated.get(placeOf(point)), surveys));
}
