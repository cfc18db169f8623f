import { resolve } from 'node:path';
import type { Call, Subject } from '../../base/call.js';
import { NotFoundError } from '../../base/errors.js';
import { checkLimit } from '../../base/limits.js';
import { loadArrayLayout, toArrayIndex } from '../../eclipse/arrays/index.js';
import { type CaseFileKind, findCaseFiles } from '../../eclipse/case-files.js';
import { loadGeometry } from '../../eclipse/grid/corners.js';
import { type Egrid, loadEgrid } from '../../eclipse/grid/egrid.js';
import type { Position } from '../../eclipse/grid/hexahedron.js';
import { type CellIndex, locatePoints } from '../../eclipse/grid/locate.js';
import { decodeRft, type RftData, type Survey } from '../../eclipse/rft/records.js';
import { memorySource } from '../../io/byte-source.js';
import { loadBytes } from '../../io/file-source.js';
import { loadText } from '../../io/text/load.js';
import { warnAbout } from '../../io/text/messages.js';
import type { RftSource, ZoneMap } from './source.js';
import { parseZoneMap } from './zone-map.js';

/** A simulator case in a runpath. */
export interface RftCase {
  /** The path of its files, without their extension. */
  readonly base: string;
  readonly runpath: string;
  readonly subject: Subject;
}

/** The RFT file, the grid and the zone map of one runpath. */
export class CaseRftSource implements RftSource {
  readonly #case: RftCase;
  readonly #call: Call;
  readonly #pace = () => this.#call.pace();
  #egrid: Promise<Egrid> | undefined;

  constructor(rftCase: RftCase, call: Call) {
    this.#case = rftCase;
    this.#call = call;
  }

  /** The file is read whole: its arrays are too small to be worth a request each. */
  async loadRecords(isWanted: (survey: Survey) => boolean): Promise<RftData> {
    const path = this.#findFile('rft');
    const bytes = loadBytes(path, (size) => checkLimit('resultBytes', size, 'its size in bytes', { path }));
    const source = memorySource(path, bytes);
    return decodeRft(toArrayIndex(source, await loadArrayLayout(source, this.#pace)), isWanted, this.#pace);
  }

  async findCells(points: readonly Position[]): Promise<(CellIndex | undefined)[]> {
    const egrid = await this.#loadEgrid();
    return locatePoints(egrid, points, this.#warnAbout(egrid.file.path), this.#pace);
  }

  async loadCentres(cells: readonly CellIndex[]): Promise<(Position | undefined)[]> {
    const egrid = await this.#loadEgrid();
    const [nx, ny, nz] = egrid.dimensions;
    // The fracture cells of a dual-porosity model are in layers past the grid's own.
    const isInGrid = ([i, j, k]: CellIndex) => Math.min(i, j, k) >= 1 && i <= nx && j <= ny && k <= 2 * nz;
    const numberOf = ([i, j, k]: CellIndex) => i - 1 + nx * (j - 1 + ny * (k - 1));
    const numbers = Int32Array.from(new Set(cells.filter(isInGrid).map(numberOf))).sort();
    const { corners } = await loadGeometry(egrid, numbers, true, this.#warnAbout(egrid.file.path), this.#pace);
    // ERT adds the corners up as float32. That moves a UTM centre by up to a metre, which shows in what it interpolates.
    const mean = (axis: number, row: number) =>
      corners.reduce((sum, corner) => Math.fround(sum + Math.fround(corner[axis][row])), 0) / 8;
    const centres = new Map(
      Array.from(numbers, (cell, row) => [cell, [mean(0, row), mean(1, row), mean(2, row)] as const]),
    );
    return cells.map((cell) => (isInGrid(cell) ? centres.get(numberOf(cell)) : undefined));
  }

  async loadZones(file: string | undefined): Promise<ZoneMap | undefined> {
    if (file === undefined) return undefined;
    const path = resolve(this.#case.runpath, file);
    return parseZoneMap(loadText(path, {}, this.#warnAbout(path)), path);
  }

  #findFile(kind: CaseFileKind): string {
    const { base } = this.#case;
    const path = findCaseFiles(base, kind).at(0);
    if (path !== undefined) return path;
    throw new NotFoundError('missing-file', `the case has no ${kind.toUpperCase()} file`, { path: base });
  }

  #loadEgrid(): Promise<Egrid> {
    this.#egrid ??= loadEgrid(this.#findFile('egrid'), this.#pace);
    return this.#egrid;
  }

  #warnAbout(path: string) {
    return warnAbout({ ...this.#case.subject, path }, this.#call);
  }
}
