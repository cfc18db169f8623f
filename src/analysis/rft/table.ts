import { type Call, noneHas } from '../../base/call.js';
import { DAY } from '../../base/dates.js';
import { FmuError, NotFoundError } from '../../base/errors.js';
import { lenientBranch } from '../../base/findings.js';
import { checkLimit } from '../../base/limits.js';
import { sideBySide } from '../../base/side-by-side.js';
import { formatCount, formatList } from '../../base/wording.js';
import {
  countMembers,
  asEnsemble,
  type EnsembleState,
  requireMembers,
  type ResultsState,
  viewOf,
} from '../../model/state.js';
import { stackEnsembles, withReal } from '../../model/stack.js';
import { subjectOf } from '../../realization/member.js';
import { openRuns } from '../../results/summary/open.js';
import { slackAt } from '../../series/step-dates.js';
import type { Table } from '../../table/column.js';
import { concatTables } from '../../table/concat.js';
import { tableOfRows } from '../../table/from-rows.js';
import { describe, type ObservationSet } from '../observations/model.js';
import { reportTimes, requestFor } from '../vectors.js';
import { type RftSample, sampleRft } from './sample.js';

const ROW_BYTES = 140;

/** The place of each day among the report steps of an ensemble's summary, from 0. Empty without a summary, as in ERT. */
async function loadReportSteps(ensemble: EnsembleState, call: Call): Promise<Map<number, number>> {
  // Nothing else is read from the summary, so what is amiss in it is not this call's concern.
  const quiet = lenientBranch(call);
  try {
    const [{ summary }] = await openRuns(asEnsemble(ensemble), { ...requestFor([]), includeRestart: false }, quiet);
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
  const counts = new Map<string, number>();
  const rows = samples.map((sample) => {
    const order = counts.get(sample.observation.well) ?? 0;
    counts.set(sample.observation.well, order + 1);
    return { ...sample.observation, sample, order };
  });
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

function noteInactive(ensemble: EnsembleState, samples: readonly RftSample[], call: Call): void {
  const lacking = samples.filter(({ cause }) => cause !== undefined);
  if (!lacking.length) return;
  const share = `${formatCount(lacking.length)} of ${formatCount(samples.length)} rows have no simulated value`;
  const first = `The first is ${describe(lacking[0].observation)}: ${lacking[0].cause}`;
  call.note({ ensemble: ensemble.name }, 'missing-observations', `${share}, and are not active. ${first}`);
}

/** ERT's `rft_ert.csv`, which webviz's RFT plotter reads, for each realization. */
export async function observedRftTable(state: ResultsState, observations: ObservationSet, call: Call): Promise<Table> {
  const list = observations.list.filter((one) => one.type === 'rft');
  if (!list.length) throw new NotFoundError('no-data', `${call.name}: none of the observations is an RFT_OBSERVATION.`);
  requireMembers(state, call);
  const bytes = ROW_BYTES * list.length * countMembers(state);
  checkLimit('resultBytes', bytes, `The size in bytes of the result of ${call.name}`);
  const others = formatList([...new Set(list.map(({ property }) => property))].filter((name) => name !== 'PRESSURE'));
  if (others)
    call.note({}, 'not-pressure', `rows of ${others} are not active, since webviz would take them for pressures`);
  call.expect(countMembers(state));
  const tables: [EnsembleState, Table][] = [];
  for (const ensemble of state.ensembles) {
    const sampled = await sideBySide(ensemble.members, call, async (member, own) => {
      const samples = await own.attempt(subjectOf(ensemble.name, member), () => sampleRft(ensemble, member, list, own));
      call.advance();
      return samples ? { member, samples } : [];
    });
    const runs = sampled.flat();
    if (!runs.length) continue;
    const steps = await loadReportSteps(viewOf(ensemble, [runs[0].member]), call);
    const samples = runs.flatMap((run) => run.samples);
    noteInactive(ensemble, samples, call);
    const rows = runs.map((run) => withReal(toErtRows(run.samples, steps), run.member.realization));
    tables.push([ensemble, concatTables(rows)]);
  }
  if (!tables.length) throw call.noData(noneHas(call, 'RFT data and a grid.'));
  return stackEnsembles(state, tables, call);
}
