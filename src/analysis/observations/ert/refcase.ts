import { basename, dirname } from 'node:path';
import type { Call } from '../../../base/call.js';
import { DataError } from '../../../base/errors.js';
import { loadText } from '../../../io/text/load.js';
import { quote } from '../../../io/text/messages.js';
import type { TextOptions } from '../../../io/text/options.js';
import { openRealization } from '../../../query/open/realization.js';
import { realizationScope } from '../../../model/scope.js';
import { openRuns } from '../../../query/summary/open.js';
import { applyReference, loadReference, type Reference } from '../../compare/reference.js';
import { requestFor } from '../../compare/vectors.js';
import { needsReference, type Observation } from '../model.js';
import { parseErtDate } from './block.js';
import type { ErtSettings } from './main-config.js';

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

async function loadRefcase(path: string, list: readonly Observation[], call: Call): Promise<Reference> {
  const scope = realizationScope(openRealization(dirname(path), { eclbase: basename(path) }));
  const [run] = await openRuns(scope, requestFor([]), call);
  const { unfinished } = run.summary;
  if (unfinished) call.warn({ path }, 'unfinished', `the reference case ${path} is unfinished (${unfinished.reason})`);
  const reference = await loadReference(run, path, list, call);
  call.advance();
  return reference;
}

/** Completes the older kinds of observation from the reference case or the time map, if there is one. */
export async function applySettings(
  list: Observation[],
  { refcase, timeMap }: ErtSettings,
  options: TextOptions,
  call: Call,
): Promise<Observation[]> {
  if (!list.some(needsReference)) return list;
  if (refcase !== undefined) return applyReference(list, await loadRefcase(refcase, list, call));
  return timeMap === undefined ? list : applyReference(list, loadTimeMap(timeMap, options));
}
