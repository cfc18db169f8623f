// What the public calls that give a plot have in common.
import { priorFirst } from '../../analysis/iteration.js';
import { badOption, Call, type CallOptions } from '../../base/call.js';
import { checkValue, type OptionRule, toList } from '../../base/options.js';
import type { Results } from '../../ensemble/results.js';
import { writeAtomically } from '../../io/atomic.js';
import { unknownEnsemble } from '../../model/keys.js';
import { beginCall, ensembleNamesOf, requireMembers, stateOf, withEnsembles } from '../../model/state.js';
import { colourEnsembles, type Drawing } from './ensembles.js';
import { type Picture, stackPanels } from './figure.js';
import { WIDTH } from './plot.js';

/** The options of every plot. */
export interface FigureOptions extends CallOptions {
  /** Replaces the title. */
  title?: string | undefined;
  /** In pixels, from 240 to 10,000. By default 720. */
  width?: number | undefined;
  /** In pixels, from 100 to 10,000, of the plot below its title and legend. By default what suits it. */
  height?: number | undefined;
}

/** The options of the plots of a realization, an ensemble or a set. */
export interface ChartOptions extends FigureOptions {
  /** The names of the ensembles of a set to draw. */
  ensembles?: string | readonly string[] | undefined;
}

const FIGURE_RULES = { title: 'string', width: 'number', height: 'number' } as const;

function checkSize(call: Call, { width = WIDTH, height = 100 }: FigureOptions): void {
  if (width >= 240 && height >= 100 && Math.max(width, height) <= 10_000) return;
  throw badOption(call, 'width must be from 240 to 10,000 pixels, and height from 100');
}

/** Begins a public call that draws a result that has been read already. */
export function beginFigure(name: string, options: FigureOptions, rules: Readonly<Record<string, OptionRule>>): Call {
  const call = new Call(name, options, { ...FIGURE_RULES, ...rules });
  checkSize(call, options);
  return call;
}

/** Runs a public call that gives a plot. Several pictures stand below each other. */
export async function chart(
  name: string,
  source: Results,
  options: ChartOptions,
  rules: Readonly<Record<string, OptionRule>>,
  draw: (drawing: Drawing) => Promise<Picture | Picture[]>,
): Promise<string> {
  const whole = priorFirst(stateOf(source, `${name}: the source`));
  const call = beginCall(whole, name, options, { ...FIGURE_RULES, ensembles: 'strings', ...rules });
  checkSize(call, options);
  const names = ensembleNamesOf(whole);
  const chosen = toList(options.ensembles ?? names);
  const unknown = chosen.find((own) => !names.includes(own));
  if (unknown !== undefined) throw unknownEnsemble(unknown, names);
  const ensembles = whole.ensembles.filter((_, n) => chosen.includes(names[n]));
  const state = withEnsembles(whole, ensembles);
  requireMembers(state, call);
  const drawsAll = options.ensembles !== undefined;
  const drawn = await draw({ state, call, colourOf: colourEnsembles(names), drawsAll });
  call.finish();
  return stackPanels([drawn].flat()).text;
}

/** Writes a chart's SVG, or the report's HTML, to a file that appears whole or not at all. Folders are made as needed. */
export async function writePage(path: string, text: string, options: CallOptions = {}): Promise<void> {
  const call = new Call('writePage', options);
  checkValue('writePage: the path', path, 'string');
  checkValue('writePage: the text (await the chart first)', text, 'string');
  await writeAtomically(path, [text], call.options.signal);
}
