import type { Call } from '../../base/call.js';
import { formatTime, toTime } from '../../base/dates.js';
import { NotFoundError, UsageError } from '../../base/errors.js';
import { checkOptions, describeValue } from '../../base/options.js';
import { isRecord } from '../../io/text/documents.js';
import { ensembleScope, type Part, requireMembers } from '../../model/scope.js';
import { openRuns } from '../../query/summary/open.js';
import { toRequest } from '../../query/summary/options.js';
import { planRows, spanOf } from '../../query/summary/rows.js';
import { inLanes } from '../../query/summary/sample.js';
import { subjectOf } from '../../realization/member.js';
import { slackAt } from '../../series/step-dates.js';
import { reaches } from '../compare/reach.js';
import { openSampler, toPoints } from '../compare/sampler.js';
import { selectKeys } from '../compare/vectors.js';
import { findKey } from '../data.js';
import { dataResponse } from './data-response.js';
import type { DataResponse, ResponseSource, VectorResponse } from './options.js';

/** A response in one ensemble. */
export interface ResponseValues {
  readonly label: string;
  /** By realization, for those that have a finite one. */
  readonly values: ReadonlyMap<number, number>;
}

function checkResponse(part: Part, source: unknown, call: Call): VectorResponse | DataResponse {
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
  const forms =
    "{ vector: 'FOPT', date }, { data: 'npv.txt' }, { data: 'outputs.txt', key } or { data: 'volumes.csv', column, where }";
  const given = isRecord(source) ? `{ ${Object.keys(source).join(', ')} }` : describeValue(source);
  throw new UsageError('bad-option', `${what} must be like ${forms}, not ${given}.`);
}

async function vectorResponse(
  part: Part,
  { vector, date, extrapolate }: VectorResponse,
  call: Call,
): Promise<ResponseValues> {
  const given = date === undefined ? undefined : toTime(`${call.name}: the response's date`, date);
  const request = (time?: number) =>
    toRequest({ columnKeys: vector, extrapolate }, time === undefined ? 'last' : new Date(time));
  const runs = await openRuns(ensembleScope(part), request(given), call);
  const { selection } = selectKeys(runs, [vector], call);
  const { start, end, origin = start } = spanOf(runs);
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
  const values = new Map<number, number>();
  await inLanes(runs, call, async ({ member, subject, summary }, n, workspace) => {
    if (reaches(summary, time) || short[n].sampling.times.length) {
      await call.attempt(subject, async () => {
        const sampler = await openSampler(summary, selection, workspace);
        values.set(member.realization, (await sampler.sample(toPoints([0], [time])))[0]);
      });
    }
    call.advance();
  });
  return { label: `${vector} at ${formatTime(time)}`, values };
}

/** A response's values. Each realization without one gets a diagnostic, and none at all is an error. */
export async function responseOf(part: Part, source: ResponseSource, call: Call): Promise<ResponseValues> {
  const response = checkResponse(part, source, call);
  requireMembers(ensembleScope(part), call);
  const [{ label, values: all }, diagnostics] = await call.witness(() =>
    'vector' in response && response.vector !== undefined
      ? vectorResponse(part, response, call)
      : dataResponse(part, response as DataResponse, call),
  );
  const values = new Map<number, number>();
  // Those that a diagnostic about this response has already accounted for.
  const explained = new Set(diagnostics.map(({ realization }) => realization));
  for (const member of part.members) {
    const value = all.get(member.realization) ?? NaN;
    if (Number.isFinite(value)) values.set(member.realization, value);
    else if (!explained.has(member.realization))
      call.warn(subjectOf(part.name, member), 'missing-value', `it has no number for ${label}, so it is left out`);
  }
  if (!values.size) throw call.noData(`${call.name}: no realization has a number for ${label}.`);
  return { label, values };
}
