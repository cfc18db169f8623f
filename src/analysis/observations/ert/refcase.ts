import { basename, dirname, resolve } from 'node:path';
import type { Call } from '../../../base/call.js';
import { DataError, type FmuError, NotFoundError } from '../../../base/errors.js';
import { kindOfPath } from '../../../io/folder.js';
import { loadText } from '../../../io/text/load.js';
import { quote } from '../../../io/text/messages.js';
import type { TextOptions } from '../../../io/text/options.js';
import { realizationScope } from '../../../model/scope.js';
import { NO_INDEX } from '../../../realization/member.js';
import { type OpenRun, openRuns } from '../../../results/summary/open.js';
import { runpathPart } from '../../../results/tables/standard.js';
import { applyReference, loadReference, type Reference, withKnownHistory } from '../../compare/reference.js';
import { requestFor } from '../../compare/vectors.js';
import { namesOf } from '../choose.js';
import { needsReference, type Observation } from '../model.js';
import { parseErtDate } from './block.js';
import type { ObservationReading } from './main-config.js';

/** ERT's `TIME_MAP`: the date of each report step from 0, one on a line. */
function loadTimeMap(path: string, options: TextOptions): Reference {
  const times = loadText(path, options)
    .split('\n')
    .flatMap((line, n) => {
      if (!line.trim()) return [];
      const time = parseErtDate(line.trim());
      if (!Number.isNaN(time)) return time;
      throw new DataError('bad-date', `line ${n + 1} has ${quote(line)}, where a date such as 2024-07-01 is needed`, {
        path,
      });
    });
  if (!times.length) throw new DataError('empty-file', 'it has no dates', { path });
  return { name: path, times };
}

/** The reference case's summary. If it cannot be read, a realization stands in for it later, as if none were named. */
async function openRefcase(path: string, call: Call): Promise<OpenRun | undefined> {
  try {
    if (!kindOfPath(dirname(path))) throw new NotFoundError('missing-file', 'there is no such folder', { path });
    const members = [{ realization: NO_INDEX, runpath: resolve(dirname(path)), eclbase: basename(path) }];
    const [run] = await openRuns(realizationScope(runpathPart(undefined, members)), requestFor([]), call);
    return run;
  } catch (error) {
    if (!(error instanceof NotFoundError)) throw error;
    call.warn({ path }, 'missing-file', `the reference case ${path} is missing`);
    return undefined;
  }
}

/** Completes the older kinds of observation from the reference case or the time map, if there is one. */
export async function applySettings(list: Observation[], reading: ObservationReading): Promise<Observation[]> {
  if (!list.some(needsReference)) return list;
  const { call, options } = reading;
  const { refcase, timeMap } = reading.settings;
  const leaveOut = (one: Observation, cause: FmuError) => reading.skip(namesOf(one), cause);
  const run = refcase === undefined ? undefined : await openRefcase(refcase, call);
  if (refcase !== undefined && run) {
    const { unfinished } = run.summary;
    if (unfinished)
      call.warn({ path: refcase }, 'unfinished', `the reference case ${refcase} is unfinished (${unfinished.reason})`);
    const known = withKnownHistory([run], refcase, list, leaveOut);
    const reference = await loadReference(run, refcase, known, call);
    call.advance();
    return applyReference(known, reference, leaveOut);
  }
  if (timeMap === undefined) return list;
  if (kindOfPath(timeMap)) return applyReference(list, loadTimeMap(timeMap, options), leaveOut);
  call.warn({ path: timeMap }, 'missing-file', `the time map ${timeMap} is missing`);
  return list;
}
