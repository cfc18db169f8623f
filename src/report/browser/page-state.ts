import type { PageData } from '../embedded/types.js';
import { formatFragment, type PageView, parseFragment, toAscendingSet } from './view.js';

/** The page's data and its one view. Each part of the page changes the view here, and listens for changes. */
export class PageState {
  view: PageView;
  readonly #listeners: { fields: readonly (keyof PageView)[]; listener: () => void }[] = [];

  constructor(readonly data: PageData) {
    this.view = parseFragment(location.hash.slice(1), data);
    addEventListener('hashchange', () => {
      const fragment = location.hash.slice(1);
      // A link to a section scrolls there, and the view stays.
      if (!document.getElementById(fragment)) this.change(parseFragment(fragment, data));
      else if (formatFragment(this.view, data)) this.#remember();
    });
  }

  /** Calls `listener` now, and whenever one of these fields changes. */
  watch(fields: readonly (keyof PageView)[], listener: () => void): void {
    this.#listeners.push({ fields, listener });
    listener();
  }

  change(changes: Partial<PageView>): void {
    const before = this.view;
    this.view = { ...before, ...changes };
    const differs = (field: keyof PageView) => JSON.stringify(before[field]) !== JSON.stringify(this.view[field]);
    for (const { fields, listener } of this.#listeners) if (fields.some(differs)) listener();
    this.#remember();
  }

  select(realizations: Iterable<number>): void {
    this.change({ selection: toAscendingSet(realizations) });
  }

  /** A run in words: `iter-0, realization 3`. */
  nameRun(run: number): string {
    const { ensemble, realization } = this.data.runs[run];
    return [this.data.ensembles[ensemble].name, `realization ${realization}`].filter(Boolean).join(', ');
  }

  colourOfRun(run: number): string {
    return this.data.ensembles[this.data.runs[run].ensemble].colour;
  }

  #remember(): void {
    try {
      history.replaceState(null, '', `#${formatFragment(this.view, this.data)}`);
    } catch {
      // A page in a frame or a mail program's preview has no URL of its own to change.
    }
  }
}
