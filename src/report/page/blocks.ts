import type { Call } from '../../base/call.js';
import { groupsOf } from '../../base/group.js';
import { formatRanges } from '../../base/wording.js';
import type { Drawing } from '../charts/ensembles.js';
import { type Content, type Markup, markup } from '../markup.js';
import { plural } from '../shared/labels.js';

/** A sentence that explains, or that says why there is nothing to show. */
export const note = (text: Content): Markup => markup`<p class="note">${text}</p>`;

/** What is shown on a click, which needs no script. */
export function folded(summary: Content, content: Content): Markup {
  return markup`<details><summary>${summary}</summary>${content}</details>`;
}

/** A table of up to `most` items, folded away. `noun` is what one of them is called. */
export function foldedTable<T>(noun: string, items: readonly T[], most: number, list: (items: T[]) => Content) {
  const summary = `Table of ${items.length > most ? `the first ${most} of ` : ''}${plural(items.length, noun)}`;
  return items.length > 0 && folded(summary, list(items.slice(0, most)));
}

export function gallery(size: 'wide' | 'medium' | 'small', figures: readonly Content[]): Content {
  return figures.length > 0 && markup`<div class="gallery ${size}">${figures}</div>`;
}

/** The first few figures, and the others folded away. `noun` is what one of those is called. */
export function foldedGallery(size: 'wide' | 'medium', figures: readonly Content[], noun: string): Content {
  const [open, rest] = [figures.slice(0, 6), figures.slice(6)];
  return [gallery(size, open), rest.length > 0 && folded(plural(rest.length, noun), gallery(size, rest))];
}

/** Figures of the first items, until they pass `budget` characters. */
export async function drawWithin<T>(budget: number, items: readonly T[], call: Call, draw: (item: T) => Markup) {
  const figures: Markup[] = [];
  let used = 0;
  for (const item of items) {
    await call.pace();
    const figure = draw(item);
    figures.push(figure);
    used += figure.text.length;
    if (used > budget) break;
  }
  return figures;
}

/** A table. A `>` before a heading aligns its column right. */
export function table(headings: readonly Content[], rows: readonly (readonly Content[])[]): Markup {
  const right = headings.map((heading) => typeof heading === 'string' && heading.startsWith('>'));
  const align = (n: number) => right[n] && markup` class="n"`;
  const head = headings.map((text, n) => markup`<th${align(n)}>${right[n] ? (text as string).slice(1) : text}</th>`);
  const body = rows.map((cells) => markup`<tr>${cells.map((cell, n) => markup`<td${align(n)}>${cell}</td>`)}</tr>\n`);
  return markup`<div class="scroll"><table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}

/** An ensemble's name after a mark in its colour. */
export function chip(name: string, { colourOf }: Drawing): Markup {
  return markup`<span class="chip"><i style="background:${colourOf(name)}"></i>${name || 'this run'}</span>`;
}

export interface Who {
  readonly ensemble?: string | undefined;
  readonly realization?: number | undefined;
}

/** Tells one run from all the others. */
export const whoseOf = ({ ensemble, realization }: Who): string => `${realization} ${ensemble}`;

/** Every realization, by ensemble and as ranges that ERT takes: `iter-0: 3, 5-6`. */
export function listRealizations(subjects: readonly Who[]): string[] {
  return groupsOf(subjects, ({ ensemble = '' }) => ensemble).flatMap((group) => {
    const indices = group.flatMap(({ realization }) => realization ?? []);
    const ranges = indices.length
      ? `realization${new Set(indices).size > 1 ? 's' : ''} ${formatRanges(indices, Infinity)}`
      : '';
    return [group[0].ensemble, ranges].filter(Boolean).join(', ') || [];
  });
}
