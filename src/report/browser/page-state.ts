import type { PageData } from '../embedded/types.js';
import { formatFragment, type PageView, parseFragment, toAscendingSet } from './view.js';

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

  /** A run in words: `iter-0, realization 3`. */
  nameRun(run: number): string {
    const { ensemble, realization } = this.data.runs[run];
    return [this.data.ensembles[ensemble].name, `realization ${realization}`].filter(Boolean).join(', ');
  }

  colourOfRun(run: number): string {
    return this.data.ensembles[this.data.runs[run].ensemble].colour;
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
