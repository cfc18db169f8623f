// The runs that have grids, and the headers of their EGRID and INIT files.
import { basename } from 'node:path';
import type { Call, Subject } from '../../base/call.js';
import { DataError, NotFoundError } from '../../base/errors.js';
import { mostAlike } from '../../base/group.js';
import { formatRanges } from '../../base/wording.js';
import { CaseFiles, type SimulatorCase } from '../../eclipse/case-files.js';
import { type Egrid, loadEgrid } from '../../eclipse/grid/egrid.js';
import { type Init, loadInit } from '../../eclipse/grid/properties.js';
import { type Dimensions, formatDimensions } from '../../eclipse/grid/sections.js';

/** One realization's simulation case. */
export type GridRun = Subject & SimulatorCase;

/** A realization's grids: its own run, or in a combination a weighted sum of its operands' runs. */
export interface GridRealization extends Subject {
  readonly terms: readonly { readonly run: GridRun; readonly factor: number }[];
}

export function runsOf(realizations: readonly GridRealization[]): GridRun[] {
  return [...new Set(realizations.flatMap(({ terms }) => terms.map(({ run }) => run)))];
}

/** A run's grid and static properties, as headers. It has an INIT file, an EGRID file, or both. */
export interface Model {
  readonly run: GridRun;
  /** Its INIT file, or else its EGRID file. */
  readonly path: string;
  /** With the fracture layers of a dual-porosity model. */
  readonly dimensions: Dimensions;
  readonly init: Init | undefined;
  readonly egrid: Egrid | undefined;
}

export function warnOfRun(run: GridRun, call: Call, code: string, fault: string, path = run.base): void {
  call.warn({ ...run, path }, code, `${path}: ${fault}`);
}

function checkSameGrid(init: Init, egrid: Egrid): void {
  const [[nx, ny, nz], grid] = [init.dimensions, egrid.dimensions];
  if (nx === grid[0] && ny === grid[1] && (nz === grid[2] || nz === 2 * grid[2])) return;
  const other = `${basename(egrid.file.path)} has ${formatDimensions(grid)}`;
  const fault = `it has ${formatDimensions(init.dimensions)} cells but ${other}, so they are from different runs`;
  throw new DataError('inconsistent', fault, { path: init.file.path });
}

/** Reads a realization's headers. A damaged EGRID file costs it only its geometry. */
export async function loadModel(run: GridRun, call: Call): Promise<Model | undefined> {
  return call.attempt(run, async () => {
    const files = await CaseFiles.list(run, call);
    const initPath = await files.one('init');
    const egridPath = await call.attempt(run, () => files.one('egrid'));
    if (initPath === undefined) {
      if (egridPath === undefined)
        throw new NotFoundError('missing-file', 'the case has no INIT or EGRID file', { path: run.base });
      const egrid = await loadEgrid(egridPath, run, call);
      const [nx, ny, nz] = egrid.dimensions;
      return { run, path: egridPath, dimensions: [nx, ny, egrid.isDual ? 2 * nz : nz], init: undefined, egrid };
    }
    const init = await loadInit(initPath, call);
    const egrid = egridPath === undefined ? undefined : await call.attempt(run, () => loadEgrid(egridPath, run, call));
    if (egrid) checkSameGrid(init, egrid);
    for (const damage of [init.damage, egrid?.index.damage]) if (damage) call.absorb(run, damage);
    return { run, path: initPath, dimensions: init.dimensions, init, egrid };
  });
}

/** Where any realization has an INIT file, one without has not been simulated. Where none has, ACTNUM stands in. */
export function keepSimulated(models: readonly Model[], call: Call): readonly Model[] {
  const simulated = models.filter(({ init }) => init);
  const outcome = simulated.length ? 'it is left out' : 'its active cells are taken from the EGRID file';
  for (const { run, init } of models)
    if (!init) warnOfRun(run, call, 'missing-file', `the case has no INIT file, so ${outcome}`);
  return simulated.length ? simulated : models;
}

/** The models whose cells match those of most. The others get a diagnostic. */
export function keepComparable(models: readonly Model[], call: Call): Model[] {
  const describe = ({ dimensions, egrid }: Model) =>
    `${formatDimensions(dimensions)} cells${egrid && egrid.dimensions[2] !== dimensions[2] ? ' with dual porosity' : ''}`;
  const sized = mostAlike(models, ({ dimensions }) => dimensions.join());
  // Only an EGRID file tells dual porosity from twice the layers.
  const withEgrid = sized.filter(({ egrid }) => egrid);
  const usual = mostAlike(withEgrid, describe).at(0) ?? sized[0];
  return models.filter((model) => {
    const { run, path, egrid, dimensions } = model;
    if (dimensions.join() === usual.dimensions.join() && (!egrid || describe(model) === describe(usual))) return true;
    const fault = `it has ${describe(model)} where realization ${usual.run.realization} has ${describe(usual)}`;
    warnOfRun(run, call, 'other-dimensions', `${fault}, so it is left out`, path);
    return false;
  });
}

export function warnOfNoGeometry(models: readonly Model[], call: Call): void {
  const fault = 'the case has no EGRID file that can be read, so it is left out of all that needs coordinates';
  for (const { run, egrid } of models) if (!egrid) warnOfRun(run, call, 'missing-file', fault);
}

/** The unit system of the realizations that name one. It throws if they differ. */
export function commonUnits(systems: readonly { run: GridRun; units: string | undefined }[]): string | undefined {
  const names = [...new Set(systems.flatMap(({ units }) => units ?? []))];
  if (names.length < 2) return names.at(0);
  const users = (name: string) =>
    systems.filter(({ units }) => units === name).flatMap(({ run }) => run.realization ?? []);
  const list = names.map((name) => `${name} in ${formatRanges(users(name))}`).join('; ');
  throw new DataError('unit-mismatch', `The realizations use different unit systems (${list}). Choose those of one.`);
}
