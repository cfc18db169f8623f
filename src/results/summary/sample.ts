import { noneHas } from '../../base/absence.js';
import type { Call } from '../../base/call.js';
import { checkLimit } from '../../base/limits.js';
import { checkMachineRoom } from '../../base/memory.js';
import { isCommand } from '../../base/spelling.js';
import type { Floats } from '../../series/resample.js';
import type { Column, Table } from '../../table/column.js';
import type { PlannedRun } from './rows.js';
import type { Selection, Vector } from './run/selection.js';
import type { Sink } from './run/summary.js';

/** Writes one run's values, and NaN for the vectors that it lacks. False, with a diagnostic, if it cannot be read. */
export async function sampleRun(run: PlannedRun, selection: Selection, sink: Sink, call: Call): Promise<boolean> {
  const { subject, summary, sampling } = run;
  const done = await call.attempt(subject, () => summary.sample(selection, sampling, sink, call).then(() => true));
  const blank = done ? selection.locate(summary.catalog).missing : selection.vectors.keys();
  for (const place of blank) sink.arrays[place].fill(NaN, sink.at, sink.at + sampling.times.length);
  return done === true;
}

/** How many runs to read at once: enough to keep a network disk busy, but each holds all its steps of the vectors. */
export function concurrencyFor({ vectors }: Selection): number {
  return Math.max(2, Math.min(16, Math.floor(16_000 / vectors.length)));
}

export function checkResultSize(rows: number, vectors: number, bytes: number, call: Call): void {
  const advice = isCommand()
    ? 'Ask for fewer vectors or dates.'
    : 'Use iterSmry, which gives one realization at a time, or ask for fewer vectors or dates.';
  const size = rows * (12 + bytes * vectors);
  checkLimit('resultBytes', size, `The size in bytes of the result of ${call.name}`, {
    advice,
  });
  checkMachineRoom(size, `The result of ${call.name}`);
}

function toColumn({ key, meta }: Vector, values: Floats): Column {
  return values instanceof Float32Array
    ? { name: key, type: 'float32', values, meta }
    : { name: key, type: 'float64', values, meta };
}

export function vectorTable(labels: readonly Column[], vectors: readonly Vector[], arrays: readonly Floats[]): Table {
  return {
    columns: [...labels, ...vectors.map((vector, n) => toColumn(vector, arrays[n]))],
    numRows: labels[0].values.length,
  };
}

export function unreadable(call: Call): Error {
  return call.noData(noneHas(call, 'summary data that can be read.'));
}
