// getGridMap: each realization's layers are added up at the nodes of a map, and those maps aggregated as any others.
import { badOption, type Call, noneHas } from '../../base/call.js';
import { formatTime } from '../../base/dates.js';
import { checkLimit } from '../../base/limits.js';
import { sideBySide } from '../../base/side-by-side.js';
import { formatOption } from '../../base/command-names.js';
import { loadOutlines } from '../../eclipse/grid/corners.js';
import type { Egrid } from '../../eclipse/grid/egrid.js';
import type { SurfaceGeometry } from '../../io/irap/header.js';
import { type EnsembleState, requireMembers, type ResultsState } from '../../model/state.js';
import { copyGeometry, describeGeometry } from '../surface/geometry.js';
import { aggregateNodes, layoutOf, type NodeSource, type SurfaceData } from '../surface/nodes.js';
import { countCells } from './accumulators.js';
import { CONCURRENCY, SlabBuffers, toAggMeasures } from './aggregate.js';
import { type CellRequest, parseOption, toSingleRequest } from './formulas.js';
import { Footprint, loadLike, placeCells } from './map-nodes.js';
import { commonUnits, type GridRealization, type Model, runsOf, warnOfNoGeometry } from './models.js';
import type { GridMapOptions } from './options.js';
import { type CellPlan, type Grid, hasAllOperands, planCells, readingsOf } from './plan.js';
import { addUpSlabs, type SlabReader } from './slab-reader.js';
import { findRealizations } from './tables.js';
import { keepPassing, loadAdder, loadTests, newTotals, selectionExpressions, toResult, type Totals } from './totals.js';
import { unitOfFormula } from './units.js';

function outlinesOf(reader: SlabReader, call: Call): Promise<Float64Array> {
  return loadOutlines(reader.grid.egrid as Egrid, reader.gridCells(), call);
}

function keepPlaced(models: readonly Model[], call: Call): Model[] {
  warnOfNoGeometry(models, call);
  if (!models.some(({ egrid }) => egrid)) throw call.noData(noneHas(call, 'an EGRID file that can be read.'));
  return models.filter(({ egrid }) => egrid);
}

/** An ensemble's plan, for the realizations that have a geometry and all that the map is made of. */
async function planCellsOf(ensemble: EnsembleState, request: CellRequest, call: Call): Promise<CellPlan> {
  const plan = await planCells(await findRealizations(ensemble, call), request, call, keepPlaced);
  const members = plan.members.filter((member) => hasAllOperands(member, plan));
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
async function mapEnsemble(plan: CellPlan, geometry: SurfaceGeometry, options: GridMapOptions, call: Call) {
  const [where, weight, formula] = plan.formulas;
  const quantity = { formula, weight: options.mean === undefined ? undefined : weight };
  const measures = toAggMeasures(options, call);
  /** For each node, the active cells of all the realizations that it lies in. */
  const cellsOver = new Int32Array(geometry.nx * geometry.ny);
  const toSource = (member: GridRealization): NodeSource => ({
    ...member,
    async fill(into, first, buffers, own) {
      into.fill(0);
      for (const { grid, moment, factor } of readingsOf(member, plan)) {
        const addSlab = async (reader: SlabReader, totals: Totals) => {
          const [tests, add] = [await loadTests(where, reader, moment), await loadAdder(quantity, reader, moment)];
          for (const placement of placeCells(await outlinesOf(reader, own), geometry, first, into.length)) {
            countCells(placement.bins, cellsOver.subarray(first));
            add(totals, keepPassing(placement, tests));
          }
        };
        const { sums, weights } = await addUpSlabs(grid, buffers, own, () => newTotals(into.length), addSlab);
        for (let node = 0; node < into.length; node++)
          into[node] += factor * toResult(quantity, sums[node], weights[node]);
      }
    },
  });

  // Each slab of nodes costs a pass over the grids, so only the memory limits its size.
  const job = { measures, isFloat32: false, mostInSlab: Infinity };
  const statistics = await aggregateNodes(plan.members.map(toSource), geometry, job, call);
  if (!statistics) return undefined;
  if (!cellsOver.some(Boolean))
    throw call.noData(`${call.name}: no node lies in an active cell. The map has ${describeGeometry(geometry)}.`);
  for (let node = 0; node < cellsOver.length; node++) {
    if (cellsOver[node]) continue;
    statistics.counts[node] = 0;
    for (const [n, values] of statistics.values.entries()) values[node] = measures[n].kind === 'count' ? 0 : NaN;
  }
  return statistics;
}

function describeTime({ moments: [time], since }: CellPlan): string {
  if (time === undefined) return '';
  return since === undefined ? ` at ${formatTime(time)}` : `, change from ${formatTime(since)} to ${formatTime(time)}`;
}

/** Each ensemble's statistics of a map of its grids. All have the same nodes. */
export async function gridMapData(state: ResultsState, options: GridMapOptions, call: Call): Promise<SurfaceData> {
  const { sum, mean, cellSize, like } = options;
  const isMean = mean !== undefined;
  if (isMean === (sum !== undefined))
    throw badOption(call, `give either ${formatOption('sum')} or ${formatOption('mean')}`);
  if (cellSize !== undefined && like !== undefined)
    throw badOption(call, `give either ${formatOption('cellSize')} or ${formatOption('like')}, not both`);
  if (cellSize !== undefined && !(cellSize > 0 && cellSize < Infinity))
    throw badOption(call, `${formatOption('cellSize')} must be above 0, not ${cellSize}`);
  const expression = parseOption(isMean ? 'mean' : 'sum', mean ?? sum, call);
  const request = toSingleRequest([...selectionExpressions(options, isMean, call), expression], options, call);
  const measures = toAggMeasures(options, call);
  const given = like === undefined ? undefined : copyGeometry(await loadLike(like, call));

  requireMembers(state, call);
  // In a set, an ensemble with nothing to give is a diagnostic.
  const attempt = <T>({ name }: EnsembleState, work: () => Promise<T>) =>
    call.attemptOneOf(state.ensembles.length, { ensemble: name }, work);
  const nothing = () => call.noData(noneHas(call, 'a grid that can be mapped.'));
  const plans = new Map<EnsembleState, CellPlan>();
  for (const ensemble of state.ensembles)
    await attempt(ensemble, async () => plans.set(ensemble, await planCellsOf(ensemble, request, call)));
  if (!plans.size) throw nothing();
  const grids = [...plans.values()].flatMap((plan) => runsOf(plan.members).map((run) => plan.grids.get(run) as Grid));
  const units = commonUnits(grids);
  const geometry = given ?? (await coverGrids(grids, cellSize, call));
  const bytes = 8 * geometry.nx * geometry.ny * (1 + measures.length);
  checkLimit('resultBytes', bytes, "The map's size in bytes", {
    advice: `Choose a larger ${formatOption('cellSize')}.`,
  });

  const ensembles = [];
  for (const [ensemble, plan] of plans) {
    const statistics = await attempt(ensemble, () => mapEnsemble(plan, geometry, options, call));
    if (statistics) ensembles.push({ ensemble: ensemble.name, ...statistics });
  }
  if (!ensembles.length) throw nothing();
  const key = `${isMean ? 'mean' : 'sum'} of ${expression.text}`;
  const title = key + [...new Set(Array.from(plans.values(), describeTime))].join(' or');
  const unit = unitOfFormula([...plans.values()][0].formulas[2], units);
  return { ...layoutOf(state, options), key, title, unit, header: geometry, measures, ensembles };
}
