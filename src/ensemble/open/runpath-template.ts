import { join, parse } from 'node:path';
import { sideBySide } from '../../base/side-by-side.js';
import type { FolderLister } from './case-root.js';

/** A folder that fits ERT's `RUNPATH`, and what each placeholder stands for in it. */
export interface TemplateMatch {
  readonly path: string;
  readonly values: ReadonlyMap<string, string>;
}

/** What ERT fills in when it runs, and the text that each can become. */
const PLACEHOLDERS = new Map([
  ['<IENS>', String.raw`\d{1,9}`],
  ['<ITER>', String.raw`\d{1,9}`],
  ['<DATE>', String.raw`\d{4}-\d\d-\d\d`],
  ['<ERTCASE>', '.+'],
]);
const PLACEHOLDER = new RegExp(`(${[...PLACEHOLDERS.keys()].join('|')})`);

/** A `RUNPATH` or an `ECLBASE` with one spelling for each placeholder. Older configs have `%d` for the first two. */
export function normalizeTemplate(template: string): string {
  return template.replace('%d', '<IENS>').replace('%d', '<ITER>').replaceAll('<ERT-CASE>', '<ERTCASE>');
}

/** A template with the known values put in. */
export function fillTemplate(template: string, values: ReadonlyMap<string, string>): string {
  return template
    .split(PLACEHOLDER)
    .map((piece) => values.get(piece) ?? piece)
    .join('');
}

/** The folders in a match that fit one more level of the template. */
async function descend({ path, values }: TemplateMatch, level: string, lister: FolderLister): Promise<TemplateMatch[]> {
  const pieces = fillTemplate(level, values).split(PLACEHOLDER);
  if (pieces.length === 1) return [{ path: join(path, pieces[0]), values }];
  const keys = [...new Set(pieces.filter((piece) => PLACEHOLDERS.has(piece)))];
  const sources = pieces.map((piece, n) => {
    if (!PLACEHOLDERS.has(piece)) return piece.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');
    return pieces.indexOf(piece) === n ? `(${PLACEHOLDERS.get(piece)})` : `(?:\\${keys.indexOf(piece) + 1})`;
  });
  const pattern = new RegExp(`^${sources.join('')}$`);
  const fits = (name: string) => pattern.test(name);
  // Before the first placeholder there is one folder, without which nothing can be opened.
  const folders = await (values.size ? lister.foldersBelow([path], fits) : lister.foldersIn(path, fits));
  return folders.map((folder) => {
    const groups = pattern.exec(parse(folder).base) ?? [];
    return { path: folder, values: new Map([...values, ...keys.map((key, n) => [key, groups[n + 1] ?? ''] as const)]) };
  });
}

/** The folders that exist for an absolute template. All but its placeholders is literal: a `*` is no wildcard. */
export async function matchTemplate(template: string, lister: FolderLister): Promise<TemplateMatch[]> {
  const { root } = parse(template);
  let matches: TemplateMatch[] = [{ path: root, values: new Map() }];
  for (const level of template.slice(root.length).split('/'))
    matches = (await sideBySide(matches, lister.call, (match) => descend(match, level, lister))).flat();
  const areFolders = await sideBySide(matches, lister.call, ({ path }) => lister.isFolder(path));
  return matches.filter((_, n) => areFolders[n]);
}
