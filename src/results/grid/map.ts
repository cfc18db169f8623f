// getGridMap: each realization's layers are added up at the nodes of a map, and those maps aggregated as any others.
import { type Call, noneHas } from '../../base/call.js';
import { formatTime } from '../../base/dates.js';
import { checkLimit } from '../../base/limits.js';
import { sideBySide } from '../../base/side-by-side.js';
import { spell } from '../../base/spelling.js';
import { loadOutlines } from '../../eclipse/grid/corners.js';
import type { Egrid } from '../../eclipse/grid/egrid.js';
import { type SurfaceGeometry, toIrapHeader } from '../../io/irap/header.js';
import { type Part, requireMembers, type Scope } from '../../model/scope.js';
import type { Measure } from '../../series/statistics.js';
import { aggregateNodes, type NodeSource, type NodeStatistics } from '../surface/aggregate.js';
import { describeGeometry } from '../surface/geometry.js';
import type { EnsembleNodes, SurfaceData } from '../surface/surface.js';
import { Footprint, loadLike, placeCells } from './map-nodes.js';
import { commonUnits, type Model, runsOf, warnOfGeometry, warnOfNoGeometry } from './models.js';
import type { GridMapOptions } from './options.js';
import {
  type CellPlan,
  type Grid,
  type GridMember,
  type GridReading,
  hasAllOperands,
  planCells,
  readingsOf,
} from './plan.js';
import { badOption, type CellRequest, parseOption, toAggMeasures, toSingleRequest } from './request.js';
import { addUpSlabs, SlabBuffers, type SlabReader } from './slab-reader.js';
import { findRealizations } from './tables.js';
import { keepPassing, loadAdder, loadTests, selectionExpressions, Totals } from './totals.js';
import { unitOfFormula } from './units.js';

/** Runs whose extents are read at once. */
const CONCURRENCY = 4;

function outlinesOf(reader: SlabReader, call: Call): Promise<Float64Array> {
  const egrid = reader.grid.egrid as Egrid;
  return loadOutlines(egrid, reader.gridCells(), warnOfGeometry(reader.grid.run, egrid, call), call);
}

/** An ensemble's plan, for the realizations that have a geometry and all that the map is made of. */
async function planPart(part: Part, request: CellRequest, call: Call): Promise<CellPlan> {
  const realizations = await findRealizations(part, call);
  const keep = (models: readonly Model[]) => {
    warnOfNoGeometry(models, call);
    if (!models.some(({ egrid }) => egrid)) throw call.noData(noneHas(call, 'an EGRID file that can be read.'));
    return models.filter(({ egrid }) => egrid);
  };
  call.expect(runsOf(realizations).length);
  const plan = await planCells(realizations, request, call, keep);
  const members = plan.members.filter((member) => hasAllOperands(member, plan.moments[0], plan));
  if (!members.length) throw call.noData(noneHas(call, 'all the cell properties that are needed.'));
  return { ...plan, members };
}

/** Nodes that cover the active cells of all the runs. */
async function coverGrids(grids: readonly Grid[], cellSize: number | undefined, call: Call): Promise<SurfaceGeometry> {
  const extent = new Footprint();
  const add = async (grid: Grid, own: Call) => {
    const addSlab = async (reader: SlabReader) => extent.add(await outlinesOf(reader, own));
    await own.attempt(grid.run, () => addUpSlabs(grid, new SlabBuffers(), own, () => extent, addSlab));
    call.advance();
  };
  call.expect(grids.length);
  await sideBySide(grids, call, add, CONCURRENCY);
  if (!extent.cells) throw call.noData(noneHas(call, 'active cells that can be placed.'));
  return extent.toGeometry(cellSize);
}

/** One ensemble's statistics of its realizations' maps, or undefined if none can be read. */
async function mapEnsemble(
  plan: CellPlan,
  geometry: SurfaceGeometry,
  isMean: boolean,
  measures: readonly Measure[],
  call: Call,
): Promise<NodeStatistics | undefined> {
  const [where, weight, formula] = plan.formulas;
  const quantity = { formula, weight: isMean ? weight : undefined };
  /** Whether each node lies in an active cell of some realization. */
  const isCovered = new Uint8Array(geometry.nx * geometry.ny);

  const addLayers = ({ grid, moment }: GridReading, first: number, count: number, own: Call) => {
    const addSlab = async (reader: SlabReader, totals: Totals) => {
      const tests = await loadTests(where, reader, moment, own);
      const add = await loadAdder(quantity, reader, moment, own);
      for (const placement of placeCells(await outlinesOf(reader, own), geometry, first, count)) {
        markNodes(placement.bins, isCovered.subarray(first));
        add(totals, keepPassing(placement, tests));
      }
    };
    return addUpSlabs(grid, new SlabBuffers(), own, () => new Totals(count, quantity), addSlab);
  };
  const toSource = (member: GridMember): NodeSource => ({
    subject: member,
    isFloat32: false,
    async fill(into, first, own) {
      into.fill(0);
      for (const reading of readingsOf(member, plan.moments[0], plan)) {
        const totals = await addLayers(reading, first, into.length, own);
        for (let node = 0; node < into.length; node++) into[node] += reading.factor * totals.result(node);
      }
    },
  });

  // Each slab of nodes costs a pass over the grids, so only the memory limits its size.
  const nodes = { count: isCovered.length, mostInSlab: Infinity };
  const statistics = await aggregateNodes(plan.members.map(toSource), nodes, measures, 'skip', call);
  if (!statistics) return undefined;
  if (!isCovered.includes(1))
    throw call.noData(`${call.name}: no node lies in an active cell. The map has ${describeGeometry(geometry)}.`);
  for (let node = 0; node < isCovered.length; node++) {
    if (isCovered[node]) continue;
    statistics.counts[node] = 0;
    for (const [n, values] of statistics.values.entries()) values[node] = measures[n].kind === 'count' ? 0 : NaN;
  }
  return statistics;
}

function describeTime({ moments: [time], since }: CellPlan): string {
  if (time === undefined) return '';
  return since === undefined ? ` at ${formatTime(time)}` : `, change from ${formatTime(since)} to ${formatTime(time)}`;
}

function markNodes(nodes: Int32Array, marks: Uint8Array): void {
  for (let n = 0; n < nodes.length; n++) marks[nodes[n]] = 1;
}

/** Each ensemble's statistics of a map of its grids. All have the same nodes. */
export async function gridMapData(scope: Scope, options: GridMapOptions, call: Call): Promise<SurfaceData> {
  const { sum, mean, cellSize, like, agg } = options;
  const isMean = mean !== undefined;
  if (isMean === (sum !== undefined)) throw badOption(call, `give either ${spell('sum')} or ${spell('mean')}`);
  if (cellSize !== undefined && like !== undefined)
    throw badOption(call, `give either ${spell('cellSize')} or ${spell('like')}, not both`);
  if (cellSize !== undefined && !(cellSize > 0 && cellSize < Infinity))
    throw badOption(call, `${spell('cellSize')} must be above 0, not ${cellSize}`);
  const expression = parseOption(isMean ? 'mean' : 'sum', mean ?? sum, call);
  const request = toSingleRequest([...selectionExpressions(options, isMean, call), expression], options, call);
  const measures = toAggMeasures(options, call);
  const given = like === undefined ? undefined : await loadLike(like, call);

  requireMembers(scope, call);
  // In a set, an ensemble with nothing to give is a diagnostic.
  const attempt = <T>({ name }: Part, work: () => Promise<T>) =>
    scope.parts.length > 1 ? call.attempt({ ensemble: name }, work) : work();
  const nothing = () => call.noData(noneHas(call, 'a grid that can be mapped.'));
  const plans = new Map<Part, CellPlan>();
  for (const part of scope.parts) await attempt(part, async () => plans.set(part, await planPart(part, request, call)));
  if (!plans.size) throw nothing();
  const members = [...plans.values()].flatMap((plan) => plan.members);
  const grids = [...new Set(members.flatMap(({ terms }) => terms.map(({ grid }) => grid)))];
  const units = commonUnits(grids);
  const geometry = given ?? (await coverGrids(grids, cellSize, call));
  const advice = `Choose a larger ${spell('cellSize')}.`;
  checkLimit('resultBytes', 8 * geometry.nx * geometry.ny * (1 + measures.length), "The map's size in bytes", {
    advice,
  });

  const ensembles: EnsembleNodes[] = [];
  let unit: string | undefined;
  for (const [part, plan] of plans) {
    const statistics = await attempt(part, () => mapEnsemble(plan, geometry, isMean, measures, call));
    if (statistics) ensembles.push({ ensemble: part.name, ...statistics });
    unit = unitOfFormula(plan.formulas[2], units);
  }
  if (!ensembles.length) throw nothing();
  const { byEnsemble, byRealization } = scope;
  const key = `${isMean ? 'mean' : 'sum'} of ${expression.text}`;
  const title = key + [...new Set(Array.from(plans.values(), describeTime))].join(' or');
  const names = {
    key,
    title,
    unit,
    convention: options.convention,
    namesStatistics: Array.isArray(agg),
    byEnsemble,
    byRealization,
  };
  return { ...names, header: toIrapHeader(geometry), measures, ensembles };
}
