// getRegions: sums and weighted means over the regions of each realization.
import { badOption, type Call, expectShares, noneHas } from '../../base/call.js';
import { checkLimit } from '../../base/limits.js';
import { toList } from '../../base/options.js';
import { formatOption } from '../../base/command-names.js';
import type { Numbers } from '../../eclipse/grid/sections.js';
import { checkDistinctNames, entriesOf } from '../../frame/verbs.js';
import { withoutColumns } from '../../model/stack.js';
import { NO_INDEX } from '../../realization/member.js';
import { toMeasures } from '../../series/statistics.js';
import { dateColumn, floatColumn, intColumn, numericColumn, tableOf, withUnit } from '../../table/column.js';
import { labelRows, statisticsByGroup } from '../../table/group.js';
import { sortTable, takeColumn } from '../../table/rows.js';
import { readAhead, type SlabBuffers } from './aggregate.js';
import { type Formula, parseOption, propertyExpression, toCellRequest } from './formulas.js';
import type { GridRealization } from './models.js';
import type { RegionOptions, RegionStatsOptions } from './options.js';
import { type CellPlan, type Grid, hasAllOperands, planCells, readingsOf, type ReportTime } from './plan.js';
import { addUpSlabs, type SlabReader } from './slab-reader.js';
import {
  type CellSum,
  keepPassing,
  loadAdder,
  loadTests,
  newTotals,
  selectionExpressions,
  toResult,
} from './totals.js';
import { unitOfFormula } from './units.js';

interface Question extends CellPlan {
  readonly where: Formula;
  readonly by: readonly Formula[];
  readonly quantities: readonly CellSum[];
}

/** What one run has at one moment, by the region's numbers joined by commas: each quantity's sum, and its weight. */
type Regions = Map<string, { cells: number; sums: number[]; weights: number[] }>;

/** One realization at one moment. */
interface Snapshot {
  readonly realization: number;
  readonly moment: ReportTime;
  readonly readings: readonly { readonly regions: Regions; readonly factor: number }[];
}

/** The columns that `sum` or `mean` asks for, as names and texts. */
function toColumns(option: 'sum' | 'mean', given: RegionOptions['sum'] = [], call: Call): [string, unknown][] {
  if (typeof given === 'string' || Array.isArray(given)) return toList<string>(given).map((text) => [text, text]);
  return entriesOf(`${call.name}: ${formatOption(option)}`, given, "{ OIL: 'PORV * SOIL' }");
}

function markChanges(values: Numbers, marks: Uint8Array): void {
  for (let cell = 1; cell < marks.length; cell++) if (values[cell] !== values[cell - 1]) marks[cell] = 1;
}

/** Divides some cells into stretches within which no key changes. Regions mostly have long ones, which are quick to add up. */
function findStretches(keys: readonly Numbers[], count: number) {
  const isStart = new Uint8Array(count).fill(1, 0, 1);
  for (const values of keys) markChanges(values, isStart);
  const found: number[] = [];
  for (let cell = isStart.indexOf(1); cell >= 0; cell = isStart.indexOf(1, cell + 1)) found.push(cell);
  const starts = Int32Array.from(found);
  return { starts, lengths: starts.map((start, n) => (n + 1 < starts.length ? starts[n + 1] : count) - start) };
}

/** Adds the cells of the reader's slab to their regions. */
async function addSlab(regions: Regions, question: Question, reader: SlabReader, moment: ReportTime, call: Call) {
  const { where, by, quantities } = question;
  const numbers: Numbers[] = [];
  for (const formula of by) numbers.push(await reader.evaluate(formula, moment));
  const tests = await loadTests(where, reader, moment);
  const stretches = findStretches(tests ? [...numbers, tests] : numbers, reader.cells.length);
  const keys = numbers.map((values) => takeColumn(numericColumn('', values), stretches.starts));
  const { labels, count } = labelRows(keys, stretches.starts.length);
  const placement = keepPassing({ ...stretches, bins: labels }, tests);
  const [counts, someCell] = [new Int32Array(count), new Int32Array(count)];
  placement.bins.forEach((label, n) => {
    counts[label] += placement.lengths[n];
    someCell[label] = placement.starts[n];
  });
  const totals = [];
  for (const quantity of quantities)
    totals.push((await loadAdder(quantity, reader, moment))(newTotals(count), placement));

  for (let label = 0; label < count; label++) {
    if (!counts[label]) continue;
    const own = numbers.map((values) => values[someCell[label]]);
    if (own.some(Number.isNaN)) {
      for (const formula of by) reader.findDamage(formula);
      continue;
    }
    const odd = own.findIndex((number) => number !== (number | 0));
    if (odd >= 0) {
      const advice = `Number the regions with ${formatOption('calculate')}, as in "PORO > 0.2 ? 1 : 2"`;
      throw badOption(call, `regions have whole numbers, but ${by[odd].expression.text} is ${own[odd]}. ${advice}`);
    }
    const region = regions.get(own.join()) ?? { cells: 0, sums: totals.map(() => 0), weights: totals.map(() => 0) };
    regions.set(own.join(), region);
    region.cells += counts[label];
    for (const [n, { sums, weights }] of totals.entries()) {
      region.sums[n] += sums[label];
      region.weights[n] += weights[label];
    }
  }
}

/** A realization at each moment at which it has all that is needed. */
async function readMember(member: GridRealization, question: Question, buffers: SlabBuffers, call: Call) {
  const moments = question.moments.filter((moment) => hasAllOperands(member, question, moment));
  if (!moments.length) return [];
  const start = () => new Map([...moments, ...toList(question.since)].map((moment) => [moment, new Map() as Regions]));
  const add = async (reader: SlabReader, byMoment: Map<ReportTime, Regions>) => {
    for (const [moment, regions] of byMoment) await addSlab(regions, question, reader, moment, call);
  };
  const byGrid = new Map<Grid, Map<ReportTime, Regions>>();
  for (const { grid } of readingsOf(member, question))
    byGrid.set(grid, byGrid.get(grid) ?? (await addUpSlabs(grid, buffers, call, start, add)));
  return moments.map((chosen) => ({
    realization: member.realization ?? NO_INDEX,
    moment: chosen,
    readings: readingsOf(member, question, chosen).map(({ grid, moment, factor }) => ({
      regions: byGrid.get(grid)?.get(moment) as Regions,
      factor,
    })),
  }));
}

/** The numbers of each region that has cells in some snapshot, ascending. */
function listRegions(snapshots: readonly Snapshot[]): number[][] {
  const keys = new Set(snapshots.flatMap(({ readings }) => readings.flatMap(({ regions }) => [...regions.keys()])));
  const compare = (a: number[], b: number[]) => a.map((number, n) => number - b[n]).find(Boolean) ?? 0;
  return [...keys].map((key) => key.split(',').map(Number)).sort(compare);
}

/** Every snapshot gets every region, or a statistic of the sums would pass over the realizations where they are 0. */
function toTable(snapshots: readonly Snapshot[], names: readonly string[], question: Question) {
  const { by, quantities, moments, units } = question;
  const all = (by.length ? listRegions(snapshots) : [[]]).map((numbers) => ({ numbers, key: numbers.join() }));
  checkLimit('resultBytes', snapshots.length * all.length * 8 * (3 + names.length), "The regions' size in bytes");
  const columnOf = (valueOf: (snapshot: Snapshot, region: (typeof all)[number]) => number) =>
    snapshots.flatMap((snapshot) => all.map((region) => valueOf(snapshot, region)));
  const results = quantities.map((quantity, n) => {
    const resultOf = (regions: Regions, key: string) =>
      toResult(quantity, regions.get(key)?.sums[n], regions.get(key)?.weights[n]);
    const values = columnOf(({ readings }, { key }) =>
      readings.reduce((sum, { regions, factor }) => sum + factor * resultOf(regions, key), 0),
    );
    return withUnit(floatColumn(names[by.length + n], values), unitOfFormula(quantity.formula, units));
  });
  const realizations = columnOf(({ realization }) => realization);
  const times = columnOf(({ moment }) => moment ?? NaN);
  const regionNumbers = by.map((_, n) => columnOf((_, { numbers }) => numbers[n]));
  const cells = columnOf(({ readings }, { key }) => readings[0].regions.get(key)?.cells ?? 0);
  return tableOf([
    intColumn('REAL', realizations),
    ...(moments[0] === undefined ? [] : [dateColumn('DATE', times)]),
    ...regionNumbers.map((numbers, n) => intColumn(names[n], numbers)),
    intColumn('CELLS', cells),
    ...results,
  ]);
}

/** `REAL`, `DATE` if reports are chosen, the regions' numbers, `CELLS`, the sums and the means. */
export async function regionSums(realizations: readonly GridRealization[], options: RegionOptions, call: Call) {
  const by = [...new Set(toList(options.by))];
  const [sums, means] = [toColumns('sum', options.sum, call), toColumns('mean', options.mean, call)];
  const expressions = [
    ...selectionExpressions(options, means.length > 0, call),
    ...by.map(propertyExpression),
    ...sums.map(([, text]) => parseOption('sum', text, call)),
    ...means.map(([, text]) => parseOption('mean', text, call)),
  ];
  const names = [...by, ...[...sums, ...means].map(([name]) => name)];
  const headings = ['ENSEMBLE', 'REAL', 'STATISTIC', 'DATE', 'CELLS', ...names].map((name) => intColumn(name, []));
  checkDistinctNames(call.name, headings);

  const onShare = expectShares(call, realizations.length);
  const plan = await planCells(realizations, toCellRequest(expressions, options, call), call);
  const [where, weight, ...rest] = plan.formulas;
  const quantities = rest
    .slice(by.length)
    .map((formula, n) => ({ formula, weight: n < sums.length ? undefined : weight }));
  const question = { ...plan, where, by: rest.slice(0, by.length), quantities };
  const read = (member: GridRealization, buffers: SlabBuffers, own: Call) => readMember(member, question, buffers, own);
  const byMember: Snapshot[][] = [];
  for await (const [, own] of readAhead(plan.members, call, read)) {
    byMember.push(own);
    onShare(byMember.length / plan.members.length);
  }
  onShare(1);
  const snapshots = byMember.flat();
  if (!snapshots.length) throw call.noData(noneHas(call, 'all the cell properties that are needed.'));
  return toTable(snapshots, names, question);
}

/** Each statistic of each date and region, over the realizations. */
export async function regionStatistics(found: readonly GridRealization[], options: RegionStatsOptions, call: Call) {
  const measures = toMeasures(options, []);
  const sums = withoutColumns(await regionSums(found, options, call), ['REAL']);
  const names = sums.columns.map(({ name }) => name);
  const labels = names.slice(0, names.indexOf('CELLS'));
  return statisticsByGroup(sortTable(sums, labels), labels, measures);
}
