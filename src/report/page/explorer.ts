import { groupByKey } from '../../base/group.js';
import { spell } from '../../base/spelling.js';
import { formatCount, formatList } from '../../base/wording.js';
import { keywordOf } from '../../eclipse/summary/keys.js';
import { ROUNDING } from '../embedded/values.js';
import { NO_ROOM, type PackedVectors } from '../explorer/pack.js';
import { plural } from '../labels.js';
import { type Content, markup } from '../markup.js';
import { folded, note, table } from './blocks.js';
import type { ReportContext } from './context.js';

/** By keyword, since wells repeat them: `WTHP` of `OP_1, OP_2 and 40 more`. */
function listLeftOut(why: string, keys: readonly string[]): Content {
  const rows = [...groupByKey(keys, keywordOf)].map(([keyword, own]) => {
    const owners = own.map((key) => key.slice(keyword.length + 1));
    return [keyword, formatList(owners, 12)];
  });
  return keys.length > 0 && folded(`${plural(keys.length, 'vector')} left out ${why}`, table(['Vector', 'Of'], rows));
}

/** The place of the explorer, which the script fills, and what it holds. */
export function explorerSection({ call, budget }: ReportContext, { data, resolution }: PackedVectors): Content {
  const { vectors, times, isRounded, leftOut } = data;
  const limit = `the budget of ${budget / 1e6} MB`;
  const crowdedOut = leftOut[NO_ROOM].length;
  if (crowdedOut) {
    const share = `${formatCount(vectors.length)} of ${plural(vectors.length + crowdedOut, 'vector')}`;
    const advice = `${spell('columnKeys')} puts others first, and ${spell('budget')} gives more room`;
    call.note({}, 'over-budget', `the explorer holds ${share} in ${limit}; ${advice}`);
  }
  const isThinned = resolution.description !== 'every step';
  const contents = [
    `${plural(vectors.length, 'vector')} at ${resolution.description} (${plural(times.length, 'date')}), within ${limit}.`,
    isThinned && ' A rate is that of the step at each date, so one that lasts less may not show.',
    isRounded ? markup` <b>Values are ${ROUNDING}.</b>` : ' Values have all their digits.',
    crowdedOut > 0 && ' The command puts vectors first with -k, and sets the budget with -b.',
  ];
  return [
    vectors.length > 0 &&
      markup`<div id="explorer-root">${note('The explorer needs scripts. Save the file, and open it in a browser.')}</div>`,
    note(contents),
    Object.entries(leftOut).map(([why, keys]) => listLeftOut(why, keys)),
  ];
}
