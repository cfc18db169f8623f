import type { Call } from '../../base/call.js';
import { formatTime, toTime } from '../../base/dates.js';
import { NotFoundError, UsageError } from '../../base/errors.js';
import { checkOptions, describeValue } from '../../base/options.js';
import { sideBySide } from '../../base/side-by-side.js';
import { isRecord } from '../../io/text/documents.js';
import { reaches } from '../../model/extent.js';
import { ensembleScope, type Part, requireMembers } from '../../model/scope.js';
import { subjectOf } from '../../realization/member.js';
import { type OpenRun, openRuns } from '../../results/summary/open.js';
import { toRequest } from '../../results/summary/options.js';
import { planRows, spanOf } from '../../results/summary/rows.js';
import { concurrencyFor } from '../../results/summary/table.js';
import { findKey } from '../../results/tables/fetch.js';
import { VOLUMES_RULES } from '../../results/volumes/sums.js';
import { slackAt } from '../../series/step-dates.js';
import type { Column, Table } from '../../table/column.js';
import { concatTables } from '../../table/concat.js';
import { takeColumn } from '../../table/rows.js';
import { openSampler, toPoints } from '../compare/sampler.js';
import { selectKeys } from '../compare/vectors.js';
import { dataResponse } from './data-response.js';
import { frameResponse } from './frame-response.js';
import type { DataResponse, FrameResponse, ResponseSource, VectorResponse, VolumeResponse } from './options.js';
import { volumeResponses } from './volume-response.js';

/** A response in one ensemble. */
export interface ResponseValues {
  readonly label: string;
  /** By realization, for those that have a finite one. */
  readonly values: ReadonlyMap<number, number>;
  /** By realization, why its summary is unfinished. */
  readonly unfinished?: ReadonlyMap<number, string> | undefined;
  /** For the date of an event: the realizations in which it never comes. */
  readonly never?: readonly number[] | undefined;
  /** For one of several groups, such as zones: columns of one row that name it. */
  readonly group?: readonly Column[] | undefined;
}

function checkResponse(part: Part, source: unknown, call: Call): CheckedResponse {
  if (typeof source === 'string')
    return findKey(part, source) !== undefined || /^[^:]*[./]/.test(source) ? { data: source } : { vector: source };
  const what = `${call.name}: the response`;
  if (isRecord(source) && source.vector !== undefined) {
    checkOptions(what, source, { vector: 'string', date: 'any', extrapolate: 'boolean' });
    return source as unknown as VectorResponse;
  }
  if (isRecord(source) && source.data !== undefined) {
    checkOptions(what, source, { data: 'string', key: 'string', column: 'string', where: 'object' });
    return source as unknown as DataResponse;
  }
  if (isRecord(source) && source.volumes !== undefined && source.column !== undefined) {
    checkOptions(what, source, { volumes: 'string', column: 'string', ...VOLUMES_RULES });
    return source as unknown as VolumeResponse;
  }
  if (isRecord(source) && source.frame !== undefined) {
    checkOptions(what, source, { frame: 'object', column: 'string', where: 'object' });
    return source as unknown as FrameResponse;
  }
  const forms =
    "{ vector: 'FOPT', date }, { data: 'npv.txt' }, { data: 'outputs.txt', key }, { data: 'wells.csv', column, where }, { frame, column } or { volumes: 'geogrid--vol.csv', column, by, where }";
  const given = isRecord(source) ? `{ ${Object.keys(source).join(', ')} }` : describeValue(source);
  throw new UsageError('bad-option', `${what} must be like ${forms}, not ${given}.`);
}

/** Vector responses that differ only in the vector, from one reading of each run. */
async function vectorResponses(
  part: Part,
  responses: readonly VectorResponse[],
  call: Call,
): Promise<ResponseValues[]> {
  const [{ date, extrapolate }] = responses;
  const keys = responses.map(({ vector }) => vector);
  const given = date === undefined ? undefined : toTime(`${call.name}: the response's date`, date);
  const request = (time?: number) =>
    toRequest({ columnKeys: keys, extrapolate }, time === undefined ? 'last' : new Date(time));
  const runs = await openRuns(ensembleScope(part), request(given), call);
  const { selection, placeOf } = selectKeys(runs, keys, call);
  const { start, end, origin = start } = spanOf(runs, extrapolate);
  const time = given ?? end;
  if (!extrapolate && (time < start - slackAt(start, origin) || time > end + slackAt(end, origin))) {
    const span = `${formatTime(start)} to ${formatTime(end)}`;
    throw new NotFoundError('no-data', `${call.name}: ${formatTime(time)} is outside the simulated period, ${span}.`);
  }
  // Those that stop short are extended or left out as in `getSmry`, with its diagnostics.
  const short = runs.some(({ summary }) => !reaches(summary, time))
    ? await planRows(runs, request(time), 'shared', call)
    : [];
  for (const { subject, summary } of given === undefined && !short.length ? runs : []) {
    const cause = summary.unfinished?.reason;
    if (cause) call.warn(subject, 'unfinished', `the last date, ${formatTime(time)}, is where it stopped (${cause})`);
  }
  const times = keys.map(() => time);
  const points = { ...toPoints(keys.map(placeOf), times), isExtended: extrapolate };
  const sampleOne = async ({ subject, summary }: OpenRun, own: Call, n: number) => {
    const sample = async () => (await openSampler(summary, selection, own)).sample(points);
    const hasRow = reaches(summary, time) || short[n].sampling.times.length > 0;
    const sampled = hasRow ? await own.attempt(subject, sample) : undefined;
    call.advance();
    return sampled;
  };
  const samples = await sideBySide(runs, call, sampleOne, concurrencyFor(selection));
  const unfinished = new Map<number, string>();
  for (const { member, summary } of runs)
    if (summary.unfinished) unfinished.set(member.realization, summary.unfinished.reason);
  return keys.map((key, place) => ({
    label: `${key} at ${formatTime(time)}`,
    values: new Map(runs.map(({ member }, n) => [member.realization, samples[n]?.[place] ?? NaN])),
    unfinished,
  }));
}

type CheckedResponse = Exclude<ResponseSource, string>;

const isVector = (response: CheckedResponse): response is VectorResponse =>
  'vector' in response && response.vector !== undefined;

/** The responses in order, in lists that are read together. */
function toBatches(responses: readonly CheckedResponse[]): CheckedResponse[][] {
  const batches: CheckedResponse[][] = [];
  for (const response of responses) {
    const last = batches.at(-1);
    const [first] = last ?? [];
    const isAlike =
      first &&
      isVector(first) &&
      isVector(response) &&
      first.date === response.date &&
      first.extrapolate === response.extrapolate;
    if (isAlike) last?.push(response);
    else batches.push([response]);
  }
  return batches;
}

async function readBatch(part: Part, batch: readonly CheckedResponse[], call: Call): Promise<ResponseValues[]> {
  const [response] = batch;
  if (batch.every(isVector)) return vectorResponses(part, batch, call);
  if ('frame' in response && response.frame !== undefined) return [frameResponse(part, response, call)];
  if ('volumes' in response && response.volumes !== undefined) return volumeResponses(part, response, call);
  return [await dataResponse(part, response as DataResponse, call)];
}

async function loadBatch(part: Part, batch: readonly CheckedResponse[], call: Call): Promise<ResponseValues[]> {
  const [all, diagnostics] = await call.witness(() => readBatch(part, batch, call));
  // Those that a diagnostic about this response has already accounted for.
  const explained = new Set(diagnostics.map(({ realization }) => realization));
  const responses = all.map((response) => {
    const values = new Map<number, number>();
    for (const member of part.members) {
      const value = response.values.get(member.realization) ?? NaN;
      if (Number.isFinite(value)) values.set(member.realization, value);
      else if (!explained.has(member.realization)) {
        const message = `it has no number for ${response.label}, so it is left out`;
        call.warn(subjectOf(part.name, member), 'missing-value', message);
      }
    }
    return { ...response, values };
  });
  const answered = responses.filter(({ values }) => values.size);
  // A group may be empty, as long as another is not.
  const empty = responses.find(({ values, group }) => !values.size && !(group && answered.length));
  if (empty) throw call.noData(`${call.name}: no realization has a number for ${empty.label}.`);
  return answered;
}

/**
 * The values of one or more responses, for each of their groups. Only volumes have several. Each realization without a value
 * gets a diagnostic, and none at all is an error.
 */
export async function allResponsesOf(
  part: Part,
  sources: readonly ResponseSource[],
  call: Call,
): Promise<ResponseValues[]> {
  const checked = sources.map((source) => checkResponse(part, source, call));
  requireMembers(ensembleScope(part), call);
  const responses: ResponseValues[][] = [];
  for (const batch of toBatches(checked)) responses.push(await loadBatch(part, batch, call));
  return responses.flat();
}

export function responsesOf(part: Part, source: ResponseSource, call: Call): Promise<ResponseValues[]> {
  return allResponsesOf(part, [source], call);
}

/**
 * A table for each group of a response as one, after the columns that name the group. Among several, a group that gives
 * no table is a diagnostic.
 */
export async function stackGroups(
  part: Part,
  responses: readonly ResponseValues[],
  call: Call,
  work: (response: ResponseValues) => Table | Promise<Table>,
): Promise<Table> {
  const tables: Table[] = [];
  for (const response of responses) {
    const run = () => work(response);
    const table = await (responses.length > 1 ? call.attempt({ ensemble: part.name }, run) : run());
    if (!table) continue;
    const labels = (response.group ?? []).map((column) => takeColumn(column, new Int32Array(table.numRows)));
    tables.push({ columns: [...labels, ...table.columns], numRows: table.numRows });
  }
  if (!tables.length) throw call.noData(`${call.name}: no group of the response gives a result.`);
  return concatTables(tables);
}
