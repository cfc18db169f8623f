import { type Call, noneHas } from '../../base/call.js';
import { DAY } from '../../base/dates.js';
import { FmuError, NotFoundError } from '../../base/errors.js';
import { lenientBranch } from '../../base/findings.js';
import { checkLimit } from '../../base/limits.js';
import { sideBySide } from '../../base/side-by-side.js';
import { formatCount, formatList } from '../../base/wording.js';
import { countMembers, ensembleScope, type Part, requireMembers, type Scope, viewOf } from '../../model/scope.js';
import { stackParts, withReal } from '../../model/stack.js';
import { subjectOf } from '../../realization/member.js';
import { openRuns } from '../../results/summary/open.js';
import { slackAt } from '../../series/step-dates.js';
import type { Table } from '../../table/column.js';
import { concatTables } from '../../table/concat.js';
import { tableOfRows } from '../../table/from-rows.js';
import { reportTimes } from '../compare/sampler.js';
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
    const times = reportTimes(await summary.steps(quiet));
    const dayOf = (time: number) => DAY * Math.floor((time + slackAt(time, summary.origin ?? summary.start)) / DAY);
    return new Map([...times].map((time, step) => [dayOf(time), step]));
  } catch (error) {
    if (error instanceof FmuError) return new Map();
    throw error;
  }
}

/** The rows of `rft_ert.csv` for one realization. `steps` has the place of each day among the summary's report dates. */
function toErtRows(samples: readonly RftSample[], steps: ReadonlyMap<number, number>): Table {
  const orders = orderInWells(samples.map(({ observation }) => observation));
  const rows = samples.map((sample, n) => ({ ...sample.observation, sample, order: orders[n] }));
  return tableOfRows(rows, {
    order: ['int', ({ order }) => order],
    utm_x: ['float', ({ east }) => east],
    utm_y: ['float', ({ north }) => north],
    measured_depth: ['float', ({ md }) => md],
    true_vertical_depth: ['float', ({ tvd }) => tvd],
    zone: ['text', ({ zone }) => zone ?? null],
    pressure: ['float32', ({ sample }) => sample.valueOf('PRESSURE')],
    swat: ['float32', ({ sample }) => sample.valueOf('SWAT')],
    sgas: ['float32', ({ sample }) => sample.valueOf('SGAS')],
    soil: ['float32', ({ sample }) => 1 - sample.valueOf('SWAT') - sample.valueOf('SGAS')],
    valid_zone: ['boolean', ({ sample }) => sample.isInZone],
    // webviz goes by this alone, and takes `observed` for a pressure.
    is_active: ['boolean', ({ property, sample }) => property === 'PRESSURE' && !Number.isNaN(sample.value)],
    i: ['float', ({ sample }) => sample.cell?.[0] ?? NaN],
    j: ['float', ({ sample }) => sample.cell?.[1] ?? NaN],
    k: ['float', ({ sample }) => sample.cell?.[2] ?? NaN],
    well: ['text', ({ well }) => well],
    time: ['date', ({ time }) => time],
    report_step: ['int', ({ time }) => steps.get(time) ?? 0],
    observed: ['float', ({ value }) => value],
    error: ['float', ({ error }) => error],
  });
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
    const samples = runs.flatMap((run) => run.samples);
    noteInactive(part, samples, call);
    const rows = runs.map((run) => withReal(toErtRows(run.samples, steps), run.member.realization));
    tables.push([part, concatTables(rows)]);
  }
  if (!tables.length) throw call.noData(noneHas(call, 'RFT data and a grid.'));
  return stackParts(scope, tables, call);
}
