// The explorer's switches, and its list of vectors, narrowed by a search and by a well or group.
import { describeVector, plural, shorten } from '../shared/labels.js';
import type { ExplorerData, PageData, RunQuantity } from '../shared/page-data.js';
import { element, labelled, option } from './dom.js';
import { MODES, type PageState } from './view.js';
import { compareNatural, historyKey } from '../../base/names.js';
import { formatCount, formatList } from '../../base/wording.js';

const MODE_NAMES = { fan: 'Fan', lines: 'Realizations', both: 'Both' };
const KIND_NAMES = { misfit: 'Misfit', parameter: 'Parameters', result: 'Results' };

/** Quantities as the options of a list, by kind. */
export function listQuantities({ quantities }: PageData, isWanted: (quantity: RunQuantity) => boolean): HTMLElement[] {
  return Object.entries(KIND_NAMES).flatMap(([kind, label]) => {
    const own = quantities.filter((quantity) => quantity.kind === kind && isWanted(quantity));
    return own.length ? element('optgroup', { label }, ...own.map(({ name }) => option(name, shorten(name, 60)))) : [];
  });
}

export const listEnsembles = ({ ensembles }: PageData) => ensembles.map(({ name }) => option(name, shorten(name, 30)));

export function createControls(state: PageState): HTMLElement {
  const { ensembles, quantities, runs } = state.data;
  const boxes = ensembles.map(({ name, colour }) => {
    const box = element('input', { type: 'checkbox', name: 'ensemble', value: name });
    box.style.accentColor = colour;
    box.onchange = () => state.change({ ensembles: boxes.filter(({ checked }) => checked).map(({ value }) => value) });
    return box;
  });
  const radios = MODES.map((mode) =>
    element('input', { type: 'radio', name: 'mode', value: mode, onchange: () => state.change({ mode }) }),
  );
  const minus = element('select', { id: 'minus' }, option('', 'nothing'), ...listEnsembles(state.data));
  const colour = element('select', { id: 'colour' }, option('', 'ensemble'), ...listQuantities(state.data, () => true));
  minus.onchange = () => state.change({ minus: minus.value });
  // A fan has no lines to colour.
  colour.onchange = () => state.change({ colour: colour.value, ...(colour.value && { mode: 'lines' }) });
  state.watch(['ensembles', 'mode', 'minus', 'colour'], () => {
    for (const box of boxes) box.checked = state.view.ensembles.includes(box.value);
    for (const radio of radios) radio.checked = radio.value === state.view.mode;
    minus.value = state.view.minus;
    colour.value = state.view.colour;
  });
  const switches = boxes.map((box) => element('label', {}, box, shorten(box.value, 30)));
  const modes = radios.map((radio, n) => element('label', {}, radio, MODE_NAMES[MODES[n]]));
  return element(
    'div',
    { className: 'controls' },
    ensembles.length > 1 && element('fieldset', { ariaLabel: 'Ensembles' }, ...switches),
    runs.length > 1 && element('fieldset', { ariaLabel: 'What to draw' }, ...modes),
    ensembles.length > 1 && labelled('Subtract', minus),
    runs.length > 1 && quantities.length > 0 && labelled('Colour by', colour),
  );
}

const OWNERS = { W: 'Wells', G: 'Groups' };

/** The well or group of a key, after its letter: `W:OP_1`. Other keys have none. */
function ownerOf(key: string): string {
  const name = key.split(':')[1];
  return key[0] in OWNERS && name ? `${key[0]}:${name}` : '';
}

const SUBJECTS: Record<string, string> = { F: 'field', W: 'well', G: 'group', R: 'region' };

/** Without what people write in several ways: `water cut`, `watercut` and `Water-cut` are one. */
const toPlain = (text: string) => text.toLowerCase().replace(/[\s–-]/g, '');

/** What a search looks in: the key, its meaning, what it is of, and the key of the history that is drawn with it. */
function toSearchText(key: string, hasHistory = false): string {
  return toPlain([describeVector(key), SUBJECTS[key[0]], hasHistory ? historyKey(key) : ''].join());
}

function listOwners(keys: readonly string[]): HTMLSelectElement {
  const owners = [...new Set(keys.map(ownerOf))].sort(compareNatural);
  const select = element('select', { id: 'owner', ariaLabel: 'Well or group' }, option('', 'Field, groups and wells'));
  for (const [letter, label] of Object.entries(OWNERS)) {
    const options = owners.filter((owner) => owner[0] === letter).map((owner) => option(owner, owner.slice(2)));
    if (options.length) select.append(element('optgroup', { label }, ...options));
  }
  select.hidden = select.length < 2;
  return select;
}

export function createPicker(state: PageState, { vectors, leftOut }: ExplorerData): HTMLElement {
  // The field's come first as they are, and then each group's and each well's together.
  const keys = vectors.map(({ key }) => key).sort((a, b) => compareNatural(ownerOf(a), ownerOf(b)));
  const texts = new Map(vectors.map(({ key, hasHistory }) => [key, toSearchText(key, hasHistory)]));
  const search = element('input', {
    id: 'search',
    type: 'search',
    placeholder: 'Search vectors',
    ariaLabel: 'Search vectors',
  });
  const owner = listOwners(keys);
  const list = element('select', { id: 'vector', size: 8, ariaLabel: 'Vector' });
  const status = element('p', { id: 'found', className: 'note', role: 'status' });

  function narrow(): string[] {
    // Each word must be found. A `*` parts words, so `WOPR:*` finds what it should.
    const words = search.value.split(/[\s*]+/).map(toPlain);
    const isFound = (key: string) => words.every((word) => (texts.get(key) ?? toSearchText(key)).includes(word));
    const matches = (key: string) => (!owner.value || ownerOf(key) === owner.value) && isFound(key);
    const isExact = (key: string) => Number(key.toLowerCase() === search.value.trim().toLowerCase());
    const found = keys.filter(matches).sort((a, b) => isExact(b) - isExact(a));
    list.replaceChildren(...found.map((key) => option(key, describeVector(key))));
    list.value = state.view.vector;
    const absent = Object.entries(search.value || owner.value ? leftOut : {}).flatMap(([why, own]) => {
      const wanted = own.filter(matches);
      return wanted.length ? ` Left out, ${why}: ${formatList(wanted, 2)}.` : [];
    });
    const hidden = search.value ? keys.filter(isFound).length - found.length : 0;
    if (hidden) absent.unshift(` The choice of ${owner.value.slice(2)} hides ${plural(hidden, 'other')}.`);
    status.textContent = `${formatCount(found.length)} of ${formatCount(keys.length)}.${absent.join('')}`;
    return found;
  }

  search.oninput = narrow;
  search.onkeydown = (event) => {
    if ((event.key !== 'Enter' && event.key !== 'ArrowDown') || !list.length) return;
    event.preventDefault();
    state.change({ vector: list.options[0].value });
    if (event.key === 'ArrowDown') list.focus();
  };
  // Another well is shown with the same quantity, if it has it.
  owner.onchange = () => {
    const found = narrow();
    const quantityOf = (key: string) => key.split(':')[0].slice(1);
    const vector = found.find((key) => quantityOf(key) === quantityOf(state.view.vector)) ?? found.at(0);
    if (owner.value && vector) state.change({ vector });
  };
  list.onchange = () => state.change({ vector: list.value });
  narrow();
  state.watch(['vector'], () => {
    if (list.value === state.view.vector) return;
    list.value = state.view.vector;
    if (list.value && (search.value || owner.value)) return;
    // A link or Back has led here, and the list follows to the vector's well or group.
    search.value = '';
    owner.value = ownerOf(state.view.vector);
    narrow();
  });
  return element('div', { className: 'picker' }, search, owner, list, status);
}
