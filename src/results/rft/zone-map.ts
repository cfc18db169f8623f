import { DataError } from '../../base/errors.js';
import { quote } from '../../io/text/messages.js';
import type { ZoneMap } from '../../realization/rft-source.js';

/** ERT's zone map: lines of a layer, from 1, and the zones that it is in. Of two lines for a layer, the last counts. */
export function parseZoneMap(text: string, path: string): ZoneMap {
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
