import type { Call } from '../../base/call.js';
import { checkLimit } from '../../base/limits.js';
import { countMembers, type Scope } from '../../model/scope.js';
import { stackParts } from '../../model/stack.js';
import { floatColumn, intColumn, type Table, tableOf } from '../../table/column.js';
import { takeColumn } from '../../table/rows.js';
import { type Observation, observationColumns } from '../observations/model.js';
import { evaluate } from './evaluate.js';
import type { Outcome } from './outcome.js';
import { reportGaps } from './unanswered.js';

const ROW_BYTES = 120;

function outcomeTable(list: readonly Observation[], outcomes: readonly Outcome[]): Table {
  const length = list.length * outcomes.length;
  const [reals, rows] = [new Int32Array(length), new Int32Array(length)];
  const [values, mismatch, l1, l2, sign] = Array.from({ length: 5 }, () => new Float64Array(length));
  let row = 0;
  for (const { member, simulated, sums } of outcomes) {
    for (let n = 0; n < list.length; n++, row++) {
      const sum = sums.get(n);
      reals[row] = member.realization;
      rows[row] = n;
      values[row] = Number.isFinite(simulated[n]) ? simulated[n] : NaN;
      mismatch[row] = sum ? sum.sum : values[row] - list[n].value;
      l1[row] = sum ? sum.absolutes : Math.abs(mismatch[row]);
      l2[row] = sum ? Math.sqrt(sum.squares) : mismatch[row] ** 2;
      sign[row] = Math.sign(mismatch[row]);
    }
  }
  const columns = [];
  for (const column of observationColumns(list)) {
    if (column.name === 'MEASERROR') columns.push(floatColumn('SIMVALUE', values));
    columns.push(takeColumn(column, rows));
  }
  const differences = Object.entries({ MISMATCH: mismatch, L1: l1, L2: l2, SIGN: sign });
  return tableOf([intColumn('REAL', reals), ...columns, ...differences.map((entry) => floatColumn(...entry))]);
}

export async function mismatchTable(scope: Scope, given: readonly Observation[], call: Call): Promise<Table> {
  const checkSize = ({ length }: readonly Observation[]) =>
    checkLimit('resultBytes', ROW_BYTES * length * countMembers(scope), 'The size in bytes of the result of mismatch', {
      advice: 'Use misfit, or fewer realizations.',
    });
  const { list, outcomes, leftOut } = await evaluate(scope, given, call, checkSize);
  reportGaps(list, outcomes, leftOut, call);
  const tables = [...outcomes].map(([part, own]) => [part, outcomeTable(list, own)] as const);
  return stackParts(scope, tables, call);
}
