import type { Call } from '../../base/call.js';
import { checkValue, toList } from '../../base/options.js';
import { formatList } from '../../base/wording.js';
import { type Pausable, runPaced } from '../../io/tables/steps.js';
import { editedTerms, hasOwnTable } from '../../model/operands.js';
import { rangeOf, realsOf } from '../../model/rows.js';
import {
  ensembleScope,
  findDataset,
  operandOf,
  type Part,
  requireMembers,
  type Scope,
  type Term,
} from '../../model/scope.js';
import { forEachPart, withoutColumns, withReal } from '../../model/stack.js';
import { combineTables } from '../tables/combine-tables.js';
import { type Member, subjectOf } from '../../realization/member.js';
import { toMeasures } from '../../series/measures.js';
import type { Measure } from '../../series/statistics.js';
import { formatCell } from '../../table/cells.js';
import { getColumn, type NumericColumn, type Table, textColumn } from '../../table/column.js';
import { concatTables } from '../../table/concat.js';
import { aggregateColumn, groupRows } from '../../table/group.js';
import { sliceRows, takeColumn } from '../../table/rows.js';
import { findKey, warnOfUnfinished } from '../tables/fetch.js';
import { warnOfGaps, warnOfLayouts } from './checks.js';
import { fetchVolumes } from './fetch.js';
import { joinLayouts, toLayouts } from './layout.js';
import type { VolumeChoice, VolumeStatsOptions } from './options.js';
import { groupNames, sumVolumes } from './sums.js';

/** A group of a table of volumes, as in `ZONE Upper, REGION West`. */
export function describeGroup(table: Table, by: readonly string[], row: number): string {
  return by.map((name) => `${name} ${formatCell(getColumn(table, name), row) ?? 'missing'}`).join(', ');
}

/** Names the realizations that lack groups which others have: a statistic of such a group is over fewer. */
function warnOfAbsentGroups(part: Part, sums: Table, by: readonly string[], path: string, call: Call): void {
  const reals = realsOf(sums);
  const groups = groupRows(sums, by).map((rows) => ({ row: rows[0], reals: new Set(rows.map((row) => reals[row])) }));
  const present = new Set(reals);
  for (const member of part.members.filter(({ realization }) => present.has(realization))) {
    const absent = groups.filter((group) => !group.reals.has(member.realization));
    if (!absent.length) continue;
    const names = formatList(
      absent.map(({ row }) => describeGroup(sums, by, row)),
      3,
    );
    call.warn(subjectOf(part.name, member), 'uneven-groups', `its ${path} has no rows for ${names}`);
  }
}

const DERIVATION_FAULTS = {
  statistic: "holds statistics, whose sums and ratios are not the statistics of the ensemble's; use getVolumeStats",
  combination: 'holds a sum or a difference, whose ratios mean nothing; call getVolumes on the combination itself',
};

function warnOfDerivation(part: Part, path: string, call: Call): void {
  const key = findKey(part, path);
  const derivation = key === undefined ? undefined : findDataset(part, key)?.derivation;
  if (derivation) call.warn({ ensemble: part.name }, 'derived-volumes', `${path} ${DERIVATION_FAULTS[derivation]}`);
}

async function ownVolumes(part: Part, path: string, choice: VolumeChoice, call: Call): Promise<Table> {
  const file = await fetchVolumes(part, path, call);
  warnOfDerivation(part, path, call);
  const layouts = await runPaced(toLayouts(file, path), call);
  warnOfLayouts(layouts, part.name, path, call);
  const volumes = await runPaced(joinLayouts(layouts), call);
  await runPaced(warnOfGaps(volumes, part.name, path, call), call);
  const sums = await runPaced(sumVolumes(volumes, choice, path, call), call);
  await call.pace();
  const [inFile, summed] = [file, sums].map((table) => new Set(realsOf(table)));
  const counted = part.members.filter(({ realization }) => summed.has(realization));
  await warnOfUnfinished(part, counted, path, call);
  for (const member of part.members.filter(({ realization }) => inFile.has(realization) && !summed.has(realization))) {
    call.warn(subjectOf(part.name, member), 'missing-value', `its ${path} has no rows to sum, so it is left out`);
  }
  if (!sums.numRows) throw call.noData(`${call.name}: no realization has rows of ${path} to sum.`);
  warnOfAbsentGroups(part, sums, groupNames(choice), path, call);
  return sums;
}

/** Each operand forms its own ratios first: a difference in porosity is not the porosity of the differences. */
async function combinedVolumes(
  part: Part,
  terms: readonly Term[],
  path: string,
  choice: VolumeChoice,
  call: Call,
): Promise<Table> {
  const tables: Table[] = [];
  for (const term of terms) {
    const own = await partVolumes(term.part, path, choice, call);
    const rowsOf = (member: Member) => sliceRows(own, ...rangeOf(own, operandOf(term, member).realization));
    tables.push(
      concatTables(
        part.members.map((member) => withReal(withoutColumns(rowsOf(member), ['REAL']), member.realization)),
      ),
    );
  }
  const combined = combineTables(
    tables,
    terms.map(({ factor }) => factor),
    ['REAL', ...groupNames(choice)],
  );
  if (tables.some(({ numRows }) => numRows > combined.numRows)) {
    call.warn({ ensemble: part.name }, 'unpaired', `${path}: rows that only one side has are left out`);
  }
  return combined;
}

/** One ensemble's volumes: `REAL`, the groups, the sums and the ratios. */
export function partVolumes(part: Part, path: string, choice: VolumeChoice, call: Call): Promise<Table> {
  requireMembers(ensembleScope(part), call);
  const key = findKey(part, path);
  if (!part.terms || (key !== undefined && hasOwnTable(part, key))) return ownVolumes(part, path, choice, call);
  return combinedVolumes(part, editedTerms(part, toList(key), call), path, choice, call);
}

function forEachVolumes(
  scope: Scope,
  path: string,
  choice: VolumeChoice,
  call: Call,
  finish?: (sums: Table) => Pausable<Table>,
) {
  checkValue(`${call.name}: the path`, path, 'string');
  call.expect(scope.parts.length);
  return forEachPart(scope, call, async (part) => {
    const sums = await partVolumes(part, path, choice, call);
    const table = finish ? await runPaced(finish(sums), call) : sums;
    call.advance();
    return table;
  });
}

export function volumesTable(scope: Scope, path: string, choice: VolumeChoice, call: Call): Promise<Table> {
  return forEachVolumes(scope, path, choice, call);
}

/** Each statistic of each group over the realizations. A ratio's statistic is of the realizations' own ratios. */
function* toStatistics(sums: Table, by: readonly string[], measures: readonly Measure[]): Pausable<Table> {
  const groups = groupRows(sums, by);
  const firstRows = groups.map((rows) => rows[0]);
  const labels = by.map((name) => takeColumn(getColumn(sums, name), firstRows));
  const numbers = sums.columns.slice(1 + by.length) as NumericColumn[];
  const tables: Table[] = [];
  for (const measure of measures) {
    yield;
    const statistic = textColumn('STATISTIC', new Array<string>(groups.length).fill(measure.name));
    const values = numbers.map((column) => aggregateColumn(column, groups, measure));
    tables.push({ columns: [statistic, ...labels, ...values], numRows: groups.length });
  }
  return concatTables(tables);
}

export function volumeStatsTable(scope: Scope, path: string, options: VolumeStatsOptions, call: Call): Promise<Table> {
  const measures = toMeasures(options, []);
  return forEachVolumes(scope, path, options, call, (sums) => toStatistics(sums, groupNames(options), measures));
}
