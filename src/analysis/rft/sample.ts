import type { Call, Subject } from '../../base/call.js';
import { formatTime } from '../../base/dates.js';
import { adviseOn } from '../../base/spelling.js';
import { formatList } from '../../base/wording.js';
import type { Position } from '../../eclipse/grid/hexahedron.js';
import type { CellIndex } from '../../eclipse/grid/stacks.js';
import type { RftRecord, Survey } from '../../eclipse/rft/records.js';
import type { Part } from '../../model/scope.js';
import { type Member, subjectOf, withIndex } from '../../realization/member.js';
import type { RftSource, ZoneMap } from '../../realization/rft-source.js';
import { openRftSource } from '../../results/rft/open.js';
import { describeSurvey } from '../../results/rft/table.js';
import { iterationOf } from '../iteration.js';
import type { RftObservation } from '../observations/model.js';
import { approximateValue, type ConnectionValue, meanValue, valuesOf } from './connections.js';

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

const surveyOf = ({ well, time }: RftObservation): Survey => ({ well, date: time });

/** ERT keeps coordinates as float32, whose steps are half a metre at a northing in the North Sea. */
function positionOf({ east, north, tvd }: RftObservation): Position {
  return [Math.fround(east), Math.fround(north), Math.fround(tvd)];
}

function zonesAt(zoneMap: ZoneMap | undefined, cell: LocatedPoint['cell']): readonly string[] {
  return (cell && zoneMap?.get(cell[2])) ?? [];
}

/** By the name that the observations give. One that cannot be read is a diagnostic, and costs only the zoned points. */
async function loadZoneMaps(
  source: RftSource,
  list: readonly RftObservation[],
  fillIn: (file: string) => string,
  subject: Subject,
  call: Call,
): Promise<Map<string | undefined, ZoneMap | undefined>> {
  const maps = new Map<string | undefined, ZoneMap | undefined>();
  for (const file of new Set(list.filter(({ zone }) => zone !== undefined).map(({ zoneMap }) => zoneMap)))
    maps.set(file, await call.attempt(subject, () => source.loadZones(file && fillIn(file))));
  return maps;
}

/** ERT's values for the cells of points that have none, by `OBSKEY`. Any other point in such a cell gets them too. */
async function approximateCells(
  source: RftSource,
  points: readonly LocatedPoint[],
): Promise<Map<string, ConnectionValue[]>> {
  const wanted = points.flatMap(({ observation, cell, zoneMap, records }) => {
    const { approximate, zone, property, key } = observation;
    if (!approximate || zone === undefined || !cell) return [];
    if (!Number.isNaN(meanValue(valuesOf(records, property, cell)))) return [];
    const connections = valuesOf(records, property) ?? [];
    const known = connections.filter((one) => Number.isFinite(one.value) && zonesAt(zoneMap, one.cell).includes(zone));
    return known.length < 2 ? [] : { key, cell, known };
  });
  const cells = wanted.flatMap(({ cell, known }) => [cell, ...known.map((one) => one.cell)]);
  const centres = cells.length ? await source.loadCentres(cells) : [];
  const centreOf = new Map(cells.map((cell, n) => [cell, centres[n]]));
  const approximated = new Map<string, ConnectionValue[]>();
  for (const { key, cell, known } of wanted) {
    const placed = known.flatMap(({ cell: other, value }) => {
      const centre = centreOf.get(other);
      return centre ? { centre, value } : [];
    });
    const centre = centreOf.get(cell);
    if (centre)
      approximated.set(key, [...(approximated.get(key) ?? []), { cell, value: approximateValue(centre, placed) }]);
  }
  return approximated;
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
    if (!Number.isNaN(value) || property !== observation.property) return value;
    return meanValue(approximated?.filter((one) => one.cell.join() === cell.join()));
  };
  const value = isInZone ? valueOf(observation.property) : NaN;
  return { ...point, isInZone, valueOf, value, cause: Number.isNaN(value) ? whyNoValue(point, surveys) : undefined };
}

/** What a realization has at each observed point, by ERT's rules. It throws if its RFT data or its grid cannot be read. */
export async function sampleRft(
  part: Part,
  member: Member,
  list: readonly RftObservation[],
  call: Call,
): Promise<RftSample[]> {
  const subject = subjectOf(part.name, member);
  const source = await openRftSource(part, member, call);
  const bySurvey = new Map(list.map((one): [string, RftRecord[]] => [describeSurvey(surveyOf(one)), []]));
  const { records, surveys, damage } = await source.loadRecords((survey) => bySurvey.has(describeSurvey(survey)));
  if (damage) call.absorb(subject, damage);
  for (const record of records) bySurvey.get(describeSurvey(record))?.push(record);

  const fillIn = (file: string) => withIndex(file, member).replaceAll('<ITER>', iterationOf(part));
  const zoneMaps = await loadZoneMaps(source, list, fillIn, subject, call);
  const cells = await source.findCells(list.map(positionOf));
  const points = list.map((observation, n) => ({
    observation,
    cell: cells[n],
    zoneMap: zoneMaps.get(observation.zoneMap),
    records: bySurvey.get(describeSurvey(surveyOf(observation))) ?? [],
  }));
  const approximated = await approximateCells(source, points);
  return points.map((point) => toSample(point, approximated.get(point.observation.key), surveys));
}
