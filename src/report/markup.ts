import { escapeHtml } from '../frame/print.js';
import { toVisible } from './shared/labels.js';

/** Text that is already HTML or SVG. Any other string is escaped wherever it is put. */
export class Markup {
  constructor(readonly text: string) {}
}

/** What `markup` takes. A list is joined, and `false` and `undefined` give nothing. */
export type Content = Markup | string | number | false | undefined | readonly Content[];

function toText(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (content === false || content === undefined) return '';
  return typeof content === 'object' ? content.map(toText).join('') : escapeHtml(toVisible(String(content)));
}

/** A template of HTML or SVG whose values are escaped. Attributes must be quoted. */
export function markup(literals: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(literals.reduce((text, literal, n) => text + toText(values[n - 1]) + literal));
}
