// The bar at the foot of the window: the selection as text, a way to select by a range, and who is selected.
import { formatList } from '../../base/wording.js';
import { formatNumber, plural, shorten } from '../shared/labels.js';
import type { CellValue } from '../shared/page-data.js';
import { listEnsembles, listQuantities } from './controls.js';
import { button, element, labelled, saveCsv, swatch } from './dom.js';
import { formatSelection, type PageState, parseSelection } from './view.js';
import { selectionTable } from './tables.js';

/** On the screen the table holds no more than this, to stay quick. Paper and its CSV have all. */
const MOST_ROWS = 24;
const MOST_COLUMNS = 210;
const HEADINGS = ['Ensemble', 'Realization', 'State'];

function showCell(value: CellValue, column: number): HTMLElement {
  if (typeof value === 'string') return element('td', {}, shorten(value, 60));
  return element('td', { className: 'n' }, column === 1 ? String(value) : formatNumber(value ?? NaN, 5));
}

function showSelected({ data, view }: PageState, isWhole: boolean): HTMLElement[] {
  if (!view.selection.length) return [];
  const { columns, rows } = selectionTable(data, view.selection);
  const shown = isWhole ? rows : rows.slice(0, MOST_ROWS);
  const names = (isWhole ? columns : columns.slice(0, MOST_COLUMNS)).map((name, n) => HEADINGS[n] ?? name);
  const head = names.map((name, n) => {
    const isNumber = shown.some((row) => typeof row[n] === 'number');
    return element('th', { className: isNumber ? 'n' : '' }, shorten(name, 40));
  });
  const body = shown.map((row) => {
    // On paper a row wraps, and each value stands below its title.
    const cells = names.map((name, n) => Object.assign(showCell(row[n], n), { title: shorten(name, 100) }));
    cells[0].classList.add('chip');
    cells[0].prepend(swatch(data.ensembles.find(({ name }) => name === row[0])?.colour ?? ''));
    return element('tr', {}, ...cells);
  });
  const table = element('table', {}, element('thead', {}, element('tr', {}, ...head)), element('tbody', {}, ...body));
  if (shown.length === rows.length && names.length === columns.length) return [table];
  const all = `The CSV has all ${plural(rows.length, 'run')} and ${plural(columns.length, 'column')}.`;
  return [table, element('p', { className: 'note' }, all)];
}

/** What dragging over a chart does, for the keyboard and for exact limits. */
function createRangeForm(state: PageState): HTMLFormElement {
  const { ensembles, quantities, runs } = state.data;
  const numeric = listQuantities(state.data, ({ values }) => values.some((value) => typeof value === 'number'));
  const quantity = element('select', { id: 'range-of' }, ...numeric);
  const ensemble = element('select', { id: 'range-in' }, ...listEnsembles(state.data));
  const [from, to] = ['range-from', 'range-to'].map((id) => element('input', { id, type: 'number', step: 'any' }));
  function onsubmit(event: Event): void {
    event.preventDefault();
    const values = quantities.find(({ name }) => name === quantity.value)?.values ?? [];
    const isInside = (value: CellValue) =>
      typeof value === 'number' && !(value < from.valueAsNumber) && !(value > to.valueAsNumber);
    const inside = runs.filter((run, n) => run.ensemble === ensemble.value && isInside(values[n]));
    state.select(inside.map(({ realization }) => realization));
  }
  return element(
    'form',
    { hidden: true, onsubmit },
    labelled('Where', quantity),
    ensembles.length > 1 && labelled('in', ensemble),
    labelled('is from', from),
    labelled('to', to),
    element('button', {}, 'Select'),
  );
}

function toggler(id: string, text: string, target: HTMLElement): HTMLButtonElement {
  const made = button(id, text, () => {
    target.hidden = !target.hidden;
    made.ariaExpanded = String(!target.hidden);
  });
  made.ariaExpanded = String(!target.hidden);
  return made;
}

/** Puts text on the clipboard, and says how that went. */
async function copyText(text: string): Promise<string> {
  try {
    await navigator.clipboard.writeText(text);
    return 'Copied, for ERT or -r.';
  } catch {
    return 'Press Ctrl+C to copy.';
  }
}

export function createDock(state: PageState): HTMLElement {
  const field = element('input', { id: 'selection', placeholder: 'such as 0-3,7', autocomplete: 'off' });
  const status = element('span', { id: 'selected-count', className: 'note', role: 'status' });
  const selected = element('div', { id: 'selected', tabIndex: 0, ariaLabel: 'The selected realizations' });
  const form = createRangeForm(state);

  /** What is wrong with the text that was entered last. */
  let complaint = '';

  /** Selects what the field names. False if its text is refused. */
  function accept(): boolean {
    if (field.value === formatSelection(state.view.selection)) return true;
    const named = parseSelection(field.value, state.data);
    if (!named) {
      status.textContent = 'That is no selection. Write numbers and ranges, such as 0-3,7.';
      return false;
    }
    state.select(named.found);
    show(named.absent.length ? `The report has no realization ${formatList(named.absent, 4)}. ` : '');
    return true;
  }

  async function copy(): Promise<void> {
    if (!accept()) return;
    field.select();
    const outcome = field.value ? await copyText(field.value) : 'Nothing is selected to copy.';
    status.textContent = complaint + outcome;
  }
  const save = () => saveCsv('selection', selectionTable(state.data, state.view.selection));
  const actions = [
    button('clear', 'Clear', () => state.select([])),
    button('save-selection', 'CSV', save),
    toggler('show-table', 'Table', selected),
  ];

  function show(problem = ''): void {
    const { selection } = state.view;
    const count = selection.length
      ? `${plural(selection.length, 'realization')}, marked in yellow.`
      : 'None. Click a line, or drag over a histogram.';
    complaint = problem;
    field.value = formatSelection(selection);
    status.textContent = complaint + count;
    for (const action of actions) action.hidden = !selection.length;
    selected.replaceChildren(...showSelected(state, false));
  }
  field.onchange = accept;
  state.watch(['selection'], show);
  addEventListener('beforeprint', () => selected.replaceChildren(...showSelected(state, true)));
  addEventListener('afterprint', () => selected.replaceChildren(...showSelected(state, false)));

  const byRange = form.querySelector('optgroup') ? toggler('by-range', 'By range', form) : undefined;
  const bar = element(
    'div',
    { className: 'row' },
    labelled('Selected', field),
    button('copy', 'Copy', () => void copy()),
    ...actions,
    byRange,
    status,
  );
  return element('aside', { className: 'dock', ariaLabel: 'Selection' }, element('div', {}, bar, form, selected));
}
