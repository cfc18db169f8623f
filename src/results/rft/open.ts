import { resolve } from 'node:path';
import type { Call } from '../../base/call.js';
import { DataError, NotFoundError } from '../../base/errors.js';
import { checkLimit } from '../../base/limits.js';
import { indexArrays } from '../../eclipse/arrays/decode.js';
import { type CaseFileKind, CaseFiles } from '../../eclipse/case-files.js';
import { type Egrid, loadEgrid } from '../../eclipse/grid/egrid.js';
import type { Hexahedron, Position } from '../../eclipse/grid/hexahedron.js';
import { locatePoints } from '../../eclipse/grid/locate.js';
import { loadCellCorners } from '../../eclipse/grid/stacks.js';
import { decodeRft } from '../../eclipse/rft/records.js';
import { InputFile } from '../../io/input-file.js';
import { loadTextAsync } from '../../io/text/load.js';
import { quote, warnAbout } from '../../io/text/messages.js';
import type { EnsembleState } from '../../model/state.js';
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
      const fault = `line ${n + 1} is ${quote(line.trim())}, where a zone map has a layer from 1 and its zones`;
      throw new DataError('bad-syntax', `${fault}, such as "3 Upper"`, { path });
    }
    zones.set(Number(layer), names);
  }
  return zones;
}

/** ERT adds the corners up as float32. That moves a UTM centre by up to a metre, which shows in what it interpolates. */
function centreAsInErt(corners: Hexahedron): Position {
  const mean = (axis: number) =>
    corners.filter((_, n) => n % 3 === axis).reduce((sum, place) => Math.fround(sum + Math.fround(place)), 0) / 8;
  return [mean(0), mean(1), mean(2)];
}

/** Where a realization's RFT data is: in ERT's storage, or in the RFT file, the grid and the zone map of its runpath. */
export async function openRftSource(ensemble: EnsembleState, member: Member, call: Call): Promise<RftSource> {
  const { runpath, openRft } = member;
  if (openRft) return openRft(call);
  if (runpath === undefined) {
    const why = ensemble.terms ? 'a combination has none' : 'it has no runpath';
    throw new NotFoundError('no-files', `RFT data is read from the simulator's files, and ${why}`);
  }
  const simulated = await findCase(member, runpath, foundFiles(ensemble, member), 'rft', call);
  const subject = subjectOf(ensemble.name, member);
  const findFile = async (kind: CaseFileKind) => {
    const path = await (await CaseFiles.list(simulated, call)).one(kind);
    if (path !== undefined) return path;
    throw new NotFoundError('missing-file', `the case has no ${kind.toUpperCase()} file`, { path: simulated.base });
  };
  // These are kept, so that a file that is replaced between two questions is noticed.
  let rft: InputFile | undefined;
  let egrid: Egrid | undefined;
  const loadGrid = async () => {
    egrid ??= await loadEgrid(await findFile('egrid'), subject, call);
    return egrid;
  };
  return {
    async loadRecords(isWanted) {
      rft ??= new InputFile(await findFile('rft'), { mayGrow: true });
      // The file is read whole: its arrays are too small to be worth a request each.
      return rft.open(call, async (file) => {
        checkLimit('resultBytes', file.size, 'its size in bytes', { path: file.path });
        return decodeRft(indexArrays(file.path, await file.read()), isWanted);
      });
    },
    findCells: async (points) => locatePoints(await loadGrid(), points, call),
    async loadCentres(cells) {
      const all = await loadCellCorners(await loadGrid(), cells, call);
      return all.map((corners) => corners && centreAsInErt(corners));
    },
    async loadZones(file) {
      if (file === undefined) return undefined;
      const path = resolve(runpath, file);
      return parseZoneMap(await loadTextAsync(path, call, {}, warnAbout({ ...subject, path }, call)), path);
    },
  };
}
