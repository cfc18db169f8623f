import type { Call } from '../../base/call.js';
import { formatTime } from '../../base/dates.js';
import type { SimulatorCase } from '../../eclipse/case-files.js';
import { openCaseSummary } from '../../eclipse/summary/open.js';
import type { Warn } from '../../eclipse/summary/step-source.js';
import { writeTables } from '../../io/tables/write.js';
import type { Part } from '../../model/scope.js';
import { type Member, subjectOf } from '../../realization/member.js';
import { openCalculated } from '../../results/summary/calculated.js';
import type { OpenRun } from '../../results/summary/open.js';
import { toRequest } from '../../results/summary/options.js';
import { nonlinearNames } from '../../results/summary/run/calculations.js';
import { describeRun, type RunFacts } from '../../results/summary/run/converted.js';
import { toSummary } from '../../results/summary/run/summary.js';
import { checkResultSize, vectorTable } from '../../results/summary/table.js';
import { findVectors, toSelection } from '../../results/summary/vectors.js';
import { strided } from '../../series/resample.js';
import { dateColumn } from '../../table/column.js';
import { checkNothingLost } from './convert-loss.js';
import type { ConvertOptions } from './index.js';

/** One case to convert. */
export interface Conversion {
  readonly part: Part;
  readonly member: Member;
  /** The simulator's case, and the file to write. */
  readonly simulated: SimulatorCase;
  readonly target: string;
  readonly unfinished: string | undefined;
}

/** A file that was written. */
export interface Converted {
  readonly path: string;
  readonly steps: number;
  readonly vectors: number;
  readonly unfinished: string | null;
}

/** Column names that mean something else to the readers of the file. */
const RESERVED = ['DATE', 'REAL'];

/** Opens a case with its restart chain, and finds what the file must keep to answer without the chain too. */
async function openChain(simulated: SimulatorCase, call: Call, warn: Warn) {
  const warnings: NonNullable<RunFacts['warnings']> = [];
  const keep =
    (inherited: boolean): Warn =>
    (code, message, where) => {
      if (!warnings.some(([, known]) => known === message)) warnings.push([code, message, inherited]);
      warn(code, message, where);
    };
  const own = await openCaseSummary(simulated, false, call, keep(false));
  const ownSteps = await own.read([], call);
  const source = 'restart' in own && own.restart ? await openCaseSummary(simulated, true, call, keep(true)) : own;
  const { times, reports } = source === own ? ownSteps : await source.read([], call);
  const restart = source === own ? undefined : { rows: times.length - ownSteps.times.length, start: own.start };
  return { source, steps: { times, reports }, restart, warnings };
}

function selectVectors(run: OpenRun, { columnKeys }: ConvertOptions, call: Call) {
  const all = run.summary.catalog.columnOf('TIME') < 0 ? '*' : ['TIME', '*'];
  const found = findVectors([run], toRequest({ columnKeys: columnKeys ?? all }, 'raw'), call);
  const vectors = found.filter(({ key }) => {
    if (!RESERVED.includes(key)) return true;
    call.warn(run.subject, 'reserved-name', `its vector ${key} is left out, since that name is taken`);
    return false;
  });
  return toSelection([run], vectors, call);
}

/** Writes every stored step of a case as one Arrow file. */
export async function convertCase(
  { part, member, simulated, target, unfinished }: Conversion,
  options: ConvertOptions,
  call: Call,
): Promise<Converted> {
  const path = simulated.base;
  const subject = { ...subjectOf(part.name, member), path };
  const warn: Warn = (code, message, where = path) => call.warn({ ...subject, path: where }, code, message);
  const { source, steps, restart, warnings } = await openChain(simulated, call, warn);
  const summary = await openCalculated(part, toRequest({}, 'raw'), call, () => toSummary(source, unfinished));
  const reason = summary.unfinished?.reason;
  const codes = warnings.map(([code]) => code);
  await checkNothingLost(
    target,
    { simulated, source, times: steps.times, isUnfinished: reason !== undefined, codes },
    call,
  );
  if (reason !== undefined)
    warn('unfinished', `it is unfinished, and is converted up to ${formatTime(summary.end)} (${reason})`);

  const selection = selectVectors({ part, member, subject, summary }, options, call);
  const { vectors } = selection;
  const rows = steps.times.length;
  checkResultSize(rows, vectors.length, 4, call);
  const values = new Float32Array(rows * vectors.length);
  const arrays = vectors.map((_, n) => values.subarray(n * rows, (n + 1) * rows));
  await summary.sample(selection, { times: steps.times, steps: strided(rows, 1) }, { arrays, at: 0 }, call);

  const { dates, metadata } = describeRun(steps, {
    origin: source.origin,
    start: source.start,
    unfinished: reason,
    restart,
    gaps: source.gaps,
    nonlinear: nonlinearNames(summary.calculations ?? []),
    patterns: options.columnKeys === undefined ? undefined : [options.columnKeys].flat(),
    warnings,
  });
  await writeTables(target, [vectorTable([dateColumn('DATE', dates)], vectors, arrays)], { metadata }, call);
  return { path: target, steps: rows, vectors: vectors.length, unfinished: reason ?? null };
}
