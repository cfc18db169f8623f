// The manual's pages, and the parts of them that the tests look at.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** The files below a folder of the project whose names end so, as paths from the root. */
function filesBelow(folder, ending, recursive) {
  const names = readdirSync(join(ROOT, folder), { recursive });
  return names.filter((name) => name.endsWith(ending)).map((name) => `${folder}/${name}`);
}

export const PAGES = ['README.md', ...filesBelow('docs', '.md', false)];
export const SOURCES = filesBelow('src', '.ts', true);
export const RECIPES = 'docs/recipes.md';

export const read = (path) => readFileSync(join(ROOT, path), 'utf8');

const FENCED = /^```(\w*)\n([^]*?)^```/gm;

/** The first line of a block that cannot run with Node alone, such as `# Needs ERT`. */
const MARK = /^(?:#!.*\n)?(?:#|\/\/|--) Needs (.+)/;

/** A page's blocks of code: each one's `language` and `text`, and what it `needs` beside Node. */
export function blocksOf(page) {
  return Array.from(read(page).matchAll(FENCED), ([, language, text]) => ({
    language,
    text,
    needs: MARK.exec(text)?.[1],
  }));
}

/** The text of the blocks in some languages that need only Node. */
export function examplesOf(page, ...languages) {
  const blocks = blocksOf(page).filter(({ language, needs }) => languages.includes(language) && !needs);
  return blocks.map(({ text }) => text);
}

export const proseOf = (page) => read(page).replace(FENCED, '');
