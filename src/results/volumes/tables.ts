// getVolumes and getVolumeStats, for an ensemble or a combination of several.
import type { Call } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import { checkValue, toList } from '../../base/options.js';
import { editedTerms, hasOwnTable } from '../../model/operands.js';
import { rangeOf } from '../../model/rows.js';
import { forEachEnsemble, withoutColumns, withReal } from '../../model/stack.js';
import {
  asEnsemble,
  type EnsembleState,
  operandOf,
  requireMembers,
  type ResultsState,
  type Term,
} from '../../model/state.js';
import type { Member } from '../../realization/member.js';
import { toMeasures } from '../../series/statistics.js';
import type { Table } from '../../table/column.js';
import { concatTables } from '../../table/concat.js';
import { statisticsByGroup } from '../../table/group.js';
import { sliceRows } from '../../table/rows.js';
import { combineTables } from '../tables/combine-tables.js';
import { noteOfDesigns } from '../tables/design-note.js';
import { findKey } from '../tables/fetch.js';
import { datasetAt, loadVolumes } from './load.js';
import { RATIO_NAMES } from './ratios.js';
import { groupNames, type RunVolumes, sumVolumes, type VolumeChoice, type VolumeStatsOptions } from './sums.js';

/** The files behind an ensemble or a combination, and how its table is made from their sums. */
interface VolumeSource {
  readonly runs: readonly RunVolumes[];
  toTable(sums: ReadonlyMap<RunVolumes, Table>): Table;
}

async function loadOwn(ensemble: EnsembleState, path: string, call: Call): Promise<VolumeSource> {
  const derivation = datasetAt(ensemble, path)?.derivation;
  if (derivation === 'statistic') {
    const cause = 'it holds statistics, and those do not add up; use getVolumeStats';
    throw new DataError('derived-volumes', cause, { path });
  }
  if (derivation) {
    const cause = 'holds a sum or a difference, so it has no ratios; call getVolumes on the combination itself';
    call.warn({ ensemble: ensemble.name }, 'derived-volumes', `${path} ${cause}`);
  }
  const runs = await loadVolumes(ensemble, path, call);
  const dropped = derivation ? RATIO_NAMES : [];
  return { runs, toTable: (sums) => withoutColumns(concatTables(runs.flatMap((run) => sums.get(run) ?? [])), dropped) };
}

/** An operand's rows, under the indices that its realizations have in the combination. */
function renumber(table: Table, term: Term, { members }: EnsembleState): Table {
  const rowsOf = (member: Member) => sliceRows(table, ...rangeOf(table, operandOf(term, member).realization));
  return concatTables(members.map((member) => withReal(withoutColumns(rowsOf(member), ['REAL']), member.realization)));
}

/** Each operand forms its own ratios first: a difference in porosity is not the porosity of the differences. */
async function loadSource(
  ensemble: EnsembleState,
  path: string,
  by: readonly string[],
  call: Call,
): Promise<VolumeSource> {
  requireMembers(asEnsemble(ensemble), call);
  const key = findKey(ensemble, path);
  if (!ensemble.terms || (key !== undefined && hasOwnTable(ensemble, key))) return loadOwn(ensemble, path, call);
  const terms = editedTerms(ensemble, toList(key));
  const factors = terms.map(({ factor }) => factor);
  const operands: VolumeSource[] = [];
  for (const term of terms) operands.push(await loadSource(term.ensemble, path, by, call));
  return {
    runs: operands.flatMap(({ runs }) => runs),
    toTable(sums) {
      const tables = terms.map((term, n) => renumber(operands[n].toTable(sums), term, ensemble));
      const combined = combineTables(tables, factors, ['REAL', ...by]);
      if (tables.some(({ numRows }) => numRows > combined.numRows))
        call.warn({ ensemble: ensemble.name }, 'unpaired', 'volumes that are known on only one side are left out');
      return combined;
    },
  };
}

/** One ensemble's volumes: `REAL`, the groups, the sums and the ratios. */
export async function ensembleVolumes(
  ensemble: EnsembleState,
  path: string,
  choice: VolumeChoice,
  call: Call,
): Promise<Table> {
  const source = await loadSource(ensemble, path, groupNames(choice), call);
  // The files of all operands are summed together, so that each has the groups of the others.
  const sums = sumVolumes(source.runs, choice, path, call);
  const table = source.toTable(new Map(source.runs.map((run, n) => [run, sums[n]])));
  if (!table.numRows) throw call.noData(`${call.name}: no realization has rows of ${path} to sum.`);
  return table;
}

/** The volumes of each ensemble, or what `finish` makes of them. */
export function volumesTable(
  state: ResultsState,
  path: string,
  choice: VolumeChoice,
  call: Call,
  finish = (sums: Table) => sums,
): Promise<Table> {
  checkValue(`${call.name}: the path`, path, 'string');
  call.expect(state.ensembles.length);
  return forEachEnsemble(state, call, async (ensemble) => {
    const table = finish(await ensembleVolumes(ensemble, path, choice, call));
    call.advance();
    return table;
  });
}

/** Each statistic of each group over the realizations. A ratio's statistic is of the realizations' own ratios. */
export async function volumeStatsTable(
  state: ResultsState,
  path: string,
  options: VolumeStatsOptions,
  call: Call,
): Promise<Table> {
  const [by, measures] = [groupNames(options), toMeasures(options, [])];
  await noteOfDesigns(state, call);
  return volumesTable(state, path, options, call, (sums) =>
    statisticsByGroup(withoutColumns(sums, ['REAL']), by, measures),
  );
}
