import { priorFirst } from '../analysis/iteration.js';
import { Call, type CallOptions } from '../base/call.js';
import { checkValue, type OptionRule, toList } from '../base/options.js';
import type { Results } from '../ensemble/results.js';
import { writeAtomically } from '../io/atomic.js';
import { unknownEnsemble } from '../model/ensemble-names.js';
import { beginCall, requireMembers, type Scope, scopeOf, withParts } from '../model/scope.js';
import type { Markup } from './markup.js';
import { type Plotter, loadPlotter } from './svg/plotter.js';
import { coloursOf, endsOfSeries } from './svg/colours.js';
import { checkSize, FIGURE_RULES, type FigureOptions } from './svg/figure.js';

/** The options of the plots of a realization, an ensemble or a set. */
export interface ChartOptions extends FigureOptions {
  /** The names of the ensembles of a set to draw. */
  ensembles?: string | readonly string[] | undefined;
}

interface Drawing {
  readonly scope: Scope;
  readonly call: Call;
  readonly plotter: Plotter;
  readonly colours: ReadonlyMap<string, string>;
}

/** The ensembles that charts show by default: of a numbered series, the first and the last. */
export function drawnScope(scope: Scope): Scope {
  const ends = endsOfSeries(scope.parts.map(({ name = '' }) => name));
  const parts = scope.parts.filter(({ name = '', members }) => ends.includes(name) && members.length);
  return withParts(scope, parts);
}

/** Runs a public call that gives a plot. */
export async function chart(
  name: string,
  source: Results,
  options: ChartOptions,
  rules: Readonly<Record<string, OptionRule>>,
  draw: (drawing: Drawing) => Markup | Promise<Markup>,
): Promise<string> {
  const whole = priorFirst(scopeOf(source, `${name}: the source`));
  const call = beginCall(whole, name, options, { ...FIGURE_RULES, ensembles: 'strings', ...rules });
  checkSize(name, options);
  const names = whole.parts.map(({ name = '' }) => name);
  const chosen = toList(options.ensembles ?? names);
  const unknown = chosen.find((own) => !names.includes(own));
  if (unknown !== undefined) throw unknownEnsemble(unknown, names);
  const parts = whole.parts.filter((_, n) => chosen.includes(names[n]));
  const scope = withParts(whole, parts);
  requireMembers(scope, call);
  const figure = await draw({ scope, call, plotter: await loadPlotter(), colours: coloursOf(names) });
  call.finish();
  return figure.text;
}

/** Writes a chart's SVG, or the report's HTML, to a file that appears whole or not at all. Folders are made as needed. */
export async function writePage(path: string, text: string, options: CallOptions = {}): Promise<void> {
  const call = new Call('writePage', options);
  checkValue('writePage: the path', path, 'string');
  checkValue('writePage: the text (await the chart first)', text, 'string');
  await writeAtomically(path, (write) => write(text), call.options.signal);
}
