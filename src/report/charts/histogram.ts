import { line, ruleX, ruleY, text } from '@observablehq/plot';
import {
  type Group,
  loadParameters,
  looksLogarithmic,
  type Parameters,
  rowsByEnsemble,
  type Samples,
  statisticOf,
} from '../../analysis/samples.js';
import type { ResponseSource } from '../../analysis/sensitivity/response.js';
import { badOption, type Call } from '../../base/call.js';
import { NotFoundError } from '../../base/errors.js';
import { lenientBranch } from '../../base/findings.js';
import { groupsOf } from '../../base/group.js';
import { compareNatural } from '../../base/names.js';
import { suggest } from '../../base/wording.js';
import type { Results } from '../../ensemble/results.js';
import { findColumn } from '../../table/column.js';
import { fullParameterName, getParameter } from '../../table/parameter-names.js';
import { extentOf, plural, shorten } from '../shared/labels.js';
import { findBin, placeOfText } from '../shared/layout.js';
import { MUTED } from '../shared/style.js';
import { chart, type ChartOptions } from './chart.js';
import { type Drawing, hasParameters, noteDifferences, unlessNotFound } from './ensembles.js';
import { drawFigure, type Picture } from './figure.js';
import { CHARACTER, logAxis, plot, valueAxis, WIDTH } from './plot.js';
import { type LabelledResponse, loadResponses, titleOf } from './response.js';

/** The options of `histogram` and `scatterChart`. */
export interface HistogramOptions extends ChartOptions {
  /** Use a logarithmic x axis. By default there is one if ERT wrote a `LOG10_` twin, or the values suggest it. */
  log?: boolean | undefined;
}

export type HistogramStyle = HistogramOptions & { readonly unit?: string; readonly notes?: readonly string[] };

/** An axis `room` pixels long, of the commonest texts in the order of their names, and one place for the rest. */
export function textAxis(groups: readonly Group<string>[], room: number) {
  const most = Math.max(3, Math.floor(room / 55));
  const texts = groups.flatMap(({ values }) => values);
  const alike = groupsOf(texts, (value) => value).sort((a, b) => b.length - a.length);
  const kept = alike.slice(0, alike.length > most ? most - 1 : most);
  const categories = kept.map(([value]) => value).sort(compareNatural);
  const labels = kept.length < alike.length ? [...categories, plural(alike.length - kept.length, 'other')] : categories;
  const tickFormat = (n: number) => shorten(labels[n], Math.max(3, Math.floor(room / labels.length / CHARACTER)));
  return { categories, axis: { domain: [-0.5, labels.length - 0.5], ticks: [...labels.keys()], tickFormat } };
}

/**
 * The ends and the number of equal bins for all the ensembles. Whole numbers in a short range get a bin each, since
 * others would hold one or two of them by turns.
 */
function chooseBins(lists: readonly (readonly number[])[]): { ends: number[]; bins: number } {
  const [low, high] = extentOf(lists);
  if (high - low <= 30 && lists.every((values) => values.every(Number.isInteger))) {
    // A single value gets an empty bin at each side, so that the axis has more than one tick.
    const margin = low === high ? 1.5 : 0.5;
    return { ends: [low - margin, high + margin], bins: high - low + 2 * margin };
  }
  if (low === high) return { ends: [low - Math.abs(low) / 10, high + Math.abs(high) / 10], bins: 9 };
  const largest = Math.max(...lists.map(({ length }) => length));
  return { ends: [low, high], bins: Math.min(24, Math.max(10, Math.round(1.5 * Math.sqrt(largest)))) };
}

/** Where each ensemble's values are binned: as they are, as logarithms, or as the places of their texts. */
function toPlaces(samples: Samples, categories: readonly string[] = []): (readonly number[])[] {
  if (samples.kind === 'text')
    return samples.groups.map(({ values }) => values.map((value) => placeOfText(categories, value)));
  return samples.groups.map(({ values }) => (samples.kind === 'log' ? values.map(Math.log10) : values));
}

/** A row for each ensemble, over one axis. Heights are shares of each ensemble, on one scale. */
export function drawHistogram({ colourOf }: Drawing, samples: Samples, style: HistogramStyle): Picture {
  const { groups } = samples;
  const { width = WIDTH, title = samples.name, notes, unit = '' } = style;
  const isSmall = width < 400;
  const { height = 44 + Math.max(isSmall ? 70 : 160, groups.length * (isSmall ? 30 : 70)) } = style;
  const names = groups.map(({ name }) => shorten(name, isSmall ? 9 : 20));
  const marginLeft = Math.round(18 + CHARACTER * Math.max(5, ...names.map(({ length }) => length)));
  const room = width - marginLeft - 26;

  const isLog = samples.kind === 'log';
  const toValue = (place: number) => (isLog ? 10 ** place : place);
  const texts = samples.kind === 'text' ? textAxis(samples.groups, room) : undefined;
  const places = toPlaces(samples, texts?.categories);
  const { ends, bins } = texts ? { ends: texts.axis.domain, bins: texts.axis.ticks.length } : chooseBins(places);
  const edgeAt = (bin: number) => toValue(ends[0] + ((ends[1] - ends[0]) * bin) / bins);
  const bars = places.flatMap((own, row) => {
    const binned = own.map((place) => findBin(place, ends, bins)).sort((a, b) => a - b);
    return groupsOf(binned, (bin) => bin).map((same) => ({ row, bin: same[0], count: same.length }));
  });

  // Row n stands on y = -n, and is one unit high. Above a bar of text there is room for its count.
  const rows = groups.map((_, n) => -n);
  const shareOf = ({ row, count }: (typeof bars)[number]) => count / places[row].length;
  const scale = (texts ? 0.55 : 0.86) / Math.max(...bars.map(shareOf));
  const topOf = (bar: (typeof bars)[number]) => scale * shareOf(bar) - bar.row;
  const gap = texts ? 0.15 : 0.04;
  // An ensemble's bars are one outline, which is far smaller than a rectangle for each.
  const outlines = groups.map(({ name }, n) => {
    const own = bars.filter(({ row }) => row === n);
    const x = own.flatMap(({ bin }) => [gap, gap, 1 - gap, 1 - gap].map((side) => edgeAt(bin + side)));
    const y = own.flatMap((bar) => [-n, topOf(bar), topOf(bar), -n]);
    return line(x, { x, y, fill: colourOf(name), fillOpacity: 0.75, stroke: 'none' });
  });
  const means = places.map((own) => toValue(statisticOf('mean', own)));
  const beside = { y: rows, frameAnchor: 'left', textAnchor: 'end', dx: -6 } as const;
  const marks = [
    outlines,
    ruleY(rows, { strokeOpacity: 0.35 }),
    texts
      ? text(bars, { x: 'bin', y: topOf, text: 'count', dy: -6, fontSize: 9 })
      : ruleX(means, { y1: rows, y2: rows.map((row) => row + 0.92), strokeWidth: 1.3 }),
    text(names, { ...beside, dy: -17 }),
    text(places, { ...beside, text: ({ length }: number[]) => `n = ${length}`, dy: -5, fill: MUTED, fontSize: 9 }),
  ];

  const axis = isLog ? { ...logAxis(ends), label: unit } : valueAxis(ends, unit);
  const label = [axis.label, isLog && 'log scale', `line: ${isLog ? 'geometric ' : ''}mean`].filter(Boolean);
  const tickSpacing = ends[1] - ends[0] < Math.abs(ends[1]) / 50 ? 80 : 55;
  const ticks = Math.min(bins, Math.max(2, Math.floor(room / tickSpacing)));
  const x = texts?.axis ?? { ...axis, grid: false, ticks, label: label.join('  ·  ') };
  const y = { domain: [1 - groups.length, 1], axis: null };
  const lanes = rows.map((row) => [row + 1, row]);
  const plotted = plot({ width, height, marginLeft, marginTop: 6, marginBottom: 40, x, y, marks });
  return drawFigure({ title, notes, lanes, bins, categories: texts?.categories }, plotted);
}

const refuseLog = (name: string, call: Call) =>
  badOption(call, `log needs positive numbers, and ${name} has other values`);

export function sampleParameter(parameters: Parameters, name: string, log: boolean | undefined, call: Call): Samples {
  const samples = parameters.samplesOf(getParameter(parameters.table, name, 'The table of parameters'), log);
  if (!samples.groups.some(({ values }) => values.length)) throw call.noData(`${call.name}: ${name} has no values.`);
  if (log && samples.kind !== 'log') throw refuseLog(name, call);
  const rows = [...rowsByEnsemble(parameters.table).values()];
  samples.groups.forEach(({ name: ensemble, values }, n) => {
    const missing = rows[n].length - values.length;
    if (missing)
      call.warn({ ensemble }, 'missing-value', `${name} has no finite value in ${missing} of its realizations`);
  });
  return samples;
}

function sampleResponse({ label, groups }: LabelledResponse, log: boolean | undefined, call: Call): Samples {
  const isPositive = groups.every(({ values }) => values.every((value) => value > 0));
  if (log && !isPositive) throw refuseLog(label, call);
  const isLog = isPositive && (log ?? looksLogarithmic(groups[0].values));
  return { name: label, kind: isLog ? 'log' : 'linear', groups };
}

/** The parameter of that name, or else the response. What is wrong with the one is no fault in the other. */
async function loadNamed({ state, call }: Drawing, name: string): Promise<Parameters | LabelledResponse[]> {
  const [asParameter, asResponse] = [lenientBranch(call), lenientBranch(call)];
  const parameters = hasParameters(state) && (await unlessNotFound(loadParameters(state, asParameter)));
  if (parameters && findColumn(parameters.table, fullParameterName(parameters.table, name))) {
    call.inherit(asParameter);
    return parameters;
  }
  const responses = await loadResponses(state, name, asResponse).catch((error: unknown) => {
    if (!(error instanceof NotFoundError) || !parameters) throw error;
    const { message } = asResponse.diagnostics.find(({ code }) => code === 'unknown-key') ?? error;
    const names = parameters.columns.map((column) => column.name);
    const neither = `there is no parameter "${name}".${suggest(name, names)}\nNor is it a response`;
    throw new NotFoundError('unknown-column', `${call.name}: ${neither}: ${message.replace(`${call.name}: `, '')}`);
  });
  call.inherit(asResponse);
  return responses;
}

/**
 * The distribution of a parameter or a response, as SVG text, with a row for each ensemble. Text is the name of a
 * parameter if there is one of that name, and else a response as in `correlate`.
 * @example
 * await histogram(set, 'ROCK:KVKH');
 * await histogram(set, { vector: 'FOPT', date: '2023-01-01' });
 */
export function histogram(source: Results, quantity: ResponseSource, options: HistogramOptions = {}): Promise<string> {
  return chart('histogram', source, options, { log: 'boolean' }, async (drawing) => {
    const { state, call } = drawing;
    const found = await (typeof quantity === 'string'
      ? loadNamed(drawing, quantity)
      : loadResponses(state, quantity, call));
    if (!Array.isArray(found)) {
      const samples = sampleParameter(found, quantity as string, options.log, call);
      return drawHistogram(drawing, samples, { ...options, notes: noteDifferences(state.ensembles) });
    }
    return found.map((response) => {
      const style = { ...options, unit: response.unit, notes: response.notes, title: titleOf(response, options) };
      return drawHistogram(drawing, sampleResponse(response, options.log, call), style);
    });
  });
}
