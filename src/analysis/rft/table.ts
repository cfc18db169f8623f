import { noneHas } from '../../base/absence.js';
import type { Call } from '../../base/call.js';
import { DAY } from '../../base/dates.js';
import { FmuError, NotFoundError } from '../../base/errors.js';
import { checkLimit } from '../../base/limits.js';
import { sideBySide } from '../../base/side-by-side.js';
import { formatCount, formatList } from '../../base/wording.js';
import { countMembers, ensembleScope, type Part, requireMembers, type Scope, viewOf } from '../../model/scope.js';
import { stackParts, withReal } from '../../model/stack.js';
import { lenientBranch } from '../../results/lenient.js';
import { openRuns } from '../../results/summary/open.js';
import { subjectOf } from '../../realization/member.js';
import { slackAt } from '../../series/step-dates.js';
import {
  type Column,
  dateColumn,
  floatColumn,
  intColumn,
  type Table,
  tableOf,
  textColumn,
} from '../../table/column.js';
import { concatTables } from '../../table/concat.js';
import { requestFor } from '../compare/vectors.js';
import { describe, type Observation, type RftObservation } from '../observations/model.js';
import { type RftSample, sampleRft } from './sample.js';

const ROW_BYTES = 140;

/** The place of each point among those of its well, from 0. */
function orderInWells(list: readonly RftObservation[]): number[] {
  const counts = new Map<string, number>();
  return list.map(({ well }) => {
    const order = counts.get(well) ?? 0;
    counts.set(well, order + 1);
    return order;
  });
}

/** The place of each day among the report steps of a part's summary, from 0. Empty without a summary, as in ERT. */
async function loadReportSteps(part: Part, call: Call): Promise<Map<number, number>> {
  // Nothing else is read from the summary, so what is amiss in it is not this call's concern.
  const quiet = lenientBranch(call);
  try {
    const [{ summary }] = await openRuns(ensembleScope(part), { ...requestFor([]), includeRestart: false }, quiet);
    const { times, reports } = await summary.steps(quiet);
    const dayOf = (time: number) => DAY * Math.floor((time + slackAt(time, summary.origin ?? summary.start)) / DAY);
    return new Map([...times].filter((_, n) => reports?.[n] ?? 1).map((time, step) => [dayOf(time), step]));
  } catch (error) {
    if (error instanceof FmuError) return new Map();
    throw error;
  }
}

/** The rows of `rft_ert.csv` for one realization. `steps` has the place of each day among the summary's report dates. */
function toErtRows(samples: readonly RftSample[], steps: ReadonlyMap<number, number>): Table {
  const list = samples.map(({ observation }) => observation);
  const given = (name: string, get: (one: RftObservation) => number) => floatColumn(name, list.map(get));
  const flag = (name: string, get: (one: RftSample) => boolean): Column => ({
    name,
    type: 'boolean',
    values: samples.map(get),
  });
  const simulated = (name: string, get: (one: RftSample) => number): Column => ({
    name,
    type: 'float32',
    values: Float32Array.from(samples, get),
  });
  const cells = ['i', 'j', 'k'].map((name, axis) =>
    floatColumn(
      name,
      samples.map(({ cell }) => cell?.[axis] ?? NaN),
    ),
  );
  return tableOf([
    intColumn('order', orderInWells(list)),
    given('utm_x', ({ east }) => east),
    given('utm_y', ({ north }) => north),
    given('measured_depth', ({ md }) => md),
    given('true_vertical_depth', ({ tvd }) => tvd),
    textColumn(
      'zone',
      list.map(({ zone }) => zone ?? null),
    ),
    simulated('pressure', ({ valueOf }) => valueOf('PRESSURE')),
    simulated('swat', ({ valueOf }) => valueOf('SWAT')),
    simulated('sgas', ({ valueOf }) => valueOf('SGAS')),
    simulated('soil', ({ valueOf }) => 1 - valueOf('SWAT') - valueOf('SGAS')),
    flag('valid_zone', ({ isInZone }) => isInZone),
    // webviz goes by this alone, and takes `observed` for a pressure.
    flag('is_active', ({ observation, value }) => observation.property === 'PRESSURE' && !Number.isNaN(value)),
    ...cells,
    textColumn(
      'well',
      list.map(({ well }) => well),
    ),
    dateColumn(
      'time',
      list.map(({ time }) => time),
    ),
    intColumn(
      'report_step',
      list.map(({ time }) => steps.get(time) ?? 0),
    ),
    given('observed', ({ value }) => value),
    given('error', ({ error }) => error),
  ]);
}

function noteInactive(part: Part, samples: readonly RftSample[], call: Call): void {
  const lacking = samples.filter(({ cause }) => cause !== undefined);
  if (!lacking.length) return;
  const first = `${describe(lacking[0].observation)}: ${lacking[0].cause}`;
  const share = `${formatCount(lacking.length)} of ${formatCount(samples.length)} rows`;
  call.note(
    { ensemble: part.name },
    'missing-observations',
    `${share} have no simulated value, and are not active. The first is ${first}`,
  );
}

/** ERT's `rft_ert.csv`, which webviz's RFT plotter reads, for each realization. */
export async function observedRftTable(scope: Scope, given: readonly Observation[], call: Call): Promise<Table> {
  const list = given.filter((one) => one.type === 'rft');
  if (!list.length) throw new NotFoundError('no-data', `${call.name}: none of the observations is an RFT_OBSERVATION.`);
  requireMembers(scope, call);
  checkLimit(
    'resultBytes',
    ROW_BYTES * list.length * countMembers(scope),
    `The size in bytes of the result of ${call.name}`,
  );
  const others = [...new Set(list.map(({ property }) => property))].filter((property) => property !== 'PRESSURE');
  if (others.length)
    call.note(
      {},
      'not-pressure',
      `the rows that observe ${formatList(others)} are not active, since webviz would take them for pressures`,
    );
  call.expect(countMembers(scope));
  const tables: [Part, Table][] = [];
  for (const part of scope.parts) {
    const sampled = await sideBySide(part.members, call, async (member, own) => {
      const samples = await own.attempt(subjectOf(part.name, member), () => sampleRft(part, member, list, own));
      call.advance();
      return samples ? { member, samples } : [];
    });
    const runs = sampled.flat();
    if (!runs.length) continue;
    const steps = await loadReportSteps(viewOf(part, [runs[0].member]), call);
    noteInactive(
      part,
      runs.flatMap(({ samples }) => samples),
      call,
    );
    tables.push([
      part,
      concatTables(runs.map(({ member, samples }) => withReal(toErtRows(samples, steps), member.realization))),
    ]);
  }
  if (!tables.length) throw call.noData(noneHas(call, 'RFT data and a grid.'));
  return stackParts(scope, tables, call);
}
