import type { Call, CallOptions } from '../../base/call.js';
import { DataError, NotFoundError } from '../../base/errors.js';
import { checkValue } from '../../base/options.js';
import { adviseOn } from '../../base/command-names.js';
import { formatList } from '../../base/wording.js';
import { PARAMETERS_KEY } from '../../model/keys.js';
import { realsOf } from '../../model/rows.js';
import { type EnsembleState, findMember, type ResultsState } from '../../model/state.js';
import { forEachEnsemble } from '../../model/stack.js';
import { subjectOf } from '../../realization/member.js';
import { fetchData } from '../../results/tables/fetch.js';
import { type Convention, CONVENTIONS, type Statistic } from '../../series/statistics.js';
import { formatCell } from '../../table/cells.js';
import { findColumn, type Table } from '../../table/column.js';
import { tableOfRows } from '../../table/from-rows.js';
import { fullParameterName } from '../../table/parameter-names.js';
import { statisticOf } from '../samples.js';
import { checkFrameFits, refuseNever, type ResponseSource, type ResponseValues, stackGroups } from './response.js';

/** The options of `tornado`. */
export interface TornadoOptions extends CallOptions {
  /** A `SENSNAME`, whose mean is the reference, or a realization's index. Default `rms_seed`, else the case `ref`. */
  reference?: string | number | undefined;
  /** `percentage` gives `LOW` and `HIGH` in percent of the reference. Default `absolute`. */
  scale?: 'absolute' | 'percentage' | undefined;
  /** Whether the low case of a Monte Carlo sensitivity is labelled `p10` (`statistical`, the default) or `p90` (`oil`). */
  convention?: Convention | undefined;
}

export const TORNADO_RULES = { reference: 'any', scale: ['absolute', 'percentage'], convention: CONVENTIONS } as const;

/** The realizations of a one-by-one design, by `SENSNAME` and then `SENSCASE`. */
type Design = ReadonlyMap<string, ReadonlyMap<string, readonly number[]>>;

/** The design in an ensemble's parameters, less the cases named `skip`. */
export async function loadDesign(ensemble: EnsembleState, call: Call): Promise<Design> {
  const table = await fetchData(ensemble, PARAMETERS_KEY, 'loadTxt', call);
  const [names, cases] = ['SENSNAME', 'SENSCASE'].map((wanted) => {
    const column = findColumn(table, fullParameterName(table, wanted));
    if (column) return column;
    const advice = 'For an ensemble where all parameters vary at once, use correlate.';
    throw new NotFoundError('no-design', `${call.name} needs a one-by-one design's parameter ${wanted}. ${advice}`);
  });
  const design = new Map<string, Map<string, number[]>>();
  realsOf(table).forEach((realization, row) => {
    const [name, label] = [formatCell(names, row), formatCell(cases, row)];
    if (name === null || label === null) {
      const subject = subjectOf(ensemble.name, findMember(ensemble, realization) ?? { realization });
      call.warn(subject, 'missing-value', 'it has no SENSNAME or no SENSCASE, so it is left out');
    } else if (label.toLowerCase() !== 'skip') {
      const own = design.get(name) ?? new Map<string, number[]>();
      design.set(name, own.set(label, [...(own.get(label) ?? []), realization]));
    }
  });
  return design;
}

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
  const advice = adviseOn('reference', (option) => ` Set ${option} to ${choices}.`);
  throw new NotFoundError('unknown-key', `${call.name}: there is no sensitivity "${name ?? 'rms_seed'}".${advice}`);
}

/** The two ends of a bar. A lone case has the reference at its other end, and a case without a value has none. */
function toEnds(sides: readonly Side[]): [Side, Side] {
  const known = sides.filter(({ count }) => count).sort((a, b) => a.delta - b.delta);
  if (known.length > 1) return [known[0], known[known.length - 1]];
  const [first, second = { label: null, delta: 0, count: 0 }] = [...known, ...sides.filter(({ count }) => !count)];
  return first.delta > 0 ? [second, first] : [first, second];
}

function tornadoOf(
  ensemble: EnsembleState,
  design: Design,
  response: ResponseValues,
  options: TornadoOptions,
  call: Call,
): Table {
  const [referenceName, referenceReals] = findReference(design, options.reference, call);
  refuseNever(ensemble, response, call);
  const { label, values } = response;
  const valuesOf = (reals: readonly number[]) => reals.flatMap((real) => values.get(real) ?? []);
  const reference = statisticOf('mean', valuesOf(referenceReals));
  if (Number.isNaN(reference))
    throw call.noData(`${call.name}: the reference, ${referenceName}, has no value for ${label}.`);
  if (options.scale === 'percentage' && reference === 0)
    throw new DataError('zero-reference', `${call.name}: ${label} is 0 in the reference, so it has no percentages.`);
  const unit = options.scale === 'percentage' ? Math.abs(reference) / 100 : 1;
  const warn = (code: string, message: string) => call.warn({ ensemble: ensemble.name }, code, message);

  const bars = [...design].flatMap(([name, cases]) => {
    if (name === referenceName && hasCase(cases, 'ref')) return [];
    const sides = [...cases].flatMap(([title, reals]): Side[] => {
      const own = valuesOf(reals);
      if (!own.length) warn('empty-case', `no realization of ${name}, case ${title}, has ${label}`);
      const side = (statistic: Statistic, shown: string) => ({
        label: shown,
        delta: (statisticOf(statistic, own) - reference) / unit,
        count: own.length,
      });
      if (title.toLowerCase() !== 'p10_p90') return [side('mean', title)];
      const isOil = options.convention === 'oil';
      return [side('p10', isOil ? 'p90' : 'p10'), side('p90', isOil ? 'p10' : 'p90')];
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

export function tornadoTable(state: ResultsState, source: ResponseSource, options: TornadoOptions, call: Call) {
  const { reference = '' } = options;
  if (!Number.isInteger(reference)) checkValue(`${call.name}: a reference that is no index`, reference, 'string');
  checkFrameFits(state, source, call);
  return forEachEnsemble(state, call, async (ensemble) => {
    const design = await loadDesign(ensemble, call);
    // A wrong reference is refused before the response is read.
    findReference(design, options.reference, call);
    return stackGroups(ensemble, source, call, (response) => tornadoOf(ensemble, design, response, options, call));
  });
}
