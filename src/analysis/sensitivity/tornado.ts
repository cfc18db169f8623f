import type { Call } from '../../base/call.js';
import { DataError, NotFoundError, UsageError } from '../../base/errors.js';
import { describeValue } from '../../base/options.js';
import { adviseOn } from '../../base/spelling.js';
import { formatList } from '../../base/wording.js';
import type { Part, Scope } from '../../model/scope.js';
import { forEachPart } from '../../model/stack.js';
import { measureAll, parseStatistic } from '../../series/statistics.js';
import type { Table } from '../../table/column.js';
import { tableOfRows } from '../../table/from-rows.js';
import { statisticOf } from '../samples.js';
import { type Design, loadDesign } from './design.js';
import { checkFrameFits, refuseNever } from './frame-response.js';
import type { ResponseSource, TornadoOptions } from './options.js';
import { responsesOf, type ResponseValues, stackGroups } from './response.js';

/** One end of a bar. */
interface Side {
  readonly label: string | null;
  readonly delta: number;
  readonly count: number;
}

const hasCase = (cases: ReadonlyMap<string, unknown>, wanted: string) =>
  cases.size === 1 && [...cases.keys()][0].toLowerCase() === wanted;

/** The reference's name, and its realizations. */
function findReference(design: Design, given: TornadoOptions['reference'], call: Call): [string, readonly number[]] {
  const name =
    given ?? (design.has('rms_seed') ? 'rms_seed' : [...design].find(([, cases]) => hasCase(cases, 'ref'))?.[0]);
  const cases = typeof name === 'string' ? design.get(name) : undefined;
  if (cases) return [String(name), [...cases.values()].flat()];
  if (/^\d+$/.test(String(name))) return [`realization ${name}`, [Number(name)]];
  const choices = `a realization's index, or one of ${formatList([...design.keys()], 20)}`;
  throw new NotFoundError(
    'unknown-key',
    `${call.name}: there is no sensitivity "${name ?? 'rms_seed'}".${adviseOn('reference', (option) => ` Set ${option} to ${choices}.`)}`,
  );
}

/** The two ends of a bar. A lone case has the reference at its other end, and a case without a value has none. */
function toEnds(sides: readonly Side[]): [Side, Side] {
  const known = sides.filter(({ count }) => count).sort((a, b) => a.delta - b.delta);
  if (known.length > 1) return [known[0], known[known.length - 1]];
  const [first, second = { label: null, delta: 0, count: 0 }] = [...known, ...sides.filter(({ count }) => !count)];
  return first.delta > 0 ? [second, first] : [first, second];
}

function tornadoOf(part: Part, design: Design, response: ResponseValues, options: TornadoOptions, call: Call): Table {
  const [referenceName, referenceReals] = findReference(design, options.reference, call);
  refuseNever(part, response, call);
  const { label, values } = response;
  const valuesOf = (reals: readonly number[]) => reals.flatMap((real) => values.get(real) ?? []);
  const reference = statisticOf('mean', valuesOf(referenceReals));
  if (Number.isNaN(reference))
    throw call.noData(`${call.name}: the reference, ${referenceName}, has no value for ${label}.`);
  if (options.scale === 'percentage' && reference === 0)
    throw new DataError(
      'zero-reference',
      `${call.name}: ${label} is 0 in the reference, so there are no percentages of it.`,
    );
  const unit = options.scale === 'percentage' ? Math.abs(reference) / 100 : 1;
  const warn = (code: string, message: string) => call.warn({ ensemble: part.name }, code, message);

  const bars = [...design].flatMap(([name, cases]) => {
    if (name === referenceName && hasCase(cases, 'ref')) return [];
    const sides = [...cases].flatMap(([title, reals]): Side[] => {
      const own = valuesOf(reals);
      if (!own.length) warn('empty-case', `no realization of ${name}, case ${title}, has ${label}`);
      const side = (statistic: string, shown: string) => ({
        label: shown,
        delta: (measureAll(parseStatistic(statistic), own) - reference) / unit,
        count: own.length,
      });
      if (title.toLowerCase() !== 'p10_p90') return [side('mean', title)];
      return options.convention === 'oil'
        ? [side('p10', 'p90'), side('p90', 'p10')]
        : [side('p10', 'p10'), side('p90', 'p90')];
    });
    if (sides.length > 2)
      warn('many-cases', `${name} has ${cases.size} cases, of which the lowest and the highest are given`);
    const [low, high] = toEnds(sides);
    return { name, low, high, size: Math.max(Math.abs(low.delta) || 0, Math.abs(high.delta) || 0) };
  });
  bars.sort((a, b) => b.size - a.size);
  return tableOfRows(bars, {
    SENSNAME: ['text', ({ name }) => name],
    LOW: ['float', ({ low }) => low.delta],
    HIGH: ['float', ({ high }) => high.delta],
    LOW_CASE: ['text', ({ low }) => low.label],
    HIGH_CASE: ['text', ({ high }) => high.label],
    LOW_COUNT: ['int', ({ low }) => low.count],
    HIGH_COUNT: ['int', ({ high }) => high.count],
    REFERENCE: ['float', () => reference],
  });
}

export function tornadoTable(
  scope: Scope,
  source: ResponseSource,
  options: TornadoOptions,
  call: Call,
): Promise<Table> {
  const { reference = '' } = options;
  if (typeof reference !== 'string' && !Number.isInteger(reference))
    throw new UsageError(
      'bad-option',
      `tornado: reference must be a SENSNAME or a realization's index, not ${describeValue(reference)}.`,
    );
  checkFrameFits(scope, source, call);
  return forEachPart(scope, call, async (part) => {
    const design = await loadDesign(part, call);
    // A wrong reference is refused before the response is read.
    findReference(design, options.reference, call);
    const responses = await responsesOf(part, source, call);
    return stackGroups(part, responses, call, (response) => tornadoOf(part, design, response, options, call));
  });
}
