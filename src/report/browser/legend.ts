import { ROUNDED_DIFFERENCE } from '../embedded/values.js';
import { labelEnsemble } from '../labels.js';
import { CROWD, describeBand, INK, MUTED, SYMBOLS } from '../svg/colours.js';
import { element, svgElement } from './dom.js';
import type { TimeScene } from './time-plot.js';

const LINE = 'M-9,0h18';

function keyOf(text: string, colour: string, ...paths: Record<string, string | number>[]): HTMLElement {
  const mark = svgElement('svg', { viewBox: '-9 -6 18 12', width: 18, height: 12, stroke: colour, fill: colour });
  mark.append(...paths.map((attributes) => svgElement('path', attributes)));
  return element('span', {}, mark, text);
}

/** The entries of the explorer's legend. */
export function listLegend(scene: TimeScene, isOilConvention: boolean): HTMLElement[] {
  const { ensembles, values, view } = scene;
  const hasFans = view.mode !== 'lines';
  const keys = ensembles.map(({ ensemble, name, fan, curves }, n) => {
    const text = labelEnsemble(name, hasFans ? fan.count.filter(Boolean) : [curves.length], 60);
    if (view.colour && !hasFans) return element('span', {}, text);
    const symbol = hasFans && ensembles.length >= CROWD ? [{ d: SYMBOLS[n % SYMBOLS.length], stroke: '#fff' }] : [];
    return keyOf(text, scene.colourOfEnsemble(ensemble), { d: LINE, 'stroke-width': 2.5 }, ...symbol);
  });
  if (hasFans && ensembles.some(({ curves }) => curves.length > 1)) {
    const ends = describeBand(isOilConvention);
    keys.push(
      keyOf('mean', MUTED, { d: LINE, 'stroke-width': 2.5 }),
      keyOf(ends, MUTED, { d: LINE, 'stroke-width': 10, opacity: 0.3 }),
      keyOf('min, max', MUTED, { d: LINE, 'stroke-dasharray': '2 2' }),
    );
  }
  if (view.minus && values.explorer.isRounded) keys.push(element('span', { className: 'note' }, ROUNDED_DIFFERENCE));
  if (view.minus) return keys;
  if (values.history) keys.push(keyOf('history', INK, { d: LINE, 'stroke-width': 1.5, 'stroke-dasharray': '6 3' }));
  if (values.vector.observed.length)
    keys.push(keyOf('observed', INK, { d: 'M-3,-5.5h6M0,-5.5v11M-3,5.5h6M-1.5,-1.5h3v3h-3Z' }));
  return keys;
}
