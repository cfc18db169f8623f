// All that the reader has chosen, and its form in the URL's fragment.
import { formatTime, parseIsoDate } from '../../base/dates.js';
import { formatRanges } from '../../base/wording.js';
import type { PageData } from '../shared/page-data.js';

export const MODES = ['fan', 'lines', 'both'] as const;

export interface PageView {
  readonly vector: string;
  /** The names of those that are switched on. */
  readonly ensembles: readonly string[];
  readonly mode: (typeof MODES)[number];
  /** The ensemble to subtract, or nothing. */
  readonly minus: string;
  /** The quantity to colour the lines by, or nothing. */
  readonly colour: string;
  /** The first and the last time in view. */
  readonly zoom: readonly [number, number] | undefined;
  /** Realizations, ascending. Each is marked in all the ensembles. */
  readonly selection: readonly number[];
}

/** More lines than these would hide the fan. */
const FEW_RUNS = 40;

export function defaultView({ ensembles, runs, explorer }: PageData): PageView {
  return {
    vector: explorer?.vectors[0]?.key ?? '',
    ensembles: ensembles.filter(({ isShown }) => isShown).map(({ name }) => name),
    mode: runs.length <= FEW_RUNS ? 'both' : 'fan',
    minus: '',
    colour: '',
    zoom: undefined,
    selection: [],
  };
}

/** As ERT and `-r` take it: `0-3,7`. */
export function formatSelection(selection: readonly number[]): string {
  return formatRanges(selection, Infinity).replaceAll(' ', '');
}

/**
 * The page's realizations that text such as `0-3,7` or `0 1 2` names, and the ranges in it that the page lacks. It is
 * `undefined` if it is no such text.
 */
export function parseSelection(text: string, { runs }: PageData): { found: number[]; absent: string[] } | undefined {
  const all = toAscendingSet(runs.map(({ realization }) => realization));
  const found: number[] = [];
  const absent: string[] = [];
  const items = text.replace(/\s+/g, ' ').replace(/ ?- ?/g, '-').split(/[ ,]/);
  for (const item of items.filter(Boolean)) {
    const match = /^(\d+)(?:-(\d+))?$/.exec(item);
    const [from, to] = [Number(match?.[1]), Number(match?.[2] ?? match?.[1])];
    if (!(from <= to)) return undefined;
    const inside = all.filter((realization) => realization >= from && realization <= to);
    found.push(...inside);
    let first = from;
    for (const next of [...inside, to + 1]) {
      if (first < next) absent.push(first < next - 1 ? `${first}-${next - 1}` : String(first));
      first = next + 1;
    }
  }
  return { found: toAscendingSet(found), absent };
}

function toAscendingSet(realizations: Iterable<number>): number[] {
  return [...new Set(realizations)].sort((a, b) => a - b);
}

/** What differs from the default view: `vector=FPR&selection=0-3,7`. */
export function formatFragment(view: PageView, data: PageData): string {
  const usual = defaultView(data);
  const fields: [string, string][] = [];
  for (const name of ['vector', 'mode', 'minus', 'colour'] as const) {
    if (view[name] !== usual[name]) fields.push([name, view[name]]);
  }
  if (JSON.stringify(view.ensembles) !== JSON.stringify(usual.ensembles)) {
    for (const name of view.ensembles.length ? view.ensembles : ['']) fields.push(['ensemble', name]);
  }
  if (view.zoom) fields.push(['from', formatTime(view.zoom[0])], ['to', formatTime(view.zoom[1])]);
  if (view.selection.length) fields.push(['selection', formatSelection(view.selection)]);
  return new URLSearchParams(fields).toString().replaceAll('%2C', ',').replaceAll('%3A', ':');
}

/** The view in a fragment. Whatever in it the page does not have is left at its default. */
export function parseFragment(fragment: string, data: PageData): PageView {
  const usual = defaultView(data);
  const fields = new URLSearchParams(fragment);
  const choose = <T extends string>(name: string, choices: readonly T[]) =>
    choices.find((choice) => choice === fields.get(name));
  const names = data.ensembles.map(({ name }) => name);
  const [from, to] = ['from', 'to'].map((name) => parseIsoDate(fields.get(name) ?? ''));
  const shown = fields.getAll('ensemble');
  return {
    vector: choose('vector', data.explorer?.vectors.map(({ key }) => key) ?? []) ?? usual.vector,
    ensembles: shown.length ? names.filter((name) => shown.includes(name)) : usual.ensembles,
    mode: choose('mode', MODES) ?? usual.mode,
    minus: choose('minus', names) ?? '',
    colour: data.quantities.find(({ name }) => name === fields.get('colour'))?.name ?? '',
    zoom: from < to ? [from, to] : undefined,
    selection: (data.runs.length > 1 && parseSelection(fields.get('selection') ?? '', data)?.found) || [],
  };
}

/**
 * The page's data and its one view. Each part of the page changes the view here, and listens for changes. The view is
 * always that of the URL, and each change is a step in the browser's history.
 */
export class PageState {
  view: PageView;
  readonly #listeners: { fields: readonly (keyof PageView)[]; listener: () => void }[] = [];

  constructor(readonly data: PageData) {
    this.view = parseFragment(location.hash.slice(1), data);
    // A link to a section puts its own fragment in the URL. Once the browser has scrolled there, the view is put back.
    let keepsView = false;
    addEventListener('click', ({ target }) => {
      const link = (target as Element).closest('a')?.getAttribute('href');
      keepsView = Boolean(link && document.getElementById(link.slice(1)) && formatFragment(this.view, data));
    });
    addEventListener('hashchange', () => {
      if (keepsView) this.#record('replaceState');
      else this.#show(parseFragment(location.hash.slice(1), data));
      keepsView = false;
    });
  }

  /** Calls `listener` now, and whenever one of these fields changes. */
  watch(fields: readonly (keyof PageView)[], listener: () => void): void {
    this.#listeners.push({ fields, listener });
    listener();
  }

  change(changes: Partial<PageView>): void {
    const view = { ...this.view, ...changes };
    if (JSON.stringify(view) !== JSON.stringify(this.view)) this.go(view);
  }

  /** Adds a step to the history even if the view is the same, so that Back returns to this place on the page. */
  go(view: PageView): void {
    this.#show(view);
    this.#record('pushState');
  }

  /** A page of one run has nothing to choose between. */
  select(realizations: Iterable<number>): void {
    if (this.data.runs.length > 1) this.change({ selection: toAscendingSet(realizations) });
  }

  #show(view: PageView): void {
    const before = this.view;
    this.view = view;
    const differs = (field: keyof PageView) => JSON.stringify(before[field]) !== JSON.stringify(view[field]);
    for (const { fields, listener } of this.#listeners) if (fields.some(differs)) listener();
  }

  #record(how: 'pushState' | 'replaceState'): void {
    try {
      history[how](null, '', `#${formatFragment(this.view, this.data)}`);
    } catch {
      // A page in a frame or a mail program's preview has no URL of its own to change.
    }
  }
}
