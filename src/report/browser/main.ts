// The report's script. The page is whole without it; this adds the explorer and the selection.
import { createDock } from './dock.js';
import { element } from './dom.js';
import { Explorer } from './explorer.js';
import { startFigures } from './figures.js';
import { loadPageData } from './load.js';
import { PageState } from './page-state.js';

const root = document.getElementById('explorer-root');

async function start(): Promise<void> {
  const state = new PageState(await loadPageData());
  const { explorer, runs } = state.data;
  if (root && explorer) new Explorer(state, explorer, root);
  startFigures(state);
  if (runs.length > 1) {
    document.body.append(createDock(state));
    // The dock comes last on the page, so the keyboard needs a short way there.
    document.querySelector('nav div')?.append(element('a', { href: '#selection' }, 'Selection'));
  }
  // A link that holds a view opens on it.
  if (location.hash.includes('=')) document.getElementById('explorer')?.scrollIntoView();
}

start().catch((error: unknown) => {
  root?.replaceChildren(
    `The explorer could not start. It needs a whole file, and a browser from 2023 or later. (${String(error)})`,
  );
});
