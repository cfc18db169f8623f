import { Call } from '../base/call.js';
import { UsageError } from '../base/errors.js';
import { checkValue } from '../base/options.js';
import { type Frame, isFrame, unwrapFrame } from '../frame/frame.js';
import type { GrdeclOptions } from '../results/grid/index.js';

/**
 * Writes the properties of a frame from `getEclgrid` as deck keywords, with a value for every cell. Returns the keywords.
 *
 * @example
 * await writeGrdecl('permx.grdecl', await set.ensemble('iter-0').getEclgrid({ props: 'PERMX' }));
 */
export async function writeGrdecl(path: string, frame: Frame, options: GrdeclOptions = {}): Promise<string[]> {
  const grids = await import('../results/grid/index.js');
  const call = new Call('writeGrdecl', options, grids.GRDECL_RULES);
  checkValue('writeGrdecl: the path', path, 'string');
  if (!isFrame(frame)) throw new UsageError('bad-option', 'writeGrdecl takes a path and a frame from getEclgrid.');
  const keywords = await grids.writeGrdeclTable(path, unwrapFrame(frame), options, call);
  call.finish();
  return keywords;
}
