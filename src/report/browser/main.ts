// The report's script. The page is whole without it; this adds the explorer and the selection.
import { loadPageData } from './curves.js';
import { createDock } from './dock.js';
import { element } from './dom.js';
import { startExplorer } from './explorer.js';
import { startFigures } from './figures.js';
import { PageState } from './view.js';

const root = document.getElementById('explorer-root');

/**
 * Opens the page where the reader left it, after a reload or Back from another page. The browser cannot: it closes what
 * was unfolded, and scrolls before the explorer has its height. False if the page is opened anew.
 */
function returnToPlace(): boolean {
  const folds = [...document.querySelectorAll('details')];
  try {
    const storage = sessionStorage;
    addEventListener('pagehide', () => {
      storage.setItem(location.href, JSON.stringify({ top: scrollY, open: folds.map(({ open }) => open) }));
    });
    const [visit] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
    const saved = visit.type !== 'navigate' && storage.getItem(location.href);
    if (!saved) return false;
    const { top, open } = JSON.parse(saved) as { top: number; open: boolean[] };
    for (const [n, fold] of folds.entries()) fold.open = open[n];
    scrollTo({ top });
    return true;
  } catch {
    // A mail program's preview has no storage.
    return false;
  }
}

async function start(): Promise<void> {
  const state = new PageState(await loadPageData());
  const { explorer, runs } = state.data;
  startFigures(state);
  if (runs.length > 1) {
    document.body.append(createDock(state));
    // The dock comes last on the page, so the keyboard needs a short way there.
    document.querySelector('nav div')?.append(element('a', { href: '#selection' }, 'Selection'));
  }
  if (root && explorer) await startExplorer(state, explorer, root);
  if (returnToPlace()) return;
  // A link that holds a view opens on it.
  document.getElementById(location.hash.includes('=') ? 'explorer' : location.hash.slice(1))?.scrollIntoView();
}

start().catch((error: unknown) => {
  root?.replaceChildren(
    `The explorer could not start. It needs a whole file, and a browser from 2023 or later. (${String(error)})`,
  );
});
