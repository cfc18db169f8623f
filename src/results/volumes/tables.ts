// getVolumes and getVolumeStats, for an ensemble or a combination of several.
import type { Call } from '../../base/call.js';
import { DataError } from '../../base/errors.js';
import { checkValue, toList } from '../../base/options.js';
import { editedTerms, hasOwnTable } from '../../model/operands.js';
import { rangeOf } from '../../model/rows.js';
import { ensembleScope, operandOf, type Part, requireMembers, type Scope, type Term } from '../../model/scope.js';
import { forEachPart, withoutColumns, withReal } from '../../model/stack.js';
import { toMeasures } from '../../series/measures.js';
import type { Table } from '../../table/column.js';
import { concatTables } from '../../table/concat.js';
import { statisticsByGroup } from '../../table/group.js';
import { sliceRows } from '../../table/rows.js';
import { combineTables } from '../tables/combine-tables.js';
import { findKey } from '../tables/fetch.js';
import { datasetAt, loadVolumes } from './load.js';
import { RATIO_NAMES } from './ratios.js';
import { groupNames, type RunVolumes, sumVolumes, type VolumeChoice, type VolumeStatsOptions } from './sums.js';

/** The files behind an ensemble or a combination, and how its table is made from their sums. */
interface VolumeSource {
  readonly runs: readonly RunVolumes[];
  toTable(sums: ReadonlyMap<RunVolumes, Table>): Table;
}

async function loadOwn(part: Part, path: string, call: Call): Promise<VolumeSource> {
  const derivation = datasetAt(part, path)?.derivation;
  if (derivation === 'statistic')
    throw new DataError('derived-volumes', 'it holds statistics, and those do not add up; use getVolumeStats', {
      path,
    });
  if (derivation) {
    const advice = 'call getVolumes on the combination itself';
    call.warn(
      { ensemble: part.name },
      'derived-volumes',
      `${path} holds a sum or a difference, so it has no ratios; ${advice}`,
    );
  }
  const runs = await loadVolumes(part, path, call);
  return {
    runs,
    toTable: (sums) =>
      withoutColumns(concatTables(runs.flatMap((run) => sums.get(run) ?? [])), derivation ? RATIO_NAMES : []),
  };
}

/** Each operand forms its own ratios first: a difference in porosity is not the porosity of the differences. */
function combine(
  part: Part,
  terms: readonly Term[],
  operands: readonly Table[],
  by: readonly string[],
  call: Call,
): Table {
  const tables = terms.map((term, n) =>
    concatTables(
      part.members.map((member) => {
        const rows = sliceRows(operands[n], ...rangeOf(operands[n], operandOf(term, member).realization));
        return withReal(withoutColumns(rows, ['REAL']), member.realization);
      }),
    ),
  );
  const factors = terms.map(({ factor }) => factor);
  const combined = combineTables(tables, factors, ['REAL', ...by]);
  if (tables.some(({ numRows }) => numRows > combined.numRows))
    call.warn({ ensemble: part.name }, 'unpaired', 'volumes that are known on only one side are left out');
  return combined;
}

async function loadSource(part: Part, path: string, by: readonly string[], call: Call): Promise<VolumeSource> {
  requireMembers(ensembleScope(part), call);
  const key = findKey(part, path);
  if (!part.terms || (key !== undefined && hasOwnTable(part, key))) return loadOwn(part, path, call);
  const terms = editedTerms(part, toList(key));
  const operands: VolumeSource[] = [];
  for (const term of terms) operands.push(await loadSource(term.part, path, by, call));
  return {
    runs: operands.flatMap(({ runs }) => runs),
    toTable: (sums) =>
      combine(
        part,
        terms,
        operands.map((operand) => operand.toTable(sums)),
        by,
        call,
      ),
  };
}

/** One ensemble's volumes: `REAL`, the groups, the sums and the ratios. */
export async function partVolumes(part: Part, path: string, choice: VolumeChoice, call: Call): Promise<Table> {
  const source = await loadSource(part, path, groupNames(choice), call);
  // The files of all operands are summed together, so that each has the groups of the others.
  const sums = sumVolumes(source.runs, choice, path, call);
  const table = source.toTable(new Map(source.runs.map((run, n) => [run, sums[n]])));
  if (!table.numRows) throw call.noData(`${call.name}: no realization has rows of ${path} to sum.`);
  return table;
}

/** The volumes of each ensemble, or what `finish` makes of them. */
export function volumesTable(
  scope: Scope,
  path: string,
  choice: VolumeChoice,
  call: Call,
  finish = (sums: Table) => sums,
): Promise<Table> {
  checkValue(`${call.name}: the path`, path, 'string');
  call.expect(scope.parts.length);
  return forEachPart(scope, call, async (part) => {
    const table = finish(await partVolumes(part, path, choice, call));
    call.advance();
    return table;
  });
}

/** Each statistic of each group over the realizations. A ratio's statistic is of the realizations' own ratios. */
export function volumeStatsTable(scope: Scope, path: string, options: VolumeStatsOptions, call: Call): Promise<Table> {
  const [by, measures] = [groupNames(options), toMeasures(options, [])];
  return volumesTable(scope, path, options, call, (sums) =>
    statisticsByGroup(withoutColumns(sums, ['REAL']), by, measures),
  );
}
