import { formatList } from '../../base/wording.js';
import { openRuns } from '../../query/summary/open.js';
import { toRequest } from '../../query/summary/options.js';
import { findVectors, matchKeys } from '../../query/summary/vectors.js';
import type { Content, Markup } from '../markup.js';
import { type Fan, loadFans } from '../plots/fan-data.js';
import { drawFan } from '../plots/fan.js';
import { gallery, note } from './blocks.js';
import { type Context, HALF } from './context.js';

/** In pairs, as they stand on the page. */
const MAIN = ['FOPR', 'FOPT', 'FWPR', 'FWPT', 'FGPR', 'FGPT', 'FWCT', 'FGOR', 'FWIR', 'FGIR', 'FPR'];
const MOST_CHARTS = 24;

/** The keys that were asked for; else the main field vectors; else the first there are. */
async function chooseKeys({ scope, call, columnKeys }: Context): Promise<string[]> {
  const request = toRequest({ columnKeys: columnKeys.length ? columnKeys : undefined }, 'raw');
  const runs = await openRuns(scope, request, call);
  call.advance(runs.length);
  if (columnKeys.length) return findVectors(runs, request, call).map(({ key }) => key);
  const choices = [MAIN, ['F*'], ['*']].map((patterns) => patterns.flatMap((pattern) => matchKeys(runs, pattern)));
  return (choices.find(({ length }) => length) ?? []).filter((key) => !/^(YEARS?|MONTH|DAY)$/.test(key));
}

export async function drawFans(
  { canvas, call, colours, convention }: Context,
  fans: readonly Fan[],
): Promise<Markup[]> {
  const figures: Markup[] = [];
  for (const fan of fans) {
    await call.pace();
    figures.push(drawFan(canvas, fan, { colours, convention, points: [], width: HALF }));
  }
  return figures;
}

export async function vectorsSection(context: Context): Promise<Content> {
  const keys = await chooseKeys(context);
  if (!keys.length) return note('The summaries hold no vectors.');
  const fans = await loadFans(context.scope, keys.slice(0, MOST_CHARTS), {}, context.call);
  const isEmpty = ({ bands, history }: Fan) =>
    !history && !bands.some(({ min, max }) => min.some(Boolean) || max.some(Boolean));
  const empty = fans.filter(isEmpty).map(({ key }) => key);
  return [
    note(
      'Rates are drawn as steps that hold backwards, as the simulator reports them. An unfinished run counts up to its last step.',
    ),
    gallery(
      'wide',
      await drawFans(
        context,
        fans.filter((fan) => !isEmpty(fan)),
      ),
    ),
    empty.length > 0 && note(`Zero or missing throughout: ${empty.join(', ')}.`),
    keys.length > MOST_CHARTS && note(`Not drawn, for lack of room: ${formatList(keys.slice(MOST_CHARTS))}.`),
  ];
}
