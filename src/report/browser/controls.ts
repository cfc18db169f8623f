// The explorer's switches.
import type { PageData, RunQuantity } from '../embedded/types.js';
import { shorten } from '../labels.js';
import { element, labelled, option } from './dom.js';
import type { PageState } from './page-state.js';
import { MODES } from './view.js';

const MODE_NAMES = { fan: 'Fan', lines: 'Realizations', both: 'Both' };
const KIND_NAMES = { misfit: 'Misfit', parameter: 'Parameters', result: 'Results' };

/** Quantities as the options of a list, by kind. */
export function listQuantities({ quantities }: PageData, isWanted: (quantity: RunQuantity) => boolean): HTMLElement[] {
  return Object.entries(KIND_NAMES).flatMap(([kind, label]) => {
    const own = quantities.filter((quantity) => quantity.kind === kind && isWanted(quantity));
    return own.length ? element('optgroup', { label }, ...own.map(({ name }) => option(name, shorten(name, 60)))) : [];
  });
}

function switchEnsembles(state: PageState): HTMLElement {
  const { ensembles } = state.data;
  const boxes = ensembles.map(({ name }) => element('input', { type: 'checkbox', name: 'ensemble', value: name }));
  const onchange = () => state.change({ ensembles: boxes.filter((box) => box.checked).map((box) => box.value) });
  state.watch(['ensembles'], () => {
    for (const box of boxes) box.checked = state.view.ensembles.includes(box.value);
  });
  const labels = ensembles.map(({ name, colour }, n) => {
    boxes[n].style.accentColor = colour;
    return element('label', {}, boxes[n], shorten(name, 30));
  });
  return element('fieldset', { ariaLabel: 'Ensembles', onchange }, ...labels);
}

function switchMode(state: PageState): HTMLElement {
  const radios = MODES.map((mode) =>
    element('input', { type: 'radio', name: 'mode', value: mode, onchange: () => state.change({ mode }) }),
  );
  state.watch(['mode'], () => {
    for (const radio of radios) radio.checked = radio.value === state.view.mode;
  });
  const labels = MODES.map((mode, n) => element('label', {}, radios[n], MODE_NAMES[mode]));
  return element('fieldset', { ariaLabel: 'What to draw' }, ...labels);
}

export function createControls(state: PageState): HTMLElement {
  const { ensembles, quantities, runs } = state.data;
  const minus = element(
    'select',
    { id: 'minus' },
    option('', 'nothing'),
    ...ensembles.map(({ name }) => option(name, shorten(name, 30))),
  );
  const colour = element('select', { id: 'colour' }, option('', 'ensemble'), ...listQuantities(state.data, () => true));
  minus.onchange = () => state.change({ minus: minus.value });
  // A fan has no lines to colour.
  colour.onchange = () => state.change({ colour: colour.value, ...(colour.value && { mode: 'lines' }) });
  state.watch(['minus', 'colour'], () => {
    minus.value = state.view.minus;
    colour.value = state.view.colour;
  });
  return element(
    'div',
    { className: 'controls' },
    ensembles.length > 1 && switchEnsembles(state),
    runs.length > 1 && switchMode(state),
    ensembles.length > 1 && labelled('Subtract', minus),
    runs.length > 1 && quantities.length > 0 && labelled('Colour by', colour),
  );
}
