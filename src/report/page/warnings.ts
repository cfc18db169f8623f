import type { Diagnostic } from '../../base/diagnostics.js';
import { groupsOf } from '../../base/group.js';
import { type Content, markup } from '../markup.js';
import { plural, shorten } from '../shared/labels.js';
import { folded, listRealizations, note, table } from './blocks.js';

const OPEN_ROWS = 5;
/** The most rows for each cause. Past that the realizations are still named, without their messages. */
const MOST_ROWS = 200;

const list = (groups: readonly Diagnostic[][]) =>
  table(
    ['Where', 'What'],
    groups.map((group) => [listRealizations(group).join('; '), shorten(group[0].message, 500)]),
  );

/** The warnings, and then the notes. */
export function warningsSection(diagnostics: readonly Diagnostic[], notes: readonly Diagnostic[]): Content {
  return [
    diagnostics.length ? listByCause(diagnostics, 'warning') : note('Nothing was left out, cut short or assumed.'),
    notes.length > 0 && folded(`${plural(notes.length, 'note')} on what is easily misread`, listByCause(notes, 'note')),
  ];
}

/** Those with the same message are one row. */
function listByCause(diagnostics: readonly Diagnostic[], noun: string): Content {
  return groupsOf(diagnostics, ({ code }) => code).map((own) => {
    const rows = groupsOf(own, ({ message }) => message);
    const rest = rows.slice(MOST_ROWS).flat();
    return markup`<div class="warnings"><h3>${own[0].code} <small>${plural(own.length, noun)}</small></h3>${[
      list(rows.slice(0, OPEN_ROWS)),
      rows.length > OPEN_ROWS &&
        folded(`${rows.length - OPEN_ROWS} more`, [
          list(rows.slice(OPEN_ROWS, MOST_ROWS)),
          rest.length > 0 && note(`And likewise: ${listRealizations(rest).join('; ')}.`),
        ]),
    ]}</div>`;
  });
}
