// A response is one number from each realization, which correlations, tornadoes and charts work on.
import { badOption, type Call } from '../../base/call.js';
import { type DateLike, formatTime, toTime } from '../../base/dates.js';
import { NotFoundError, UsageError } from '../../base/errors.js';
import { lenientBranch } from '../../base/findings.js';
import { checkOptions, describeValue } from '../../base/options.js';
import { formatList } from '../../base/wording.js';
import { isFrame } from '../../frame/frame.js';
import { isRecord } from '../../io/text/documents.js';
import { reaches } from '../../model/dataset.js';
import {
  asEnsemble,
  ensembleNamesOf,
  type EnsembleState,
  requireMembers,
  type ResultsState,
} from '../../model/state.js';
import { subjectOf } from '../../realization/member.js';
import { openRuns } from '../../results/summary/open.js';
import { toRequest } from '../../results/summary/options.js';
import { planRows, spanOf } from '../../results/summary/rows.js';
import { findKey } from '../../results/tables/fetch.js';
import { VOLUMES_RULES } from '../../results/volumes/sums.js';
import { slackAt } from '../../series/step-dates.js';
import type { Column, Table } from '../../table/column.js';
import { concatTables } from '../../table/concat.js';
import { takeColumn } from '../../table/rows.js';
import { mapRuns, selectKeys } from '../vectors.js';
import {
  dataResponse,
  type DataResponse,
  frameResponse,
  type FrameResponse,
  type VolumeResponse,
  volumeResponses,
} from './table-responses.js';

/** A summary vector at a date, as `getSmry` gives it. */
export interface VectorResponse {
  /** Its key, such as `FOPT`. */
  vector: string;
  /** By default the ensemble's last date. */
  date?: DateLike | undefined;
  /** Whether a realization that ends before the date counts. By default a finished one does, with a diagnostic. */
  extrapolate?: boolean | undefined;
}

/** One number for each realization. Text is the key of a scalar, or else a vector at the last date. */
export type ResponseSource = VectorResponse | DataResponse | VolumeResponse | FrameResponse | string;

/** A response in one ensemble. */
export interface ResponseValues {
  readonly label: string;
  /** Only a summary vector has one. */
  readonly unit?: string | undefined;
  /** By realization, for those that have a finite one. */
  readonly values: ReadonlyMap<number, number>;
  /** By realization, why its summary is unfinished. */
  readonly unfinished?: ReadonlyMap<number, string | undefined>;
  /** For the date of an event: the realizations in which it never comes. */
  readonly never?: readonly number[] | undefined;
  /** For one of several groups, such as zones: columns of one row that name it. */
  readonly group?: readonly Column[] | undefined;
}

type CheckedResponse = Exclude<ResponseSource, string>;

/** The fields of each kind of response. A kind is named after the first. */
const KINDS = {
  vector: { vector: 'string', date: 'any', extrapolate: 'boolean' },
  data: { data: 'string', key: 'string', column: 'string', where: 'object' },
  volumes: { volumes: 'string', column: 'string', ...VOLUMES_RULES },
  frame: { frame: 'object', column: 'string', where: 'object' },
} as const;

function checkResponse(ensemble: EnsembleState, source: ResponseSource, call: Call): CheckedResponse {
  if (typeof source === 'string') {
    const isData = findKey(ensemble, source) !== undefined || /^[^:]*[./]/.test(source);
    return isData ? { data: source } : { vector: source };
  }
  const what = `${call.name}: the response`;
  for (const [kind, rules] of Object.entries(KINDS)) {
    if (!isRecord(source) || source[kind] === undefined || (kind === 'volumes' && source.column === undefined))
      continue;
    checkOptions(what, source, rules);
    return source;
  }
  const forms =
    "{ vector: 'FOPT', date }, { data: 'npv.txt' }, { data: 'outputs.txt', key }, { data: 'wells.csv', column, where }, { frame, column } or { volumes: 'geogrid--vol.csv', column, by, where }";
  const given = isRecord(source) ? `{ ${Object.keys(source).join(', ')} }` : describeValue(source);
  throw new UsageError('bad-option', `${what} must be like ${forms}, not ${given}.`);
}

/** Throws for a frame that does not say which of several ensembles its rows belong to. */
export function checkFrameFits(state: ResultsState, source: ResponseSource, call: Call): void {
  const frame = (source as Partial<FrameResponse> | null)?.frame;
  if (state.ensembles.length < 2 || !isFrame(frame) || frame.columns.includes('ENSEMBLE')) return;
  const names = formatList(ensembleNamesOf(state));
  throw badOption(call, `the frame has no column ENSEMBLE, so choose one of ${names}`);
}

/** Throws if an event never comes in one of an ensemble's runs: a mean or a percentile of the others would be too early. */
export function refuseNever({ members }: EnsembleState, { label, never = [] }: ResponseValues, call: Call): void {
  const reals = members.map(({ realization }) => realization).filter((real) => never.includes(real));
  if (!reals.length) return;
  const fault = `the event never comes in realization ${formatList(reals)}, so ${label} would look too early`;
  throw new UsageError('never', `${call.name}: ${fault}. Use DAYS, or leave those out.`);
}

/** Vector responses that differ only in the vector, from one reading of each run. */
async function vectorResponses(ensemble: EnsembleState, responses: readonly VectorResponse[], call: Call) {
  const [{ date, extrapolate }] = responses;
  const keys = responses.map(({ vector }) => vector);
  const given = date === undefined ? undefined : toTime(`${call.name}: the response's date`, date);
  const request = (time?: number) =>
    toRequest({ columnKeys: keys, extrapolate }, time === undefined ? 'last' : new Date(time));
  const runs = await openRuns(asEnsemble(ensemble), request(given), call);
  const { selection, placeOf } = selectKeys(runs, keys, call);
  const { start, end, origin = start } = spanOf(runs, extrapolate);
  const time = given ?? end;
  if (!extrapolate && (time < start - slackAt(start, origin) || time > end + slackAt(end, origin))) {
    const span = `${formatTime(start)} to ${formatTime(end)}`;
    throw new NotFoundError('no-data', `${call.name}: ${formatTime(time)} is outside the simulated period, ${span}.`);
  }
  // Those that stop short are extended or left out as in `getSmry`, with its diagnostics. A later stop does no harm.
  const isReached = given !== undefined && runs.every(({ summary }) => reaches(summary, time));
  const planned = await planRows(runs, request(time), 'shared', isReached ? lenientBranch(call) : call);
  const samples = await mapRuns(planned, selection, call, ({ member }, vectors) => [{ member, vectors }]);
  const unfinished = new Map(runs.map(({ member, summary }) => [member.realization, summary.unfinished?.reason]));
  return keys.map((key): ResponseValues => ({
    label: `${key} at ${formatTime(time)}`,
    unit: selection.vectors[placeOf(key)].meta.unit,
    values: new Map(
      samples.map(({ member, vectors }) => [member.realization, vectors[placeOf(key)].values.at(0) ?? NaN]),
    ),
    unfinished,
  }));
}

/** Whether two responses can be read together. */
function areAlike(a: CheckedResponse, b: CheckedResponse): boolean {
  return 'vector' in a && 'vector' in b && a.date === b.date && a.extrapolate === b.extrapolate;
}

async function readBatch(ensemble: EnsembleState, batch: CheckedResponse[], call: Call): Promise<ResponseValues[]> {
  const [response] = batch;
  if ('vector' in response) return vectorResponses(ensemble, batch as VectorResponse[], call);
  if ('volumes' in response) return volumeResponses(ensemble, response, call);
  if ('frame' in response) return [frameResponse(ensemble, response, call)];
  return [await dataResponse(ensemble, response, call)];
}

async function loadBatch(ensemble: EnsembleState, batch: CheckedResponse[], call: Call): Promise<ResponseValues[]> {
  const [all, diagnostics] = await call.witness(() => readBatch(ensemble, batch, call));
  // Those that a diagnostic about this response has already accounted for.
  const explained = new Set(diagnostics.map(({ realization }) => realization));
  const responses = all.map((response) => {
    const values = new Map<number, number>();
    for (const member of ensemble.members) {
      const value = response.values.get(member.realization) ?? NaN;
      if (Number.isFinite(value)) values.set(member.realization, value);
      else if (!explained.has(member.realization)) {
        const message = `it has no number for ${response.label}, so it is left out`;
        call.warn(subjectOf(ensemble.name, member), 'missing-value', message);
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
export async function responsesOf(ensemble: EnsembleState, sources: readonly ResponseSource[], call: Call) {
  const batches: CheckedResponse[][] = [];
  for (const response of sources.map((source) => checkResponse(ensemble, source, call))) {
    const last = batches.at(-1);
    if (last && areAlike(last[0], response)) last.push(response);
    else batches.push([response]);
  }
  requireMembers(asEnsemble(ensemble), call);
  const responses: ResponseValues[] = [];
  for (const batch of batches) responses.push(...(await loadBatch(ensemble, batch, call)));
  return responses;
}

/**
 * A table for each group of a response as one, after the columns that name the group. Among several, a group that gives
 * no table is a diagnostic.
 */
export async function stackGroups(
  ensemble: EnsembleState,
  source: ResponseSource,
  call: Call,
  work: (response: ResponseValues) => Table | Promise<Table>,
): Promise<Table> {
  const responses = await responsesOf(ensemble, [source], call);
  const tables: Table[] = [];
  for (const response of responses) {
    const table = await call.attemptOneOf(responses.length, { ensemble: ensemble.name }, () => work(response));
    if (!table) continue;
    const labels = (response.group ?? []).map((column) => takeColumn(column, new Int32Array(table.numRows)));
    tables.push({ columns: [...labels, ...table.columns], numRows: table.numRows });
  }
  if (!tables.length) throw call.noData(`${call.name}: no group of the response gives a result.`);
  return concatTables(tables);
}
