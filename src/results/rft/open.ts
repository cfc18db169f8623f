import { resolve } from 'node:path';
import type { Call, Subject } from '../../base/call.js';
import { DataError, NotFoundError } from '../../base/errors.js';
import { checkLimit } from '../../base/limits.js';
import { indexArrays } from '../../eclipse/arrays/decode.js';
import { type CaseFileKind, CaseFiles, type SimulatorCase } from '../../eclipse/case-files.js';
import { type Egrid, loadEgrid } from '../../eclipse/grid/egrid.js';
import type { Hexahedron, Position } from '../../eclipse/grid/hexahedron.js';
import { locatePoints } from '../../eclipse/grid/locate.js';
import { type CellIndex, loadCellCorners, openPillarGrid, type PillarGrid } from '../../eclipse/grid/stacks.js';
import { decodeRft, type RftData, type Survey } from '../../eclipse/rft/records.js';
import { InputFile } from '../../io/input-file.js';
import { loadTextAsync } from '../../io/text/load.js';
import { quote, warnAbout } from '../../io/text/messages.js';
import type { Part } from '../../model/scope.js';
import { findCase } from '../../realization/find-case.js';
import { type Member, subjectOf } from '../../realization/member.js';
import type { RftSource, ZoneMap } from '../../realization/rft-source.js';
import { foundFiles } from '../tables/files.js';

/** ERT's zone map: lines of a layer, from 1, and the zones that it is in. Of two lines for a layer, the last counts. */
function parseZoneMap(text: string, path: string): ZoneMap {
  const zones = new Map<number, string[]>();
  for (const [n, line] of text.split('\n').entries()) {
    const [layer, ...names] = line.split('--')[0].trim().split(/\s+/);
    if (!layer) continue;
    if (!/^\+?0*[1-9]\d{0,8}$/.test(layer) || !names.length) {
      const needed = 'a layer from 1 and its zones, such as "3 Upper"';
      throw new DataError('bad-syntax', `line ${n + 1} is ${quote(line.trim())}, where a zone map has ${needed}`, {
        path,
      });
    }
    zones.set(Number(layer), names);
  }
  return zones;
}

/** A simulator case in a runpath. */
export interface RftCase extends SimulatorCase {
  readonly runpath: string;
  readonly subject: Subject;
}

/** ERT adds the corners up as float32. That moves a UTM centre by up to a metre, which shows in what it interpolates. */
function centreAsInErt(corners: Hexahedron): Position {
  const mean = (axis: number) =>
    corners.filter((_, n) => n % 3 === axis).reduce((sum, place) => Math.fround(sum + Math.fround(place)), 0) / 8;
  return [mean(0), mean(1), mean(2)];
}

/** The RFT file, the grid and the zone map of one runpath. */
class CaseRftSource implements RftSource {
  readonly #case: RftCase;
  readonly #call: Call;
  /** These are kept, so that a file that is replaced between two questions is noticed. */
  #rft: InputFile | undefined;
  #egrid: Egrid | undefined;

  constructor(rftCase: RftCase, call: Call) {
    this.#case = rftCase;
    this.#call = call;
  }

  /** The file is read whole: its arrays are too small to be worth a request each. */
  async loadRecords(isWanted: (survey: Survey) => boolean): Promise<RftData> {
    this.#rft ??= new InputFile(await this.#findFile('rft'), { mayGrow: true });
    const { path } = this.#rft;
    const bytes = await this.#rft.open(this.#call, (file) => {
      checkLimit('resultBytes', file.size, 'its size in bytes', { path });
      return file.read();
    });
    return decodeRft(indexArrays(path, bytes), isWanted);
  }

  findCells(points: readonly Position[]): Promise<(CellIndex | undefined)[]> {
    return this.#withGrid((grid) => locatePoints(grid, points));
  }

  async loadCentres(cells: readonly CellIndex[]): Promise<(Position | undefined)[]> {
    const all = await this.#withGrid((grid) => loadCellCorners(grid, cells));
    return all.map((corners) => corners && centreAsInErt(corners));
  }

  async loadZones(file: string | undefined): Promise<ZoneMap | undefined> {
    if (file === undefined) return undefined;
    const path = resolve(this.#case.runpath, file);
    const text = await loadTextAsync(path, this.#call, {}, warnAbout({ ...this.#case.subject, path }, this.#call));
    return parseZoneMap(text, path);
  }

  async #findFile(kind: CaseFileKind): Promise<string> {
    const { base } = this.#case;
    const path = await (await CaseFiles.list(this.#case, this.#call)).one(kind);
    if (path !== undefined) return path;
    throw new NotFoundError('missing-file', `the case has no ${kind.toUpperCase()} file`, { path: base });
  }

  async #withGrid<T>(use: (grid: PillarGrid) => Promise<T>): Promise<T> {
    this.#egrid ??= await loadEgrid(await this.#findFile('egrid'), this.#call);
    const { path } = this.#egrid.file;
    return openPillarGrid(this.#egrid, warnAbout({ ...this.#case.subject, path }, this.#call), this.#call, use);
  }
}

/** Where a realization's RFT data is: in ERT's storage, or in its runpath. */
export async function openRftSource(part: Part, member: Member, call: Call): Promise<RftSource> {
  const { runpath, openRft } = member;
  if (openRft) return openRft(call);
  if (runpath === undefined) {
    const why = part.terms ? 'a combination has none' : 'it has no runpath';
    throw new NotFoundError('no-files', `RFT data is read from the simulator's files, and ${why}`);
  }
  const simulated = await findCase(member, runpath, foundFiles(part, member), 'rft', call);
  return new CaseRftSource({ ...simulated, runpath, subject: subjectOf(part.name, member) }, call);
}
