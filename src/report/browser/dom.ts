// Text only ever becomes a text node or an attribute's value. Nothing in the script parses markup.
import { toVisible } from '../shared/labels.js';
import type { CellTable } from '../shared/page-data.js';
import { formatCellTable } from './tables.js';

type Child = Node | string | false | undefined;

/** An element with some properties and children. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  for (const child of children) {
    if (child) made.append(typeof child === 'string' ? toVisible(child) : child);
  }
  return made;
}

export function svgElement<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Readonly<Record<string, string | number>> = {},
): SVGElementTagNameMap[Tag] {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  return made;
}

export function button(id: string, text: string, onclick: () => void): HTMLButtonElement {
  return element('button', { type: 'button', onclick, ...(id && { id }) }, text);
}

export function option(value: string, text = value): HTMLOptionElement {
  return element('option', { value }, text);
}

export function labelled(text: string, control: HTMLElement): HTMLLabelElement {
  return element('label', {}, element('span', {}, text), control);
}

/** A mark in a colour, or a CSS gradient. */
export function swatch(background: string, className = ''): HTMLElement {
  const mark = element('i', { className });
  mark.style.background = background;
  return mark;
}

/** Saves a table as a CSV file. The byte order mark makes Excel read it as UTF-8. */
export function saveCsv(name: string, table: CellTable): void {
  const href = URL.createObjectURL(new Blob(['\ufeff', formatCellTable(table)], { type: 'text/csv' }));
  element('a', { href, download: `${name.replace(/[^\p{L}\p{N}-]+/gu, '_').slice(0, 100)}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
